"""Survey methods built on the general adjustment."""

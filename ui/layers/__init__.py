"""Features to a Network, and a Network or an Outcome to styled layers."""

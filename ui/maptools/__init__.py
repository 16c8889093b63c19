"""The tools that work on a network by clicks on the map."""

"""From a problem to its equations. Start with equations.py."""

"""Warm worker processes, for the window's solves and for studies."""

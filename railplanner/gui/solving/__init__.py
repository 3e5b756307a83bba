"""Solver runs in the window: starting, watching and accepting them."""

"""Plots: the marks, scales and labels that screen and paper share, and their printing by matplotlib."""

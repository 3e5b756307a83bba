"""Batches of solves and their reports."""

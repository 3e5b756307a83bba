"""Edits to train types, locations and links."""

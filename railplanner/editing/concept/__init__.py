"""Edits to the service concept."""

"""The editors of the service concept."""

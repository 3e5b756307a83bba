"""The Infrastructure workspace."""

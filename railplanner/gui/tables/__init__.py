"""Editable tables of a project's records, declared column by column."""

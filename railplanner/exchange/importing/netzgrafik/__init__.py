"""Reads the JSON export of the Netzgrafik-Editor."""

"""Reads GTFS feeds."""

"""Reads spreadsheets of stations, services and timetables."""

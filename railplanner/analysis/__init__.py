"""Capacity, robustness and comparisons of finished timetables."""

"""Variants and concepts as changes on top of the base, and the timetables that scenarios keep."""

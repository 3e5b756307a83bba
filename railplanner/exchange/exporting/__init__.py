"""Timetables as files for other programs and for paper. `formats.export_timetable` is the way in."""

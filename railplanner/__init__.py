"""Railway timetable planning."""

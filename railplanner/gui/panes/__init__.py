"""The general panes of the Timetable workspace."""

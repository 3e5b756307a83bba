"""The project as a file: new, open, save, autosave and recovery."""

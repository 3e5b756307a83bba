"""Train graphs and plots on a QPainter, for screen and paper alike."""

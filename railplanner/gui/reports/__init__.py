"""Shows the plots, tables and sections of a report."""

"""Each analysis as the text, tables and plots of a report."""

"""Sets a report on numbered A4 pages."""

"""Paints the plots of a report on any QPainter."""

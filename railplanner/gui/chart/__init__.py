"""The Marey chart and the views that move with it."""

"""Importing the files of other programs."""

"""Reads railML."""

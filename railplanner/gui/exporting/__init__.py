"""Approval, export and printing."""

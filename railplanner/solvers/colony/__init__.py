"""The multi-objective ant colony of the ATMO report."""

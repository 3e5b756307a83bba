"""Variants, Pareto fronts and the path market."""

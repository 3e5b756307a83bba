"""The compiled path search over time-expanded graphs, and the annealing built on it."""

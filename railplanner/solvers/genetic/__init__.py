"""The genetic algorithm with its two encodings."""

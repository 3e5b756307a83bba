"""The optimisers, behind one contract."""

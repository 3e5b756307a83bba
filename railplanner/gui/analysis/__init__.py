"""Capacity, robustness and operating figures."""

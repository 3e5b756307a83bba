"""The train graph, painted by the same code on screen and on paper."""

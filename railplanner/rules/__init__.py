"""The one judge: breaches, conflicts and scores."""

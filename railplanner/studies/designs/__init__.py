"""The kinds of study. Each says which runs to make and what their outcomes mean."""

"""The error for everything that a user can put right."""


class InputError(ValueError):
    """Bad input or a refused edit. The message is for the planner: it names the place, the cause and the remedy."""

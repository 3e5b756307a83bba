"""railplanner analyse"""


def analyse() -> None:
    raise NotImplementedError

"""railplanner export"""


def export() -> None:
    raise NotImplementedError

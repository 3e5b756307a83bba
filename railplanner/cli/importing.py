"""railplanner import"""


def import_source() -> None:
    raise NotImplementedError

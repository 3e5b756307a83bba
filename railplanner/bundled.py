"""Finds the folders that ship with the program."""

from pathlib import Path
from typing import Literal

_PACKAGE = Path(__file__).resolve().parent


def bundled_folder(name: Literal["docs", "resources", "sample_projects"]) -> Path:
    """An installed copy holds these inside the package; a checkout holds them beside it."""
    inside = _PACKAGE / name
    return inside if inside.is_dir() else _PACKAGE.parent / name

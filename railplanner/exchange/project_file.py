"""The project file."""

from pathlib import Path
from typing import Any

from railplanner.exchange.files import read_bytes, write_bytes
from railplanner.exchange.json_text import format_json, parse_json
from railplanner.model.errors import InputError, naming_place
from railplanner.model.integrity import require_consistent
from railplanner.model.project import Project
from railplanner.model.schema import from_data, to_data

FORMAT = "railplanner"
VERSION = 1
# Other programs that read the format expect these even when they are empty.
_ALWAYS_WRITTEN = ("name", "notes", "objectives", "train_types", "locations", "links", "services")


def load_project(path: Path) -> Project:
    content = read_bytes(path)
    with naming_place(path):
        return parse_project(content)


def save_project(project: Project, path: Path) -> None:
    write_bytes(path, dump_project(project))


def parse_project(content: bytes) -> Project:
    data = parse_json(content)
    if not isinstance(data, dict) or data.pop("format", None) != FORMAT:
        raise InputError(
            f"This is not a RailPlanner project: its field “format” must be “{FORMAT}”. "
            "Use Import for the files of other programs."
        )
    version = data.pop("version", None)
    if isinstance(version, bool) or not isinstance(version, int | float) or version < 1:
        raise InputError(f"Project, field “version”: it is missing or not a version number; write {VERSION}.")
    if version > VERSION:
        raise InputError(
            f"The file has format version {version}, from a newer RailPlanner; this one reads version {VERSION}. "
            "Update RailPlanner to open it."
        )
    project = from_data(data, Project)
    require_consistent(project)
    return project


def dump_project(project: Project) -> bytes:
    data: dict[str, Any] = {"format": FORMAT, "version": VERSION}
    data |= {key: getattr(project, key) for key in _ALWAYS_WRITTEN} | to_data(project)
    for link in data["links"]:
        link.setdefault("km", 0)
        link.setdefault("runs", [])
    # Half a character, as from a damaged clipboard, must not keep the rest from being saved.
    return (format_json(data) + "\n").encode(errors="replace")

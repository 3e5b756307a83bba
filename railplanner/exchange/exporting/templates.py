"""Page templates: those that ship with the program, and files of the planner's own."""

from pathlib import Path

from railplanner.bundled import bundled_folder
from railplanner.drawing.paper.template import PageTemplate
from railplanner.exchange.files import read_bytes, write_bytes
from railplanner.exchange.json_text import format_json, parse_json
from railplanner.model.errors import InputError, naming_place
from railplanner.model.schema import from_data, to_data

STANDARD = "standard"


def bundled_templates() -> dict[str, PageTemplate]:
    """By the stem of their files, the standard one first."""
    files = (bundled_folder("resources") / "printing").glob("*.json")
    return {file.stem: load_template(file) for file in sorted(files, key=lambda file: (file.stem != STANDARD, file))}


def template_named(name: str) -> PageTemplate:
    """A bundled template, or else a file."""
    bundled = bundled_templates()
    if name not in bundled and not Path(name).exists():
        raise InputError(f"There is no page template “{name}”; give a file, or choose from {', '.join(bundled)}.")
    return bundled.get(name) or load_template(Path(name))


def load_template(path: Path) -> PageTemplate:
    content = read_bytes(path)
    with naming_place(path):
        template = from_data(parse_json(content), PageTemplate, "Page template")
    if template.foreign:
        raise InputError(f"{path}: a page template has no field “{next(iter(template.foreign))}”; remove it.")
    return template


def save_template(template: PageTemplate, path: Path) -> None:
    write_bytes(path, (format_json(to_data(template)) + "\n").encode())

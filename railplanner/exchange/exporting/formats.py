"""The formats that a timetable can leave in, and the one function that writes them. Importing it loads none of them."""

from dataclasses import dataclass
from pathlib import Path
from pkgutil import resolve_name
from typing import Literal, NamedTuple

from railplanner.exchange.exporting.edition import edition_of
from railplanner.exchange.exporting.options import ExportOptions, Written
from railplanner.exchange.files import write_bytes
from railplanner.model.errors import InputError
from railplanner.model.project import Project


@dataclass(frozen=True)
class Format:
    name: str
    title: str
    suffixes: tuple[str, ...]
    """The first is the usual one."""
    writer: str
    """`module:function` in this package; the function takes an Edition and ExportOptions and returns Written."""
    holds: Literal["pages", "one page", "tables", "one table", "feed", "public feed"]
    """Tells the window which choices to offer."""


FORMATS: dict[str, Format] = {
    kind.name: kind
    for kind in (
        Format("pdf", "PDF", (".pdf",), "pictures:write_pdf", "pages"),
        Format("svg", "SVG drawing", (".svg",), "pictures:write_svg", "one page"),
        Format("png", "PNG image", (".png",), "pictures:write_png", "one page"),
        Format("xlsx", "Excel workbook", (".xlsx",), "xlsx:write_xlsx", "tables"),
        Format("csv", "CSV", (".csv",), "csv_tables:write_csv", "one table"),
        Format("railml", "railML 2.4", (".railml", ".xml"), "railml:write_railml", "feed"),
        Format("gtfs", "GTFS", (".zip",), "gtfs:write_gtfs", "public feed"),
    )
}


class Exported(NamedTuple):
    status: str
    """The approval or the draft mark that the file carries."""
    notes: list[str]


def export_timetable(
    project: Project, path: Path | str, format_name: str | None = None, options: ExportOptions | None = None
) -> Exported:
    """With no format, the file's suffix chooses it. On an InputError, or any failure, an old file stays as it was."""
    path, options = Path(path), options or ExportOptions()
    writer = resolve_name(f"{__package__}.{format_for(path, format_name).writer}")
    edition = edition_of(project, options.approval, options.details)
    written: Written = writer(edition, options)
    write_bytes(path, written.content)
    return Exported(edition.status, written.notes)


def format_for(path: Path, name: str | None) -> Format:
    for kind in FORMATS.values():
        if kind.name == name.lower() if name else path.suffix.lower() in kind.suffixes:
            return kind
    problem = f"There is no format “{name}”" if name else f"The name “{path.name}” does not tell the format"
    raise InputError(f"{problem}; choose from {', '.join(FORMATS)}.")

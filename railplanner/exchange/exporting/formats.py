"""The formats that a timetable can leave in, and the one function that writes them. Importing it loads no writer."""

from collections.abc import Callable
from dataclasses import dataclass
from pathlib import Path
from pkgutil import resolve_name
from typing import Literal, NamedTuple

from railplanner.drawing.paper.template import PageTemplate
from railplanner.editing.feed_details import FeedDetails
from railplanner.exchange.exporting.edition import edition_of
from railplanner.exchange.files import write_bytes
from railplanner.model.errors import InputError
from railplanner.model.project import Project

TableName = Literal["calls", "working", "stations", "scores"]


@dataclass(frozen=True)
class ExportOptions:
    """Each format reads those that concern it."""

    approval: int | None = None
    """Export this approval rather than the current timetable."""
    corridors: tuple[str, ...] = ()
    """By name; all, if none is given."""
    table: TableName = "calls"
    """What a CSV holds."""
    details: FeedDetails | None = None
    """In place of those stored in the project."""
    template: PageTemplate | None = None
    page: int | None = None
    """Which page of the train graph an SVG or PNG shows, from 1; by default the first."""
    dots_per_inch: int = 200
    on_page_count: Callable[[int], None] = lambda _: None
    """Hears how many pages a PDF has before the first is drawn."""


class Written(NamedTuple):
    content: bytes
    notes: list[str]
    """What the planner should know about the file, such as what was left out."""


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
        Format("pdf", "PDF", (".pdf",), "booklets:write_pdf", "pages"),
        Format("svg", "SVG drawing", (".svg",), "booklets:write_svg", "one page"),
        Format("png", "PNG image", (".png",), "booklets:write_png", "one page"),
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

"""railplanner export"""

from collections.abc import Collection
from datetime import date
from functools import partial
from pathlib import Path
from typing import Annotated, Any, TypeVar, get_args

import typer
from msgspec.structs import replace

from railplanner.cli import common
from railplanner.cli.common import ProjectArgument, say
from railplanner.drawing.paper.sizes import MILLIMETRES
from railplanner.drawing.paper.template import LEAST_HOURS, MOST_HOURS, PageTemplate
from railplanner.editing.feed_details import FeedDetails, with_details
from railplanner.editing.scenarios import active_view, store_edit
from railplanner.exchange.exporting.coordinates import read_coordinates
from railplanner.exchange.exporting.feed_validation import FeedDetailsError
from railplanner.exchange.exporting.formats import ExportOptions, TableName, export_timetable
from railplanner.exchange.exporting.templates import template_named
from railplanner.exchange.project_file import load_project, save_project
from railplanner.model.clock import parse_clock
from railplanner.model.errors import InputError
from railplanner.model.publishing import Publishing
from railplanner.model.services import WEEK
from railplanner.rules.breach_messages import counted

Name = TypeVar("Name", bound=str)
_MANY_PAGES = 100
_PARTS = {"graph": "graph", "working": "working_timetable", "stations": "station_sheets", "scores": "scores"}
_OPTION_FOR = {
    "agency_name": "--agency NAME",
    "agency_url": "--agency-url URL",
    "timezone": "--timezone ZONE",
    "language": "--language TAG",
    "start_date": "--start-date YYYY-MM-DD",
    "end_date": "--end-date YYYY-MM-DD",
    "hours": "--service-hours FROM..TO",
    "coordinates": "--coordinates FILE, a CSV of location,latitude,longitude",
}
# The help texts name the defaults themselves.
option = partial(common.option, show_default=False)


def export(
    project: ProjectArgument,
    output: Annotated[Path, option("FILE", "The file to write.", "--output", "-o")],
    format_name: Annotated[
        str | None, option("F", "csv, xlsx, railml, gtfs, pdf, svg or png; by default, by the suffix.", "--format")
    ] = None,
    approval: Annotated[int | None, option("N", "Export this approval, not the current timetable.")] = None,
    corridor: Annotated[list[str] | None, option("NAME", "Only this corridor. May be repeated.")] = None,
    table: Annotated[str, option("T", "CSV: calls (default), working, stations or scores.")] = "calls",
    template: Annotated[str, option("NAME", "Pages: a bundled page template, or a file.")] = "standard",
    paper: Annotated[str | None, option("SIZE", "Pages: A4, A3, A2, A1, A0, Letter or Tabloid.")] = None,
    landscape: Annotated[bool | None, option("", "Pages: which way the paper lies.", "--landscape/--portrait")] = None,
    hours: Annotated[float | None, option("H", "Pages: hours of the train graph to a page.")] = None,
    times: Annotated[str | None, option("FROM..TO", "Pages: the part of the day, such as 06:00..10:00.")] = None,
    day: Annotated[
        str | None, option("DAY", "Pages: only one day's trains on the graph, such as Mon.", "--day")
    ] = None,
    minutes: Annotated[bool | None, option("", "Pages: minute figures at stops.", "--minutes/--no-minutes")] = None,
    parts: Annotated[str | None, option("LIST", f"PDF: what it holds, of {','.join(_PARTS)}.")] = None,
    page: Annotated[int | None, option("N", "SVG, PNG: which page of the train graph.")] = None,
    dpi: Annotated[int, typer.Option(metavar="N", min=30, max=1200, help="PNG: dots per inch.")] = 200,
    agency: Annotated[str | None, option("NAME", "GTFS: the agency's name.")] = None,
    agency_url: Annotated[str | None, option("URL", "GTFS: the agency's web address.")] = None,
    timezone: Annotated[str | None, option("ZONE", "GTFS, railML: such as Europe/Oslo.", "--timezone")] = None,
    language: Annotated[str | None, option("TAG", "GTFS: the language of the names, such as nb.")] = None,
    start_date: Annotated[str | None, option("YYYY-MM-DD", "GTFS, railML: the first day of service.")] = None,
    end_date: Annotated[str | None, option("YYYY-MM-DD", "GTFS, railML: the last day of service.")] = None,
    service_hours: Annotated[str | None, option("FROM..TO", "GTFS, railML: when a short cycle runs.")] = None,
    coordinates: Annotated[Path | None, option("FILE", "GTFS, railML: a CSV of location,latitude,longitude.")] = None,
    leave_out: Annotated[list[str] | None, option("TYPE", "GTFS: omit this train type. May be repeated.")] = None,
    remember: Annotated[bool, typer.Option("--remember", help="Store the GTFS and railML details in PROJECT.")] = False,
) -> None:
    stored = load_project(project)
    if output.exists() and output.samefile(project):
        raise InputError(f"{output} is the project itself; give another name after -o.")
    table_name: TableName = _choice("--table", "table", table, get_args(TableName))
    view = active_view(stored)
    hidden = tuple(_choice("--leave-out", "train type", name, view.type_by_id) for name in leave_out or ())
    answers = _given(
        agency_name=agency,
        agency_url=agency_url,
        timezone=timezone,
        language=language,
        start_date=_date("--start-date", start_date),
        end_date=_date("--end-date", end_date),
        hours=_window("--service-hours", service_hours),
        unpublished_types=hidden or None,
    )
    publishing = replace(view.publishing or Publishing(), **answers)
    details = FeedDetails(publishing, read_coordinates(coordinates, view) if coordinates else {})
    weekday = None if day is None else _choice("--day", "day", day, WEEK, any_case=True)
    layout = _given(landscape=landscape, times=_window("--times", times), day=weekday, minute_figures=minutes)
    options = ExportOptions(
        approval=approval,
        corridors=tuple(corridor or ()),
        table=table_name,
        details=details,
        template=replace(_template(template, paper, hours, parts), **layout),
        page=page,
        dots_per_inch=dpi,
        on_page_count=_say_page_count,
    )
    try:
        exported = export_timetable(stored, output, format_name, options)
    except FeedDetailsError as lacking:
        lines = [f"  {fault.sentence} Give {_OPTION_FOR[fault.field]}." for fault in lacking.faults]
        heading = "GTFS needs what the project lacks. Nothing was written."
        raise InputError("\n".join([heading, *lines, "Add --remember to keep the answers in the project."])) from None
    if remember:
        save_project(store_edit(stored, with_details(view, details)), project)
    say(f"Wrote {output}. {exported.status}.")
    for note in exported.notes:
        say(f"Note: {note}", error=True)


def _say_page_count(pages: int) -> None:
    hint = " Ctrl+C stops it; --corridor and --parts choose less." if pages > _MANY_PAGES else ""
    say(f"Drawing {counted(pages, 'page')}.{hint}", error=True)


def _template(name: str, paper: str | None, hours: float | None, parts: str | None) -> PageTemplate:
    paper = None if paper is None else _choice("--paper", "size", paper, MILLIMETRES, any_case=True)
    if hours is not None and not LEAST_HOURS <= hours <= MOST_HOURS:
        raise InputError(f"--hours: give from {LEAST_HOURS:g} to {MOST_HOURS:g} hours to a page.")
    layout = _given(paper=paper, hours_per_page=hours)
    if parts is not None:
        wanted = {part.strip() for part in parts.lower().split(",")}
        if unknown := sorted(wanted - _PARTS.keys()):
            raise InputError(f"--parts: there is no part “{unknown[0]}”; choose from {','.join(_PARTS)}.")
        layout |= {field: part in wanted for part, field in _PARTS.items()}
    return replace(template_named(name), **layout)


def _given(**values: object) -> dict[str, Any]:
    return {field: value for field, value in values.items() if value is not None}


def _choice(flag: str, kind: str, text: str, choices: Collection[Name], *, any_case: bool = False) -> Name:
    for choice in choices:
        if text == choice or (any_case and text.lower() == choice.lower()):
            return choice
    raise InputError(f"{flag}: there is no {kind} “{text}”; choose from {', '.join(choices)}.")


def _date(flag: str, text: str | None) -> date | None:
    try:
        return None if text is None else date.fromisoformat(text)
    except ValueError:
        raise InputError(f"{flag}: “{text}” is not a date; write it like 2027-01-31.") from None


def _window(flag: str, text: str | None) -> tuple[int, int] | None:
    if text is None:
        return None
    first, _, last = text.partition("..")
    try:
        start, end = parse_clock(first), parse_clock(last)
    except InputError:
        raise InputError(f"{flag}: “{text}” is not a span of time; write it like 06:00..25:30.") from None
    if end <= start:
        raise InputError(f"{flag}: it must end after it starts; write 25:00 for one in the next night.")
    return start, end

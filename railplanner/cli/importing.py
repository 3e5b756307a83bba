"""railplanner import"""

from datetime import datetime
from pathlib import Path
from typing import Annotated

import typer

from railplanner.cli.common import option, say
from railplanner.editing.scenarios import active_view, store_edit
from railplanner.exchange.importing.format_detection import read_source
from railplanner.exchange.importing.importer import import_as_new, import_into
from railplanner.exchange.importing.source import Assumptions, ReadOptions
from railplanner.exchange.importing.station_matching import named_mapping
from railplanner.exchange.project_file import load_project, save_project
from railplanner.model.errors import InputError

_USUAL = Assumptions()


def import_source(
    source: Annotated[
        Path | None,
        typer.Argument(metavar="SOURCE", help="railML, GTFS (zip or folder), Netzgrafik JSON, CSV or XLSX."),
    ] = None,
    output: Annotated[
        Path | None, option("PROJECT", "Without it, only the preview is printed.", "-o", "--output")
    ] = None,
    date: Annotated[
        datetime | None, option("YYYY-MM-DD", "Only this day's trains.", formats=["%Y-%m-%d", "%Y%m%d"])
    ] = None,
    routes: Annotated[list[str] | None, option("NAME", "Only this GTFS route; may be repeated.", "--route")] = None,
    into: Annotated[Path | None, option("PROJECT", "Add to a copy of this project.")] = None,
    names: Annotated[
        list[str] | None,
        option("THEIRS=OURS", "With --into: what the project calls a station; may be repeated.", "--map"),
    ] = None,
    headway: Annotated[int, option("S", "For new links.", min=0, max=3600)] = _USUAL.headway,
    fit_headways: Annotated[
        bool, typer.Option(help="Lower headways where the source's trains run closer.")
    ] = _USUAL.fit_headways,
    freedom: Annotated[
        int, option("S", "How far solvers may move a train either way.", min=0, max=43200)
    ] = _USUAL.freedom,
    double_track: Annotated[bool, typer.Option("--double-track", help="Derive no single track.")] = False,
    encoding: Annotated[str | None, option("NAME", "Of text that is not Unicode.")] = None,
    template: Annotated[Path | None, option("FILE", "Write the template workbook.")] = None,
) -> None:
    if template:
        from railplanner.exchange.importing.sheets.template import write_template

        write_template(template)
        say(f"Wrote {template}.")
    if source is None:
        if template:
            return
        raise InputError("Name the file to import: railplanner import SOURCE -o PROJECT.")
    if output and output.exists() and source.exists() and output.samefile(source):
        raise InputError(f"The project would overwrite its own source, {source}; give -o another name.")
    if names and not (into and all("=" in pair for pair in names)):
        raise InputError("Write --map THEIRS=OURS, together with --into PROJECT.")
    options = ReadOptions(date.date() if date else None, frozenset(routes) if routes else None, encoding)
    read = read_source(source, options)
    assumptions = Assumptions(headway, freedom, fit_headways, double_track)
    if into:
        base = active_view(stored := load_project(into))
        mapping = named_mapping(dict(pair.split("=", 1) for pair in names or ()), read, base)
        merged, report = import_into(read, base, mapping, assumptions)
        project = store_edit(stored, merged)
    else:
        project, report = import_as_new(read, assumptions)
    say(report.as_text())
    if output:
        save_project(project, output)
    say(f"Wrote {output}." if output else "Nothing was written; -o PROJECT saves it.")

"""railplanner import"""

from datetime import datetime
from pathlib import Path
from typing import Annotated

import typer

from railplanner.cli.common import say
from railplanner.exchange.importing.options import Assumptions, ReadOptions
from railplanner.model.errors import InputError

_USUAL = Assumptions()


def import_source(
    source: Annotated[
        Path | None,
        typer.Argument(metavar="SOURCE", help="railML, GTFS (zip or folder), Netzgrafik JSON, CSV or XLSX."),
    ] = None,
    output: Annotated[
        Path | None, typer.Option("-o", "--output", metavar="PROJECT", help="Without it, only the preview is printed.")
    ] = None,
    date: Annotated[
        datetime | None,
        typer.Option(formats=["%Y-%m-%d", "%Y%m%d"], metavar="YYYY-MM-DD", help="Only this day's trains."),
    ] = None,
    routes: Annotated[
        list[str] | None, typer.Option("--route", metavar="NAME", help="Only this GTFS route; may be repeated.")
    ] = None,
    into: Annotated[Path | None, typer.Option(metavar="PROJECT", help="Add to a copy of this project.")] = None,
    names: Annotated[
        list[str] | None,
        typer.Option(
            "--map", metavar="THEIRS=OURS", help="With --into: what the project calls a station; may be repeated."
        ),
    ] = None,
    headway: Annotated[int, typer.Option(min=0, max=3600, metavar="S", help="For new links.")] = _USUAL.headway,
    fit_headways: Annotated[
        bool, typer.Option(help="Lower headways where the source's trains run closer.")
    ] = _USUAL.fit_headways,
    freedom: Annotated[
        int, typer.Option(min=0, max=43200, metavar="S", help="How far solvers may move a train either way.")
    ] = _USUAL.freedom,
    double_track: Annotated[bool, typer.Option("--double-track", help="Derive no single track.")] = False,
    encoding: Annotated[str | None, typer.Option(metavar="NAME", help="Of text that is not Unicode.")] = None,
    template: Annotated[Path | None, typer.Option(metavar="FILE", help="Write the template workbook.")] = None,
) -> None:
    """Make a project of another program's file, and say what was read, assumed and left out."""
    from railplanner.editing.scenarios import active_view, store_edit
    from railplanner.exchange.importing.format_detection import read_source
    from railplanner.exchange.importing.importer import import_as_new, import_into
    from railplanner.exchange.importing.station_matching import named_mapping
    from railplanner.exchange.project_file import load_project, save_project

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
    read = read_source(
        source, ReadOptions(date.date() if date else None, frozenset(routes) if routes else None, encoding)
    )
    assumptions = Assumptions(headway, freedom, fit_headways, double_track)
    if into:
        base = active_view(stored := load_project(into))
        mapping = named_mapping({pair.partition("=")[0]: pair.partition("=")[2] for pair in names or ()}, read, base)
        merged, report = import_into(read, base, mapping, assumptions)
        project = store_edit(stored, merged)
    else:
        project, report = import_as_new(read, assumptions)
    say(report.as_text())
    if output:
        save_project(project, output)
    say(f"Wrote {output}." if output else "Nothing was written; -o PROJECT saves it.")

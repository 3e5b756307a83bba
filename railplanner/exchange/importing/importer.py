"""Makes a new project of a source, or adds the source to an open one."""

import copy
from dataclasses import replace
from typing import NamedTuple

import msgspec

from railplanner.exchange.importing.inference.project import derive_project
from railplanner.exchange.importing.source import Assumptions, ImportReport, ImportTask, Source
from railplanner.exchange.importing.station_matching import StationMapping, in_terms_of, suggest_mapping
from railplanner.model.clock import DAY, HOUR, show_clock
from railplanner.model.integrity import require_valid
from railplanner.model.plan import Objective
from railplanner.model.project import Project
from railplanner.rules.breach_messages import counted
from railplanner.rules.wished_paths import current_timetable

_SERVICE_DAY = 16 * HOUR
"""For how long a clock-face pattern runs in a project of whole days."""


class Imported(NamedTuple):
    project: Project
    report: ImportReport


def import_as_new(source: Source, assumptions: Assumptions | None = None) -> Imported:
    report = copy.deepcopy(source.report)
    empty = Project(name=source.name, objectives=_objectives(source), cycle=source.cycle, publishing=source.publishing)
    project = _derived(source, empty, assumptions, report)
    notes = f"Imported from {source.format}{', assuming:' if report.assumed else '.'}"
    notes += "".join(f"\n• {assumption}" for assumption in report.assumed)
    return Imported(msgspec.structs.replace(project, notes=notes), report)


def import_into(
    source: Source, base: Project, mapping: StationMapping | None = None, assumptions: Assumptions | None = None
) -> Imported:
    """The project's own infrastructure, services and times stay as they are. `mapping` corrects the suggested one."""
    report, mapping = copy.deepcopy(source.report), suggest_mapping(source, base) | dict(mapping or {})
    labels = {at: place.label for at, place in source.places.items()}
    names = [(labels[at], own, base.location_name(own)) for at, own in mapping.items() if own]
    otherwise = (f"{theirs} → {ours}" for theirs, code, ours in names if theirs not in (code, ours))
    report.assume("Stations that the project calls otherwise", otherwise)
    report.assume("Stations that are new to the project", (labels[at] for at, own in mapping.items() if not own))
    fitted = _repeated_through(in_terms_of(source, base, mapping), base.cycle, report)
    new_types = (trip.type for trip in fitted.trips if trip.type not in base.type_by_id)
    report.assume("Train types that are new to the project", new_types)
    project = _derived(fitted, base, assumptions, report)
    return Imported(msgspec.structs.replace(project, publishing=base.publishing or source.publishing), report)


def _objectives(source: Source) -> tuple[Objective, ...]:
    """With deviation alone, the best timetable would reject every optional train, and bids could wait for nothing."""
    if any(trip.request and trip.request.value for trip in source.trips):
        return "revenue", "deviation", "lost_time"
    if any(trip.status == "optional" for trip in source.trips):
        return "trains", "deviation", "lost_time"
    return ("deviation",)


def _repeated_through(source: Source, cycle: int | None, report: ImportReport) -> Source:
    length = cycle if cycle and cycle < DAY else _SERVICE_DAY
    if source.cycle >= length:
        return source
    report.assumed.append(f"The pattern is repeated for {length / HOUR:g} hours, to fit the project.")
    if source.ties:
        report.left_out.append("The connections, which hold only in the source's own cycle.")
    return replace(source, trips=[replace(trip, count=length // trip.period) for trip in source.trips], ties=[])


def _derived(source: Source, base: Project, assumptions: Assumptions | None, report: ImportReport) -> Project:
    project = derive_project(ImportTask(source, base, assumptions or Assumptions(), report))
    require_valid(project, base)
    before = current_timetable(base).by_train
    paths = [path for path in current_timetable(project).paths if before.get(path.train) != path]
    known = len(source.places)
    summary = counted(known, "location")
    if paths:
        used = len({at for path in paths for at in path.locations})
        start, end = min(path.departures[0] for path in paths), max(path.arrivals[-1] for path in paths)
        places = counted(used, "location") if used >= known else f"{used} of {known} locations"
        summary = f"{counted(len(paths), 'train')} over {places}, {show_clock(start)} to {show_clock(end)}"
    report.read.insert(0, f"{source.format}: {summary}.")
    return project

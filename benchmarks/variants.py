"""What variants add to each edit of a large project: `python -m benchmarks.variants`."""

import time
from collections.abc import Callable

from msgspec.structs import replace

from benchmarks.large_project import large_project
from railplanner.editing.operations import Edit, SplitLink
from railplanner.editing.records import spliced
from railplanner.editing.scenarios import active_view, store_edit
from railplanner.editing.variants.scenario_edits import add, switch
from railplanner.editing.variants.timetable_codec import pack
from railplanner.exchange.project_file import dump_project, parse_project
from railplanner.model.project import Project
from railplanner.model.scenarios import ScenarioId

_TRAINS = 2000


def _dragged(view: Project) -> Project:
    assert view.timetable is not None
    return replace(view, timetable=view.timetable.with_paths([view.timetable.paths[0].shifted(30)]))


def _reprioritised(view: Project) -> Project:
    service = view.services[7]
    return replace(view, services=spliced(view.services, 7, replace(service, priority=service.priority + 1)))


def _with_new_headway(view: Project) -> Project:
    link = view.links[20]
    return replace(view, links=spliced(view.links, 20, replace(link, entry_headway=link.entry_headway + 1)))


def _with_new_location(view: Project) -> Edit:
    return Edit(view).then(SplitLink(view.links[0].id, "New loop", view.links[0].km / 2))


def _report(step: str, started: float) -> None:
    print(f"| {step} | {1000 * (time.process_time() - started):,.1f} |")


def main() -> None:
    stored, variant = add(large_project(_TRAINS), "variant", "Variant")
    stored, concept = add(stored, "concept", "Concept")
    stored = switch(stored, ScenarioId(variant, concept))
    edits: dict[str, Callable[[Project], Edit | Project]] = {
        "Insert a location that every train passes": _with_new_location,
        "Drag a train": _dragged,
        "Change a service": _reprioritised,
        "Change a headway": _with_new_headway,
    }
    print(f"| Filing an edit: {_TRAINS:,} trains, four scenarios with a timetable each | CPU ms |\n|---|---:|")
    for step, edit in edits.items():
        edited = edit(active_view(stored))  # Frees the one before, which is no part of filing this one.
        started = time.process_time()
        active_view(stored := store_edit(stored, edited))
        _report(step, started)
    reopened, started = parse_project(dump_project(stored)), time.process_time()
    view = active_view(reopened)
    _report("Work out the scenario after opening", started)
    assert view.timetable is not None
    started = time.process_time()
    _report(f"Compress a timetable, to {len(pack([view.timetable])) / 1000:,.0f} kB", started)


if __name__ == "__main__":
    main()

"""The work behind the import dialog, all of which runs off the GUI thread."""

from pathlib import Path
from typing import TYPE_CHECKING, NamedTuple

from railplanner.exchange.importing.source import Assumptions, ImportReport, ReadOptions, Source
from railplanner.model.project import Project
from railplanner.rules.judge import Verdict, judge
from railplanner.rules.wished_paths import current_timetable

if TYPE_CHECKING:
    from railplanner.exchange.importing.station_matching import StationMapping


class Reading(NamedTuple):
    source: Source
    suggested: "StationMapping"

    @property
    def is_for_open_project(self) -> bool:
        """Requests alone, most of whose stations the project has."""
        trips, known = self.source.trips, sum(map(bool, self.suggested.values()))
        return bool(trips) and all(trip.request for trip in trips) and 2 * known >= len(self.suggested)


class ImportPreview(NamedTuple):
    project: Project
    report: ImportReport
    verdict: Verdict


def read(path: Path, options: ReadOptions, open_project: Project) -> Reading:
    from railplanner.exchange.importing.format_detection import read_source
    from railplanner.exchange.importing.station_matching import suggest_mapping

    source = read_source(path, options)
    return Reading(source, suggest_mapping(source, open_project))


def build(source: Source, assumptions: Assumptions, into: Project | None, mapping: "StationMapping") -> ImportPreview:
    from railplanner.exchange.importing.importer import import_as_new, import_into

    project, report = import_into(source, into, mapping, assumptions) if into else import_as_new(source, assumptions)
    return ImportPreview(project, report, judge(project, current_timetable(project)))

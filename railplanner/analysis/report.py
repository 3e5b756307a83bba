"""The analyses as the sections of a report."""

from collections.abc import Sequence

from railplanner.analysis.analyses import Analyses, inputs_of
from railplanner.analysis.report_items import Report, Section
from railplanner.analysis.sections.common import remarks
from railplanner.analysis.sections.line import line_section
from railplanner.analysis.sections.operating import operating_section, sets_section
from railplanner.analysis.sections.robustness import buffers_section, simulation_section
from railplanner.analysis.sections.side_by_side import compared_sections
from railplanner.analysis.sections.stations import station_section, stations_section
from railplanner.rules.judge import Verdict


def side_by_side_sections(named: Sequence[tuple[str, Verdict]]) -> tuple[Section, ...]:
    """All with the inputs of the first verdict's project."""
    return compared_sections([Analyses(verdict, inputs_of(named[0][1].plan), name) for name, verdict in named])


def analysis_report(analyses: Analyses, other: Analyses | None = None) -> Report:
    """With a second timetable, the comparison comes first."""
    sections = (*(compared_sections([analyses, other]) if other else ()), *_sections(analyses))
    subtitle = " · ".join(filter(None, [analyses.plan.name, analyses.name]))
    return Report("Capacity and robustness", sections, f"{subtitle}, compared with {other.name}" if other else subtitle)


def _sections(analyses: Analyses) -> tuple[Section, ...]:
    # These two refuse a timetable that is too large, and should do so before the others have taken their time.
    robustness = buffers_section(analyses), simulation_section(analyses)
    fullest = [station_section(analyses, station.location.id) for station in analyses.stations[:1] if station.parts]
    first = operating_section(analyses)
    others = sets_section(analyses), line_section(analyses), stations_section(analyses), *fullest, *robustness
    # Each section carries the remarks for when it stands alone; a report needs them once.
    said = remarks(analyses)
    return (first, *(Section(each.title, tuple(b for b in each.blocks if b not in said)) for each in others))

"""The folder that a study leaves: its report, and every timetable with the plan that it can be checked against."""

import csv
import io
import re
import unicodedata
from collections import Counter
from pathlib import Path

from msgspec.structs import replace

from railplanner.exchange.files import write_bytes
from railplanner.exchange.project_file import save_project
from railplanner.exchange.reports.report_file import REPORT_SUFFIXES, write_report
from railplanner.exchange.safe_cells import guard_text
from railplanner.exchange.timetable_csv import write_timetable_csv
from railplanner.rules.scores import OBJECTIVES
from railplanner.studies.runs import Case, best_of
from railplanner.studies.store import make_folder
from railplanner.studies.study_runner import StudyResult

_SCORES = ("scheduled", *OBJECTIVES)
_COLUMNS = ("scenario", "breaches", *_SCORES, "method", "seed", "project", "timetable")


def write_result(result: StudyResult, folder: Path) -> None:
    """`points.csv` comes after the files that it names, so that it never names one that is missing."""
    for part in ("scenarios", "timetables"):
        make_folder(folder / part)
    stems = _write_scenarios(result, folder)
    numbers: Counter[Case] = Counter()
    points = io.StringIO()
    writer = csv.writer(points)
    writer.writerow(_COLUMNS)
    for found in result.found:
        numbers[found.case] += 1
        file = f"timetables/{stems[found.case]}-{numbers[found.case]:03d}.csv"
        write_timetable_csv(found.solution.timetable, folder / file)
        scores, run = found.solution.scores.as_dict(), found.run
        cells = [found.case.name, found.solution.breaches, *(scores[name] for name in _SCORES), run.configuration.label]
        cells += [run.seed, f"scenarios/{stems[found.case]}.json", file]
        writer.writerow(guard_text(cell) if isinstance(cell, str) else cell for cell in cells)
    write_bytes(folder / "points.csv", points.getvalue().encode())
    for suffix in REPORT_SUFFIXES:
        write_report(result.report, folder / f"report{suffix}")


def _write_scenarios(result: StudyResult, folder: Path) -> dict[Case, str]:
    """Each with its best timetable as the current one. Returns the stems of their files."""
    stems = {}
    for number, case in enumerate(dict.fromkeys(found.case for found in result.found), 1):
        ascii_name = unicodedata.normalize("NFKD", case.name.lower()).encode("ascii", "ignore").decode()
        stems[case] = "-".join([f"{number:02d}", *re.findall("[a-z0-9]+", ascii_name)])[:70]
        best = best_of(found for found in result.found if found.case is case)
        name = ", ".join(filter(None, (case.plan.name, case.alteration)))
        plan = replace(case.plan, name=name, timetable=best.solution.timetable if best else None)
        save_project(plan, folder / "scenarios" / f"{stems[case]}.json")
    return stems

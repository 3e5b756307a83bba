"""railplanner analyse"""

import json
from dataclasses import replace
from pathlib import Path
from typing import Annotated

import typer

from railplanner.analysis.analyses import Analyses, inputs_of
from railplanner.analysis.knock_on import KnockOn, knock_on
from railplanner.analysis.plain_text import report_text
from railplanner.analysis.report import analysis_report
from railplanner.analysis.sections.robustness import knock_on_section
from railplanner.analysis.summary import knock_on_summary, summary
from railplanner.analysis.timetable_choices import judge_choice, timetable_choices
from railplanner.cli.common import CsvOption, JsonOption, ProjectArgument, judge_file, option, say
from railplanner.exchange.project_file import load_project
from railplanner.exchange.reports.report_file import write_report
from railplanner.model.capacity import CapacityData
from railplanner.model.errors import InputError
from railplanner.model.schema import from_data, to_data
from railplanner.rules.judge import Verdict

_ROWS_SHOWN = 6
_NAMES_SHOWN = 12
_MINUTES_A_DAY = 1440


def analyse(
    project: ProjectArgument,
    csv: CsvOption = None,
    as_json: JsonOption = False,
    against: Annotated[
        str | None,
        option("OTHER", "Compare with a timetable CSV, a project file, or a variant or kept timetable by name."),
    ] = None,
    runs: Annotated[int | None, option("N", "Runs of the delay simulation.")] = None,
    seed: Annotated[int | None, option("N", "Seed of the delay simulation.")] = None,
    day: Annotated[str | None, option("Mon", "The weekday; by default the busiest.")] = None,
    delay: Annotated[str | None, option("TRAIN", "Add the knock-on delays of this train starting late.")] = None,
    minutes: Annotated[float, option("N", "How late that train is.")] = 5,
    report: Annotated[Path | None, option("FILE", "Write a .pdf or .xlsx report too.", "--report", "-o")] = None,
    everything: Annotated[bool, typer.Option("--all", help=f"Print whole tables, not {_ROWS_SHOWN} rows.")] = False,
) -> None:
    verdict = judge_file(project, csv)
    options = {"runs": runs, "seed": seed, "day": day and day[:3].title()}
    given = {name: value for name, value in options.items() if value is not None}
    inputs = from_data(to_data(inputs_of(verdict.plan)) | given, CapacityData, "Options")
    analyses = Analyses(verdict, inputs, csv.name if csv else "Current timetable")
    other = None if against is None else Analyses(_judge_other(project, against), inputs, Path(against).name)
    late = None if delay is None else _knock_on(analyses, delay, minutes)
    whole = analysis_report(analyses, other)
    if late:
        whole = replace(whole, sections=(*whole.sections, knock_on_section(late)))
    if report:
        write_report(whole, report)
    if as_json:
        extras = {"knock_on": late and knock_on_summary(late), "against": other and summary(other)}
        typer.echo(json.dumps(summary(analyses) | {key: data for key, data in extras.items() if data}, indent=1))
    else:
        say(report_text(whole, None if everything else _ROWS_SHOWN))
        if report:
            say(f"\nWrote {report}.")


def _judge_other(project: Path, against: str) -> Verdict:
    stored, file = load_project(project), Path(against)
    if file.suffix.lower() in (".csv", ".json"):
        return judge_file(project, file) if file.suffix.lower() == ".csv" else judge_file(file, None)
    choices = timetable_choices(stored)
    found = [choice for choice, name in choices.items() if name == against] or [
        choice for choice in choices if against in ((choice.name,) if choice.name else filter(None, choice.scenario))
    ]
    if len(found) != 1:
        cause = "fits several timetables" if found else "is neither a .csv or .json file nor a timetable of the project"
        names = _listed([choices[choice] for choice in found or choices])
        raise InputError(f"--against: “{against}” {cause}. Choose from {names}.")
    return judge_choice(stored, found[0])


def _knock_on(analyses: Analyses, name: str, minutes: float) -> KnockOn:
    trains = {analyses.plan.train_name(train): train for train in analyses.table.train_index}
    if name not in trains:
        raise InputError(f"--delay: no train “{name}” runs. The trains are {_listed(list(trains)) or 'none'}.")
    if not 0 <= minutes <= _MINUTES_A_DAY:
        raise InputError(f"--minutes: it is out of range; give a number from 0 to {_MINUTES_A_DAY}.")
    return knock_on(analyses.table, analyses.inputs, trains[name], round(60 * minutes))


def _listed(names: list[str]) -> str:
    return ", ".join(f"“{name}”" for name in names[:_NAMES_SHOWN]) + (" …" if len(names) > _NAMES_SHOWN else "")

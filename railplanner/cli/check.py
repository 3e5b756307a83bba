"""railplanner check"""

import json
from typing import TYPE_CHECKING, Annotated

import typer

from railplanner.cli.common import (
    EXIT_BROKEN_RULE,
    ConceptOption,
    CsvOption,
    JsonOption,
    ProjectArgument,
    VariantOption,
    say,
    say_scores,
)

if TYPE_CHECKING:
    from railplanner.api import Checked, Finding

_BREACHES_SHOWN = 20


def check(
    project: ProjectArgument,
    csv: CsvOption = None,
    as_json: JsonOption = False,
    everything: Annotated[bool, typer.Option("--all", help=f"List every breach, not {_BREACHES_SHOWN}.")] = False,
    variant: VariantOption = None,
    concept: ConceptOption = None,
) -> None:
    """Judge a timetable CSV, else the current timetable, else the wished paths."""
    from railplanner import api
    from railplanner.editing.scenarios import active_view

    stored = api.load(project, variant=variant, concept=concept)
    checked = api.check(stored, csv)
    if as_json:
        details = [_detail(finding, inherited=False) for finding in checked.breaches]
        details += [_detail(finding, inherited=True) for finding in checked.inherited]
        counts = {"breaches": len(checked.breaches), "inherited": len(checked.inherited)}
        typer.echo(json.dumps({**counts, **checked.scores.as_dict(), "details": details}, indent=1))
    else:
        _say_findings(checked, everything)
        say_scores(checked.scores, active_view(stored).objectives)
    if not checked.is_sound:
        raise typer.Exit(EXIT_BROKEN_RULE)


def _say_findings(checked: "Checked", everything: bool) -> None:
    listed = checked.breaches + checked.inherited
    shown = listed if everything else listed[:_BREACHES_SHOWN]
    for finding in shown:
        say(f"{finding.rule}: {finding.message}")
    if len(shown) < len(listed):
        say(f"… and {len(listed) - len(shown)} more; --all lists them.")
    count = len(checked.breaches)
    say("No rule is broken." if not count else "1 breach." if count == 1 else f"{count} breaches.")


def _detail(finding: "Finding", *, inherited: bool) -> dict[str, object]:
    from railplanner.model.clock import write_clock

    return {
        "rule": finding.rule,
        "trains": [{"service": train.service, "train": train.number} for train in finding.trains],
        "location": finding.location,
        "track": finding.track,
        "link": finding.link,
        "start": None if finding.start is None else write_clock(finding.start),
        "end": None if finding.end is None else write_clock(finding.end),
        "missing": finding.missing,
        "inherited": inherited,
        "message": finding.message,
    }

"""railplanner check"""

import json
from typing import Annotated

import typer

from railplanner.cli.common import EXIT_BROKEN_RULE, CsvOption, JsonOption, ProjectArgument, judge_file, say, say_scores

_BREACHES_SHOWN = 20


def check(
    project: ProjectArgument,
    csv: CsvOption = None,
    as_json: JsonOption = False,
    everything: Annotated[bool, typer.Option("--all", help=f"List every breach, not {_BREACHES_SHOWN}.")] = False,
) -> None:
    """Judge a timetable CSV, else the current timetable, else the wished paths."""
    from railplanner.model.clock import write_clock
    from railplanner.rules.explaining import explain

    verdict = judge_file(project, csv)
    if as_json:
        details = [
            {
                "rule": breach.rule.value,
                "trains": [{"service": train.service, "train": train.number} for train in breach.trains],
                "location": breach.location,
                "track": breach.track,
                "link": breach.link,
                "start": write_clock(breach.start) if breach.calls else None,
                "end": write_clock(breach.end) if breach.calls else None,
                "missing": breach.missing,
                "inherited": breach.inherited,
                "message": explain(verdict.plan, breach),
            }
            for breach in verdict.listed
        ]
        counts = {"breaches": verdict.breach_count, "inherited": len(verdict.inherited)}
        typer.echo(json.dumps({**counts, **verdict.scores.as_dict(), "details": details}, indent=1))
    else:
        listed = verdict.breaches + verdict.inherited
        shown = listed if everything else listed[:_BREACHES_SHOWN]
        for breach in shown:
            say(f"{breach.rule.value}: {explain(verdict.plan, breach)}")
        if len(shown) < len(listed):
            say(f"… and {len(listed) - len(shown)} more; --all lists them.")
        count = verdict.breach_count
        say("No rule is broken." if not count else "1 breach." if count == 1 else f"{count} breaches.")
        say_scores(verdict.scores, verdict.plan.objectives)
    if not verdict.is_sound:
        raise typer.Exit(EXIT_BROKEN_RULE)

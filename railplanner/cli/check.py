"""railplanner check"""

import json
from typing import Annotated

import msgspec
import typer

from railplanner import api
from railplanner.cli import common
from railplanner.cli.common import EXIT_BROKEN_RULE, judge_view, say
from railplanner.cli.scores import say_scores
from railplanner.editing.scenarios import active_scenario, settled_view
from railplanner.model.clock import write_clock
from railplanner.model.plan import Plan
from railplanner.model.size_limits import MAX_LISTED
from railplanner.rules.breach import Breach
from railplanner.rules.breach_messages import explain
from railplanner.rules.judge import Verdict

_BREACHES_SHOWN = 20


def check(
    project: common.ProjectArgument,
    csv: common.CsvOption = None,
    as_json: common.JsonOption = False,
    everything: Annotated[bool, typer.Option("--all", help=f"List every breach, not {_BREACHES_SHOWN}.")] = False,
    variant: common.VariantOption = None,
    concept: common.ConceptOption = None,
) -> None:
    stored = api.load(project, variant=variant, concept=concept)
    verdict = judge_view(settled_view(stored, active_scenario(stored)), csv)
    if as_json:
        _say_json(verdict)
    else:
        _say_breaches(verdict, everything)
        say_scores(verdict.scores, verdict.plan.objectives)
    if not verdict.is_conflict_free:
        raise typer.Exit(EXIT_BROKEN_RULE)


def _say_breaches(verdict: Verdict, everything: bool) -> None:
    shown = verdict.breaches + verdict.inherited if everything else verdict.first_listed(_BREACHES_SHOWN)
    for breach in shown:
        say(f"{breach.rule}: {explain(verdict.plan, breach)}")
    if left_out := verdict.listed_count - len(shown):
        say(f"… and {left_out} more" + ("; --all lists them." if left_out < MAX_LISTED else "."))
    count = verdict.breach_count
    say("No rule is broken." if not count else "1 breach." if count == 1 else f"{count} breaches.")


def _say_json(verdict: Verdict) -> None:
    details = [_detail(verdict.plan, breach) for breach in verdict.breaches + verdict.inherited]
    counts = {"breaches": verdict.breach_count, "inherited": len(details) - verdict.breach_count}
    # The standard library is slow at indenting.
    typer.echo(msgspec.json.format(json.dumps({**counts, **verdict.scores.as_dict(), "details": details}), indent=1))


def _detail(plan: Plan, breach: Breach) -> dict[str, object]:
    return {
        "rule": breach.rule.value,
        "trains": [{"service": train.service, "train": train.number} for train in breach.trains],
        "location": breach.location,
        "track": breach.track,
        "link": breach.link,
        "start": write_clock(breach.start) if breach.calls else None,
        "end": write_clock(breach.end) if breach.calls else None,
        "missing": breach.missing,
        "inherited": breach.inherited,
        "message": explain(plan, breach),
    }

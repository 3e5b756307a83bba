"""The named timetables and fronts of a scenario."""

from collections.abc import Mapping, Sequence
from dataclasses import asdict
from typing import Protocol

from msgspec.structs import replace

from railplanner.editing.unique_names import unused_name
from railplanner.editing.variants.change_sets import with_state
from railplanner.editing.variants.resolution import scenarios_of
from railplanner.editing.variants.timetable_codec import pack, unpack
from railplanner.model.errors import InputError
from railplanner.model.fingerprint import plan_fingerprint
from railplanner.model.plan import Plan
from railplanner.model.project import Project
from railplanner.model.scenarios import Origin, Outcome, SavedTimetables, ScenarioId
from railplanner.model.timetable import Timetable
from railplanner.rules.scores import Scores

IMPORTED = "import"
"""In place of a method, in the origin of the timetable that an import keeps. That is a record, and never stale."""


class ScoredTimetable(Protocol):
    """A solver's Solution is one."""

    @property
    def timetable(self) -> Timetable: ...
    @property
    def scores(self) -> Scores: ...
    @property
    def breaches(self) -> int: ...


def origin_for(
    plan: Plan,
    method: str = "",
    seed: int = 0,
    settings: Mapping[str, bool | int | float | str] | None = None,
    elapsed: float = 0.0,
) -> Origin:
    """`plan` is the one that was solved. Leave `method` out for a timetable made by hand."""
    return Origin(
        method=method,
        seed=seed,
        settings=dict(settings or {}),
        elapsed=round(elapsed, 1),
        objectives=plan.objectives,
        inputs=plan_fingerprint(plan),
    )


def outcome_of(solution: ScoredTimetable) -> Outcome:
    scores = {name: value and round(float(value), 4) for name, value in asdict(solution.scores).items()}
    return Outcome(scores=scores, breaches=solution.breaches)


def kept_timetable(name: str, solution: ScoredTimetable, origin: Origin) -> SavedTimetables:
    return replace(kept_front(name, [solution], origin), is_front=False)


def kept_front(name: str, solutions: Sequence[ScoredTimetable], origin: Origin) -> SavedTimetables:
    outcomes = tuple(map(outcome_of, solutions))
    packed = pack(each.timetable for each in solutions)
    return SavedTimetables(name=_checked(name), is_front=True, origin=origin, outcomes=outcomes, packed=packed)


def timetable_in(kept: SavedTimetables, index: int = 0) -> Timetable:
    return unpack(kept.packed, index)


def is_stale(kept: SavedTimetables, plan: Plan) -> bool:
    """Whether the scenario's plan has changed since it was made."""
    origin = kept.origin
    if origin.method == IMPORTED:
        return False
    return origin.inputs != plan_fingerprint(plan) or (bool(origin.method) and origin.objectives != plan.objectives)


def kept_in(stored: Project, scenario: ScenarioId) -> tuple[SavedTimetables, ...]:
    return scenarios_of(stored).state(scenario).kept


def keep(stored: Project, scenario: ScenarioId, kept: SavedTimetables, *, replacing: bool = False) -> Project:
    """If its name is taken it gets a number, or else takes the place of its namesake."""
    others = [known for known in kept_in(stored, scenario) if not (replacing and known.name == kept.name)]
    return _with_kept(stored, scenario, [*others, replace(kept, name=unused_name(kept.name, {k.name for k in others}))])


def rename_kept(stored: Project, scenario: ScenarioId, name: str, new_name: str) -> Project:
    known, new_name = kept_in(stored, scenario), _checked(new_name)
    if new_name != name and any(kept.name == new_name for kept in known):
        raise InputError(f"This scenario already keeps something called “{new_name}”; choose another name.")
    return _with_kept(stored, scenario, [replace(kept, name=new_name) if kept.name == name else kept for kept in known])


def discard(stored: Project, scenario: ScenarioId, name: str) -> Project:
    return _with_kept(stored, scenario, [kept for kept in kept_in(stored, scenario) if kept.name != name])


def _with_kept(stored: Project, scenario: ScenarioId, kept: list[SavedTimetables]) -> Project:
    return with_state(stored, replace(scenarios_of(stored).state(scenario), kept=tuple(kept)))


def _checked(name: str) -> str:
    if not name.strip():
        raise InputError("The timetable needs a name.")
    return " ".join(name.split())

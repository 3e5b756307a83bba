"""Small replacements inside `Project.scenarios`."""

from collections.abc import Iterable

from msgspec.structs import replace

from railplanner.editing.timetable_sync import fit_timetable
from railplanner.editing.variants.clash import Axis
from railplanner.editing.variants.resolution import all_scenarios, resolve, scenario_view, scenarios_of, timetable_of
from railplanner.editing.variants.tables import network_in, topology_of
from railplanner.model.errors import InputError
from railplanner.model.project import Project
from railplanner.model.scenarios import Change, ChangeSet, ScenarioId, Scenarios, ScenarioState
from railplanner.model.timetable import Timetable


def with_scenarios(stored: Project, **fields: object) -> Project:
    scenarios = replace(scenarios_of(stored), **fields)
    return replace(stored, scenarios=None if scenarios == Scenarios() else scenarios)


def change_sets(stored: Project, axis: Axis) -> tuple[ChangeSet, ...]:
    scenarios = scenarios_of(stored)
    return scenarios.variants if axis == "variant" else scenarios.concepts


def change_set(stored: Project, axis: Axis, owner: str) -> ChangeSet:
    for known in change_sets(stored, axis):
        if known.id == owner:
            return known
    raise InputError(f"The project has no {axis} “{owner}”; choose one that it has.")


def with_change_sets(stored: Project, axis: Axis, sets: Iterable[ChangeSet]) -> Project:
    return with_scenarios(stored, **{f"{axis}s": tuple(sets)})


def with_change_set(stored: Project, axis: Axis, changed: ChangeSet) -> Project:
    return with_change_sets(stored, axis, (changed if s.id == changed.id else s for s in change_sets(stored, axis)))


def with_changes(stored: Project, axis: Axis, owner: str, changes: Iterable[Change]) -> Project:
    before, after = change_set(stored, axis, owner), tuple(changes)
    return stored if after == before.changes else with_change_set(stored, axis, replace(before, changes=after))


def with_state(stored: Project, state: ScenarioState) -> Project:
    states = {known.scenario: known for known in scenarios_of(stored).states} | {state.scenario: state}
    return with_scenarios(stored, states=tuple(s for s in states.values() if s.timetable is not None or s.kept))


def with_timetable(stored: Project, scenario: ScenarioId, timetable: Timetable | None) -> Project:
    if timetable is timetable_of(stored, scenario):
        return stored
    if scenario == ScenarioId():
        return replace(stored, timetable=timetable)
    return with_state(stored, replace(scenarios_of(stored).state(scenario), timetable=timetable))


def with_timetables_fitted(before: Project, after: Project, besides: ScenarioId | None = None) -> Project:
    """Fit the current timetable of each scenario to what has changed in its services and its network."""
    for scenario in all_scenarios(after):
        if scenario == besides or timetable_of(after, scenario) is None:
            continue
        if _basis(before, scenario) != _basis(after, scenario):
            fitted = fit_timetable(scenario_view(before, scenario), scenario_view(after, scenario))
            after = with_timetable(after, scenario, fitted.timetable)
    return after


def _basis(stored: Project, scenario: ScenarioId) -> object:
    """All that the paths of a timetable must fit."""
    tables = resolve(stored, scenario).tables
    return topology_of(network_in(tables)), tables["services"]

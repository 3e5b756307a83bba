"""Adds, switches, copies, renames, deletes and merges variants and concepts, and settles their clashes."""

from collections.abc import Iterable

from msgspec.structs import replace

from railplanner.editing.scenarios import active_scenario, settled_view
from railplanner.editing.unique_names import unused_name
from railplanner.editing.variants.change_sets import (
    change_set,
    change_sets,
    with_change_set,
    with_change_sets,
    with_changes,
    with_scenarios,
    with_state,
    with_timetable,
    with_timetables_fitted,
)
from railplanner.editing.variants.changes import record_changes, table_changes
from railplanner.editing.variants.clash import Axis, Clash
from railplanner.editing.variants.propagation import upgraded, with_rename
from railplanner.editing.variants.renames import inverse, rename_change
from railplanner.editing.variants.resolution import all_scenarios, resolve, scenarios_of, timetable_of
from railplanner.editing.variants.tables import CONCEPT, KINDS, keyed, tables_of
from railplanner.editing.variants.write_back import with_tables
from railplanner.model.errors import InputError
from railplanner.model.plan import Plan
from railplanner.model.project import Project
from railplanner.model.scenarios import BASE, Change, ChangeSet, ScenarioId


def names_on(stored: Project, axis: Axis) -> dict[str, str]:
    """By id, the base first."""
    scenarios = scenarios_of(stored)
    return scenarios.variant_names if axis == "variant" else scenarios.concept_names


def switch(stored: Project, scenario: ScenarioId) -> Project:
    return with_scenarios(stored, active_variant=scenario.variant, active_concept=scenario.concept)


def add(stored: Project, axis: Axis, name: str, copy_of: str = BASE, notes: str = "") -> tuple[Project, str]:
    """A variant or concept with the changes and current timetables of `copy_of`. Returns its id too."""
    name = _checked_name(stored, axis, name)
    owner = unused_name(name, names_on(stored, axis))
    changes = () if copy_of == BASE else change_set(stored, axis, copy_of).changes
    added = ChangeSet(id=owner, name=name, notes=notes, changes=changes)
    stored = with_change_sets(stored, axis, (*change_sets(stored, axis), added))
    if axis == "concept" and copy_of != BASE:
        for variant in scenarios_of(stored).variants:
            copies = [replace(change, concept=owner) for change in variant.changes if change.concept == copy_of]
            stored = with_changes(stored, "variant", variant.id, (*variant.changes, *copies))
    for source in _scenarios_with(stored, axis, copy_of):
        stored = with_timetable(stored, source._replace(**{axis: owner}), timetable_of(stored, source))
    return stored, owner


def add_from_plan(
    stored: Project, axis: Axis, name: str, plan: Plan, on: ScenarioId | None = None
) -> tuple[Project, str]:
    """A variant or concept that turns the scenario `on`, by default the base, into that plan. It has no timetable.

    A location that the plan has within a section counts as inserted, and a further track as a loop.
    """
    on = on or ScenarioId()
    stored, owner = add(stored, axis, name, getattr(on, axis))
    scenario = on._replace(**{axis: owner})
    own = [table for table in KINDS if hasattr(plan, table) and (axis == "variant" or table in CONCEPT)]
    tables = resolve(stored, scenario).tables | {table: getattr(plan, table) for table in own}
    stored = with_tables(stored, scenario, tables, is_operation=True)
    for each in _scenarios_with(stored, axis, owner):
        stored = with_timetable(stored, each, None)
    return stored, owner


def rename(stored: Project, axis: Axis, owner: str, name: str) -> Project:
    if name == names_on(stored, axis)[owner]:
        return stored
    name = _checked_name(stored, axis, name)
    if owner == BASE:
        return with_scenarios(stored, **{f"base_{axis}_name": name})
    return with_change_set(stored, axis, replace(change_set(stored, axis, owner), name=name))


def delete(stored: Project, axis: Axis, owner: str) -> Project:
    """Its timetables go with it."""
    deleted = change_set(stored, axis, owner)
    active = active_scenario(stored)
    if getattr(active, axis) == owner:
        stored = switch(stored, active._replace(**{axis: BASE}))
    if axis == "concept":
        for variant in scenarios_of(stored).variants:
            stored = with_changes(stored, "variant", variant.id, (c for c in variant.changes if c.concept != owner))
    stored = with_scenarios(stored, states=tuple(s for s in scenarios_of(stored).states if getattr(s, axis) != owner))
    return with_change_sets(stored, axis, (known for known in change_sets(stored, axis) if known is not deleted))


def merge(stored: Project, axis: Axis, owner: str) -> Project:
    """Make it the base. Its current timetables replace the base's, and the named ones of both are kept."""
    stored = upgraded(stored)
    for renaming in resolve(stored, ScenarioId(**{axis: owner})).renames:
        stored = with_rename(stored, ScenarioId(), renaming)
    merged = replace(stored, **tables_of(settled_view(stored, ScenarioId(**{axis: owner}))))
    if axis == "variant":
        for concept in scenarios_of(stored).concepts:
            view = settled_view(stored, ScenarioId(owner, concept.id))
            changes = [c for name in CONCEPT for c in table_changes(name, getattr(merged, name), getattr(view, name))]
            merged = with_changes(merged, "concept", concept.id, changes)
    else:
        for variant in scenarios_of(stored).variants:
            changes = [replace(c, concept=BASE) if c.concept == owner else c for c in variant.changes]
            merged = with_changes(merged, "variant", variant.id, changes)
    merged = with_timetables_fitted(stored, merged)
    for source in _scenarios_with(stored, axis, owner):
        merged = _with_timetables_of(merged, stored, source, source._replace(**{axis: BASE}))
    return delete(merged, axis, owner)


def revert(
    stored: Project, axis: Axis, owner: str, changes: Iterable[Change], instead: Iterable[Change] = ()
) -> Project:
    """Drop those changes, so that the base shows through, or put others in their place."""
    dropped = {(change.path, change.concept) for change in changes}
    renames = resolve(stored, ScenarioId(**{axis: owner})).renames
    undone = inverse(tuple([each for each in renames if (rename_change(each).path, BASE) in dropped]))
    present = change_set(stored, axis, owner).changes
    dropped -= {(rename_change(each).path, BASE) for each in renames}
    place = next((index for index, c in enumerate(present) if (c.path, c.concept) in dropped), len(present))
    others = [change for change in present if (change.path, change.concept) not in dropped]
    after = with_changes(stored, axis, owner, (*others[:place], *instead, *others[place:]))
    after = with_timetables_fitted(stored, after)
    for renaming in undone:
        after = with_rename(after, ScenarioId(owner), renaming)
    return after


def settle_for_base(stored: Project, clash: Clash) -> Project:
    return revert(stored, clash.axis, clash.owner, clash.changes, clash.if_base_wins)


def settle_for_owner(stored: Project, scenario: ScenarioId, clash: Clash) -> Project:
    """Settle a clash for the variant or concept: its value stands, or the record that cannot fit is left out."""
    if clash.kind == "contested":
        return revert(stored, clash.axis, clash.owner, clash.changes, clash.if_owner_wins)
    below = resolve(stored, scenario).below_variant if clash.axis == "variant" else tables_of(stored)
    removal = record_changes(clash.table, clash.key, keyed(below[clash.table]).get(clash.key), None)
    if clash.axis == "variant" and clash.table in CONCEPT and clash.key not in keyed(getattr(stored, clash.table)):
        removal = [replace(change, concept=scenario.concept) for change in removal]
    return revert(stored, clash.axis, clash.owner, clash.changes, removal)


def _scenarios_with(stored: Project, axis: Axis, owner: str) -> list[ScenarioId]:
    """The scenarios that a variant or a concept is part of."""
    return [scenario for scenario in all_scenarios(stored) if getattr(scenario, axis) == owner]


def _with_timetables_of(stored: Project, before: Project, source: ScenarioId, target: ScenarioId) -> Project:
    scenarios = scenarios_of(stored)
    state = scenarios.state(target)
    kept = list(state.kept)
    for moved in scenarios.state(source).kept:
        kept.append(replace(moved, name=unused_name(moved.name, {known.name for known in kept})))
    stored = with_state(stored, replace(state, kept=tuple(kept)))
    return with_timetable(stored, target, timetable_of(before, source) or timetable_of(stored, target))


def _checked_name(stored: Project, axis: Axis, name: str) -> str:
    name = " ".join(name.split())
    if not name:
        raise InputError(f"The {axis} needs a name.")
    if name in names_on(stored, axis).values():
        raise InputError(f"There is already a {axis} called “{name}”; choose another name.")
    return name

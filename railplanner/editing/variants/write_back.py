"""Files an edit made to a scenario where it belongs: in the base, the concept or the variant."""

from collections.abc import Iterable
from typing import Any

from msgspec.structs import replace

from railplanner.editing.records import changed
from railplanner.editing.variants.change_sets import change_set, with_changes
from railplanner.editing.variants.changes import differing_keys, patched, record_changes, table_changes
from railplanner.editing.variants.clash import Axis, Clash
from railplanner.editing.variants.derived_links import parent_id, with_parents
from railplanner.editing.variants.record_validation import first_fault
from railplanner.editing.variants.resolution import Tables, network_in, resolve, scenarios_of
from railplanner.editing.variants.service_migration import carried
from railplanner.editing.variants.tables import CONCEPT, NETWORK, ON_THE_NETWORK, Records, keyed, network_of, tables_of
from railplanner.model.errors import InputError
from railplanner.model.plan import Plan
from railplanner.model.project import Project
from railplanner.model.scenarios import BASE, Change, ScenarioId


def absorb_tables(stored: Project, scenario: ScenarioId, edited: Tables) -> Project:
    """The stored project in which that scenario has those tables."""
    shown = resolve(stored, scenario).tables
    if all(edited[table] is shown[table] for table in edited):
        return stored
    if scenario.variant == BASE:
        return _into_base_network(stored, scenario.concept, shown, edited)
    return _into_variant(stored, scenario, shown, edited)


def _into_base_network(stored: Project, concept: str, shown: Tables, edited: Tables) -> Project:
    before, after = network_in(shown), network_in(edited)
    tables = {table: records for table, records in edited.items() if concept == BASE or table not in CONCEPT}
    if before.has_infrastructure_of(after):
        result = replace(stored, **tables)
    else:
        tables |= {table: carried(before, after, getattr(stored, table)) for table in CONCEPT if table not in tables}
        _require_base_services_fit(after, tables)
        result = _with_concepts_carried(stored, replace(stored, **tables))
    if concept == BASE:
        return result
    for table in CONCEPT:
        keys = differing_keys(resolve(result, ScenarioId(BASE, concept)).tables[table], edited[table])
        result = refiled(result, "concept", ScenarioId(BASE, concept), table, edited[table], keys)
    return result


def _require_base_services_fit(network: Plan, tables: Tables) -> None:
    for table in CONCEPT:
        for record in tables[table]:
            if fault := first_fault(network, tables, record):
                raise InputError(
                    f"The base services cannot follow this change to the base network. {fault}\n"
                    "Switch to the base services and make the change there, or make it in a variant."
                )


def _with_concepts_carried(before: Project, after: Project) -> Project:
    """What concepts hold was written for the old network, and must follow as the base services did."""
    old_network, network = network_in(tables_of(before)), network_in(tables_of(after))
    for concept in scenarios_of(before).concepts:
        scenario = ScenarioId(BASE, concept.id)
        was = resolve(before, scenario)
        for table in CONCEPT:
            own = {change.path[1] for change in concept.changes if change.path[0] == table}
            own -= {clash.key for clash in was.clashes}
            followed = carried(old_network, network, was.tables[table])
            # A tie's key names its places, so one that follows a renamed location has two keys.
            keys = [k for k in differing_keys(was.tables[table], followed) if k in own or table == "ties"]
            after = refiled(after, "concept", scenario, table, followed, keys)
    return after


def _into_variant(stored: Project, scenario: ScenarioId, shown: Tables, edited: Tables) -> Project:
    before, after = network_in(shown), network_in(edited)
    for table in NETWORK:
        stored = refiled(stored, "variant", scenario, table, edited[table], differing_keys(shown[table], edited[table]))
    for table in ON_THE_NETWORK:
        # What services do in the same step as a change to the network is part of that change.
        if table in CONCEPT and before.has_infrastructure_of(after):
            stored = _lowered(stored, scenario, table, shown, edited)
        # Whatever follows from the network alone is worked out afresh for each concept, and so is not stored.
        resolution = resolve(stored, scenario)
        left_out = {clash.key for clash in resolution.clashes if clash.table == table} & keyed(shown[table]).keys()
        keys = differing_keys(resolution.tables[table], edited[table])
        keys += [key for key in left_out if key not in keys and key not in keyed(edited[table])]
        stored = refiled(stored, "variant", scenario, table, edited[table], keys)
    return stored


def _lowered(stored: Project, scenario: ScenarioId, table: str, shown: Tables, edited: Tables) -> Project:
    """Give the concept as much of an edit to services or ties as makes sense on the base network."""
    if not (keys := differing_keys(shown[table], edited[table])):
        return stored
    on_base = ScenarioId(BASE, scenario.concept)
    tables = resolve(stored, on_base).tables
    lower, old, new = dict(keyed(tables[table])), keyed(shown[table]), keyed(edited[table])
    for key in keys:
        if key not in new:
            lower.pop(key, None)
        elif (key in lower) == (key in old):
            record = _lower_record(table, key, lower.get(key), old.get(key), new[key], network_in(shown), tables)
            if record is not None:
                lower[key] = record
    places = {key: place for place, key in enumerate(new)}
    order = sorted(lower, key=places.__getitem__) if lower.keys() <= places.keys() else list(lower)
    return _into_base_network(stored, scenario.concept, tables, tables | {table: tuple([lower[k] for k in order])})


def _lower_record(table: str, key: str, lower: Any, old: Any, new: Any, network: Plan, tables: Tables) -> Any:
    base_network = network_in(tables)
    candidate = carried(network, base_network, (new,))[0]
    fits = not first_fault(base_network, tables, candidate)
    if lower is None:
        return candidate if fits else None
    changes = record_changes(table, key, old, new)
    if fits and not first_fault(base_network, tables, was := carried(network, base_network, (old,))[0]):
        changes = record_changes(table, key, was, candidate)

    def with_clean(record: Any, some: list[Change]) -> Any:
        outcome = patched(record, *some)
        return None if outcome.contested or first_fault(base_network, tables, outcome.record) else outcome.record

    if changes and (whole := with_clean(lower, changes)) is not None:
        return whole
    for change in changes:
        lower = with_clean(lower, [change]) or lower
    return lower


def refiled(stored: Project, axis: Axis, scenario: ScenarioId, table: str, wanted: Records, keys: list[str]) -> Project:
    """With the changes to those records written anew. A clash that the edit leaves alone stays unsettled."""
    if not keys:
        return stored
    owner = getattr(scenario, axis)
    resolution = resolve(stored, scenario)
    below = resolution.below_variant[table] if axis == "variant" else getattr(stored, table)
    touched, present = set(keys), keyed(wanted)
    kept, earlier = list[Change](), dict[tuple[str, ...], Change]()
    waiting = _homeless(resolution.clashes)
    for change in change_set(stored, axis, owner).changes:
        is_touched = (
            change.path[0] == table and change.path[1] in touched and change.concept in (BASE, scenario.concept)
        )
        if not is_touched or (id(change) in waiting and change.path[1] in present and change.path[1] in keyed(below)):
            kept.append(change)
        else:
            earlier[change.path] = change
    scopes = {path[1]: change.concept for path, change in earlier.items()}
    fresh: Iterable[Change] = table_changes(table, below, wanted, keys)
    if table == "links":
        fresh = with_parents(fresh, network_of(stored), network_in(resolution.tables | {table: wanted}))
    for change in fresh:
        if (same := earlier.get(change.path)) and same.new == change.new and not parent_id(same):
            change = changed(same, after=change.after)
        elif axis == "variant" and table in CONCEPT and change.path[1] not in keyed(getattr(stored, table)):
            change = replace(change, concept=scopes.get(change.path[1], scenario.concept))
        kept.append(change)
    return with_changes(stored, axis, owner, kept)


def _homeless(clashes: Iterable[Clash]) -> set[int]:
    return {id(change) for clash in clashes if clash.kind == "homeless" for change in clash.changes}

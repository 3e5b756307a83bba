"""Stores the edited tables of a scenario where they belong: in the base, the concept or the variant."""

from collections.abc import Iterable, Set
from typing import Any

from msgspec.structs import replace

from railplanner.editing.concept.service_fields import with_fitting_ties
from railplanner.editing.records import changed
from railplanner.editing.variants.change_sets import change_set, with_changes
from railplanner.editing.variants.changes import differing_keys, patched, record_changes, table_changes
from railplanner.editing.variants.clash import Axis
from railplanner.editing.variants.derived_links import parent_id, with_parents
from railplanner.editing.variants.network_mapping import Additions, NetworkMapping, marked, parts_of, plain_additions
from railplanner.editing.variants.record_validation import first_fault
from railplanner.editing.variants.renames import inverse, is_rename, renamed_tables
from railplanner.editing.variants.resolution import Resolution, resolve, scenarios_of
from railplanner.editing.variants.service_migration import migrated
from railplanner.editing.variants.tables import CONCEPT, NETWORK, ON_THE_NETWORK, Tables, keyed, network_in, tables_of
from railplanner.model.errors import InputError
from railplanner.model.plan import Plan
from railplanner.model.project import Project
from railplanner.model.scenarios import BASE, Change, ChangeSet, ScenarioId

RecordKeys = Set[tuple[str, str]]
"""Each is a table and a key in it."""
_NONE: Additions = frozenset()


def with_tables(stored: Project, scenario: ScenarioId, edited: Tables, *, is_operation: bool = False) -> Project:
    """The stored project in which that scenario has those tables.

    Only the locations and tracks of an operation count as splitting a link or as loops, and so alter other services.
    """
    was = resolve(stored, scenario)
    if edited == was.tables:
        return stored
    if scenario.variant == BASE:
        return _into_base_network(stored, scenario.concept, edited)
    before, after = network_in(was.tables), network_in(edited)
    for rename in was.renames:
        if rename.old in rename.ids_in(after):
            raise InputError(f"“{rename.old}” is the base's name for the {rename.noun} {rename.new}. Choose another.")
    plain = plain_additions(change_set(stored, "variant", scenario.variant).changes)
    # What services do in the same step as a change to the network is part of that change.
    if before.has_infrastructure_of(after):
        shown, wanted = (renamed_tables(tables, inverse(was.renames)) for tables in (was.tables, edited))
        earlier = stored
        for table in CONCEPT:
            stored = _into_concept(stored, scenario.concept, table, shown, wanted)
        # The editor has not seen the ties that the variant leaves out.
        stored = with_fitting_ties(earlier, stored)
    elif not is_operation:
        plain |= parts_of(after) - parts_of(before)
    return written(stored, scenario, edited, left_out(was), plain)


def written(stored: Project, scenario: ScenarioId, wanted: Tables, unsettled: RecordKeys, plain: Additions) -> Project:
    """With the changes that give the scenario those tables. What follows from the network alone is not stored."""
    # Links come twice: one that goes can cut another off from its parent, and so from the base's later edits.
    for table in (*NETWORK, "links", *ON_THE_NETWORK) if axis_of(scenario) == "variant" else CONCEPT:
        now = resolve(stored, scenario)
        keys = differing_keys(now.tables[table], wanted[table])
        keys += sorted({key for name, key in left_out(now) if name == table}.difference(keys))
        # What a clash has left out was not deleted by the planner, and comes back once it fits.
        keys = [key for key in keys if (table, key) not in unsettled or key in keyed(wanted[table])]
        stored = _with_records(stored, scenario, table, wanted, keys, plain)
    return stored


def axis_of(scenario: ScenarioId) -> Axis:
    """Whose changes apply last."""
    return "concept" if scenario.variant == BASE else "variant"


def left_out(resolution: Resolution) -> RecordKeys:
    """The records that a clash keeps out of the scenario."""
    clashing = ((clash.table, clash.key) for clash in resolution.clashes)
    return {(table, key) for table, key in clashing if key not in keyed(resolution.tables[table])}


def _into_base_network(stored: Project, concept: str, edited: Tables) -> Project:
    scenario, before, after = ScenarioId(BASE, concept), network_in(tables_of(stored)), network_in(edited)
    unsettled = left_out(resolve(stored, scenario))
    tables = {table: records for table, records in edited.items() if concept == BASE or table not in CONCEPT}
    if before.has_infrastructure_of(after):
        result = replace(stored, **tables)
    else:
        if concept != BASE:
            tables |= {table: migrated(before, after, getattr(stored, table), parts_of(after)) for table in CONCEPT}
            faults = (first_fault(after, tables, record) for table in CONCEPT for record in tables[table])
            if fault := next(filter(None, faults), ""):
                raise InputError(
                    f"The base services cannot follow this change to the base network. {fault}\n"
                    "Switch to the base services and make the change there, or make it in a variant."
                )
        result = replace(stored, **tables)
        for other in scenarios_of(stored).concepts:
            result = _with_own_services_migrated(stored, result, other, after)
    return result if concept == BASE else written(result, scenario, edited, unsettled, _NONE)


def _with_own_services_migrated(before: Project, after: Project, concept: ChangeSet, network: Plan) -> Project:
    """A concept's services leave out what the base has deleted, where they only passed it. Otherwise they clash."""
    scenario = ScenarioId(BASE, concept.id)
    was = resolve(before, scenario)
    own = {change.path[:2] for change in concept.changes} - {(clash.table, clash.key) for clash in was.clashes}
    services = migrated(network_in(was.tables), network, was.tables["services"], parts_of(network))
    keys = [key for key in differing_keys(was.tables["services"], services) if ("services", key) in own]
    return _with_records(after, scenario, "services", {"services": services}, keys, _NONE)


def _into_concept(stored: Project, concept: str, table: str, shown: Tables, edited: Tables) -> Project:
    """Give the concept as much of an edit to a variant's services or ties as makes sense on the base network."""
    if not (keys := differing_keys(shown[table], edited[table])):
        return stored
    tables = resolve(stored, ScenarioId(BASE, concept)).tables
    lower, old, new = dict(keyed(tables[table])), keyed(shown[table]), keyed(edited[table])
    for key in keys:
        if key not in new:
            lower.pop(key, None)
        elif (key in lower) == (key in old):
            record = _on_base_network(table, key, lower.get(key), old.get(key), new[key], network_in(shown), tables)
            if record is not None:
                lower[key] = record
    places = {key: place for place, key in enumerate(new)}
    order = sorted(lower, key=places.__getitem__) if lower.keys() <= places.keys() else list(lower)
    return _into_base_network(stored, concept, tables | {table: tuple([lower[key] for key in order])})


def _on_base_network(table: str, key: str, lower: Any, old: Any, new: Any, network: Plan, tables: Tables) -> Any:
    base_network = network_in(tables)
    candidate = migrated(network, base_network, (new,), _NONE)[0]
    fits = not first_fault(base_network, tables, candidate)
    if lower is None:
        return candidate if fits else None
    changes = record_changes(table, key, old, new)
    if fits and not first_fault(base_network, tables, was := migrated(network, base_network, (old,), _NONE)[0]):
        changes = record_changes(table, key, was, candidate)

    def with_clean(record: Any, some: list[Change]) -> Any:
        outcome = patched(record, *some)
        return None if outcome.contested or first_fault(base_network, tables, outcome.record) else outcome.record

    if changes and (whole := with_clean(lower, changes)) is not None:
        return whole
    for change in changes:
        lower = with_clean(lower, [change]) or lower
    return lower


def _with_records(
    stored: Project, scenario: ScenarioId, table: str, wanted: Tables, keys: list[str], plain: Additions
) -> Project:
    """With the changes to those records written anew. A clash that the edit leaves alone stays unsettled."""
    if not keys:
        return stored
    axis, now = axis_of(scenario), resolve(stored, scenario)
    owner = getattr(scenario, axis)
    below = (now.below_variant if axis == "variant" else now.base)[table]
    touched, surviving = {(table, key) for key in keys}, keyed(wanted[table]).keys() & keyed(below).keys()
    orphans = {id(change) for clash in now.clashes if clash.kind == "orphaned" for change in clash.changes}
    kept, earlier = list[Change](), dict[tuple[str, ...], Change]()
    for change in change_set(stored, axis, owner).changes:
        is_touched = change.path[:2] in touched and change.concept in (BASE, scenario.concept) and not is_rename(change)
        if not is_touched or (id(change) in orphans and change.path[1] in surviving):
            kept.append(change)
        else:
            earlier[change.path] = change
    scopes = {path[1]: change.concept for path, change in earlier.items()}
    fresh: Iterable[Change] = (marked(change, plain) for change in table_changes(table, below, wanted[table], keys))
    if table == "links":
        fresh = with_parents(fresh, NetworkMapping(network_in(now.base), network_in(wanted), plain))
    for change in fresh:
        if (same := earlier.get(change.path)) and same.new == change.new and not parent_id(same):
            change = changed(same, after=change.after)
        elif axis == "variant" and table in CONCEPT and change.path[1] not in keyed(now.base[table]):
            change = replace(change, concept=scopes.get(change.path[1], scenario.concept))
        kept.append(change)
    return with_changes(stored, axis, owner, kept)

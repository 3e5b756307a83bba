"""Works out a scenario's records from the base, a variant and a concept. Whatever is stored, the result is valid."""

from collections import defaultdict
from collections.abc import Callable, Iterable
from dataclasses import dataclass
from functools import partial
from typing import Any

from msgspec.structs import replace

from railplanner.editing.variants.changes import patched
from railplanner.editing.variants.clash import Axis, Clash
from railplanner.editing.variants.derived_links import is_outdated, parent_id, with_derived_links_updated
from railplanner.editing.variants.network_mapping import plain_additions
from railplanner.editing.variants.record_validation import LAPSED, first_fault
from railplanner.editing.variants.renames import Renames, is_rename, renamed_tables, renames_in
from railplanner.editing.variants.service_migration import migrated
from railplanner.editing.variants.tables import (
    CONCEPT,
    KINDS,
    NETWORK,
    ON_THE_NETWORK,
    Records,
    Tables,
    keyed,
    network_from,
    network_in,
    placed_after,
)
from railplanner.editing.variants.version_1 import implied_renames
from railplanner.model.memo import by_identity
from railplanner.model.project import Project
from railplanner.model.scenarios import BASE, Change, ChangeSet, ScenarioId, Scenarios
from railplanner.model.timetable import Timetable

_NO_SCENARIOS = Scenarios()


@dataclass(frozen=True)
class Resolution:
    tables: Tables
    base: Tables
    """Under the ids that the variant gives."""
    below_variant: Tables
    """What the variant's changes are applied to: the base's network, and all else as it follows the variant's."""
    clashes: tuple[Clash, ...]
    renames: Renames = ()
    implied_renames: Renames = ()


def scenarios_of(stored: Project) -> Scenarios:
    return stored.scenarios or _NO_SCENARIOS


def all_scenarios(stored: Project) -> list[ScenarioId]:
    scenarios = scenarios_of(stored)
    return [ScenarioId(variant, concept) for variant in scenarios.variant_names for concept in scenarios.concept_names]


def timetable_of(stored: Project, scenario: ScenarioId) -> Timetable | None:
    """That scenario's current one."""
    return stored.timetable if scenario == ScenarioId() else scenarios_of(stored).state(scenario).timetable


def scenario_view(stored: Project, scenario: ScenarioId) -> Project:
    """Always valid, but provisional while the scenario has clashes. Only the base's view holds the other scenarios."""
    if scenario == ScenarioId():
        return stored
    tables = resolve(stored, scenario).tables
    return replace(stored, **tables, timetable=timetable_of(stored, scenario), scenarios=None)


def resolve(stored: Project, scenario: ScenarioId) -> Resolution:
    scenarios = scenarios_of(stored)
    tables = [getattr(stored, table) for table in KINDS]
    return _resolve(scenarios.variant(scenario.variant), scenarios.concept(scenario.concept), *tables)


@by_identity(256)
def _resolve(variant: ChangeSet | None, concept: ChangeSet | None, *records: Records) -> Resolution:
    base = dict(zip(KINDS, records, strict=True))
    below, clashes = dict(base), list[Clash]()
    if concept:
        layer = _Layer("concept", concept, BASE, clashes)
        for table in CONCEPT:
            below[table] = layer.apply(table, base[table], partial(first_fault, network_in(base), below), base)
    if not variant:
        return Resolution(below, base, below, tuple(clashes))
    renames, refusals = renames_in(variant, base)
    clashes += refusals
    base, below = renamed_tables(base, renames), renamed_tables(below, renames)
    if any(is_outdated(change, network_in(base)) for change in variant.changes):
        draft = _Layer("variant", variant, BASE, [])
        network = network_from(*[draft.apply(table, base[table], lambda _: "", base) for table in NETWORK])
        variant, disputes = with_derived_links_updated(variant, base, network)
        clashes += disputes
    tables, layer = dict(below), _Layer("variant", variant, concept.id if concept else BASE, clashes)
    for count, table in enumerate(NETWORK):
        known = network_from(*[tables[name] if index < count else () for index, name in enumerate(NETWORK)])
        tables[table] = layer.apply(table, base[table], partial(first_fault, known, tables), base)
    network, plain = network_in(tables), plain_additions(variant.changes)
    implied = implied_renames(variant, network_in(base), network)
    source = renamed_tables(below, implied)
    for table in ON_THE_NETWORK:
        below[table] = migrated(network_in(source), network, source[table], plain)
        tables[table] = layer.apply(table, below[table], partial(first_fault, network, tables), base)
    return Resolution(tables, base, below, tuple(clashes), renames, implied)


class _Layer:
    def __init__(self, axis: Axis, owner: ChangeSet, concept: str, clashes: list[Clash]) -> None:
        self._axis, self._owner, self._clashes = axis, owner.id, clashes
        self._groups: dict[str, dict[str, list[Change]]] = defaultdict(lambda: defaultdict(list))
        self._parents = {parent_id(change) for change in owner.changes}
        for change in owner.changes:
            if change.concept in (BASE, concept) and not is_rename(change):
                self._groups[change.path[0]][change.path[1]].append(change)

    def apply(self, table: str, below: Records, fault_of: Callable[[Any], str], base: Tables) -> Records:
        unchanged = keyed(below)
        records, groups = dict(unchanged), self._groups[table]
        for key, changes in groups.items():
            if key not in unchanged and key in keyed(base[table]):
                continue  # The concept leaves this record out, so the variant has nothing to say of it.
            record = self._patch(unchanged.get(key), changes, fault_of)
            if record is None:
                records.pop(key, None)
            elif key in records:
                records[key] = record
            else:
                records = placed_after(records, key, record, changes[0].after)
        reported = {clash.key for clash in self._clashes if clash.table == table and clash.kind == "unfit"}
        valid = []
        for key, record in records.items():
            if not (fault := fault_of(record)):
                valid.append(record)
            elif key not in reported and fault != LAPSED:
                self._clashes.append(Clash(self._axis, self._owner, table, key, "unfit", fault=fault))
        return _shared(below, *valid) if table in NETWORK else _same_or_new(below, valid)

    def _patch(self, record: Any, changes: list[Change], fault_of: Callable[[Any], str]) -> Any:
        table, key = changes[0].path[:2]
        clash = partial(Clash, self._axis, self._owner, table, key)
        outcome = patched(record, *changes)
        fault = outcome.fault
        if not fault and outcome.record is not None:
            is_misfiled = table in (*NETWORK, "services") and outcome.record.id != key
            fault = "The stored change is damaged." if is_misfiled else fault_of(outcome.record)
        if fault:
            self._clashes.append(clash("unfit", tuple(changes), fault))
            return record
        for change, below in outcome.contested:
            if not self._is_moot(change, outcome.record):
                disputed, if_owner_wins = ((change, below),), (replace(change, old=below),)
                self._clashes.append(clash("contested", (change,), disputed=disputed, if_owner_wins=if_owner_wins))
        if outcome.orphaned:
            self._clashes.append(clash("orphaned", outcome.orphaned))
        return outcome.record

    def _is_moot(self, change: Change, record: Any) -> bool:
        """A removed link hands later edits on to the links made from it, and a one-way link has no opposing trains."""
        if change.path[0] != "links":
            return False
        if record is None:
            return change.path[1] in self._parents
        return record.one_way and "opposite_headway" in change.path


def _same_or_new(below: Records, records: Iterable[Any]) -> Records:
    result = tuple(records)
    return below if result == below else result


@by_identity(64)
def _shared(below: Records, *records: Any) -> Records:
    """One tuple for the same records, so that an edit to services finds all that follows from the network at hand."""
    return _same_or_new(below, records)

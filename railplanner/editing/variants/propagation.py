"""Carries out an operation in the scenario that is being edited, and in every scenario that builds on it."""

from msgspec.structs import replace

from railplanner.editing.operations import AddLoop, DoubleTrack, Operation, SplitLink
from railplanner.editing.records import changed, mapped
from railplanner.editing.rename import Rename
from railplanner.editing.variants.change_sets import change_set, with_changes, with_state, with_timetables_fitted
from railplanner.editing.variants.network_mapping import plain_additions
from railplanner.editing.variants.renames import RENAMABLE, inverse, is_rename, rename_change
from railplanner.editing.variants.resolution import all_scenarios, resolve, scenario_view, scenarios_of
from railplanner.editing.variants.tables import NETWORK, Tables, keyed, record_key, tables_of
from railplanner.editing.variants.timetable_codec import pack, unpack_all
from railplanner.editing.variants.version_1 import is_unmarked_removal
from railplanner.editing.variants.write_back import axis_of, left_out, with_tables, written
from railplanner.model.errors import InputError
from railplanner.model.fingerprint import plan_fingerprint
from railplanner.model.project import Project
from railplanner.model.scenarios import BASE, SavedTimetables, ScenarioId


def with_operation(stored: Project, scenario: ScenarioId, operation: Operation) -> Project:
    """A variant whose changes it does not fit keeps them as they are, and they then clash with the base."""
    if isinstance(operation, Rename):
        return with_rename(stored, scenario, operation)
    if scenario.variant != BASE:
        after = with_tables(stored, scenario, _result(stored, scenario, operation), is_operation=True)
        return with_timetables_fitted(stored, after, besides=scenario)
    after = replace(stored, **_result(stored, ScenarioId(), operation))
    for each in _with_own_changes(stored):
        if each.variant == BASE or _must_repeat(stored, each, operation):
            after = _rewritten(stored, after, each, operation)
    return with_timetables_fitted(stored, after, besides=scenario)


def with_rename(stored: Project, scenario: ScenarioId, rename: Rename) -> Project:
    axis = "concept" if rename.kind == "service" else "variant"
    owner = getattr(scenario, axis)
    reached = {each: rename for each in all_scenarios(stored) if owner in (BASE, getattr(each, axis))}
    after = rename.apply(stored) if owner == BASE else stored
    if owner != BASE and rename.table in RENAMABLE:
        after = _with_rename_stored(stored, scenario, rename)
    for each in list(reached) if owner == BASE else ():
        own = {(earlier.kind, earlier.old): earlier for earlier in resolve(stored, each).renames}
        if place := own.get(("location", rename.location)):
            reached[each] = Rename("track", rename.old, rename.new, place.new)
        if earlier := own.get((rename.kind, rename.old)):
            # The variant keeps its own name for the record.
            after = _with_rename_replaced(after, each.variant, earlier, Rename(rename.kind, rename.new, earlier.new))
            del reached[each]
            if earlier.new != rename.new:
                _require_unused_in(stored, each, rename)
    for each, seen in reached.items():
        _require_unused_in(stored, each, seen)
    # Every one, since some of a variant's changes show only with a concept, and a track's new id is such a change.
    for each, seen in reached.items():
        after = after if each == ScenarioId() else _rewritten(stored, after, each, seen)
    for each, seen in reached.items():
        after = _with_timetables_renamed(stored, after, each, seen)
    return after


def _require_unused_in(stored: Project, scenario: ScenarioId, rename: Rename) -> None:
    if rename.new in rename.ids_in(scenario_view(stored, scenario)):
        scenarios = scenarios_of(stored)
        names = f"{scenarios.variant_names[scenario.variant]} · {scenarios.concept_names[scenario.concept]}"
        raise InputError(f"The scenario “{names}” already uses “{rename.new}”. Choose another name.")


def without_idle_renames(stored: Project, scenario: ScenarioId) -> Project:
    """A record that the variant has renamed, and then deleted or split, gives its new id up."""
    now = resolve(stored, scenario)
    for undoing in inverse(now.renames):
        if undoing.old not in keyed(now.tables[undoing.table]) and (undoing.table, undoing.old) not in left_out(now):
            stored = with_rename(stored, scenario, undoing)
    return stored


def upgraded(stored: Project) -> Project:
    """With the renames that version 1 variants only imply stored as such. A scenario with no clash stays as it is."""
    for variant in scenarios_of(stored).variants:
        if any(map(is_unmarked_removal, variant.changes)):
            renames = map(rename_change, resolve(stored, ScenarioId(variant.id)).implied_renames)
            after = with_changes(stored, "variant", variant.id, (*renames, *variant.changes))
            stored = _rewritten(stored, after, ScenarioId(variant.id), None)
    return stored


def _with_own_changes(stored: Project) -> list[ScenarioId]:
    """Those that a concept's changes, or a variant's for all concepts or for one, are written against."""
    scoped = {(variant.id, change.concept) for variant in scenarios_of(stored).variants for change in variant.changes}
    return [each for each in all_scenarios(stored) if each != ScenarioId() and (BASE in each or each in scoped)]


def _must_repeat(stored: Project, scenario: ScenarioId, operation: SplitLink | DoubleTrack | AddLoop) -> bool:
    """A variant takes the base's result as it is, unless it has changed that link. Its own loop is the same loop."""
    if isinstance(operation, AddLoop) or not operation.fits(scenario_view(stored, scenario)):
        return False
    return any(c.path[:2] == ("links", operation.link) for c in change_set(stored, "variant", scenario.variant).changes)


def _result(stored: Project, scenario: ScenarioId, operation: Operation | None) -> Tables:
    view = replace(scenario_view(stored, scenario), timetable=None)
    return tables_of(operation.apply(view) if operation else view)


def _rewritten(before: Project, after: Project, scenario: ScenarioId, operation: Operation | None) -> Project:
    """Records with a clash keep their changes as they are, and so stay for the planner to settle."""
    axis, was = axis_of(scenario), resolve(before, scenario)
    owner, scope = getattr(scenario, axis), scenario.concept if axis == "variant" else BASE
    clashing, unsettled = {(clash.table, clash.key) for clash in was.clashes}, left_out(was)
    changes = change_set(after, axis, owner).changes
    plain = plain_additions(changes)
    if isinstance(operation, Rename):
        plain = frozenset((operation.id_for("location", at), operation.id_for("track", t, at)) for at, t in plain)
        records = ((table, keyed(was.below_variant[table]).get(key)) for table, key in tuple(unsettled))
        unsettled |= {(table, record_key(operation.record(record))) for table, record in records if record}
    stale = [c for c in changes if c.concept == scope and (operation or c.path[0] in NETWORK) and not is_rename(c)]
    dropped = {id(change) for change in stale if change.path[:2] not in clashing}
    kept = (change for change in changes if id(change) not in dropped)
    after = with_changes(after, axis, owner, kept)
    return written(after, scenario, _result(before, scenario, operation), unsettled, plain)


def _with_rename_stored(stored: Project, scenario: ScenarioId, rename: Rename) -> Project:
    """A record that only the variant has needs no entry: it is added under its new id."""
    renames = resolve(stored, scenario).renames
    earlier = next((r for r in renames if (r.kind, r.new) == (rename.kind, rename.old)), rename)
    if rename.new != earlier.old and rename.new in rename.ids_in(stored):
        raise InputError(f"The base uses “{rename.new}” for another {rename.noun}. Choose another name.")
    if earlier.old not in rename.ids_in(stored):
        return stored
    return _with_rename_replaced(stored, scenario.variant, earlier, Rename(rename.kind, earlier.old, rename.new))


def _with_rename_replaced(stored: Project, variant: str, earlier: Rename, later: Rename) -> Project:
    paths = rename_change(earlier).path, rename_change(later).path
    others = [change for change in change_set(stored, "variant", variant).changes if change.path not in paths]
    own = [] if later.old == later.new else [rename_change(later)]
    return with_changes(stored, "variant", variant, (*own, *others))


def _with_timetables_renamed(before: Project, after: Project, scenario: ScenarioId, rename: Rename) -> Project:
    def renamed(kept: SavedTimetables) -> SavedTimetables:
        try:
            packed = pack(map(rename.record, unpack_all(kept.packed)))
        except InputError as error:
            raise InputError(f"The timetable “{kept.name}” cannot take the new name. {error}") from None
        old, new = (plan_fingerprint(scenario_view(project, scenario)) for project in (before, after))
        origin = replace(kept.origin, inputs=new) if kept.origin.inputs == old else kept.origin
        return changed(kept, packed=packed, origin=origin)

    state = scenarios_of(after).state(scenario)
    timetable = state.timetable and rename.record(state.timetable)
    return with_state(after, changed(state, timetable=timetable, kept=mapped(state.kept, renamed)))

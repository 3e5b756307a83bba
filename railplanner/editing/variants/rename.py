"""Carries a new id in the base to the variants, the concepts and all their timetables."""

from collections.abc import Iterator

from msgspec.structs import replace

from railplanner.editing.records import changed, mapped
from railplanner.editing.rename import Kind, Rename
from railplanner.editing.variants.change_sets import change_set, with_changes, with_state
from railplanner.editing.variants.changes import differing_keys
from railplanner.editing.variants.clash import Axis
from railplanner.editing.variants.network_mapping import renamed_ids
from railplanner.editing.variants.resolution import all_scenarios, resolve, scenario_view, scenarios_of
from railplanner.editing.variants.tables import CONCEPT, KINDS
from railplanner.editing.variants.timetable_codec import pack, unpack_all
from railplanner.editing.variants.write_back import refiled
from railplanner.model.errors import InputError
from railplanner.model.fingerprint import plan_fingerprint
from railplanner.model.plan import Plan
from railplanner.model.project import Project
from railplanner.model.scenarios import BASE, Kept, ScenarioId, ScenarioState

_KINDS: dict[str, Kind] = {"train_types": "type", "locations": "location", "links": "link", "services": "service"}


def base_renames(stored: Project, scenario: ScenarioId, edited: Plan) -> Iterator[Rename]:
    """Those that an edit to the scenario makes. A new id given in a variant or a concept is its own affair."""
    shown = resolve(stored, scenario).tables
    for table, kind in _KINDS.items():
        if (scenario.concept if table in CONCEPT else scenario.variant) == BASE:
            for old, new in renamed_ids(shown[table], getattr(edited, table)).items():
                if any(record.id == old for record in getattr(stored, table)):
                    yield Rename(kind, old, new)
    if scenario.variant == BASE and edited.locations is not shown["locations"]:
        for was, now in zip(shown["locations"], edited.locations, strict=False):
            if was.id == now.id:
                yield from (Rename("track", *ids, was.id) for ids in renamed_ids(was.tracks, now.tracks).items())


def require_distinct_places(stored: Project, scenario: ScenarioId, edited: Plan) -> None:
    """Links that a clash leaves out still name the base's locations, and would join whatever took such an id."""
    resolution = resolve(stored, scenario)
    if scenario.variant == BASE or not any(clash.table == "links" for clash in resolution.clashes):
        return
    shown = resolution.tables["locations"]
    for old, new in renamed_ids(shown, edited.locations).items():
        if new in stored.location_by_id and renamed_ids(stored.locations, shown).get(new) != old:
            raise InputError(
                f"The base uses “{new}” for another location. "
                "Choose another name, or first settle this variant's clashes under Compare › Changes."
            )


def renamed_everywhere(stored: Project, rename: Rename) -> Project:
    scenarios, after = scenarios_of(stored), rename.plan(stored)
    for scenario in all_scenarios(stored):
        try:
            rename.require_free(scenario_view(stored, scenario))
        except InputError:
            raise InputError(f"A variant or a concept already uses “{rename.new}”. Choose another name.") from None
    for concept in scenarios.concepts:
        after = _rewritten(stored, after, "concept", ScenarioId(BASE, concept.id), rename)
    for variant in scenarios.variants:
        for concept_id in dict.fromkeys([BASE, *(change.concept for change in variant.changes)]):
            after = _rewritten(stored, after, "variant", ScenarioId(variant.id, concept_id), rename)
    for state in scenarios.states:
        views = (scenario_view(project, state.scenario) for project in (stored, after))
        after = with_state(after, _renamed_state(state, rename, *views))
    return after


def _rewritten(before: Project, after: Project, axis: Axis, scenario: ScenarioId, rename: Rename) -> Project:
    """Records with a clash keep their changes as they are, and so stay for the planner to settle."""
    owner, scope = getattr(scenario, axis), scenario.concept if axis == "variant" else BASE
    clashing = {(clash.table, clash.key) for clash in resolve(before, scenario).clashes}
    changes = change_set(after, axis, owner).changes
    after = with_changes(after, axis, owner, (c for c in changes if c.concept != scope or c.path[:2] in clashing))
    wanted = rename.plan(replace(scenario_view(before, scenario), timetable=None))
    for table in KINDS if axis == "variant" else CONCEPT:
        keys = differing_keys(resolve(after, scenario).tables[table], getattr(wanted, table))
        after = refiled(after, axis, scenario, table, getattr(wanted, table), keys)
    return after


def _renamed_state(state: ScenarioState, rename: Rename, before: Plan, after: Plan) -> ScenarioState:
    def renamed(kept: Kept) -> Kept:
        try:
            packed = pack(map(rename.timetable, unpack_all(kept.packed)))
        except InputError:
            return kept
        is_fresh = kept.origin.inputs == plan_fingerprint(before)
        origin = replace(kept.origin, inputs=plan_fingerprint(after)) if is_fresh else kept.origin
        return changed(kept, packed=packed, origin=origin)

    timetable = state.timetable and rename.timetable(state.timetable)
    return changed(state, timetable=timetable, kept=mapped(state.kept, renamed))

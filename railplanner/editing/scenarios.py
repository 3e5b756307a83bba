"""Between a stored project and the scenario of it that is being worked on."""

from msgspec.structs import replace

from railplanner.editing.operations import Edit, as_edit
from railplanner.editing.timetable_sync import fit_timetable
from railplanner.editing.variants.change_sets import with_timetable, with_timetables_fitted
from railplanner.editing.variants.clash import Clash
from railplanner.editing.variants.propagation import upgraded, with_operation, without_idle_renames
from railplanner.editing.variants.resolution import all_scenarios as all_scenarios
from railplanner.editing.variants.resolution import resolve, scenarios_of
from railplanner.editing.variants.resolution import scenario_view as scenario_view
from railplanner.editing.variants.tables import KINDS, keyed, tables_of
from railplanner.editing.variants.write_back import left_out, with_tables
from railplanner.model.errors import InputError
from railplanner.model.project import Project
from railplanner.model.scenarios import BASE, ScenarioId

_COMMON = tuple(field for field in Project.__struct_fields__ if field not in (*KINDS, "timetable", "scenarios"))


def active_scenario(stored: Project) -> ScenarioId:
    return scenarios_of(stored).active


def active_view(stored: Project) -> Project:
    """The project with the active scenario's infrastructure, services and timetable in place of the base."""
    return scenario_view(stored, active_scenario(stored))


def settled_view(stored: Project, scenario: ScenarioId) -> Project:
    """For work that nobody watches: raises InputError if the scenario is unknown or has a clash."""
    if scenario not in all_scenarios(stored):
        raise InputError(f"The project has no variant “{scenario.variant}” with a concept “{scenario.concept}”.")
    if clashes := clashes_in(stored, scenario):
        raise InputError(
            f"{scenario_title(stored, scenario)} clashes with the base in {len(clashes)} place(s); "
            "settle that under Compare › Changes."
        )
    return scenario_view(stored, scenario)


def clashes_in(stored: Project, scenario: ScenarioId) -> tuple[Clash, ...]:
    return resolve(stored, scenario).clashes


def scenario_title(stored: Project, scenario: ScenarioId | None = None) -> str:
    """Such as “S1 · Freight alone”, by default of the active one. Empty in a project that has only its base."""
    scenarios = scenarios_of(stored)
    variant, concept = scenario or scenarios.active
    axes = ((scenarios.variant_names, variant), (scenarios.concept_names, concept))
    return " · ".join(names.get(owner, owner) for names, owner in axes if names.keys() != {BASE})


def store_edit(stored: Project, edit: Edit | Project, scenario: ScenarioId | None = None) -> Project:
    """The stored project after an edit to a scenario's view, by default the active one's."""
    edited, operations = as_edit(edit)
    if stored.scenarios is None:
        return edited
    scenario = scenario or active_scenario(stored)
    was = resolve(stored, scenario)
    if tables_of(edited) != was.tables:
        stored = upgraded(stored)
        for operation in operations:
            stored = with_operation(stored, scenario, operation)
        tables, unseen = tables_of(edited), sorted(left_out(was))
        # The operations may have made room for what a clash kept from the editor. That is not deleted.
        for table, key in unseen:
            if (record := keyed(resolve(stored, scenario).tables[table]).get(key)) and key not in keyed(tables[table]):
                tables[table] += (record,)
        stored = with_timetables_fitted(stored, with_tables(stored, scenario, tables), besides=scenario)
        stored = without_idle_renames(stored, scenario)
        if unseen:
            edited = fit_timetable(edited, replace(edited, **resolve(stored, scenario).tables))
    stored = with_timetable(stored, scenario, edited.timetable)
    common = {name: getattr(edited, name) for name in _COMMON if getattr(edited, name) is not getattr(stored, name)}
    return replace(stored, **common) if common else stored

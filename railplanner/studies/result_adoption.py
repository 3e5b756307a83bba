"""Takes a study's timetables and fronts into the project's scenarios."""

from collections.abc import Sequence

from msgspec.structs import replace

from railplanner.editing.scenarios import all_scenarios, scenario_view
from railplanner.editing.unique_names import unused_name
from railplanner.editing.variants.change_sets import with_timetable
from railplanner.editing.variants.clash import Axis
from railplanner.editing.variants.saved_timetables import keep, kept_front, kept_timetable, origin_for
from railplanner.editing.variants.scenario_edits import add_from_plan, names_on
from railplanner.model.errors import InputError
from railplanner.model.fingerprint import plan_fingerprint
from railplanner.model.project import Project
from railplanner.model.scenarios import Origin, ScenarioId
from railplanner.studies.fronts import front_of
from railplanner.studies.runs import Case, FoundTimetable


def take_timetable(stored: Project, found: FoundTimetable, name: str) -> tuple[Project, ScenarioId]:
    """Kept under that name, and the current timetable of its scenario. Returns that scenario too."""
    stored, scenario = _home_for(stored, found.case)
    stored = keep(stored, scenario, kept_timetable(name, found.solution, _origin(stored, found)))
    return with_timetable(stored, scenario, found.solution.timetable), scenario


def take_fronts(stored: Project, found: Sequence[FoundTimetable], name: str) -> tuple[Project, list[ScenarioId]]:
    """Each scenario's front, in place of one of that name. A scenario with no timetable yet gets the best."""
    scenarios = []
    for case in cases_with_fronts(found):
        front = front_of(each for each in found if each.case is case)
        stored, scenario = _home_for(stored, case)
        solutions = [each.solution for each in front]
        stored = keep(stored, scenario, kept_front(name, solutions, _origin(stored, front[0])), replacing=True)
        if scenario_view(stored, scenario).timetable is None:
            stored = with_timetable(stored, scenario, solutions[0].timetable)
        scenarios.append(scenario)
    return stored, scenarios


def cases_with_fronts(found: Sequence[FoundTimetable]) -> list[Case]:
    """The altered cases are left out, or a grid of them would flood the project with variants."""
    return list(dict.fromkeys(each.case for each in found if each.is_conflict_free and not each.case.alteration))


def _origin(stored: Project, found: FoundTimetable) -> Origin:
    configuration, plan = found.run.configuration, replace(found.case.plan, objectives=stored.objectives)
    return origin_for(plan, configuration.method, found.run.seed, configuration.settings, found.elapsed)


def _home_for(stored: Project, case: Case) -> tuple[Project, ScenarioId]:
    """The case's scenario. An altered case becomes a new variant or concept, unless the project already has it."""
    known = all_scenarios(stored)
    if case.scenario not in known:
        raise InputError(f"The scenario “{case.name}” has since been deleted; undo that, or run the study again.")
    if not case.alteration:
        return stored, case.scenario
    wanted = plan_fingerprint(case.plan)
    for scenario in (case.scenario, *known):
        if plan_fingerprint(scenario_view(stored, scenario)) == wanted:
            return stored, scenario
    view = scenario_view(stored, case.scenario)
    axis: Axis = "concept" if view.has_infrastructure_of(case.plan) else "variant"
    name = unused_name(case.alteration, names_on(stored, axis).values())
    stored, owner = add_from_plan(stored, axis, name, case.plan, case.scenario)
    return stored, case.scenario._replace(**{axis: owner})

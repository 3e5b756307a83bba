"""The timetables that a project holds: each scenario's current one, and those that it keeps."""

from typing import NamedTuple

from railplanner.editing.scenarios import all_scenarios, scenario_title, settled_view
from railplanner.editing.variants.saved_timetables import kept_in, timetable_in
from railplanner.model.project import Project
from railplanner.model.scenarios import ScenarioId
from railplanner.rules.judge import Verdict, judge
from railplanner.rules.wished_paths import current_timetable


class Pick(NamedTuple):
    """One timetable. Without a name it is the scenario's current one."""

    scenario: ScenarioId
    name: str = ""
    place: int = 0
    """In a front."""


def timetable_choices(stored: Project) -> dict[Pick, str]:
    """With a name for each."""
    names = {}
    for scenario in all_scenarios(stored):
        title = scenario_title(stored, scenario)
        names[Pick(scenario)] = title or "Current timetable"
        for kept in kept_in(stored, scenario):
            for point in range(len(kept.outcomes)):
                name = f"{kept.name}, point {point + 1}" if kept.is_front else kept.name
                names[Pick(scenario, kept.name, point)] = f"{title}: {name}" if title else name
    return names


def judge_choice(stored: Project, choice: Pick) -> Verdict:
    project = settled_view(stored, choice.scenario)
    kept = next((kept for kept in kept_in(stored, choice.scenario) if kept.name == choice.name), None)
    return judge(project, timetable_in(kept, choice.place) if kept else current_timetable(project))

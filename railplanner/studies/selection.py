"""The scenarios, methods and seeds that a study has picked, checked against the project."""

from collections import Counter

from msgspec.structs import replace

from railplanner.editing.scenarios import scenario_title, settled_view
from railplanner.editing.variants.clash import Axis
from railplanner.editing.variants.scenario_edits import names_on
from railplanner.model.errors import InputError
from railplanner.model.project import Project
from railplanner.model.scenarios import ScenarioId
from railplanner.model.study import Study
from railplanner.solvers.methods import method_named
from railplanner.solvers.settings import resolve_settings
from railplanner.studies.runs import Case, Configuration


def chosen_scenarios(stored: Project, study: Study) -> list[Case]:
    """Concept by concept, so that the variants of one stand together."""
    variants, concepts = _chosen(stored, "variant", study.variants), _chosen(stored, "concept", study.concepts)
    cases = [_case(stored, ScenarioId(variant, concept)) for concept in concepts for variant in variants]
    if not any(case.plan.services for case in cases):
        raise InputError("There are no services to plan; add some before running a study.")
    return cases


def chosen_configurations(study: Study) -> list[Configuration]:
    if not study.methods:
        raise InputError("The study has no method; choose at least one.")
    uses, configurations = Counter(choice.name for choice in study.methods), []
    for place, choice in enumerate(study.methods):
        method = method_named(choice.name)
        if method.needs_start:
            raise InputError(
                f"“{method.title}” works on a timetable, and a study starts from none; choose another method."
            )
        resolved = resolve_settings(method.settings, choice.settings)
        copy = 1 + sum(earlier.name == choice.name for earlier in study.methods[:place])
        label = method.title if uses[choice.name] == 1 else f"{method.title} {copy}"
        configurations.append(Configuration(label, method.name, {name: resolved[name] for name in choice.settings}))
    return configurations


def chosen_seeds(study: Study) -> list[int]:
    if not study.seeds:
        raise InputError("The study has no seed; give at least one.")
    return list(dict.fromkeys(study.seeds))


def _chosen(stored: Project, axis: Axis, picked: tuple[str, ...] | None) -> list[str]:
    known = names_on(stored, axis)
    for owner in picked or ():
        if owner not in known:
            raise InputError(f"The study names the {axis} “{owner}”, which the project lacks; choose its {axis}s anew.")
    if picked == ():
        raise InputError(f"The study has no {axis}; choose at least one.")
    return list(dict.fromkeys(picked or known))


def _case(stored: Project, scenario: ScenarioId) -> Case:
    title = scenario_title(stored, scenario)
    name = ", ".join(filter(None, (stored.name, title)))
    plan = replace(settled_view(stored, scenario), name=name, timetable=None, scenarios=None, study=None, approvals=())
    return Case(title or stored.name or "Base", scenario, plan)

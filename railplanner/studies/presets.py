"""The ready-made studies, filled in for a project."""

from statistics import median_low

from msgspec.structs import replace

from railplanner.editing.scenarios import active_scenario, active_view
from railplanner.model.plan import Plan
from railplanner.model.project import Project
from railplanner.model.study import Factor, Investment, MethodChoice, Saturation, Sensitivity, Study, StudyKind
from railplanner.solvers.methods import METHODS, Method
from railplanner.studies.designs.candidates import possible_candidates

_METHODS_COMPARED = 4


def study_methods() -> list[Method]:
    return [method for method in METHODS.values() if not method.needs_start]


def ready_made(stored: Project, kind: StudyKind) -> Study:
    """The comparison of scenarios takes them all, and the other kinds the one that is being worked on."""
    plan, active = active_view(stored), active_scenario(stored)
    study = Study(kind=kind, variants=(active.variant,), concepts=(active.concept,))
    match kind:
        case "scenarios":
            return Study()
        case "saturation":
            return replace(study, time_limit=30.0, saturation=Saturation(services=_model_services(plan)))
        case "investment":
            places = possible_candidates(plan)
            sections = [candidate for candidate in places if not candidate.is_loop]
            return replace(study, time_limit=10.0, investment=Investment(candidates=tuple(sections or places)))
        case "sensitivity":
            return replace(study, time_limit=5.0, seeds=(0, 1, 2), sensitivity=Sensitivity(rows=_around_headway(plan)))
        case "methods":
            methods = tuple(MethodChoice(name=method.name) for method in study_methods()[:_METHODS_COMPARED])
            return replace(study, time_limit=5.0, seeds=tuple(range(8)), methods=methods)


def _model_services(plan: Plan) -> tuple[str, ...]:
    """An optional service if there is one, and its counterpart in the other direction."""
    services = sorted(plan.services, key=lambda service: service.status != "optional")
    back = [each for each in services[1:] if (each.type, each.route[::-1]) == (services[0].type, services[0].route)]
    return tuple(service.id for service in (*services[:1], *back[:1]))


def _around_headway(plan: Plan) -> Factor:
    usual = median_low([link.entry_headway for link in plan.links] or [0]) or 180
    return Factor(name="headway", levels=(usual // 2, usual, usual * 3 // 2))

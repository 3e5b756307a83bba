"""What all kinds of study have in common: their scenarios, methods and seeds, and the outcomes of their runs."""

from abc import ABC, abstractmethod
from collections import Counter
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass

from msgspec.structs import replace

from railplanner.analysis.report_items import Block, Section
from railplanner.editing.scenarios import scenario_title, settled_view
from railplanner.editing.variants.clash import Axis
from railplanner.editing.variants.scenario_edits import names_on
from railplanner.model.errors import InputError
from railplanner.model.project import Project
from railplanner.model.scenarios import ScenarioId
from railplanner.model.study import Study
from railplanner.model.timetable import Timetable
from railplanner.solvers.methods import method_named
from railplanner.solvers.settings import resolve_settings
from railplanner.studies.runs import Case, Configuration, FoundTimetable, RunRecord, StudyRun, best_of
from railplanner.studies.score_labels import score_for


@dataclass(frozen=True)
class Conclusion:
    sections: Sequence[Section]
    found: Sequence[FoundTimetable]
    """Every timetable that the sections speak of."""
    analysed: Sequence[FoundTimetable]
    """Those whose capacity, robustness and operating figures the report should hold."""


class Design(ABC):
    """Making one raises InputError if the study does not fit the project."""

    title: str

    def __init__(self, stored: Project, study: Study) -> None:
        self.stored, self.study = stored, study
        self.scenarios = _chosen_scenarios(stored, study)
        self.configurations = _chosen_configurations(study)
        self.seeds = list(dict.fromkeys(study.seeds))
        if not self.seeds:
            raise InputError("The study has no seed; give at least one.")
        self.runs_per_case = len(self.configurations) * len(self.seeds)
        self.scores = [score_for(name, (case.plan for case in self.scenarios)) for name in stored.objectives]
        self.run_scores = self.scores
        """Those that a list of the runs shows."""
        self.outcomes: dict[StudyRun, RunRecord] = {}
        """Failed runs have none."""

    @property
    def run_count(self) -> int:
        """At most: a stage may be left out when the one before it finds nothing."""
        return len(self.scenarios) * self.runs_per_case

    def stages(self) -> Iterator[list[StudyRun]]:
        """`outcomes` holds those of each stage before the next is asked for."""
        yield self.runs_of(self.scenarios)

    @abstractmethod
    def conclude(self) -> Conclusion:
        """From whatever outcomes there are, however few."""

    def runs_of(
        self, cases: Iterable[Case], instead: Sequence[Configuration] | None = None, start: Timetable | None = None
    ) -> list[StudyRun]:
        return [
            StudyRun(case, configuration, seed, self.study.time_limit, start)
            for case in cases
            for configuration in (self.configurations if instead is None else instead)
            for seed in self.seeds
        ]

    def outcomes_of(self, case: Case) -> list[RunRecord]:
        return [outcome for run, outcome in self.outcomes.items() if run.case is case]

    def found_in(self, case: Case) -> list[FoundTimetable]:
        return [found for outcome in self.outcomes_of(case) for found in outcome.found]

    def best_in(self, case: Case) -> FoundTimetable | None:
        return best_of(self.found_in(case))

    def section(self, scenario: Case, *blocks: Block, title: str = "Findings") -> Section:
        return Section(title if len(self.scenarios) == 1 else f"{title}: {scenario.name}", blocks)

    def altered(self, scenario: Case, alteration: str, plan: Project) -> Case:
        name = alteration if len(self.scenarios) == 1 else f"{scenario.name} · {alteration}"
        return Case(name, scenario.scenario, plan, alteration)

    def why_none(self, case: Case) -> str:
        """A sentence for a case with no conflict-free timetable."""
        saved = [outcome.saved for outcome in self.outcomes_of(case)]
        if not saved:
            return f"{case.name}: no run has finished."
        proved = any(each.status == "infeasible" for each in saved)
        verdict = "no conflict-free timetable exists" if proved else "no conflict-free timetable was found in the time"
        return " ".join([f"{case.name}: {verdict}.", *saved[0].explanation[:2]])


def _chosen_scenarios(stored: Project, study: Study) -> list[Case]:
    """Concept by concept, so that the variants of one stand together."""
    variants, concepts = _chosen(stored, "variant", study.variants), _chosen(stored, "concept", study.concepts)
    cases = [_case(stored, ScenarioId(variant, concept)) for concept in concepts for variant in variants]
    if not any(case.plan.services for case in cases):
        raise InputError("There are no services to plan; add some before running a study.")
    return cases


def _chosen_configurations(study: Study) -> list[Configuration]:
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

"""What all kinds of study have in common."""

from abc import ABC, abstractmethod
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass

from railplanner.analysis.report_items import Block, Section
from railplanner.model.project import Project
from railplanner.model.study import Study
from railplanner.model.timetable import Timetable
from railplanner.studies.runs import Case, Configuration, FoundTimetable, RunRecord, StudyRun, best_of
from railplanner.studies.score_labels import score_for
from railplanner.studies.selection import chosen_configurations, chosen_scenarios, chosen_seeds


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
        self.scenarios = chosen_scenarios(stored, study)
        self.configurations = chosen_configurations(study)
        self.seeds = chosen_seeds(study)
        self.scores = [score_for(name, (case.plan for case in self.scenarios)) for name in stored.objectives]
        self.run_scores = self.scores
        """Those that a list of the runs shows."""
        self.outcomes: dict[StudyRun, RunRecord] = {}
        """Failed runs have none."""

    @property
    @abstractmethod
    def run_count(self) -> int:
        """At most: a stage may be left out when the one before it finds nothing."""

    @abstractmethod
    def stages(self) -> Iterator[list[StudyRun]]:
        """`outcomes` holds those of each stage before the next is asked for."""

    @abstractmethod
    def conclude(self) -> Conclusion:
        """From whatever outcomes there are, however few."""

    @property
    def runs_per_case(self) -> int:
        return len(self.configurations) * len(self.seeds)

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

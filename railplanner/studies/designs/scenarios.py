"""Variants × concepts: each scenario's front, and all of them side by side."""

from collections.abc import Iterator

from railplanner.analysis.report_items import Section, Text
from railplanner.studies.designs.design import Conclusion, Design
from railplanner.studies.designs.scenario_figures import ScenarioFigures
from railplanner.studies.fronts import front_of, pooled
from railplanner.studies.runs import StudyRun


class ScenariosDesign(Design):
    title = "Scenario comparison"

    @property
    def run_count(self) -> int:
        return len(self.scenarios) * self.runs_per_case

    def stages(self) -> Iterator[list[StudyRun]]:
        yield self.runs_of(self.scenarios)

    def conclude(self) -> Conclusion:
        fronts = pooled({case: front_of(self.found_in(case)) for case in self.scenarios if self.outcomes_of(case)})
        conflict_free = {case: front for case, front in fronts.items() if front and front[0].is_conflict_free}
        missing = tuple(Text(self.why_none(case)) for case in fronts if case not in conflict_free)
        if conflict_free:
            sections = ScenarioFigures(self.stored, conflict_free, self.scores).sections(missing)
        else:
            sections = [Section("Findings", missing or (Text("No run has finished."),))]
        found = [each for front in fronts.values() for each in front]
        return Conclusion(sections, found, [front[0] for front in conflict_free.values()])

"""Variants × concepts: each scenario's front, and all of them side by side."""

from collections.abc import Iterator

from railplanner.analysis.figures import Section, Text
from railplanner.studies.designs.design import Conclusion, Design
from railplanner.studies.designs.scenario_figures import ScenarioFigures
from railplanner.studies.fronts import front_of, pooled
from railplanner.studies.runs import Run


class ScenariosDesign(Design):
    title = "Scenario comparison"

    @property
    def run_count(self) -> int:
        return len(self.scenarios) * self.runs_per_case

    def stages(self) -> Iterator[list[Run]]:
        yield self.runs_of(self.scenarios)

    def conclude(self) -> Conclusion:
        fronts = pooled({case: front_of(self.found_in(case)) for case in self.scenarios if self.outcomes_of(case)})
        sound = {case: front for case, front in fronts.items() if front and front[0].is_sound}
        missing = tuple(Text(self.why_none(case)) for case in fronts if case not in sound)
        if sound:
            sections = ScenarioFigures(self.stored, sound, self.scores).sections(missing)
        else:
            sections = [Section("Findings", missing or (Text("No run has finished."),))]
        found = [each for front in fronts.values() for each in front]
        return Conclusion(sections, found, [front[0] for front in sound.values()])

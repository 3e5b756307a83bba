"""Which method does best on this project, and with which settings?"""

from collections.abc import Iterator
from itertools import count

from railplanner.analysis.report_items import Text
from railplanner.model.errors import InputError
from railplanner.model.grouping import grouped
from railplanner.model.project import Project
from railplanner.model.study import Study
from railplanner.studies.designs.design import Conclusion, Design
from railplanner.studies.designs.method_figures import MethodFigures, tuning_blocks
from railplanner.studies.designs.tuning import Tuner, load_optuna, tunable_settings
from railplanner.studies.runs import Case, Configuration, RunRecord, StudyRun, best_of


class MethodsDesign(Design):
    title = "Method comparison"

    def __init__(self, stored: Project, study: Study) -> None:
        super().__init__(stored, study)
        self._tunable = [each for each in self.configurations if study.tuning_trials and tunable_settings(each.method)]
        self._tuners: list[Tuner] = []
        self._tuned: dict[Case, list[Configuration]] = {case: [] for case in self.scenarios}
        if self._tunable:
            load_optuna()
        elif study.tuning_trials:
            raise InputError("None of the chosen methods has a setting to tune; add one that has, or set no trials.")

    @property
    def run_count(self) -> int:
        tuning = len(self._tunable) * (self.study.tuning_trials + len(self.seeds))
        return len(self.scenarios) * (self.runs_per_case + tuning)

    def stages(self) -> Iterator[list[StudyRun]]:
        yield self.runs_of(self.scenarios)
        # Tuning on a seed of the comparison would flatter the tuned settings.
        seed = next(number for number in count() if number not in self.seeds)
        self._tuners = [
            Tuner(case, configuration, self.study.tuning_trials, seed, self.study.time_limit)
            for case in self.scenarios
            for configuration in self._tunable
        ]
        while trials := [run for tuner in self._tuners for run in tuner.ask()]:
            yield trials
            for tuner in self._tuners:
                tuner.tell(self.outcomes)
        for tuner in self._tuners:
            if best := best_of(tuner.tried):
                label, method = f"{tuner.configuration.label}, tuned", tuner.configuration.method
                self._tuned[tuner.case].append(Configuration(label, method, best.run.configuration.settings))
        yield [run for case, tuned in self._tuned.items() for run in self.runs_of([case], tuned)]

    def conclude(self) -> Conclusion:
        sections, found = [], []
        for case in self.scenarios:
            compared = self._compared(case)
            found += [outcome.found[0] for outcomes in compared.values() for outcome in outcomes if outcome.found]
            if not any(self.scores[0].of(o.best) is not None for outcomes in compared.values() for o in outcomes):
                sections.append(self.section(case, Text(self.why_none(case))))
                continue
            figures = MethodFigures(compared, self.scores)
            sections.append(self.section(case, *figures.results()))
            if tests := figures.tests():
                sections.append(self.section(case, *tests, title="Are the differences real?"))
            if tuners := [tuner for tuner in self._tuners if tuner.case is case and any(tuner.tried)]:
                sections.append(self.section(case, *tuning_blocks(tuners, self.scores[0]), title="Tuning"))
        best = [best_of(each for each in found if each.case is case) for case in self.scenarios]
        return Conclusion(sections, found, [each for each in best if each])

    def _compared(self, case: Case) -> dict[str, list[RunRecord]]:
        """By label. The trials of tuning are no part of the comparison."""
        groups = grouped((outcome.run.configuration, outcome) for outcome in self.outcomes_of(case))
        return {each.label: groups[each] for each in (*self.configurations, *self._tuned[case]) if each in groups}

"""A score over a grid of two settings, with a two-way analysis of variance."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from itertools import product
from statistics import fmean

from railplanner.analysis.report_items import Block, Cell, HeatMap, Measure, Table, Text
from railplanner.model.errors import InputError
from railplanner.model.integrity import require_valid
from railplanner.model.project import Project
from railplanner.model.study import Factor, Sensitivity, Study
from railplanner.studies.designs.design import Conclusion, Design
from railplanner.studies.designs.factors import Parameter, parameter_named, parameters_for
from railplanner.studies.runs import Case, Configuration, StudyRun, best_of
from railplanner.studies.score_labels import mid_sentence, score_for
from railplanner.studies.significance import SIGNIFICANCE, Anova, Effect, two_way_anova

Levels = tuple[float, float]
Sample = list[tuple[Levels, float]]


class SensitivityDesign(Design):
    title = "Sensitivity"

    def __init__(self, stored: Project, study: Study) -> None:
        super().__init__(stored, study)
        grid = study.sensitivity or Sensitivity()
        if grid.rows.name == grid.columns.name:
            raise InputError("The sensitivity study varies the same thing twice; choose two different ones.")
        parameters = parameters_for([configuration.method for configuration in self.configurations])
        self._parameters = parameter_named(grid.rows.name, parameters), parameter_named(grid.columns.name, parameters)
        self._levels = _levels(grid.rows, self._parameters[0]), _levels(grid.columns, self._parameters[1])
        self._score = score_for(grid.score or stored.objectives[0], (case.plan for case in self.scenarios))
        self._cells: dict[Case, dict[Levels, Case]] = {}

    @property
    def run_count(self) -> int:
        return len(self.scenarios) * len(self._levels[0]) * len(self._levels[1]) * self.runs_per_case

    def stages(self) -> Iterator[list[StudyRun]]:
        runs = []
        for scenario in self.scenarios:
            self._cells[scenario] = {levels: self._cell(scenario, levels) for levels in product(*self._levels)}
            for levels, case in self._cells[scenario].items():
                runs += self.runs_of([case], [self._set(each, levels) for each in self.configurations])
        yield runs

    def conclude(self) -> Conclusion:
        sections = [self.section(case, *self._blocks(cells)) for case, cells in self._cells.items()]
        best = [best_of(map(self.best_in, cells.values())) for cells in self._cells.values()]
        found = [outcome.found[0] for outcome in self.outcomes.values() if outcome.found]
        return Conclusion(sections, found, [each for each in best if each])

    def _cell(self, scenario: Case, levels: Levels) -> Case:
        plan, names = scenario.plan, []
        for parameter, level in zip(self._parameters, levels, strict=True):
            plan = parameter.apply(plan, round(level)) if parameter.apply else plan
            names.append(f"{parameter.measure.title} {parameter.show(level)}")
        alteration = f"{names[0]}, {mid_sentence(names[1])}"
        try:
            require_valid(plan, scenario.plan)
        except InputError as error:
            raise InputError(f"{alteration} cannot be tried; choose other values.\n{error}") from None
        return self.altered(scenario, alteration, plan)

    def _set(self, configuration: Configuration, levels: Levels) -> Configuration:
        varied = zip((parameter.setting for parameter in self._parameters), levels, strict=True)
        settings = {setting.name: setting.checked(level) for setting, level in varied if setting}
        return replace(configuration, settings={**configuration.settings, **settings})

    def _sample(self, cells: dict[Levels, Case], label: str | None = None) -> Sample:
        """The scores of the conflict-free runs, of one method or of all."""
        return [
            (levels, value)
            for levels, case in cells.items()
            for outcome in self.outcomes_of(case)
            if label in (None, outcome.run.configuration.label) and (value := self._score.of(outcome.best)) is not None
        ]

    def _blocks(self, cells: dict[Levels, Case]) -> tuple[Block, ...]:
        sample = self._sample(cells)
        blocks: list[Block] = [self._heat_map(cells, sample)]
        if not (anova := _anova(sample)):
            return (*blocks, Text("Too few cells have a conflict-free timetable for an analysis of variance."))
        blocks += [Text(" ".join(self._sentences(anova))), self._anova_table("Two-way analysis of variance", anova)]
        for configuration in self.configurations if len(self.configurations) > 1 else ():
            if own := _anova(self._sample(cells, configuration.label)):
                blocks.append(self._anova_table(f"{configuration.label} alone", own))
        return tuple(blocks)

    def _heat_map(self, cells: dict[Levels, Case], sample: Sample) -> HeatMap:
        (down, across), (rows, columns) = self._parameters, self._levels
        values = {levels: [value for at, value in sample if at == levels] for levels in cells}
        caption = "Each cell is the mean over its runs." if self.runs_per_case > 1 else "Each cell is one run."
        if len(sample) < len(cells) * self.runs_per_case:
            caption += " Runs with no conflict-free timetable are left out, and a cell with only such runs is empty."
        return HeatMap(
            f"{self._score.measure.heading} by {' and '.join(mid_sentence(p.measure.title) for p in self._parameters)}",
            tuple(map(down.show, rows)),
            tuple(map(across.show, columns)),
            tuple(tuple(fmean(values[r, c]) if values[r, c] else None for c in columns) for r in rows),
            self._score.measure,
            keys=tuple(tuple(self.best_in(cells[r, c]) for c in columns) for r in rows),
            row_title=down.measure.title,
            column_title=across.measure.title,
            caption=caption,
        )

    def _effects(self, anova: Anova) -> list[tuple[str, Effect]]:
        effects = [(self._parameters[0].measure.title, anova.rows), (self._parameters[1].measure.title, anova.columns)]
        return effects + ([("Their interaction", anova.interaction)] if anova.interaction else [])

    def _sentences(self, anova: Anova) -> Iterator[str]:
        score = mid_sentence(self._score.title)
        for name, effect in self._effects(anova):
            if not effect.squares:
                yield f"{name} has no effect on {score}."
            elif effect.p is None:
                yield f"{name} explains {effect.share:.0%} of the variation in {score}."
            else:
                verdict = "significant" if effect.p < SIGNIFICANCE else "not significant"
                yield f"{name} explains {effect.share:.0%} of the variation in {score}, which is {verdict}."

    def _anova_table(self, title: str, anova: Anova) -> Table:
        effects = [*self._effects(anova), ("Residual", anova.residual)]
        rows: list[tuple[Cell, ...]] = [(name, e.squares, e.freedom, e.f, e.p, e.share) for name, e in effects]
        note = f"Type II sums of squares. An effect is significant, and set in bold, where p is below {SIGNIFICANCE}."
        if not anova.interaction:
            note += " With one run in each cell the residual holds the interaction; add seeds to test it."
        columns = (
            Measure("Source", "text"),
            Measure("Sum of squares"),
            Measure("Degrees of freedom", "count"),
            Measure("F", decimals=2),
            Measure("p", decimals=4),
            Measure("Share of the variation", "percent", decimals=1),
        )
        significant = {(row, 4) for row, (_, e) in enumerate(effects) if e.p is not None and e.p < SIGNIFICANCE}
        return Table(title, columns, tuple(rows), emphasised=frozenset(significant), caption=note)


def _levels(factor: Factor, parameter: Parameter) -> Sequence[float]:
    setting = parameter.setting
    levels = sorted({float(setting.checked(level)) if setting else round(level) for level in factor.levels})
    if len(levels) < 2:
        raise InputError(f"{parameter.measure.title} needs at least two different values to try; add one.")
    return levels


def _anova(sample: Sample) -> Anova | None:
    rows, columns = [levels[0] for levels, _ in sample], [levels[1] for levels, _ in sample]
    if len(set(rows)) < 2 or len(set(columns)) < 2:
        return None
    return two_way_anova(rows, columns, [value for _, value in sample])

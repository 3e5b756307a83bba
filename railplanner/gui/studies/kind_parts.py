"""The parts of the form that belong to one kind of study."""

import re
from functools import partial

from msgspec.structs import replace
from PySide6.QtWidgets import QDoubleSpinBox, QLineEdit

from railplanner.editing.scenarios import all_scenarios, scenario_view
from railplanner.gui.studies.form_part import FormPart
from railplanner.gui.widgets.buttons import push_button
from railplanner.gui.widgets.fields import ValueComboBox, count_edit
from railplanner.gui.widgets.labels import plain_tooltip
from railplanner.gui.widgets.layouts import hbox
from railplanner.model.clock import show_duration, write_clock
from railplanner.model.errors import InputError
from railplanner.model.project import Project
from railplanner.model.record import MAX_SECONDS
from railplanner.model.study import (
    MAX_EXTRA_TRAINS,
    MAX_TRIALS,
    Candidate,
    Factor,
    Investment,
    Saturation,
    Sensitivity,
    Study,
)
from railplanner.model.typed_times import read_clock, read_duration
from railplanner.rules.scores import OBJECTIVES, TITLES
from railplanner.solvers.methods import METHODS
from railplanner.studies.designs.candidates import candidate_name, possible_candidates
from railplanner.studies.designs.factors import Parameter, parameter_named, parameters_for


def _first_plan(stored: Project, study: Study) -> Project:
    """That of the first scenario chosen: its services and places are on offer."""
    for scenario in all_scenarios(stored):
        if scenario.variant in (study.variants or scenario) and scenario.concept in (study.concepts or scenario):
            return scenario_view(stored, scenario)
    return stored


class SaturationPart(FormPart):
    def __init__(self) -> None:
        super().__init__()
        self.services = self.add_list(self.tr("Extra trains like"))
        self.offered = count_edit(1, MAX_EXTRA_TRAINS, self.tr("How many extra trains to try for each ticked service"))
        self.period = QLineEdit(placeholderText=self.tr("While other trains do"))
        self.period.setToolTip(self.tr("The first and last departure, such as 06:00 – 22:00"))
        self.form.addRow(self.tr("Offered of each"), self.offered)
        self.form.addRow(self.tr("Departing"), self.period)
        self.on(self.services.edited, lambda: self._with(services=self.services.ticked))
        self.on(self.offered.valueChanged, lambda: self._with(offered=self.offered.value()))
        self.on(self.period.editingFinished, lambda: self._with(period=self._typed_period()))

    def fill(self) -> None:
        plan, saturation = _first_plan(self.stored, self.study), self.study.saturation or Saturation()
        names = {
            s.id: f"{s.id}  {'–'.join(map(plan.location_name, (s.calls[0].at, s.calls[-1].at)))}" for s in plan.services
        }
        self.services.show_choices(names, saturation.services)
        self.offered.setValue(saturation.offered)
        self.period.setText(" – ".join(write_clock(time).removesuffix(":00") for time in saturation.period or ()))

    def _with(self, **changes: object) -> Study:
        return replace(self.study, saturation=replace(self.study.saturation or Saturation(), **changes))

    def _typed_period(self) -> tuple[int, int] | None:
        if not self.period.text().strip():
            return None
        times = re.split(r"(?<=[0-9])\s*[-–]\s*", self.period.text().strip())
        if len(times) != 2:
            raise InputError(self.tr("Give the period as two times, such as 06:00 – 22:00, or leave it empty."))
        start = read_clock(times[0])
        return start, read_clock(times[1], after=start)


class InvestmentPart(FormPart):
    def __init__(self) -> None:
        super().__init__()
        self.places = self.add_list(self.tr("Places to try"))
        self.loop_km = QDoubleSpinBox(minimum=0.01, maximum=1000, singleStep=0.1, suffix=" km")
        self.loop_km.setKeyboardTracking(False)
        self.loop_km.setToolTip(self.tr("The length of track that a loop counts as, for the gain per km"))
        sections = push_button(self.tr("Sections"), lambda: self._pick(loops=False))
        loops = push_button(self.tr("Loops"), lambda: self._pick(loops=True))
        self.form.addRow(hbox(sections, loops, push_button(self.tr("None"), lambda: self.places.tick(()))))
        self.form.addRow(self.tr("A loop counts as"), self.loop_km)
        self.on(self.places.edited, lambda: self._with(candidates=self.places.ticked))
        self.on(self.loop_km.valueChanged, lambda: self._with(loop_km=self.loop_km.value()))

    def fill(self) -> None:
        plan, investment = _first_plan(self.stored, self.study), self.study.investment or Investment()
        chosen = [Candidate(locations=candidate.locations) for candidate in investment.candidates]
        offered = (*possible_candidates(plan), *chosen)
        self.places.show_choices({each: candidate_name(plan, each) for each in offered}, set(chosen))
        self.loop_km.setValue(investment.loop_km)

    def _pick(self, *, loops: bool) -> None:
        self.places.tick({candidate for candidate in self.places.choices if candidate.is_loop == loops})

    def _with(self, **changes: object) -> Study:
        return replace(self.study, investment=replace(self.study.investment or Investment(), **changes))


class SensitivityPart(FormPart):
    def __init__(self) -> None:
        super().__init__()
        self._parameters: dict[str, Parameter] = {}
        self.factors: dict[str, tuple[ValueComboBox, QLineEdit]] = {}
        for side, title in (("rows", self.tr("Vary")), ("columns", self.tr("Against"))):
            parameter, levels = self.factors[side] = ValueComboBox(), QLineEdit()
            levels.setToolTip(self.tr("The values to try, with commas between them"))
            self.form.addRow(title, parameter)
            self.form.addRow(self.tr("Values"), levels)
            self.on(parameter.activated, partial(self._with_parameter, side))
            self.on(levels.editingFinished, partial(self._with_levels, side))
        self.score = ValueComboBox({None: self.tr("The first objective")} | {name: TITLES[name] for name in OBJECTIVES})
        self.form.addRow(self.tr("Score"), self.score)
        self.on(self.score.activated, lambda: self._with(score=self.score.value))

    def fill(self) -> None:
        grid = self.study.sensitivity or Sensitivity()
        self._parameters = parameters_for([choice.name for choice in self.study.methods if choice.name in METHODS])
        for (combo, levels), factor in zip(self.factors.values(), (grid.rows, grid.columns), strict=True):
            combo.offer({name: each.measure.heading for name, each in self._parameters.items()})
            combo.setCurrentIndex(next((row for row, name in enumerate(self._parameters) if name == factor.name), -1))
            parameter = self._parameters.get(factor.name)
            combo.setToolTip(plain_tooltip(parameter.help if parameter else ""))
            is_duration = parameter and parameter.measure.kind == "duration"
            levels.setText(", ".join(show_duration(level) if is_duration else f"{level:g}" for level in factor.levels))
        self.score.choose(grid.score)

    def _with(self, **changes: object) -> Study:
        return replace(self.study, sensitivity=replace(self.study.sensitivity or Sensitivity(), **changes))

    def _with_parameter(self, side: str) -> Study:
        parameter = self._parameters[self.factors[side][0].value]
        if parameter.name == getattr(self.study.sensitivity or Sensitivity(), side).name:
            return self.study
        return self._with(**{side: Factor(name=parameter.name, levels=parameter.suggested)})

    def _with_levels(self, side: str) -> Study:
        parameter = parameter_named(getattr(self.study.sensitivity or Sensitivity(), side).name, self._parameters)
        words = self.factors[side][1].text().replace(",", " ").replace(";", " ").split()
        levels = [read_duration(word) if parameter.measure.kind == "duration" else self._number(word) for word in words]
        return self._with(**{side: Factor(name=parameter.name, levels=tuple(sorted(set(levels))))})

    def _number(self, word: str) -> float:
        if not re.fullmatch(r"[0-9]*\.?[0-9]+(e-?[0-9]+)?", word) or float(word) > MAX_SECONDS:
            raise InputError(self.tr("“{0}” is not a value to try; write numbers such as 5, 7.5, 10.").format(word))
        return float(word)


class TuningPart(FormPart):
    def __init__(self) -> None:
        super().__init__()
        self.trials = count_edit(0, MAX_TRIALS, self.tr("Runs in which Optuna searches the settings of each method"))
        self.trials.setSpecialValueText(self.tr("No tuning"))
        self.trials.setSingleStep(10)
        self.form.addRow(self.tr("Tuning trials"), self.trials)
        self.on(self.trials.valueChanged, lambda: replace(self.study, tuning_trials=self.trials.value()))

    def fill(self) -> None:
        self.trials.setValue(self.study.tuning_trials)

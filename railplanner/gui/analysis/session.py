"""What the analysis panes share: the chosen timetables, their analyses, and the ways to the project and the chart."""

from functools import cached_property
from pathlib import Path

from PySide6.QtCore import QObject, Signal

from railplanner.analysis.analyses import Analyses, inputs_of
from railplanner.analysis.derived_timetables import Sketch
from railplanner.analysis.report import analysis_report
from railplanner.analysis.timetable_choices import Pick, judge_choice, timetable_choices
from railplanner.editing.capacity import with_inputs
from railplanner.editing.scenarios import active_scenario
from railplanner.exchange.reports.report_file import write_report
from railplanner.gui.document import Preview
from railplanner.gui.main_window import MainWindow
from railplanner.gui.reports.saving import ask_for_report_file, save_with
from railplanner.model.capacity import CapacityData
from railplanner.model.errors import InputError
from railplanner.model.timetable import TrainId
from railplanner.rules.breach import Breach


class Snapshot:
    """The chosen timetables as they stood at one moment. Ask for their analyses off the GUI thread."""

    def __init__(self, session: "AnalysisSession") -> None:
        self._stored, self._verdict = session.document.stored, session.document.verdict
        self._inputs, self._names, self._current = session.inputs, session.choices, session.current
        self._first, self._second = session.first, session.second

    @cached_property
    def first(self) -> Analyses:
        return self._analyses(self._first)

    @cached_property
    def second(self) -> Analyses | None:
        return self._second and self._analyses(self._second)

    def _analyses(self, choice: Pick) -> Analyses:
        verdict = self._verdict if choice == self._current else judge_choice(self._stored, choice)
        return Analyses(verdict, self._inputs, self._names[choice])


class AnalysisSession(QObject):
    changed = Signal()
    """The project or the choice of timetables is new."""

    def __init__(self, window: MainWindow) -> None:
        super().__init__(window)
        self.window, self.document = window, window.document
        self._first: Pick | None = None
        self._second: Pick | None = None
        self.document.opened.connect(self._start_afresh)
        self.document.changed.connect(self._renew)

    @property
    def inputs(self) -> CapacityData:
        return inputs_of(self.document.project)

    @cached_property
    def choices(self) -> dict[Pick, str]:
        return timetable_choices(self.document.stored)

    @property
    def current(self) -> Pick:
        return Pick(active_scenario(self.document.stored))

    @property
    def first(self) -> Pick:
        return self._first if self._first is not None and self._first in self.choices else self.current

    @property
    def second(self) -> Pick | None:
        return self._second if self._second in self.choices and self._second != self.first else None

    @cached_property
    def snapshot(self) -> Snapshot:
        return Snapshot(self)

    def choose(self, first: Pick, second: Pick | None) -> None:
        """While the first is the current timetable, it follows the planner from scenario to scenario."""
        self._first, self._second = None if first == self.current else first, second
        self._renew()

    def edit_inputs(self, what: str, inputs: CapacityData) -> None:
        try:
            self.document.edit(self.tr("Change {0}").format(what.lower()), with_inputs(self.document.project, inputs))
        except InputError as error:
            self.window.errors.show(error)
            self.changed.emit()

    def show_on_chart(self, key: object, analyses: Analyses) -> None:
        """A train, some trains or a pair. A timetable other than the current one goes up as a preview."""
        trains = trains_in(key)
        if not trains:
            return
        if self.first == self.current:
            self.document.set_preview(None)
        else:
            self.document.set_preview(Preview(analyses.verdict, analyses.name, self))
        self.window.show_pane("chart")
        self.document.select(trains)
        self.document.reveal_requested.emit(key if isinstance(key, Breach) else trains[0])

    def show_sketch(self, sketch: Sketch, label: str, owner: object) -> None:
        self.document.set_preview(Preview(sketch.verdict, label, owner, changes=sketch.changes))

    def ask_to_save(self) -> None:
        ask_for_report_file(self.window, f"{self.document.project.name} analysis", self.save)

    def save(self, path: Path) -> None:
        snapshot = self.snapshot
        self.window.show_status(self.tr("Writing {0}…").format(path.name))
        save_with(self.window, lambda file: write_report(analysis_report(snapshot.first, snapshot.second), file), path)

    def _start_afresh(self) -> None:
        self._first = self._second = None

    def _renew(self) -> None:
        for cached in ("choices", "snapshot"):
            vars(self).pop(cached, None)
        self.changed.emit()


def trains_in(key: object) -> list[TrainId]:
    """Those that the key of a row or a point stands for."""
    if isinstance(key, Breach):
        return list(key.trains)
    return [key] if isinstance(key, TrainId) else sorted(key) if isinstance(key, frozenset) else []

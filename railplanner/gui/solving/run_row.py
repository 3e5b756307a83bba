"""One run in the solver pane: its state, its best so far, and its buttons."""

from functools import partial

from PySide6.QtCore import QRectF, Signal
from PySide6.QtGui import QColor, QMouseEvent, QPainter, QPaintEvent
from PySide6.QtWidgets import QPushButton, QWidget

from railplanner.drawing.palette import current_palette, faded
from railplanner.gui.phrases import score_phrase, some_names, tr
from railplanner.gui.solving.convergence import colour_index
from railplanner.gui.solving.run import Phase, SolverRun
from railplanner.gui.solving.runs import Runs
from railplanner.gui.widgets.buttons import push_button
from railplanner.gui.widgets.labels import ElidedLabel, plain_label
from railplanner.gui.widgets.layouts import NO_MARGINS, STRETCH, grid_layout, hbox, vbox
from railplanner.model.clock import show_duration
from railplanner.model.project import Project
from railplanner.rules.breach_messages import counted
from railplanner.rules.scores import show_score

_SCORES_SHOWN = 2
_REJECTIONS_SHOWN = 12


def state_of(run: SolverRun) -> str:
    if run.result is None:
        return {
            Phase.WAITING: tr("Waiting for another run to end"),
            Phase.LOADING: tr("Starting"),
            Phase.COMPILING: tr("Compiling the search; this happens only once"),
            Phase.STOPPING: tr("Stopping"),
        }.get(run.phase) or (run.progress[-1].stage if run.progress else tr("Searching"))
    outcome = {
        "optimal": tr("Proved optimal"),
        "feasible": tr("Conflict-free"),
        "infeasible": tr("No conflict-free timetable exists"),
        "unsolved": tr("Nothing conflict-free found"),
    }[run.result.status]
    if run.has_placed_selection and run.result.status == "unsolved":
        outcome = tr("Placed without conflict")
    if run.failure:
        outcome = tr("Failed")
    elif run.was_stopped and not run.is_accepted and run.result.status in ("feasible", "unsolved"):
        outcome = tr("{0}, stopped").format(outcome)
    return tr("{0}, accepted").format(outcome) if run.is_accepted else outcome


def figures_of(run: SolverRun) -> str:
    """The bound is of the first objective, and is named only while there is a gap to it."""
    objectives, parts = run.problem.plan.objectives[:_SCORES_SHOWN], []
    if run.best and run.best.breaches:
        phrase = tr("Partial, with {0}") if run.is_partial else tr("{0} among the other trains")
        parts.append(phrase.format(counted(run.best.breaches, tr("breach"), tr("breaches"))))
    scores = [score_phrase(name, run.best.scores) for name in objectives] if run.best else []
    if run.bound is not None and not (run.best and run.best.scores.of(objectives[0]) == run.bound):
        bound = tr("bound {0}").format(show_score(objectives[0], run.bound))
        scores[:1] = [f"{scores[0]} ({bound})" if scores else bound]
    return " · ".join([show_duration(run.elapsed), *parts, *scores])


def rejected_count(run: SolverRun) -> int:
    if run.best is None:
        return 0
    running = {path.service for path in run.best.timetable.paths}
    return sum(s.count for s in run.problem.plan.services if s.status == "optional" and s.id not in running)


class RunRow(QWidget):
    chosen = Signal()
    rejections_requested = Signal()
    slot_requested = Signal(object)

    def __init__(self, run: SolverRun, runs: Runs) -> None:
        super().__init__()
        self.run, self._is_current = run, False
        self.title, self.figures = ElidedLabel(), ElidedLabel(role="muted")
        self.explanation = plain_label(wrap=True)
        tip = self.tr("End the search and keep the best timetable so far")
        self.stop_button = push_button(self.tr("Stop"), partial(runs.stop, run), tip=tip)
        self.accept_button = push_button("", partial(runs.accept, run))
        self.discard_button = push_button(self.tr("Discard"), partial(runs.discard, run))
        self.why_button = push_button("", self.rejections_requested.emit, icon="mdi6.help-circle-outline")
        self.why_button.setFlat(True)
        self._rejections = QWidget()
        self._slots = grid_layout(grow=0, margins=NO_MARGINS, spacing=(4, 1), into=self._rejections)
        self.slot_buttons: list[QPushButton] = []
        lines = vbox(self.title, self.figures, spacing=1)
        # Accept takes the place of Stop, so that a click which comes just too late loses nothing.
        top = hbox(lines, self.discard_button, self.accept_button, self.stop_button, grow=[lines], spacing=4)
        why = hbox(self.why_button, STRETCH)
        vbox(top, self._rejections, self.explanation, why, margins=(14, 4, 6, 5), spacing=1, into=self)

    def refresh(self, stored: Project, is_current: bool) -> None:
        run, self._is_current = self.run, is_current
        self.title.setText(run.with_scenario(f"{run.number}  {run.label} – {state_of(run)}", stored))
        self.figures.setText(figures_of(run))
        self.stop_button.setVisible(run.is_active)
        self.stop_button.setEnabled(run.phase is not Phase.STOPPING)
        self.accept_button.setVisible(not run.is_active and run.best is not None and not run.is_accepted)
        self.accept_button.setText(self.tr("Accept partial") if run.is_partial else self.tr("Accept"))
        self.discard_button.setVisible(not run.is_active)
        self.discard_button.setText(self.tr("Remove") if run.is_accepted or not run.best else self.tr("Discard"))
        sentences = [run.failure, *(run.result.explanation if run.result and is_current else ())]
        if is_current and run.unplaced and run.rejections is None:
            sentences.append(self.tr("No room for {0}. Looking for the nearest slot…").format(some_names(run.unplaced)))
        self._show_rejections(is_shown=is_current and not run.is_accepted)
        self.explanation.setText("\n".join(filter(None, sentences)))
        self.explanation.setVisible(bool(self.explanation.text()))
        rejected = rejected_count(run) if is_current and not run.is_active else 0
        trains = counted(rejected, self.tr("optional train is"), self.tr("optional trains are"))
        self.why_button.setText(self.tr("{0} rejected. Why?").format(trains))
        self.why_button.setVisible(rejected > 0)
        self.update()

    def _show_rejections(self, *, is_shown: bool) -> None:
        for rejection in (self.run.rejections or [])[len(self.slot_buttons) : _REJECTIONS_SHOWN]:
            tip = self.tr("Accept the timetable with the service in this slot, and move its wishes there")
            button = push_button(self.tr("Take this slot"), partial(self.slot_requested.emit, rejection), tip=tip)
            button.setEnabled(bool(rejection.slot))
            row = len(self.slot_buttons)
            self.slot_buttons.append(button)
            self._slots.addWidget(plain_label(rejection.sentence, wrap=True), row, 0)
            self._slots.addWidget(button, row, 1)
        self._rejections.setVisible(is_shown and bool(self.slot_buttons))

    def mousePressEvent(self, event: QMouseEvent) -> None:
        self.chosen.emit()

    def paintEvent(self, event: QPaintEvent) -> None:
        palette, run, (width, height) = current_palette(), self.run, (self.width(), self.height())
        colour = QColor(palette.series_colour(colour_index(run)))
        with QPainter(self) as painter:
            if self._is_current:
                painter.fillRect(self.rect(), faded(palette.accent, 0.1))
            painter.fillRect(QRectF(0, height - 1, width, 1), QColor(palette.grid))
            painter.fillRect(QRectF(4, 6, 3, height - 13), colour)
            if run.is_active:
                painter.fillRect(QRectF(0, height - 2, width * min(run.elapsed / run.time_limit, 1), 2), colour)

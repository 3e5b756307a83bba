"""The solver pane: the choices for a run, the runs, and their convergence."""

from functools import partial

from PySide6.QtCore import QTimer
from PySide6.QtGui import QPalette

from railplanner.editing.published import movable_trains, released_timetable
from railplanner.gui.frame.refreshing_pane import RefreshingPane
from railplanner.gui.main_window import MainWindow
from railplanner.gui.reports.plot_view import PlotView
from railplanner.gui.solving.convergence import convergence_plot
from railplanner.gui.solving.rejections_dialog import RejectionsDialog
from railplanner.gui.solving.run import SolverRun
from railplanner.gui.solving.run_row import RunRow
from railplanner.gui.solving.start_form import StartForm
from railplanner.gui.widgets.empty_state import EmptyState
from railplanner.gui.widgets.layouts import NO_MARGINS, STRETCH, Scrolling, as_widget, hbox, split, stack, vbox
from railplanner.gui.widgets.timers import timer
from railplanner.model.errors import InputError
from railplanner.model.timetable import Timetable
from railplanner.solvers.contract import Rejection

_TICK_MS = 500


class SolverPane(RefreshingPane):
    def __init__(self, window: MainWindow) -> None:
        super().__init__(window)
        self._runs = window.runs
        self.rows: dict[SolverRun, RunRow] = {}
        self.current: SolverRun | None = None
        self.form, self.plot = StartForm(), PlotView()
        self.plot.setMinimumSize(200, 80)
        self._list = vbox(STRETCH, margins=NO_MARGINS, spacing=0)
        holder = as_widget(self._list)
        holder.setBackgroundRole(QPalette.ColorRole.Base)
        self._area = Scrolling(holder, sideways=False)
        hint = self.tr("Choose a method and press Solve. Timetables appear on the chart as they are found.")
        self._pages = stack(EmptyState(self.tr("No runs yet"), hint), split(self._area, self.plot, sizes=[580, 420]))
        hbox(self.form, self._pages, grow=[self._pages], margins=NO_MARGINS, spacing=0, into=self)
        self._timer = timer(self, _TICK_MS, self.invalidate)
        self.form.submitted.connect(lambda: window.errors.guarded(self.solve))
        self.form.never_earlier.clicked.connect(partial(setattr, self._runs, "never_earlier"))
        self._runs.added.connect(self._add)
        self._runs.removed.connect(self._remove)
        self._runs.updated.connect(self._follow)
        self._runs.finished.connect(self.invalidate)
        window.document.changed.connect(self.invalidate)
        for run in self._runs.all:
            self._add(run)

    def solve(self) -> SolverRun:
        form, start = self.form, self._start()
        form.time_limit.interpretText()
        form.remember()
        name, limit, seed = form.method.name, form.time_limit.value(), form.seed.value()
        document, free = self._document, None
        if form.only_new.isChecked():
            free = movable_trains(document.stored, document.selection)
            if self.form.start == "afresh" and start is not None:
                start = start.with_paths(path for path in document.timetable.paths if path.train not in free)
        return self._runs.start(name, time_limit=limit, seed=seed, start=start, free=free, settings=form.settings[name])

    def choose(self, run: SolverRun) -> None:
        self.current = run
        self._runs.preview.watch(run)
        self.invalidate()
        # Once the row has grown by its explanation.
        QTimer.singleShot(0, self.rows[run], partial(self._area.ensureWidgetVisible, self.rows[run], 0, 0))

    def refresh(self) -> None:
        self._pages.setCurrentIndex(bool(self.rows))
        stored = self._document.stored
        self.form.never_earlier.setChecked(self._runs.never_earlier)
        self.form.never_earlier.setVisible(released_timetable(stored) is not None)
        if self.current is None:
            return
        for run, row in self.rows.items():
            row.refresh(stored, run is self.current)
        self.plot.set_plot(convergence_plot(self._runs.all, self.current))
        if self._runs.active:
            self._timer.start()

    def _start(self) -> Timetable | None:
        document = self._document
        if self.form.start == "mine":
            return None
        if self.form.start == "preview" and document.preview is None:
            raise InputError(self.tr("The chart shows no preview to start from. Click a run, or choose another start."))
        base = document.shown.timetable if self.form.start == "preview" else Timetable()
        return base.with_paths(path for path in document.timetable.paths if path.pinned)

    def _follow(self, run: SolverRun) -> None:
        if not self.isVisible():
            self.invalidate()
        elif run in self.rows:
            self.rows[run].refresh(self._document.stored, run is self.current)

    def _add(self, run: SolverRun) -> None:
        row = self.rows[run] = RunRow(run, self._runs)
        row.chosen.connect(partial(self.choose, run))
        row.rejections_requested.connect(partial(self._explain, run))
        row.slot_requested.connect(lambda slot: self._window.errors.guarded(partial(self._take_slot, run, slot)))
        self._list.insertWidget(0, row)
        self._area.verticalScrollBar().setValue(0)
        self.current = run
        self.invalidate()

    def _remove(self, run: SolverRun) -> None:
        row = self.rows.pop(run)
        row.hide()
        row.deleteLater()
        if self.current is run:
            self.current = next(reversed(self.rows), None)
        self.invalidate()

    def _explain(self, run: SolverRun) -> None:
        if run.best:
            RejectionsDialog(self._window, run.problem.plan, run.best.timetable).show()

    def _take_slot(self, run: SolverRun, rejection: Rejection) -> None:
        """The slots of the others were found without this one, so they are looked for again."""
        if run.slot_base:
            self._runs.take_slot(run.problem.plan, run.slot_base, rejection)
            if others := tuple(name for name in run.unplaced if name != rejection.service):
                document = self._document
                RejectionsDialog(self._window, document.project, document.timetable, others).show()

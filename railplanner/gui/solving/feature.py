"""The solver pane and the Solve menu."""

from collections.abc import Callable
from functools import partial
from typing import TYPE_CHECKING

from PySide6.QtWidgets import QApplication

from railplanner.gui.frame.pane_tabs import on_demand
from railplanner.gui.main_window import MainWindow
from railplanner.gui.solving.run import SolverRun
from railplanner.gui.widgets.timers import timer
from railplanner.solvers.methods import DEFAULT_METHOD

if TYPE_CHECKING:
    from railplanner.gui.solving.pane import SolverPane

_WARM_UP_DELAY_MS = 500


def install(window: MainWindow) -> None:
    runs, tr = window.runs, window.tr

    build = on_demand(f"{__package__}.pane:SolverPane", window)
    pane: Callable[[], SolverPane] = window.add_pane("solver", "bottom", tr("Solver"), build)

    def explain() -> None:
        verdict = window.document.shown
        on_demand(f"{__package__}.rejections_dialog:RejectionsDialog")(window, verdict.plan, verdict.timetable).show()

    shown = partial(window.add_action, toolbar=True)
    shown("solve", "solve", tr("Solve"), lambda: pane().solve(), shortcut="F5", icon="mdi6.play")
    stop = shown("stop_runs", "solve", tr("Stop all runs"), runs.stop_all, shortcut="Shift+F5", icon="mdi6.stop")
    window.add_action("method_settings", "solve", tr("Settings of the method…"), lambda: pane().form.edit_settings())
    window.add_action("why_rejected", "solve", tr("Why are trains rejected?"), explain, last=True)
    discard = window.add_action("discard_runs", "solve", tr("Discard all runs"), runs.discard_all, last=True)

    def follow() -> None:
        stop.setEnabled(bool(runs.active))
        discard.setEnabled(bool(runs.all))
        window.status.show_runs(len(runs.active))

    def announce(run: SolverRun) -> None:
        if run.failure:
            window.show_status(tr("Run {0} failed. {1}").format(run.number, run.failure))
            pane()
        elif not run.accept_at_once and run is not runs.preview.run:
            window.show_status(tr("Run {0} has ended. Click it in the solver pane to see it.").format(run.number))
        QApplication.alert(window)

    def leave_to_planner(run: SolverRun) -> None:
        window.show_status(tr("{0} did not fully succeed, so nothing was changed.").format(run.label))
        pane().choose(run)

    def clear_away(run: SolverRun) -> None:
        """A run that is accepted at once is one edit among others, and leaves no row behind."""
        if run.accept_at_once:
            has_moved = window.document.timetable != run.before
            outcome = tr("{0}: done.") if has_moved else tr("{0}: no better path than the present one was found.")
            window.show_status(outcome.format(run.label))
            runs.discard(run)

    follow()
    for signal in (runs.added, runs.finished, runs.removed):
        signal.connect(follow)
    runs.finished.connect(announce)
    runs.needs_decision.connect(leave_to_planner)
    runs.accepted.connect(clear_away)
    runs.asked_for.connect(lambda run: pane().choose(run))
    runs.pool.compiling.connect(window.status.compiling_label.setVisible)
    window.status.solving_button.clicked.connect(pane)


def keep_a_solver_warm(window: MainWindow) -> None:
    """So that the first run need not wait for a process to load, or to compile."""
    delay = timer(window, _WARM_UP_DELAY_MS, lambda: window.runs.pool.warm_up(DEFAULT_METHOD))
    window.document.opened.connect(delay.start)
    window.closing.connect(delay.stop)

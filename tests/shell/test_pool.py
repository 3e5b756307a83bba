import multiprocessing
import threading

import pytest
from msgspec.structs import replace
from PySide6.QtCore import QEvent, Qt
from PySide6.QtGui import QFocusEvent
from PySide6.QtWidgets import QApplication

from railplanner.exchange.project_file import load_project
from railplanner.gui.solving.rejections_dialog import RejectionsDialog
from railplanner.gui.solving.run import Phase
from railplanner.gui.workers.messages import Compiling
from railplanner.gui.workers.pool import SolverPool
from railplanner.rules.judge import judge
from railplanner.solvers.runner import warm_up
from tests.builders import path, service_data, timetable
from tests.shell.steps import PATIENCE, SAMPLES, UP, click, crossing_project, dialog


@pytest.fixture
def runs(window):
    window.document.open(load_project(SAMPLES / "shanghai-hangzhou.json"))
    return window.runs


def test_a_crashed_solver_is_reported_and_the_next_run_works(window, document, qtbot):
    runs, before = window.runs, document.stored
    crashed = runs.start("cpsat", time_limit=60)
    qtbot.waitUntil(lambda: bool(runs.pool.processes.busy), timeout=PATIENCE)
    runs.pool.processes.busy[0].process.kill()
    qtbot.waitUntil(lambda: not crashed.is_active, timeout=PATIENCE)
    assert "ended unexpectedly" in window.show_pane("solver").rows[crashed].explanation.text()
    assert document.stored is before
    again = runs.start("cpsat", time_limit=60)
    qtbot.waitUntil(lambda: not again.is_active, timeout=PATIENCE)
    assert again.result.status == "optimal"


def test_closing_mid_solve_leaves_no_process(window, runs, qtbot):
    run = runs.start("cpsat", time_limit=300)
    qtbot.waitUntil(lambda: run.phase is Phase.SEARCHING, timeout=PATIENCE)
    solver = runs.pool.processes.busy[0].process
    runs.discard_all()
    assert window.close()
    assert solver not in multiprocessing.active_children()
    assert solver.exitcode is not None


def test_a_run_beyond_the_pools_size_waits_and_can_be_stopped(runs):
    runs.pool = SolverPool(runs, size=1)
    first, second = (runs.start("cpsat", time_limit=300) for _ in range(2))
    assert second.phase is Phase.WAITING
    runs.stop(second)
    assert (first.is_active, second.is_active, second.best) == (True, False, None)


def test_a_rejection_names_the_train_in_the_way(window, qtbot):
    late = service_data("Late", dep=("08:00", "08:01"), status="optional")
    project = crossing_project(services=[service_data("Up"), late])
    window.document.open(replace(project, timetable=timetable(path("Up"))))
    window.action("why_rejected").trigger()
    reasons = dialog(qtbot, window, RejectionsDialog).reasons
    qtbot.waitUntil(lambda: reasons.count() == 1, timeout=PATIENCE)
    QApplication.sendEvent(reasons, QFocusEvent(QEvent.Type.FocusIn, Qt.FocusReason.ActiveWindowFocusReason))
    assert not window.document.selection
    reasons.setCurrentRow(0)
    assert window.document.selection == {UP}


def test_ga_moaco_and_refinement_run_side_by_side_and_each_stop_keeps_the_best(window, runs, qtbot):
    pane = window.show_pane("solver")
    methods = ("ga", "moaco", "refine")
    # Otherwise one may come to its end while another still compiles.
    for method in methods:
        warm_up(method)
    started = [runs.start(method, time_limit=600) for method in methods]
    qtbot.waitUntil(lambda: all(run.best or run.result for run in started), timeout=3 * PATIENCE)
    assert len({worker.process.pid for worker in runs.pool.processes.busy}) == 3
    for index, run in enumerate(started):
        assert all(other.is_active for other in started[index:])
        seen = run.best
        click(pane.rows[run].stop_button)
        qtbot.waitUntil(lambda run=run: not run.is_active, timeout=PATIENCE)
        assert not run.failure
        assert run.best.breaches <= seen.breaches
        assert judge(window.document.project, run.best.timetable).breach_count == run.best.breaches
    assert {curve.colour for curve in pane.plot.plot.series} == {0, 1, 2}


def test_a_run_waits_for_the_process_that_is_compiling_and_the_status_bar_says_so(window, document, qtbot, monkeypatch):
    runs, compiled, run_job = window.runs, threading.Event(), window.runs.pool.processes.run

    def compile_slowly(job, listener, **criteria):
        if not compiled.is_set():
            listener(Compiling())
            assert compiled.wait(PATIENCE / 1000)
        return run_job(job, listener, **criteria)

    monkeypatch.setattr(runs.pool.processes, "run", compile_slowly)
    runs.pool.warm_up("cpsat")
    qtbot.waitUntil(window.status.compiling_label.isVisible)
    withdrawn = runs.start("cpsat", time_limit=60)
    runs.stop(withdrawn)
    assert not withdrawn.is_active
    run = runs.start("cpsat", time_limit=60)
    qtbot.waitUntil(lambda: run.phase is Phase.COMPILING)
    compiled.set()
    qtbot.waitUntil(lambda: not run.is_active, timeout=PATIENCE)
    assert run.result.status == "optimal"
    assert window.status.compiling_label.isHidden()
    assert len(runs.pool.processes.idle) == 1

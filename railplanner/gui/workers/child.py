"""The solver process. It imports no Qt, and ends as soon as the window's end of the pipe is gone."""

import os
import queue
import threading
import traceback
from collections.abc import Callable
from contextlib import suppress

from railplanner.gui.workers.messages import (
    Began,
    Compiling,
    Explain,
    Failure,
    Pipe,
    Reason,
    Reasons,
    Solve,
    StopNow,
    Warmed,
    WarmUp,
    receive,
    send,
)
from railplanner.model.errors import InputError
from railplanner.model.stop_criteria import AnyOf, Cancelled, TimeLimit
from railplanner.model.timetable import Timetable
from railplanner.solvers import runner
from railplanner.studies.executors.priority import defer_to_parent


def serve(pipe: Pipe) -> None:
    defer_to_parent()
    orders: queue.SimpleQueue[tuple[object, threading.Event]] = queue.SimpleQueue()
    threading.Thread(target=_listen, args=(pipe, orders), daemon=True).start()
    lock = threading.Lock()

    def answer(message: object) -> None:
        with lock, suppress(OSError):
            send(pipe, message)

    while True:
        order, stopped = orders.get()
        try:
            _carry_out(order, stopped, answer)
        except InputError as error:
            answer(Failure(str(error)))
        except Exception as error:
            answer(Failure(f"The solver failed ({type(error).__name__}: {error}).", traceback.format_exc()))


def _carry_out(order: object, stopped: threading.Event, answer: Callable[[object], None]) -> None:
    match order:
        case WarmUp(method):
            # A run of that method meets the same fault and reports it.
            with suppress(Exception):
                runner.warm_up(method, lambda: answer(Compiling()))
            answer(Warmed())
        case Solve(problem, method, time_limit, seed):
            runner.warm_up(method, lambda: answer(Compiling()))
            answer(Began())
            answer(runner.solve(problem, AnyOf(TimeLimit(time_limit), Cancelled(stopped)), seed, method, answer))
        case Explain(problem):
            from railplanner.solvers.rejections import explain_rejections

            runner.warm_up("insert", lambda: answer(Compiling()))
            found = explain_rejections(problem.plan, problem.start or Timetable())
            answer(Reasons([Reason(one.service, one.sentence, tuple(one.blockers)) for one in found]))


def _listen(pipe: Pipe, orders: "queue.SimpleQueue[tuple[object, threading.Event]]") -> None:
    stopped = threading.Event()
    try:
        while True:
            if isinstance(order := receive(pipe), StopNow):
                stopped.set()
            else:
                orders.put((order, stopped := threading.Event()))
    finally:
        os._exit(0)

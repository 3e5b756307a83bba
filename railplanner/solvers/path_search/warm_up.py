"""Loads compiled code ahead of a run by using it on a trivial problem, and times any compilation."""

import pkgutil
import time
from collections.abc import Callable, Iterable
from typing import Any

from numba.core import event

from railplanner.model.plan import Plan
from railplanner.solvers.path_search.instance import Instance
from railplanner.solvers.path_search.router import Router


class _CompileClock(event.Listener):  # type: ignore[misc]
    def __init__(self, on_compile: Callable[[], None] | None) -> None:
        self.seconds, self._depth, self._began, self._on_compile = 0.0, 0, 0.0, on_compile

    def on_start(self, _: Any) -> None:
        if not self._depth:
            self._began = time.monotonic()
        self._depth += 1
        if self._on_compile:
            self._on_compile()
            self._on_compile = None

    def on_end(self, _: Any) -> None:
        self._depth -= 1
        if not self._depth:
            self.seconds += time.monotonic() - self._began


def load_kernels(users: Iterable[str], on_compile: Callable[[], None] | None) -> float:
    """Returns the seconds spent compiling."""
    clock = _CompileClock(on_compile)
    with event.install_listener("numba:compile", clock):
        router = Instance(Plan(), {}, {}).router(0)
        for user in users:
            pkgutil.resolve_name(user)(router)
    return clock.seconds


def annealing(router: Router) -> None:
    router.insert(router.movable)
    router.anneal(0)
    router.relink(router.blank_schedule(), router.movable)
    router.revert(router.blank_schedule(), router.movable, may_reroute=True)

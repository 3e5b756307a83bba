"""Prices of conflict that adapt to each resource.

A crowded timetable can hardly change without passing through conflicts. A penalty rises while its resource has one
and sinks while it has none, which keeps the search on the edge between the two everywhere at once.
"""

import time

import numpy as np

from railplanner.rules.rulebook import Floats
from railplanner.solvers.path_search.records import LAST_RESORT
from railplanner.solvers.path_search.router import Router, is_conflict_free

_RISE = (0.14, 0.4)
"""As logarithms, for each review. Short coolings need the steeper one."""
_TOTAL_RISE = 40
_FALL_FOR_EACH_RISE = 0.29
_FALLS_UNTIL = 0.9
_LONGEST_GAP = 0.012
_MOST_TIME_SHARE = 0.3
_LOWEST, _HIGHEST = 0.25, 1000.0
_USUAL_WORTH = 3600.0


class PenaltyManager:
    def __init__(self, router: Router, level: float) -> None:
        self._router, self._level = router, level
        self._penalties = np.full(len(router.context.usage), level)
        self._share = self._periods = self._next_review = 0.0

    @classmethod
    def for_worth_of_trains(cls, router: Router) -> "PenaltyManager":
        """The more an optional train earns, the more conflict it would be worth."""
        ideals = router.context.ideals
        earning = -ideals[ideals < 0]
        return cls(router, max(1.0, float(earning.mean()) / _USUAL_WORTH) if len(earning) else 1.0)

    def begin(self, price: float) -> None:
        self._router.annealing.conflict_price, self._router.annealing.allows_conflicts = price, True
        self._share = self._periods = 0.0
        self._charge(self._penalties)

    def review(self, share: float, periods: float) -> None:
        """`share` is how far the cooling has come, and `periods` how many usual review intervals it has run."""
        began = time.monotonic()
        if (periods - self._periods < 1 and share - self._share < _LONGEST_GAP) or began < self._next_review:
            return
        rise = float(np.clip(_TOTAL_RISE * (share - self._share), *_RISE))
        fall = rise * _FALL_FOR_EACH_RISE * max(0.0, 1 - share / _FALLS_UNTIL)
        self._share, self._periods = share, periods
        router, usage = self._router, self._router.context.usage
        usage["has_conflict"] = False
        router.load(router.schedule())
        self._penalties *= np.exp(np.where(usage["has_conflict"], rise, -fall))
        self._penalties.clip(_LOWEST * self._level, _HIGHEST, out=self._penalties)
        self._charge(self._penalties)
        # A review counts every conflict again, which on a whole country takes as long as hundreds of moves.
        self._next_review = began + (time.monotonic() - began) / _MOST_TIME_SHARE

    def end(self) -> None:
        self._router.annealing.conflict_price, self._router.annealing.allows_conflicts = LAST_RESORT, False
        self._charge(np.ones_like(self._penalties))

    def _charge(self, penalties: Floats) -> None:
        """The totals of conflict, the best timetable's too, must be counted again with the new penalties."""
        router, context, schedule = self._router, self._router.context, self._router.schedule()
        context.usage["penalty"] = np.ceil(8 * penalties) / 8
        if not is_conflict_free(context.best_totals):
            router.load(context.best)
            context.best_totals[:] = router.totals
        router.load(schedule)

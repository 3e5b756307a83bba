"""Prices of conflict that adapt to each link and location.

A crowded timetable can hardly change without passing through conflicts. A toll rises while its place has one and sinks
while it has none, which keeps the search on the edge between the two everywhere at once.
"""

import numpy as np

from railplanner.solvers.path_search.insertion import LAST_RESORT
from railplanner.solvers.path_search.router import Router, is_conflict_free

_RISE = (0.14, 0.4)
"""As logarithms, for each review. Short coolings need the steeper one."""
_TOTAL_RISE = 40
_FALL_FOR_EACH_RISE = 0.29
_FALLS_UNTIL = 0.9
_LONGEST_GAP = 0.012
_LOWEST, _HIGHEST = 0.25, 1000.0
_USUAL_WORTH = 3600.0


class PenaltyManager:
    def __init__(self, router: Router, level: float) -> None:
        self._router, self._level = router, level
        self._tolls = np.full(len(router.work.tolls), level)
        self._share = self._periods = 0.0

    @classmethod
    def for_worth_of_trains(cls, router: Router) -> "PenaltyManager":
        """The more an optional train earns, the more conflict it would be worth."""
        ideals = router.memory.ideals
        earning = -ideals[ideals < 0]
        return cls(router, max(1.0, float(earning.mean()) / _USUAL_WORTH) if len(earning) else 1.0)

    def begin(self, price: float) -> None:
        self._router.dials["conflict_price"], self._router.dials["lenient"] = price, 1
        self._share = self._periods = 0.0
        self._charge(self._tolls)

    def review(self, share: float, periods: float) -> None:
        """`share` is how far the cooling has come, and `periods` how many usual review intervals it has run."""
        if periods - self._periods < 1 and share - self._share < _LONGEST_GAP:
            return
        rise = float(np.clip(_TOTAL_RISE * (share - self._share), *_RISE))
        fall = rise * _FALL_FOR_EACH_RISE * max(0.0, 1 - share / _FALLS_UNTIL)
        self._share, self._periods = share, periods
        router = self._router
        router.work.strain[:] = 0
        router.load(router.schedule())
        self._tolls *= np.exp(np.where(router.work.strain, rise, -fall))
        self._tolls.clip(_LOWEST * self._level, _HIGHEST, out=self._tolls)
        self._charge(self._tolls)

    def end(self) -> None:
        self._router.dials["conflict_price"], self._router.dials["lenient"] = LAST_RESORT, 0
        self._charge(np.ones_like(self._tolls))

    def _charge(self, tolls: np.ndarray) -> None:
        """The totals of conflict, the best timetable's too, must be counted again in the new tolls."""
        router, schedule = self._router, self._router.schedule()
        router.work.tolls[:] = np.ceil(8 * tolls) / 8
        if not is_conflict_free(router.memory.best_totals):
            router.load(router.memory.best)
            router.memory.best_totals[:] = router.totals
        router.load(schedule)

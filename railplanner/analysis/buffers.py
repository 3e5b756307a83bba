"""Buffer times: how much later a train could run before it hinders the next."""

from dataclasses import dataclass

import numpy as np

from railplanner.model.clock import MINUTE
from railplanner.rules.breach import Breach
from railplanner.rules.breach_location import locate
from railplanner.rules.call_table import CallTable
from railplanner.rules.conflicts import Margins, margins
from railplanner.rules.rulebook import Ints

HORIZON = 15 * MINUTE
_PAIRS_LISTED = 50


@dataclass(frozen=True)
class TightPair:
    place: Breach
    """The two trains and where they come closest, in the form that the chart can bring into view."""
    spare: int


@dataclass(frozen=True)
class Buffers:
    on_links: Ints
    """For each leg with less than the horizon, its least spare time to a train before it. Negative in a conflict."""
    on_tracks: Ints
    uses: int
    """Legs and stays on a track, with a close train before them or not."""
    tightest: list[TightPair]
    """Each pair of trains once."""

    @property
    def spares(self) -> Ints:
        return np.concatenate([self.on_links, self.on_tracks])

    @property
    def least(self) -> int | None:
        return self.tightest[0].spare if self.tightest else None

    def count_below(self, seconds: int) -> int:
        return int((self.spares < seconds).sum())


def buffers(table: CallTable, tight: int = 0) -> Buffers:
    """Over all weekdays."""
    horizon = max(HORIZON, tight)
    links, tracks = map(_closest, margins(table, horizon))
    rule, a, b, lag, spare, detail = (np.concatenate(parts) for parts in zip(links, tracks, strict=True))
    order = np.lexsort((table.dep[b], spare))
    trains = np.sort(table.train[np.stack([a, b])], axis=0)
    _, first = np.unique((trains[0] * len(table.paths) + trains[1])[order], return_index=True)
    listed = np.column_stack([rule, a, b, lag, spare, detail])[order[np.sort(first)[:_PAIRS_LISTED]]].tolist()
    tightest = [TightPair(locate(table, r, a, b, lag, max(-gap, 0), d), gap) for r, a, b, lag, gap, d in listed]
    return Buffers(links.spare, tracks.spare, int((table.run >= 0).sum() + table.holds_track.sum()), tightest)


def _closest(pairs: Margins) -> Margins:
    """For each later train, its tightest pair."""
    order = np.argsort(pairs.spare, kind="stable")
    kept = order[np.unique(pairs.b[order], return_index=True)[1]]
    return Margins(*(column[kept] for column in pairs))

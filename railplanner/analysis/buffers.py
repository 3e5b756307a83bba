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


class Buffers:
    """Over all weekdays."""

    def __init__(self, table: CallTable, tight: int) -> None:
        links, tracks = map(_closest, margins(table, max(HORIZON, tight)))
        self.on_links, self.on_tracks = links.spare, tracks.spare
        """For each leg or stay with less than the horizon, its least spare time to a train before it."""
        rule, a, b, lag, spare, detail = (np.concatenate(parts) for parts in zip(links, tracks, strict=True))
        self.spares: Ints = spare
        """Both together. Negative in a conflict."""
        self.uses = int((table.run >= 0).sum() + table.holds_track.sum())
        """Legs and stays on a track, with a close train before them or not."""
        order = np.lexsort((table.dep[b], spare))
        trains = np.sort(table.train[np.stack([a, b])], axis=0)
        _, first = np.unique((trains[0] * len(table.paths) + trains[1])[order], return_index=True)
        listed = np.column_stack([rule, a, b, lag, spare, detail])[order[np.sort(first)[:_PAIRS_LISTED]]].tolist()
        self.tightest = [TightPair(locate(table, r, a, b, lag, max(-s, 0), d), s) for r, a, b, lag, s, d in listed]
        """Each pair of trains once."""
        self.least = self.tightest[0].spare if self.tightest else None

    def count_below(self, seconds: int) -> int:
        return int((self.spares < seconds).sum())


def _closest(pairs: Margins) -> Margins:
    """For each later train, its tightest pair."""
    order = np.argsort(pairs.spare, kind="stable")
    kept = order[np.unique(pairs.b[order], return_index=True)[1]]
    return Margins(*(column[kept] for column in pairs))

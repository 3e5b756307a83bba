"""Train paths as straight strokes in arrays, so that thousands can be culled, drawn and hit at once."""

from collections.abc import Sequence
from dataclasses import dataclass
from enum import IntEnum
from functools import cached_property
from itertools import chain, pairwise

import numpy as np

from railplanner.drawing.graph.axis import DistanceAxis
from railplanner.drawing.graph.viewport import RowFilter, Viewport
from railplanner.model.timetable import TrainPath
from railplanner.rules.rulebook import Flags, Floats, Ints, ints

_STUB = np.array([4.0, 6.0])


class Kind(IntEnum):
    ARRIVING = 0
    """A stub, for a train that comes from off the corridor."""
    STAY = 1
    RUN = 2
    BYPASS = 3
    """A run between two locations of the corridor by another line."""
    LEAVING = 4


class Placement:
    """Where on the axis each call and the leg that leaves it lie; NaN if off the corridor."""

    def __init__(self, axis: DistanceAxis, location: Ints, is_last: Flags) -> None:
        index = {name: number for number, name in enumerate(axis.plan.location_by_id)}
        size = len(index) + 1
        stations = [(index[name], at) for name, at in zip(axis.locations, axis.positions.tolist(), strict=True)]
        position = np.full(size, np.nan)
        for station, at in reversed(stations):
            position[station] = at
        sections = {-1: (np.nan, np.nan)}
        for (here, start), (there, end) in pairwise(stations):
            sections.setdefault(here * size + there, (start, end))
            sections.setdefault(there * size + here, (end, start))
        codes = ints(sorted(sections))
        onward = np.where(is_last, -1, np.roll(location, -1))
        code = location * size + onward
        found = np.minimum(np.searchsorted(codes, code), len(codes) - 1)
        self.along: Flags = (codes[found] == code) & ~is_last
        ends = np.array([sections[known] for known in codes.tolist()])[found]
        self.leg_end: Floats = np.where(self.along, ends[:, 1], position[onward])
        self.leg_start: Floats = np.where(self.along, ends[:, 0], position[location])
        self.has_leg: Flags = ~np.isnan(self.leg_start + self.leg_end)
        # On a ring one location is at both ends of the axis; a train that ends there stays where it arrived.
        self.call: Floats = np.where(np.roll(self.along, 1) & ~self.along, np.roll(self.leg_end, 1), self.leg_start)
        self.is_last, self.is_first = is_last, np.roll(is_last, 1)


@dataclass(frozen=True)
class Drawn:
    """Strokes in view, in running order, with x1, y1, x2, y2 in the painter's coordinates."""

    lines: Floats
    row: Ints
    kind: Ints
    lag: Ints

    @property
    def is_stub(self) -> Flags:
        stubs: Flags = (self.kind == Kind.ARRIVING) | (self.kind == Kind.LEAVING)
        return stubs

    @cached_property
    def length(self) -> float:
        """Roughly; a stroke that runs far out of view counts only in part."""
        x1, y1, x2, y2 = self.lines.T
        return float(np.minimum(np.abs(x2 - x1) + np.abs(y2 - y1), 500).sum())

    @property
    def effort(self) -> float:
        """Of painting them."""
        return self.length + 12 * len(self.row)

    def where(self, chosen: Flags) -> "Drawn":
        index = np.flatnonzero(chosen)
        return Drawn(self.lines.take(index, axis=0), self.row[index], self.kind[index], self.lag[index])

    def distances(self, x: float, y: float) -> Floats:
        x1, y1, x2, y2 = self.lines.T
        dx, dy = x2 - x1, y2 - y1
        along = np.clip(((x - x1) * dx + (y - y1) * dy) / np.maximum(dx * dx + dy * dy, 1e-9), 0, 1)
        distance: Floats = np.hypot(x1 + along * dx - x, y1 + along * dy - y)
        return distance

    def near(self, x: float, y: float, reach: float) -> "Drawn":
        x1, x2 = self.lines[:, 0], self.lines[:, 2]
        close = self.where((np.minimum(x1, x2) <= x + reach) & (np.maximum(x1, x2) >= x - reach))
        return close.where(close.distances(x, y) <= reach)


class Strokes:
    """The strokes of some rows of a table of calls."""

    def __init__(self, placement: Placement, arr: Ints, dep: Ints, rows: Ints) -> None:
        rows = rows[~np.isnan(placement.call[rows])]
        at, has_leg = placement.call[rows], placement.has_leg[rows]
        arrival, departure, onward = arr[rows], dep[rows], arr[np.minimum(rows + 1, len(arr) - 1)]
        # Three strokes a call, of which those that exist are kept: coming in, staying, going on.
        exists = np.column_stack(
            [~placement.is_first[rows] & ~placement.has_leg[rows - 1], departure != arrival, ~placement.is_last[rows]]
        )
        kept = np.flatnonzero(exists)

        def joined(*parts: Ints | Floats) -> Floats:
            return np.column_stack(parts).ravel()[kept].astype(float)

        self.t1 = joined(arrival, arrival, departure)
        self.t2 = joined(arrival, departure, np.where(has_leg, onward, departure))
        self.y1 = joined(at, at, placement.leg_start[rows])
        self.y2 = joined(at, at, np.where(has_leg, placement.leg_end[rows], at))
        going = np.where(has_leg, np.where(placement.along[rows], Kind.RUN, Kind.BYPASS), Kind.LEAVING)
        self.row: Ints = rows[kept // 3]
        self.kind: Ints = np.where(kept % 3 == 2, going[kept // 3], kept % 3)
        # A stub continues the way that its train was going.
        leg = np.where(has_leg, rows, rows - 1)
        self._stub_sense = np.where(placement.leg_end[leg] < placement.leg_start[leg], -1.0, 1.0)[kept // 3]
        self._early, self._late = np.minimum(self.t1, self.t2), np.maximum(self.t1, self.t2)
        self._upper, self._lower = np.minimum(self.y1, self.y2), np.maximum(self.y1, self.y2)
        self._stay_length = np.where(self.kind == Kind.STAY, self._late - self._early, np.inf)
        self.span = (float(self._early.min()), float(self._late.max())) if len(kept) else None

    @classmethod
    def of_paths(cls, axis: DistanceAxis, paths: Sequence[TrainPath]) -> "Strokes":
        """For paths that no verdict holds. Their rows count through all their calls."""
        index = {name: number for number, name in enumerate(axis.plan.location_by_id)}
        location = ints([index.get(name, len(index)) for path in paths for name in path.locations])
        is_last = np.zeros(len(location), bool)
        is_last[np.cumsum(ints([len(path.locations) for path in paths])) - 1] = True
        arr = ints(list(chain.from_iterable(path.arrivals for path in paths)))
        dep = ints(list(chain.from_iterable(path.departures for path in paths)))
        return cls(Placement(axis, location, is_last), arr, dep, np.arange(len(location)))

    def reach_into(self, view: Viewport) -> Flags:
        """Which lie on the part of the line that is in view, at whatever time."""
        return (self._lower >= view.top) & (self._upper <= view.bottom)

    def in_view(self, view: Viewport, cycle: int | None, shown: RowFilter | None = None) -> Drawn:
        # A stay too short to see is left out, which halves the strokes of a whole day.
        visible = self.reach_into(view) & (self._stay_length * view.per_second > 0.7)

        def is_drawn(part: Ints, lag: int) -> Flags:
            return visible[part] & shown(self.row[part], lag) if shown else visible[part]

        index, later = view.copies(self._early, self._late, cycle, is_drawn)
        lines = np.empty((len(index), 4))
        lines[:, 0], lines[:, 2] = view.x(self.t1[index] + later), view.x(self.t2[index] + later)
        lines[:, 1], lines[:, 3] = view.y(self.y1[index]), view.y(self.y2[index])
        kind = self.kind[index]
        for stub, column, sign in ((Kind.ARRIVING, 0, -1), (Kind.LEAVING, 2, 1)):
            stubs = np.flatnonzero(kind == stub)
            lines[stubs, column] += sign * _STUB[0]
            lines[stubs, column + 1] += sign * _STUB[1] * self._stub_sense[index[stubs]]
        return Drawn(lines, self.row[index], kind, later)

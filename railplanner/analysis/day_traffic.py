"""The trains of one weekday, and their copies where the timetable repeats."""

import numpy as np

from railplanner.model.clock import DAY, show_duration
from railplanner.model.errors import InputError
from railplanner.model.services import MAX_COUNT, WEEK, Weekday
from railplanner.rules.call_table import CallTable, spans
from railplanner.rules.rulebook import Flags, Floats, Ints

_MOST_CALLS = 1_000_000


class Traffic:
    def __init__(self, table: CallTable, day: Weekday | None = None) -> None:
        """By default, on the first of the days with the most trains."""
        self.table, self.cycle = table, table.book.plan.cycle
        self._days = table.book.days[table.train_service]
        self.day: Weekday = day or max(WEEK, key=lambda name: int((self._days >> WEEK.index(name) & 1).sum()))
        self.trains: Ints = np.flatnonzero(self._days >> WEEK.index(self.day) & 1)
        """Those whose own service day this is."""

    def runs(self, trains: Ints, lag: Ints) -> Flags:
        """Whether that copy of each train exists. In a daily cycle, a copy's weekday moves with it."""
        weekday = WEEK.index(self.day) + (lag // DAY if self.cycle == DAY else 0)
        running: Flags = (self._days[trains] >> weekday % 7 & 1) > 0
        return running

    def folded(self, rows: Ints, times: Ints) -> tuple[Ints, Ints]:
        """Those of the rows that happen on this day, and the lag that brings each one's time into the first cycle."""
        lag = times % self.cycle - times if self.cycle else np.zeros_like(times)
        running = self.runs(self.table.train[rows], lag)
        return rows[running], lag[running]

    def copies(self, start: int, end: int) -> tuple[Ints, Ints]:
        """The trains and lags of all that is under way between those times; with no cycle, of the whole day."""
        table, cycle = self.table, self.cycle
        if not cycle:
            return self.trains, np.zeros_like(self.trains)
        first, last = train_spans(table)
        earliest = -((last - start) // cycle)
        count = np.maximum((end - first) // cycle - earliest + 1, 0)
        calls = count * (table.last_row - table.first_row + 1)
        if calls.sum() > _MOST_CALLS or count.max(initial=0) > MAX_COUNT:
            worst = int(calls.argmax())
            raise InputError(
                f"The timetable repeats too often to follow delays through it: with a cycle of {show_duration(cycle)}, "
                f"that takes {count.sum():,} trains, {count[worst]:,} of them copies of "
                f"“{table.book.plan.train_name(table.paths[worst].train)}”. "
                "Look for a cycle that is far too short, or a train that runs far too long."
            )
        trains, lag = np.repeat(np.arange(len(count)), count), spans(earliest, count) * cycle
        running = self.runs(trains, lag)
        return trains[running], lag[running]


def train_spans(table: CallTable) -> tuple[Ints, Ints]:
    """The earliest and the latest time of each train."""
    if not table.paths:
        return table.rows, table.rows
    earliest, latest = np.minimum(table.arr, table.dep), np.maximum(table.arr, table.dep)
    return np.minimum.reduceat(earliest, table.first_row), np.maximum.reduceat(latest, table.first_row)


def leg_km(table: CallTable) -> Floats:
    """For each row, the length of the leg that leaves it."""
    lengths = np.array([*(link.km for link in table.book.plan.links), 0.0])
    return np.where(table.is_last, 0.0, lengths[table.link])


def sides(table: CallTable) -> tuple[Ints, Ints]:
    """For each row, the side that the train comes in by and the side that it leaves by: 0, 1, or -1 for none."""
    network, known = table.book.network, table.run >= 0
    leaves = np.where(known, network.link_sides[table.link, table.backward], -1)
    reaches = np.where(known, network.link_sides[table.link, 1 - table.backward], -1)
    return np.roll(reaches, 1), leaves


def reversals(table: CallTable) -> Flags:
    comes, leaves = sides(table)
    reversing: Flags = (comes == leaves) & (comes >= 0)
    return reversing


def groups_of(keys: Ints) -> dict[int, Ints]:
    """The positions that hold each key."""
    order = np.argsort(keys, kind="stable")
    distinct, first = np.unique(keys[order], return_index=True)
    return dict(zip(distinct.tolist(), np.split(order, first[1:]), strict=False))


def sums(keys: Ints, values: Floats | Ints | Flags, size: int) -> Floats:
    """The total of the values for each key below `size`."""
    return np.bincount(keys, values, size).astype(float)

"""A timetable as arrays with one row a call, in the order service, train, call."""

import copy
from collections.abc import Iterable, Sequence
from functools import cached_property
from itertools import chain, repeat

import numpy as np

from railplanner.model.services import Tie, days_of_copy
from railplanner.model.timetable import Timetable, TrainId, TrainPath
from railplanner.rules.breach import Findings
from railplanner.rules.resource_table import resource_table
from railplanner.rules.rulebook import Flags, Ints, Rulebook, Term, ints


def spans(first: Ints, length: Ints) -> Ints:
    """The ranges first[i] … first[i] + length[i] − 1, joined."""
    return np.repeat(first - np.cumsum(length) + length, length) + np.arange(int(length.sum()))


class CallTable:
    """Holds only the services that run whole and on their own route; `uncovered` lists the trains that do not."""

    _PLANNED = ("arr", "dep", "stop", "track", "link", "run", "backward", "modes", "reserve", "leg_end")

    def __init__(self, book: Rulebook, timetable: Timetable) -> None:
        self.book, self.resources = book, resource_table(book.network)
        running, self.uncovered = _coverage(book, timetable)
        self.paths = [path for paths in running.values() for path in paths]
        self.train_index = {path.train: index for index, path in enumerate(self.paths)}
        services = ints(list(running))
        self.train_service = np.repeat(services, book.count[services])
        length = book.call_count[self.train_service]
        self.first_row = np.cumsum(length) - length
        self.last_row = self.first_row + length - 1
        self.train = np.repeat(np.arange(len(self.paths)), length)
        self.service = self.train_service[self.train]
        self.call = spans(book.first_call[self.train_service], length)
        """The column of `book.terms`."""
        self.number = ints([path.number for path in self.paths])[self.train]
        self.offset = (self.number - 1) * book.period[self.service]
        self.location = book.terms[Term.LOCATION][self.call]
        self.type = book.terms[Term.TYPE][self.call]
        self.rows = np.arange(len(self.train))
        self.is_first: Flags = self.rows == self.first_row[self.train]
        self.is_last: Flags = self.rows == self.last_row[self.train]
        self.arr, self.dep, self.stop, self.track, self.link = np.zeros((5, len(self.rows)), np.int64)
        self.run, self.backward, self.modes, self.reserve, self.leg_end = np.zeros((5, len(self.rows)), np.int64)
        """Of the leg that leaves the call. `run` is -1 where there is none, or its link may not be used."""
        self._pair_tied_calls()
        self._fill(self.rows, self.paths)

    def term(self, term: Term, rows: Ints) -> Ints:
        return ints(self.book.terms[term][self.call[rows]])

    def least_stays(self, rows: Ints, stops: Ints | Flags) -> Ints:
        return np.where(stops, self.term(Term.DWELL_MIN, rows), self.term(Term.PASS_MIN, rows))

    def rows_of(self, trains: Sequence[int] | Ints) -> Ints:
        first = self.first_row[ints(trains)]
        return spans(first, self.last_row[ints(trains)] - first + 1)

    def shared_days(self, a: Ints, b: Ints, lag: Ints) -> Ints:
        """The weekdays of row `a`, as bits, on which that copy of `b` runs too."""
        mine, theirs = (self.book.days[self.service[rows]] for rows in (a, b))
        shared: Ints = mine & days_of_copy(theirs, lag, self.book.plan.cycle)
        return shared

    @cached_property
    def stock(self) -> Ints:
        """By row, a number that the calls with the same stock share."""
        stock = self.rows.copy()
        for (train, call), number in self.book.shared_stock.items():
            if train in self.train_index:
                stock[self.first_row[self.train_index[train]] + call] = -1 - number
        return stock

    def can_replace(self, path: TrainPath) -> bool:
        index = self.train_index.get(path.train)
        return index is not None and self.paths[index].locations == path.locations

    def with_paths(self, paths: Sequence[TrainPath]) -> tuple["CallTable", Ints]:
        """A copy with these paths, for which `can_replace` holds, and the rows that differ in it."""
        table = copy.copy(self)
        for name in self._PLANNED:
            setattr(table, name, getattr(self, name).copy())
        table.paths = list(self.paths)
        trains = [self.train_index[path.train] for path in paths]
        for train, path in zip(trains, paths, strict=True):
            table.paths[train] = path
        rows = self.rows_of(trains)
        table._fill(rows, paths)
        return table, np.union1d(rows, np.flatnonzero(table.stay_end != self.stay_end))

    def _fill(self, rows: Ints, paths: Sequence[TrainPath]) -> None:
        network, size = self.book.network, len(rows)
        self.arr[rows] = np.fromiter(chain.from_iterable([path.arrivals for path in paths]), np.int64, size)
        self.dep[rows] = np.fromiter(chain.from_iterable([path.departures for path in paths]), np.int64, size)
        self.stop[rows] = np.fromiter(chain.from_iterable([path.stops for path in paths]), np.int64, size)
        links = chain.from_iterable([path.links for path in paths])
        self.link[rows] = np.fromiter(map(network.link_index.get, links, repeat(-1)), np.int64, size)
        locations = chain.from_iterable([path.locations for path in paths])
        places = zip(locations, chain.from_iterable([path.tracks for path in paths]), strict=True)
        track = np.fromiter(map(network.track_index.get, places, repeat(-1)), np.int64, size)
        location = self.location[rows]
        self.track[rows] = np.where(track < 0, network.first_track[location] + network.track_count[location], track)
        self.run[rows] = -1
        self._fill_legs(rows[~self.is_last[rows]])
        self._fill_stays()

    def _fill_legs(self, rows: Ints) -> None:
        network, link, train_type = self.book.network, self.link[rows], self.type[rows]
        here, there, named = self.location[rows], self.location[rows + 1], self.term(Term.LINK, rows)
        start, end = network.link_ends[link].T
        backward = (start != here).astype(np.int64)
        joins = np.where(backward, (start == there) & (end == here), end == there) & ((named < 0) | (named == link))
        run = np.where(joins, network.run_index[link, backward, train_type], -1)
        modes = 2 * self.stop[rows] + self.stop[rows + 1]
        least = network.least_times(run, modes, train_type, self.track[rows], self.track[rows + 1])
        self.run[rows], self.backward[rows], self.modes[rows] = run, backward, modes
        self.leg_end[rows] = self.arr[rows + 1]
        self.reserve[rows] = self.arr[rows + 1] - self.dep[rows] - least

    def _pair_tied_calls(self) -> None:
        ties = self.book.plan.ties
        pairs = [(index, *rows) for index, tie in enumerate(ties) for rows in self._tied_rows(tie)]
        self.tie, self.tie_source, self.tie_target = ints(pairs).reshape(-1, 3).T
        limits = [(t.min, t.max, t.source.event == "dep", t.target.event == "dep", t.same_stock) for t in ties]
        self.tie_min, self.tie_max, self._from_dep, self._to_dep, same = ints(limits).reshape(-1, 5)[self.tie].T
        self.tie_same_stock: Flags = same.astype(bool)
        self.holds_track: Flags = self.book.network.track_count[self.location] > 0
        self.holds_track[self.tie_target[self.tie_same_stock]] = False

    def _tied_rows(self, tie: Tie) -> list[tuple[int, int]]:
        trains = [self.train_index.get(TrainId(end.service, 1)) for end in (tie.source, tie.target)]
        if trains[0] is None or trains[1] is None:
            return []
        source, target = (self.book.plan.service_by_id[end.service] for end in (tie.source, tie.target))
        source_row = int(self.first_row[trains[0]]) + source.route.index(tie.source.at)
        target_row = int(self.first_row[trains[1]]) + target.route.index(tie.target.at)
        return [
            (source_row + (n - 1) * len(source.calls), target_row + (m - 1) * len(target.calls))
            for n, m in tie.pairs(source.count, target.count)
        ]

    def _fill_stays(self) -> None:
        """A train whose stock runs on holds its track until the next train has left."""
        source, target, cycle = self.tie_source, self.tie_target, self.book.plan.cycle
        self.tie_start = np.where(self._from_dep, self.dep[source], self.arr[source])
        gap = np.where(self._to_dep, self.dep[target], self.arr[target]) - self.tie_start
        self.tie_lag = -((gap - self.tie_min) // cycle) * cycle if cycle else np.zeros_like(gap)
        self.tie_gap = gap + self.tie_lag
        self.stay_end = self.dep.copy()
        same = self.tie_same_stock
        np.maximum.at(self.stay_end, source[same], self.dep[target[same]] + self.tie_lag[same])


def train_flags(table: CallTable, trains: Iterable[TrainId]) -> Flags:
    """Which trains of the table are among those."""
    chosen, index = np.zeros(len(table.paths), bool), table.train_index
    chosen[[index[train] for train in trains if train in index]] = True
    return chosen


def concerning(table: CallTable, found: Findings, trains: Iterable[TrainId]) -> Flags:
    """Which findings have one of those trains."""
    chosen = train_flags(table, trains)
    own: Flags = chosen[table.train[found["a"]]] | chosen[table.train[found["b"]]]
    return own


def _coverage(book: Rulebook, timetable: Timetable) -> tuple[dict[int, list[TrainPath]], list[TrainId]]:
    unclaimed = dict(timetable.by_train)
    running: dict[int, list[TrainPath]] = {}
    uncovered: list[TrainId] = []
    for index, (service, route) in enumerate(zip(book.plan.services, book.routes, strict=True)):
        paths = [unclaimed.pop(TrainId(service.id, number), None) for number in range(1, service.count + 1)]
        on_route = [path for path in paths if path is not None and path.locations == route]
        if len(on_route) == service.count:
            running[index] = on_route
        elif service.status != "optional" or any(path is not None for path in paths):
            numbers = set(range(1, service.count + 1)) - {path.number for path in on_route}
            uncovered += [TrainId(service.id, number) for number in sorted(numbers)]
    return running, uncovered + list(unclaimed)

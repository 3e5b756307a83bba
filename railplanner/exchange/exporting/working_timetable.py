"""The working timetable: for each corridor and direction, locations down the side and a column for each train."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from itertools import accumulate, compress, count, groupby, pairwise
from operator import itemgetter
from statistics import median
from typing import NamedTuple

from railplanner.analysis.report_items import Cell, Measure, Table
from railplanner.drawing.graph.axis import DistanceAxis
from railplanner.editing.corridors import corridors_of, derived_corridors
from railplanner.exchange.exporting.edition import Edition, Train
from railplanner.exchange.exporting.tables import days_of, text_column
from railplanner.model.errors import InputError
from railplanner.model.grouping import grouped
from railplanner.model.infrastructure import Corridor
from railplanner.model.plan import Plan
from railplanner.model.stop_criteria import until_stopped

LABEL_COLUMNS = 3
"""Location, kilometre and event stand before the trains."""
_MOST_CELLS = 2_000_000
_PASSES = "|"
_KEY = "Times of stops are in bold. A train that passes has | for its arrival."


class _Stretch(NamedTuple):
    """An unbroken run of one train along the corridor."""

    train: Train
    first_call: int
    first_row: int
    length: int
    """In calls."""


def chosen_corridors(plan: Plan, names: Sequence[str] = ()) -> list[Corridor]:
    """With no names, enough corridors to cover every link."""
    corridors = corridors_of(plan)
    by_name = {corridor.name: corridor for corridor in (*corridors, *derived_corridors(plan, corridors))}
    # A terminal has no key for the dash in a derived name.
    typed = {_as_typed(name): corridor for name, corridor in by_name.items()}
    for name in names:
        if _as_typed(name) not in typed:
            raise InputError(f"There is no corridor “{name}”; choose from {', '.join(by_name) or 'none'}.")
    return [by_name.get(name) or typed[_as_typed(name)] for name in names or by_name]


def _as_typed(name: str) -> str:
    return name.replace("–", "-").casefold()


def working_timetables(edition: Edition, names: Sequence[str] = ()) -> list[Table]:
    """A direction with no trains has no table."""
    grids, trains = [], edition.trains
    trains_on = grouped((leg, index) for index, train in enumerate(trains) for leg in pairwise(train.path.locations))
    for corridor in until_stopped(chosen_corridors(edition.project, names)):
        axis = DistanceAxis(edition.project, corridor)
        for step in (1, -1):
            locations, km = axis.locations[::step], axis.km.tolist()[::step]
            running = sorted({index for section in pairwise(locations) for index in trains_on[section]})
            if stretches := list(_stretches([trains[index] for index in running], locations)):
                ends = f"{axis.names[::step][0]} → {axis.names[::step][-1]}"
                is_plain = corridor.name == f"{axis.names[0]}–{axis.names[-1]}"
                title = ends if is_plain else f"{ends} ({corridor.name})"
                grids.append(_grid(edition.project, title, locations, km, _in_order(stretches, len(locations))))
    return grids


def _stretches(trains: list[Train], locations: list[str]) -> Iterator[_Stretch]:
    row_of = {section: row for row, section in enumerate(pairwise(locations))}
    for train in trains:
        rows = map(row_of.get, pairwise(train.path.locations))
        # Along one stretch, calls and rows count on together.
        offsets = [(None if row is None else row - call, call) for call, row in enumerate(rows)]
        for offset, legs in groupby(offsets, key=itemgetter(0)):
            if offset is not None:
                calls = [call for _, call in legs]
                yield _Stretch(train, calls[0], calls[0] + offset, len(calls) + 1)


def _in_order(stretches: list[_Stretch], rows: int) -> list[_Stretch]:
    """By when each would have left the top of the corridor, so that trains which join later fall into place."""
    legs = defaultdict(list)
    for train, first_call, first_row, length in stretches:
        departures = train.path.departures[first_call : first_call + length]
        for row, (left, then) in enumerate(pairwise(departures), first_row):
            legs[row].append(then - left)
    usual = list(accumulate((median(legs[row] or [0]) for row in range(rows)), initial=0.0))
    return sorted(stretches, key=lambda s: s.train.path.departures[s.first_call] - usual[s.first_row])


def _grid(plan: Plan, title: str, locations: list[str], km: list[float], stretches: list[_Stretch]) -> Table:
    if len(locations) * len(stretches) > _MOST_CELLS:
        raise InputError(
            f"The working timetable {title} would set {len(stretches):,} trains against {len(locations):,} "
            "locations, which is too large a table. Choose shorter corridors."
        )
    rows: list[tuple[Cell, ...]] = []
    bold: set[tuple[int, int]] = set()

    def add_remarks(label: str, cells: list[str]) -> None:
        if any(cells):
            rows.append((label, "", "", *cells))

    add_remarks("Type", [plan.type_by_id[s.train.service.call_types()[s.first_call]].label for s in stretches])
    add_remarks("Days", [days_of(stretch.train.service) for stretch in stretches])
    add_remarks("From", [plan.location_name(s.train.path.locations[0]) if s.first_call else "" for s in stretches])
    by_location = zip(*(_column(stretch, len(locations)) for stretch in stretches), strict=True)
    for location, position, calls in until_stopped(zip(locations, km, by_location, strict=True)):
        arrivals, departures, stops = zip(*calls, strict=True)
        place: tuple[Cell, Cell] = plan.location_name(location), round(position, 3) if any(km) else ""
        events = {"arr": arrivals, "dep": departures} if any(stops) else {"pass": departures}
        for event, cells in events.items():
            if event != "pass" and set(cells) == {""}:
                continue
            bold.update((len(rows), column) for column in compress(count(LABEL_COLUMNS), stops))
            rows.append((*place, event, *cells))
            place = "", ""
    onward = [s.train.path.locations[s.first_call + s.length :] for s in stretches]
    add_remarks("To", [plan.location_name(rest[-1]) if rest else "" for rest in onward])
    labels = text_column("Location"), Measure("km", decimals=1), text_column("")
    columns = (*labels, *(Measure(stretch.train.name, "clock") for stretch in stretches))
    return Table(title, columns, tuple(rows), emphasised=frozenset(bold), caption=_KEY)


def _column(stretch: _Stretch, rows: int) -> list[tuple[Cell, Cell, bool]]:
    """For each location, the train's arrival, its departure and whether it stops."""
    column: list[tuple[Cell, Cell, bool]] = [("", "", False)] * rows
    path, first = stretch.train.path, stretch.first_call
    for row, call in enumerate(range(first, first + stretch.length), stretch.first_row):
        stops = path.stops[call]
        arrival: Cell = _PASSES if not stops else path.arrivals[call] if call else ""
        column[row] = arrival, "" if stops and call == len(path.locations) - 1 else path.departures[call], stops
    return column

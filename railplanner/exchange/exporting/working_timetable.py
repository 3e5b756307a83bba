"""The working timetable: for each corridor and direction, locations down the side and a column for each train."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from itertools import accumulate, pairwise
from statistics import median
from typing import NamedTuple

from railplanner.analysis.report_items import Cell, Measure, Table
from railplanner.drawing.graph.axis import DistanceAxis
from railplanner.editing.corridors import corridors_of, derived_corridors
from railplanner.exchange.exporting.edition import Edition, Train
from railplanner.exchange.exporting.tables import days_of, text_column
from railplanner.model.errors import InputError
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

    def call_at(self, row: int) -> int | None:
        return self.first_call + row - self.first_row if 0 <= row - self.first_row < self.length else None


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
    grids, trains_on = [], defaultdict(list)
    for index, train in enumerate(edition.trains):
        for section in pairwise(train.path.locations):
            trains_on[section].append(index)
    for corridor in until_stopped(chosen_corridors(edition.project, names)):
        axis = DistanceAxis(edition.project, corridor)
        for step in (1, -1):
            locations, km = axis.locations[::step], axis.km.tolist()[::step]
            running = sorted({index for section in pairwise(locations) for index in trains_on[section]})
            if stretches := _in_order(
                list(_stretches([edition.trains[index] for index in running], locations)), len(locations)
            ):
                ends = f"{axis.names[::step][0]} → {axis.names[::step][-1]}"
                is_plain = corridor.name == f"{axis.names[0]}–{axis.names[-1]}"
                title = ends if is_plain else f"{ends} ({corridor.name})"
                grids.append(_grid(edition.project, title, locations, km, stretches))
    return grids


def _stretches(trains: list[Train], locations: list[str]) -> Iterator[_Stretch]:
    row_of = {section: row for row, section in enumerate(pairwise(locations))}
    for train in trains:
        found: _Stretch | None = None
        for call, section in enumerate(pairwise(train.path.locations)):
            row = row_of.get(section)
            if found and row is not None and found.call_at(row) == call:
                found = found._replace(length=found.length + 1)
                continue
            if found:
                yield found
            found = None if row is None else _Stretch(train, call, row, 2)
        if found:
            yield found


def _in_order(stretches: list[_Stretch], rows: int) -> list[_Stretch]:
    """By when each would have left the top of the corridor, so that trains which join later fall into place."""
    legs = defaultdict(list)
    for train, first_call, first_row, length in stretches:
        for row, (left, then) in enumerate(
            pairwise(train.path.departures[first_call : first_call + length]), first_row
        ):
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
    for row, location in until_stopped(enumerate(locations)):
        calls = [stretch.call_at(row) for stretch in stretches]
        place: tuple[Cell, Cell] = plan.location_name(location), round(km[row], 3) if any(km) else ""
        for event, cells in _location_rows(stretches, calls):
            for column, (stretch, call) in enumerate(zip(stretches, calls, strict=True), LABEL_COLUMNS):
                if call is not None and stretch.train.path.stops[call]:
                    bold.add((len(rows), column))
            rows.append((*place, event, *cells))
            place = "", ""
    onward = [s.train.path.locations[s.first_call + s.length :] for s in stretches]
    add_remarks("To", [plan.location_name(rest[-1]) if rest else "" for rest in onward])
    labels = text_column("Location"), Measure("km", decimals=1), text_column("")
    columns = (*labels, *(Measure(stretch.train.name, "clock") for stretch in stretches))
    return Table(title, columns, tuple(rows), emphasised=frozenset(bold), caption=_KEY)


def _location_rows(stretches: list[_Stretch], calls: list[int | None]) -> list[tuple[str, list[Cell]]]:
    """A row of arrivals and one of departures, less any that would say nothing."""
    arrivals: list[Cell] = []
    departures: list[Cell] = []
    anyone_stops = False
    for stretch, call in zip(stretches, calls, strict=True):
        path = stretch.train.path
        if call is None:
            arrivals.append("")
            departures.append("")
            continue
        stops = path.stops[call]
        anyone_stops |= stops
        arrivals.append(_PASSES if not stops else path.arrivals[call] if call else "")
        departures.append("" if stops and call == len(path.locations) - 1 else path.departures[call])
    if not anyone_stops:
        return [("pass", departures)]
    return [(event, cells) for event, cells in (("arr", arrivals), ("dep", departures)) if set(cells) != {""}]

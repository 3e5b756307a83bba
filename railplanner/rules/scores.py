"""The seven scores of a timetable."""

import math
from collections.abc import Sequence
from dataclasses import asdict, dataclass
from typing import get_args

import numpy as np

from railplanner.model.clock import show_duration
from railplanner.model.plan import Objective
from railplanner.model.services import Service
from railplanner.model.timetable import TrainPath
from railplanner.rules.call_table import CallTable
from railplanner.rules.conflicts import margins
from railplanner.rules.rulebook import MODE_CODES, NO_WISH, Flags, Ints, Term, ints

OBJECTIVES: tuple[Objective, ...] = get_args(Objective)
MAXIMISED: frozenset[Objective] = frozenset({"stability", "trains", "revenue"})
DURATIONS: frozenset[Objective] = frozenset({"travel_time", "lost_time", "deviation", "stability"})
TITLES: dict[Objective, str] = {
    "travel_time": "Travel time",
    "lost_time": "Lost time",
    "deviation": "Deviation",
    "energy": "Energy",
    "stability": "Minimum buffer",
    "trains": "Optional trains",
    "revenue": "Revenue",
}


@dataclass(frozen=True, slots=True)
class Scores:
    scheduled: int
    """The number of trains that run."""
    travel_time: float
    lost_time: float
    deviation: float
    energy: float
    stability: float | None
    trains: float
    revenue: float

    def of(self, objective: Objective) -> float | None:
        value: float | None = getattr(self, objective)
        return value

    def costs(self, objectives: Sequence[Objective]) -> tuple[float, ...]:
        """Less is better in each place, so that tuples compare in the order of importance."""
        # Rounding keeps the noise of float sums from deciding between equal timetables.
        values = ((name, self.of(name)) for name in objectives)
        return tuple(-math.inf if value is None else round(as_cost(name, value), 6) for name, value in values)

    def as_dict(self) -> dict[str, float | None]:
        """For output: to two decimals, and whole numbers as such."""
        rounded = {name: None if value is None else round(value, 2) for name, value in asdict(self).items()}
        return {name: int(value) if value is not None and value % 1 == 0 else value for name, value in rounded.items()}


def as_cost(objective: Objective, value: float) -> float:
    """Turns a score into a cost, of which less is better, and a cost back into a score."""
    return -value if objective in MAXIMISED else value


def show_score(objective: Objective, value: float | None) -> str:
    if value is None:
        return "–"
    if objective == "stability":
        return show_duration(value)
    if objective in DURATIONS:
        return f"{value / 60:,.1f}".removesuffix(".0") + " min"
    if objective == "energy":
        return f"{value:,.0f} kWh"
    return f"{value:,.2f}" if objective == "revenue" else f"{value:g}"


def score(table: CallTable, stability: int | None) -> Scores:
    book = table.book
    priority, train_priority = book.priority[table.service], book.priority[table.train_service]
    legs = np.flatnonzero(table.run >= 0)
    run = table.run[legs]
    energy = book.network.run_energy[run, table.modes[legs]] - book.network.run_slope[run] * table.reserve[legs]
    services = book.plan.service_by_id
    return Scores(
        scheduled=len(table.paths),
        travel_time=float((train_priority * (table.arr[table.last_row] - table.dep[table.first_row])).sum()),
        lost_time=float((priority * lost_times(table)).sum()),
        deviation=float((priority * abs(shifts_from_wish(table))).sum()),
        energy=float((priority[legs] * np.maximum(energy, 0)).sum()),
        stability=stability,
        trains=float(train_priority[book.optional[table.train_service]].sum()),
        revenue=math.fsum(revenue(services[path.service], path) for path in table.paths),
    )


def shifts_from_wish(table: CallTable) -> Ints:
    """How much later than wished each arrival is, and in a second row each departure; 0 where there is no wish."""
    wishes = np.array([table.term(Term.WISH_ARR, table.rows), table.term(Term.WISH_DEP, table.rows)])
    return np.where(wishes == NO_WISH, 0, np.array([table.arr, table.dep]) - table.offset - wishes)


def lost_times(table: CallTable) -> Ints:
    """For each row, the seconds lost at the call and on the leg that leaves it."""
    must_stop, lost = _must_stop(table), lost_in_stays(table)
    legs = np.flatnonzero(table.run >= 0)
    fastest = table.book.network.run_times[table.run[legs], 2 * must_stop[legs] + must_stop[legs + 1]]
    lost[legs] += table.leg_end[legs] - table.dep[legs] - np.maximum(fastest, table.term(Term.RUN_MIN, legs))
    return lost


def lost_in_stays(table: CallTable) -> Ints:
    needed = table.least_stays(table.rows, _must_stop(table))
    return np.where(table.is_first | table.is_last, 0, table.dep - table.arr - needed)


def _must_stop(table: CallTable) -> Ints:
    return ints(table.term(Term.MODE, table.rows) == MODE_CODES["stop"])


def revenue(service: Service, path: TrainPath) -> float:
    """What that train earns."""
    value = service.value
    if value is None:
        return 0.0
    offset, calls = (path.number - 1) * service.period, service.calls
    shifts = [t - offset - c.wish_dep for c, t in zip(calls, path.departures, strict=True) if c.wish_dep is not None]
    if value.model == "linear":
        shifts += [t - offset - c.wish_arr for c, t in zip(calls, path.arrivals, strict=True) if c.wish_arr is not None]
        return value.amount - (value.per_minute or 0) * sum(map(abs, shifts)) / 60
    baselines = shifts if value.measure == "travel" else [0] * len(shifts)
    later = sum(value.sensitivity(shift - before) for shift, before in zip(shifts[1:], baselines, strict=False))
    at_origin = (value.departure_penalty or 0) * value.sensitivity(shifts[0])
    return value.amount - at_origin - (value.stop_penalty or 0) * later


def least_spare(table: CallTable) -> int | None:
    """The stability score. It looks at close pairs first, and further out only while it has found none."""
    movable: Flags = ~table.book.fixed[table.service]
    if not movable.any():
        return None
    focus = None if movable.all() else movable
    cycle = table.book.plan.cycle
    farthest = 3 * cycle if cycle else int(np.ptp(np.concatenate([table.arr, table.stay_end])))
    horizon = min(60, farthest)
    while True:
        spares = np.concatenate([pairs.spare for pairs in margins(table, horizon + 1, focus)])
        if len(spares) or horizon >= farthest:
            return int(spares.min()) if len(spares) else None
        horizon = min(8 * horizon + 1, farthest)

"""Many days of random entry and dwell delays, run through the timetable in its planned order."""

import numpy as np

from railplanner.analysis.day_traffic import Traffic, groups_of, sums, train_spans
from railplanner.analysis.event_graph import Cause, EventGraph
from railplanner.analysis.propagation import Delays, Propagation
from railplanner.model.capacity import CapacityData, Disturbance
from railplanner.model.clock import DAY, HOUR, MINUTE
from railplanner.model.errors import InputError
from railplanner.model.stop_criteria import until_stopped
from railplanner.rules.rulebook import Flags, Floats, Ints

WARM_UP = 3 * HOUR
"""Where the timetable repeats, the trains of this long before the measured ones run too."""
LAST_MINUTE = 60
_CELLS_AT_ONCE = 8_000_000
"""A cell is one event in one run."""
_MOST_CELLS = 600_000_000
_CELLS_PER_LEVEL = 500
"""What a level of the propagation costs however few events it has."""


class Simulation:
    """Delays are seconds, averaged over the runs. Arrays run over the CallTable's trains or the plan's locations."""

    def __init__(self, totals: "_DelayTotals") -> None:
        graph, table, runs, waits = totals.graph, totals.graph.table, totals.inputs.runs, totals.graph.waits
        trains, places, shares = len(table.paths), len(table.book.plan.locations), np.concatenate(totals.shares)
        self.runs, self.seed = runs, totals.inputs.seed
        self.trains: Ints = graph.trains[totals.measured]
        """Those that were measured."""
        self.punctuality = float(shares.mean())
        """The share of trains that reach their destination in time."""
        self.punctuality_error: float | None = 1.96 * float(shares.std(ddof=1)) / runs**0.5 if runs > 1 else None
        """Half the width of its 95% confidence interval."""
        stops = totals.arrivals[(table.stop | table.is_last)[graph.row[totals.arrivals]] > 0]
        self.stop_punctuality = float(totals.in_time[stops].mean()) / runs
        self.by_minute: Floats = totals.by_minute / totals.by_minute.sum()
        """The share of trains that end with 0 to 1, 1 to 2 … minutes of delay; the last holds all the rest."""
        self.train_delay = sums(self.trains, totals.late[totals.ends] / runs, trains)
        self.train_punctuality = sums(self.trains, totals.in_time[totals.ends] / runs, trains)
        self.mean_delay = float(self.train_delay[self.trains].mean())
        reached, late = table.location[graph.row[totals.arrivals]], totals.late[totals.arrivals] / runs
        visits = np.bincount(reached, minlength=places)
        self.place_delay: Floats = sums(reached, late, places) / np.where(visits, visits, np.nan)
        """On arrival; NaN where no train arrives."""

        knock_on = totals.knock_on * totals.counted_events[waits.target] / runs
        hinders, waiting = graph.row[waits.source // 2], graph.row[waits.target // 2]
        self.train_spread = sums(table.train[hinders], knock_on, trains)
        """The knock-on delay that each train passes directly to others."""
        self.train_suffered = sums(table.train[waiting], knock_on, trains)
        self.place_spread = sums(table.location[waiting], knock_on, places)
        self.cause_spread = sums(waits.cause, knock_on, len(Cause))
        self.knock_on = float(self.cause_spread.sum()) / len(self.trains)
        """For each train, as is the delay put in, `primary`."""
        self.primary = totals.primary / runs / len(self.trains)
        self.worst_first: list[int] = sorted(self.trains.tolist(), key=lambda train: -self.train_spread[train])
        """The measured trains, by the delay that they pass on."""


def simulate(traffic: Traffic, inputs: CapacityData) -> Simulation | None:
    """None if no train runs."""
    if not len(traffic.trains):
        return None
    graph, measured = _graph(traffic, inputs)
    _require_few_runs(graph, inputs.runs, len(graph.time))
    propagation, totals = Propagation(graph), _DelayTotals(graph, measured, inputs)
    sources, random = _disturbed_events(graph, inputs), np.random.default_rng(inputs.seed)
    batch = max(_CELLS_AT_ONCE // len(graph.time), 1)
    _require_few_runs(graph, inputs.runs, len(graph.time) + _CELLS_PER_LEVEL * len(propagation.levels) // batch)
    for done in until_stopped(range(0, inputs.runs, batch)):
        primary = propagation.no_delays(min(batch, inputs.runs - done))
        for events, disturbance in sources:
            primary[events] = _draw(random, disturbance, (len(events), primary.shape[1]))
        delays = propagation.spread(primary)
        totals.add(primary, delays, propagation.knock_on(primary, delays))
    return Simulation(totals)


def _require_few_runs(graph: EventGraph, runs: int, cells_per_run: int) -> None:
    if runs * cells_per_run > _MOST_CELLS:
        raise InputError(
            f"Simulating the delays of {len(graph.trains):,} trains with {len(graph.row):,} calls {runs:,} times "
            f"would take too long. Choose at most {_MOST_CELLS // cells_per_run:,} runs."
        )


def _graph(traffic: Traffic, inputs: CapacityData) -> tuple[EventGraph, Flags]:
    """With the copies to measure: one of each train that runs."""
    first, last = train_spans(traffic.table)
    home = first % traffic.cycle - first if traffic.cycle and traffic.cycle != DAY else np.zeros_like(first)
    trains, lags = traffic.copies(int((first + home).min()) - WARM_UP, int((last + home).max()))
    return EventGraph(traffic, trains, lags, inputs.usable_reserve), lags == home[trains]


def _disturbed_events(graph: EventGraph, inputs: CapacityData) -> list[tuple[Ints, Disturbance]]:
    """A train that takes over another's stock is late only if that one is, so its first call counts as a stop."""
    table, rows = graph.table, graph.row
    enters = table.is_first[rows] & ~graph.takes_over_stock
    stops = (table.stop[rows] > 0) & ~enters & ~table.is_last[rows]
    sources = []
    for train_type, calls in groups_of(table.type[rows]).items():
        own = inputs.train_type(table.book.plan.train_types[train_type].id)
        sources.append((2 * calls[enters[calls]], own.entry_delay or inputs.entry_delay))
        sources.append((2 * calls[stops[calls]] + 1, own.dwell_delay or inputs.dwell_delay))
    return sources


def _draw(random: np.random.Generator, disturbance: Disturbance, shape: tuple[int, int]) -> Delays:
    # One number decides both whether and how much, so that a change of the inputs moves each draw only a little.
    chance = 1 - random.random(shape)
    struck = chance <= disturbance.share
    quantile = chance[struck] / disturbance.share
    sizes = {"exponential": -np.log(quantile), "uniform": 2 * (1 - quantile), "fixed": np.ones_like(quantile)}
    delays = np.zeros(shape, np.int32)
    delays[struck] = np.rint(disturbance.mean * sizes[disturbance.shape])
    return delays


class _DelayTotals:
    def __init__(self, graph: EventGraph, measured: Flags, inputs: CapacityData) -> None:
        self.graph, self.measured, self.inputs = graph, measured, inputs
        table, counted = graph.table, measured[graph.copy]
        self.counted_events = np.repeat(counted, 2)
        self.arrivals = np.flatnonzero(counted & ~table.is_first[graph.row])
        self.ends = graph.last_call[measured]
        self.late, self.in_time = np.zeros((2, len(graph.row)), np.int64)
        self.knock_on = np.zeros(len(graph.waits.source), np.int64)
        self.by_minute = np.zeros(LAST_MINUTE + 1, np.int64)
        self.shares: list[Floats] = []
        self.primary = 0

    def add(self, primary: Delays, delays: Delays, knock_on: Ints) -> None:
        arriving = delays[::2]
        in_time = arriving <= self.inputs.punctual_within
        self.late += arriving.sum(axis=1)
        self.in_time += in_time.sum(axis=1)
        self.shares.append(in_time[self.ends].mean(axis=0))
        minutes = np.minimum(arriving[self.ends] // MINUTE, LAST_MINUTE)
        self.by_minute += np.bincount(minutes.ravel(), minlength=LAST_MINUTE + 1)
        self.primary += int(primary.sum(axis=1)[self.counted_events].sum())
        self.knock_on += knock_on

"""The arrays that the kernels work on. Ranges such as `variants` and `variants_end` index another array."""

from typing import Any, NamedTuple

import numpy as np

Array = Any
"""A numpy array, mostly of records, whose fields kernels read as attributes."""

NEVER = 1e30
"""The cost of a node that cannot be reached."""
FAR = 1 << 40
FORBIDDEN = 1e6
"""The price of a second of a conflict that must not happen. All of a path's objectives cost less than one such."""
CONFLICT_BASE = 60
"""Each conflict counts this many seconds on top of those that it lacks, so that fewer conflicts beat more."""

TRAVEL, LOST, DEVIATION, ENERGY, TRAINS, REVENUE, CONFLICT, UNPLACED = range(8)
"""The places in `State.totals`; the first six are also those in `Work.weights` and `State.scores`."""
SCORE_COUNT = 6
NO_VALUE, LINEAR, DEPARTURE_CURVE, TRAVEL_CURVE = range(4)
FIXED, HELD = 1, 2
"""Flags of a train. Two trains that share one cannot be in a conflict that counts."""
ARR, DEP, STOP, TRACK, LINK = range(5)
"""The columns of a schedule: a plain int32 copy of a state, one row a call. STOP is -1 for a train that is out."""


def _record(whole: str, real: str = "", **arrays: tuple[type, int]) -> np.dtype[Any]:
    fields: list[Any] = [(name, np.int64) for name in whole.split()] + [(name, np.float64) for name in real.split()]
    return np.dtype(fields + [(name, *shape) for name, shape in arrays.items()], align=True)


SERVICE = _record(
    "calls calls_end train count period step grid days optional counts_as_optional is_open moves_whole tolerant "
    "value margin earliest latest labels",
    "priority amount per_second k departure_penalty stop_penalty",
)
CALL = _record(
    "location type must_stop least_stay wish_arr wish_dep tolerance variants variants_end ways ways_end run_min "
    "run_max run_floor max_reserve max_overtaken arr_first arr_count dep_first dep_count labels losses free_stay"
)
"""The graph's nodes at a call are the times `arr_first` + i × grid and `dep_first` + i × grid, for each variant.

`labels` counts from the service's own; `losses` is -1 unless a curve prices the departure, and `free_stay`
is the stay that a travel curve does not penalise."""
VARIANT = _record("stop stay_min stay_max extra_in extra_out side_in side_out tracks tracks_end")
"""One way to make a call: stopping or passing, on any of some tracks that cost the same running time."""
WAY = _record("link backward side_out side_in", "slope", times=(np.int64, 4), energy=(np.float64, 4))
RESOURCE = _record("slots entry exit reach table by_modes closures closures_end", "stretch", opposite=(np.int64, 2))
"""The links, then the locations. `reach` is a link's longest headway, or a location's track gap."""
CLOSURE = _record("start end track")
TIE = _record("other is_source mine_departs other_departs least most same_stock")
"""Seen from one of its two rows."""
TRAIN = _record("service row rows offset flags placed troubled journalled was_placed")
ROW = _record(
    "train service call location ties ties_end arr dep stop track link end holding backward kind stretch present"
)
"""One call of one train. `kind` is 4 × type + modes of the leg that leaves, and `stretch` what it adds to headways."""
SLOT = _record("key row")
"""A use of a resource, which keeps them sorted by their start within the cycle."""
NEAR = _record("row lag shift")
BLOCK = _record("enter_by leave_by enter_from leave_from stretches track train", "price")
"""What another train, or a closure, forbids: be in and out by the first two times, or not before the second two."""
MARK = _record("arr_low arr_high dep_low dep_high arr dep stop track link floor", "drift")
"""For each call of a search: the nodes in play, and the path that was found."""
CHOICE = _record("node index variant option", "cost")
DIALS = _record(
    # Counters: the random stream, the lengths of three lists, and the worst shortfall met by a conflict count.
    "random culprits journal queued tightest "
    # For searches: extra seconds that pairs must keep, and that they should; how far from its path a train may go;
    # a number that varies the prices while trains may be pushed aside; and whether the walk back is an ant's.
    "clearance buffer reach salt chooses "
    # For moves: whether they may leave conflicts.
    "lenient",
    # For searches: the prices of a second of conflict, of buffer and of leaving out of turn; random and steady
    # leanings for each second later; and an ant's weights.
    "price buffer_price floor_price noise drift alpha beta regret_scale "
    # For moves: their acceptance, the cap on the score `trains`, the shares that move a group's trains alone, stay
    # nearby and push others aside, the mean numbers of trains lifted and of pushes, and the range of a push's price.
    "temperature conflict_price max_optional singly nearby ejecting ruin chain lowest_price price_range",
)


class Layout(NamedTuple):
    """The problem. Threads share it."""

    services: Array
    calls: Array
    variants: Array
    tracks: Array
    ways: Array
    resources: Array
    headways: Array
    """Entry and exit headway, at a link's `table` + (direction × kinds + lead kind) × kinds + follow kind."""
    closures: Array
    ties: Array
    extra_run: Array
    losses: Array
    link_count: int
    kinds: int
    cycle: int
    """FAR where there is none."""


class State(NamedTuple):
    """One timetable under construction."""

    trains: Array
    rows: Array
    slots: Array
    usage: Array
    """For each resource: how many slots are taken, and the longest use so far."""
    scores: Array
    totals: Array


class Work(NamedTuple):
    """One thread's settings and scratch space."""

    dials: Array
    weights: Array
    near: Array
    blocks: Array
    culprits: Array
    """The trains met by the latest conflict count."""
    tolls: Array
    """For each resource, how many times a second of conflict there counts. Eighths, so that sums stay exact."""
    strain: Array
    """For each resource, whether a count has found a conflict there."""


class Graph(NamedTuple):
    """One thread's space for searching a service's graph."""

    marks: Array
    labels: Array
    """The least cost of reaching each node."""
    buffers: Array
    choices: Array
    trails: Array
    """The pheromone on each node, where an ant walks. Very large projects share entries."""

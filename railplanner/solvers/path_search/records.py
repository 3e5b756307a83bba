"""The records that kernels work on. A pair such as `ways` and `ways_end` is a range in the table of that name."""

from collections.abc import Sequence
from typing import Annotated, NamedTuple

import numpy as np

from railplanner.rules.rulebook import UNLIMITED
from railplanner.solvers.path_search.record_arrays import RecordArray

FAR = UNLIMITED
"""Later than any time. A time of -FAR sets no limit and states no wish."""
NONE = -1
"""In place of the number of a train, a track or a link."""
UNREACHED = 1e30
"""The label of a node that no path reaches."""
FORBIDDEN = 1e6
"""The price of a second of a conflict that must not happen. All of a path's objectives cost less than one such."""
LAST_RESORT = 0.99 * FORBIDDEN
"""As a price: fewest seconds of conflict first, but conflicts rather than no path."""
UNPLACED_PRICE = 1e10
CONFLICT_BASE = 60
"""Each conflict counts this many seconds on top of those that it lacks, so that fewer conflicts beat more."""

TRAVEL, LOST, DEVIATION, ENERGY, TRAINS, REVENUE, KEPT, CHANGE, IDLE, CONFLICT, UNPLACED = range(11)
"""The places in `Context.totals`. Those before CONFLICT are a train's scores, and have weights.

KEPT counts the trains that run as in the start, and CHANGE is how far the others are from it.
IDLE is the lost time of trains that have no path in the start."""
SCORE_COUNT, TOTAL_COUNT = CONFLICT, UNPLACED + 1
NO_VALUE, LINEAR, DEPARTURE_CURVE, TRAVEL_CURVE = range(4)
FIXED, HELD = 1, 2
"""Exemptions. Two trains that share one cannot be in a conflict that counts."""

Int32 = Annotated[int, np.int32]


class ServiceRecord(NamedTuple):
    calls: int
    calls_end: int
    first_train: int
    train_count: int
    period: int
    step: int
    grid: int
    """The seconds from one node of its graph to the next."""
    days: int
    earliest: int
    latest: int
    longest_journey: int
    first_node: int
    """Among the nodes of all services."""
    is_open: bool
    """The search may give it a path."""
    may_be_dropped: bool
    counts_as_optional: bool
    moves_whole: bool
    """Its trains can all take one path, a period apart."""
    has_tolerance: bool
    priority: float
    value_model: int
    amount: float
    per_second: float
    margin: int
    k: float
    departure_penalty: float
    stop_penalty: float


class CallRecord(NamedTuple):
    """Its nodes are the times `arr_first` + i × grid and `dep_first` + i × grid, once for each option."""

    location: int
    train_type: int
    must_stop: bool
    least_stay: int
    wish_arr: int
    wish_dep: int
    tolerance: int
    options: int
    options_end: int
    ways: int
    ways_end: int
    run_min: int
    run_max: int
    least_run: int
    """The running time that the service itself asks for, which is not lost time."""
    max_reserve: int
    max_overtaken: int
    arr_first: int
    arr_count: int
    dep_first: int
    dep_count: int
    first_label: int
    losses: int
    """Where the revenue lost at each departure node begins in `Context.losses`, or NONE."""
    free_stay: int
    """The stay that a travel curve does not penalise, or -FAR."""


class CallOption(NamedTuple):
    """One way to make a call: stopping or passing, on any of some tracks that are alike to the legs at both ends."""

    stop: bool
    stay_min: int
    stay_max: int
    extra_in: int
    extra_out: int
    in_by_side_b: bool
    out_by_side_b: bool
    tracks: int
    tracks_end: int


class WayRecord(NamedTuple):
    link: int
    out_by_side_b: bool
    in_by_side_b: bool
    claim_rules: int
    claim_rules_end: int
    depends_on_modes: bool
    depends_on_tracks: bool
    """Both say when a train's claims on this way differ with its options at the two ends."""
    times: Annotated[Sequence[int], np.int64, 4]
    energy: Annotated[Sequence[float], np.float64, 4]
    energy_slope: float


class TieRecord(NamedTuple):
    """Seen from one of its two rows."""

    other_row: int
    is_source: bool
    mine_departs: bool
    other_departs: bool
    least: int
    most: int
    same_stock: bool


class ClaimRule:
    """An entry of `ResourceTable.claims`."""

    resource: int
    span: int
    category_row: int
    names_tracks: bool
    claimed_tracks: int
    claimed_tracks_end: int


class ResourceRecord:
    matrix_start: int
    matrix_size: int
    separates: bool
    reach: int
    stretch: float
    exempts_own_stock: bool
    closures: int
    closures_end: int
    first_slot: int


class Gaps(NamedTuple):
    start_to_start: int
    end_to_end: int
    end_to_start: int


class ClosureRecord(NamedTuple):
    track: int
    start: int
    end: int


class TrainRecord:
    service: int
    first_row: int
    row_count: int
    offset: int
    """How much later than its service's first train it is meant to run."""
    exemptions: int
    worth_kept: float
    """Its score KEPT if it runs as in the start; 0 if it has no path there."""
    placed: bool
    may_conflict: bool
    is_culprit: bool
    journalled: bool
    was_placed: bool


class RowRecord:
    """One call of one train."""

    train: int
    call: int
    location: int
    stock: int
    earliest_arr: int
    earliest_dep: int
    ties: int
    ties_end: int
    claims: int
    """Its stay is the first, and the claims of its leg follow."""
    claims_end: int


class Visit:
    """What a timetable plans for one row."""

    arr: Int32
    dep: Int32
    track: Int32
    link: Int32
    stop: bool
    runs: bool


Schedule = RecordArray[Visit]
"""A timetable: a visit for every row."""


class ClaimRecord:
    """A claim of a placed train."""

    is_made: bool
    is_counted: bool
    """Its conflicts are part of the total."""
    holds: bool
    """It keeps other trains off. A stay does not if the train whose stock it takes over holds the track for it."""
    rule: Int32
    resource: Int32
    category: Int32
    row: Int32
    train: Int32
    track: Int32
    days: Int32
    stretch: Int32
    start: int
    end: int


class ClaimSlot:
    """A resource keeps its claims in slots, sorted by their start within the cycle."""

    start: int
    claim: int


class Usage:
    """The present state of a resource."""

    slots_taken: int
    longest_claim: int
    penalty: float
    """How many times a second of conflict counts here. In eighths, so that sums stay exact."""
    has_conflict: bool


class Neighbour:
    """A claim that comes close to one of the copies of a train."""

    claim: int
    copy: int
    lag: int
    """Whole cycles to add to its times."""
    later: int
    """What to add to its times for the first copy to see it as that copy does."""


class ForbiddenInterval:
    """To avoid it, a use starts and ends by the first two times, or not before the second two."""

    start_by: int
    end_by: int
    start_from: int
    end_from: int
    price: float
    track: Int32
    train: Int32
    """NONE for a closure."""
    stretches: bool
    is_buffer: bool
    """Room that is wished for. Entering it is no conflict."""


class OvertakingStay:
    """Another train's stay between the same two links."""

    arr: int
    dep: int
    copy: int
    at_its_limit: bool


class Layer:
    """The nodes of one call that are in play in a search, and what the search leans to there."""

    arr_low: int
    arr_high: int
    dep_low: int
    dep_high: int
    turn: int
    """Leaving before this time costs `SearchParams.out_of_turn_price`."""
    drift: float
    """The cost of each second of stay; at the origin, of each second later."""


class Predecessor:
    """A node that the walk back may go to next, with the link or the track of the edge."""

    cost: float
    label: int
    node: int
    option: int
    track: int
    link: int


class TrainRange:
    first: int
    copies: int


class SearchParams:
    """What a caller asks of the path search."""

    price: float
    """Of a second of conflict."""
    may_push: bool
    """Other trains will be lifted out of the way, each at a price drawn from `push_seed`."""
    push_seed: int
    clearance: int
    """Seconds that all pairs must keep on top of their separations."""
    buffer: int
    """Seconds that they should keep, at `buffer_price` for each that they lack."""
    buffer_price: float
    max_shift: int
    """How far from its last path a train may go."""
    out_of_turn_price: float
    noise: float
    """The most that the search leans at random for each second, so that equal paths take turns."""
    drift: float
    """The cost of each second later."""
    journey_price: float
    depart_from: int
    arrive_by: int
    """These three hold a train to its longest journey."""
    is_ant: bool
    """The walk back draws each step, by pheromone to the power `alpha` and by cost to the power `beta`."""
    alpha: float
    beta: float


class AnnealingParams:
    temperature: float
    conflict_price: float
    allows_conflicts: bool
    max_optional: float
    """The cap on the score TRAINS."""
    single_share: float
    """Of the moves: those that take a group's trains one by one, that keep them nearby, and that push others aside."""
    nearby_share: float
    push_share: float
    mean_lifted: float
    mean_pushes: float


class Counters:
    random_state: int
    culprits: int
    journal: int
    queue: int
    """These three are the lengths of the lists of those names."""
    worst_shortfall: int
    crowded_row: int
    """The row whose neighbours were too many to list."""

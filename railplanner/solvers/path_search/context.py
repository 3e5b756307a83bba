"""The one argument that every kernel takes."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from railplanner.rules.rulebook import Floats, Ints
from railplanner.solvers.path_search import records
from railplanner.solvers.path_search.record_arrays import RecordArray
from railplanner.solvers.path_search.records import Schedule


class TooCrowded(Exception):
    """A train has more neighbours at one place than a context can list."""


class Layout(NamedTuple):
    """The problem. Threads share it, and no kernel writes to it."""

    services: RecordArray[records.ServiceRecord]
    calls: RecordArray[records.CallRecord]
    options: RecordArray[records.CallOption]
    tracks: Ints
    ways: RecordArray[records.WayRecord]
    rows: RecordArray[records.RowRecord]
    ties: RecordArray[records.TieRecord]
    losses: Floats
    extra_run: Ints
    """By track and train type. The last row serves the track NONE."""
    start: Schedule
    cycle: int
    """FAR where there is none."""
    limits_overtaking: bool


class Rules(NamedTuple):
    """`ResourceTable` in the kernels' form, with the closures. Shared like the layout."""

    resources: RecordArray[records.ResourceRecord]
    claim_rules: RecordArray[records.ClaimRule]
    first_stay_rule: int
    claimed_tracks: Ints
    categories: NDArray[np.int32]
    matrix: Ints
    gaps: RecordArray[records.Gaps]
    closures: RecordArray[records.ClosureRecord]


class Context(NamedTuple):
    """One thread's timetable under construction, with its settings and its scratch space."""

    layout: Layout
    rules: Rules

    trains: RecordArray[records.TrainRecord]
    visits: Schedule
    claims: RecordArray[records.ClaimRecord]
    slots: RecordArray[records.ClaimSlot]
    usage: RecordArray[records.Usage]
    scores: Floats
    """A row for each train."""
    totals: Floats

    search: records.SearchParams
    annealing: records.AnnealingParams
    counters: records.Counters
    weights: Floats

    neighbours: RecordArray[records.Neighbour]
    intervals: RecordArray[records.ForbiddenInterval]
    stays: RecordArray[records.OvertakingStay]
    culprits: Ints
    """The trains met by those placed since `clear_culprits`."""

    layers: RecordArray[records.Layer]
    labels: Floats
    """The least cost of reaching each node of the graph being searched."""
    buffers: Floats
    """Three rows, each as long as two layers."""
    predecessors: RecordArray[records.Predecessor]
    path: Schedule
    """One train's visits: what a search has found, or what is about to be placed."""
    trails: NDArray[np.float32]
    """The pheromone on each node. Very large projects share entries."""

    journal: Ints
    """The trains that the present move has touched."""
    visits_before: Schedule
    totals_before: Floats
    queue: RecordArray[records.TrainRange]
    """The trains that wait for a path in the present move."""
    candidates: Ints
    """The services from which a move may begin."""
    ideals: Floats
    """For each service, the cost of one train with the railway to itself."""
    ranking: Floats
    """Rows of weights on the totals, most important first, that say which timetable is the best."""
    guarded: Floats
    """Rows of weights on the totals, none of which a move may raise."""
    best: Schedule
    best_totals: Floats

"""One thread's timetable with all the space that the kernels need to change it."""

from typing import NamedTuple

import numpy as np

from railplanner.model.stop_criteria import Abandoned, Stop, in_slices
from railplanner.solvers.path_search import annealing_moves, path_relinking, placement, records
from railplanner.solvers.path_search.insertion import LAST_RESORT, UNPLACED_PRICE, Journal
from railplanner.solvers.path_search.move_selection import Memory
from railplanner.solvers.path_search.records import FAR, Array, Graph, Layout, State, Work

NOISE = 0.01
"""How much a search leans at random, for each second, so that equal paths take turns."""
_MOST_NEIGHBOURS = 100_000
_QUEUE = 64
_LARGEST_GRAFT = 200
_LARGE_MOVES = {"ruin": 1.5, "ejecting": 0.75, "chain": 3.0, "nearby": 0.3}
_SMALL_MOVES = {"ruin": 0.5, "ejecting": 0.15, "chain": 2.0, "nearby": 0.7}


class Survey(NamedTuple):
    """Each service with the railway to itself."""

    routable: Array
    scores: Array
    """Of one train on its best path."""
    schedule: Array


class Router:
    def __init__(self, layout: Layout, empty: State, seed: int) -> None:
        self.layout, self.state = layout, State(*(array.copy() for array in empty))
        calls, trains = layout.calls, len(empty.trains)
        neighbours = min(_MOST_NEIGHBOURS, 1000 + 20 * trains * int(layout.services["count"].max(initial=1)))
        self.work = Work(
            dials=np.zeros(1, records.DIALS),
            weights=np.zeros(records.SCORE_COUNT),
            near=np.zeros(neighbours, records.NEAR),
            blocks=np.zeros(2 * neighbours, records.BLOCK),
            culprits=np.zeros(min(trains, 500) + 1, np.int64),
            tolls=np.ones(len(layout.resources)),
            strain=np.zeros(len(layout.resources), np.int64),
        )
        self.dials = self.work.dials[0]
        self.dials["random"] = np.random.default_rng(seed).integers(1 << 62)
        self.dials["conflict_price"], self.dials["max_optional"] = LAST_RESORT, FAR
        self.dials["noise"], self.dials["lowest_price"], self.dials["price_range"] = NOISE, 0.3, 5.0
        self.set_moves(small=False)
        nodes, variants = calls["arr_count"] + calls["dep_count"], calls["variants_end"] - calls["variants"]
        widest = int(nodes.max(initial=0))
        self.graph = Graph(
            marks=np.zeros(int(empty.trains["rows"].max(initial=0)), records.MARK),
            labels=np.zeros(int((calls["labels"] + nodes * variants).max(initial=0))),
            buffers=np.zeros((3, 2 * widest + 8)),
            choices=np.zeros(int((nodes * variants).max(initial=0)) * 2 + 8, records.CHOICE),
            trails=np.zeros(0, np.float32),
        )
        self.graph.marks["floor"] = -FAR
        self.journal = Journal(np.zeros(trains, np.int64), self.blank_schedule(), np.zeros_like(empty.totals))
        self.movable = np.flatnonzero(layout.services["is_open"])
        self.memory = Memory(
            queue=np.zeros(_QUEUE, np.int64),
            candidates=self.movable,
            ideals=np.zeros(len(layout.services)),
            ranking=np.zeros((0, len(empty.totals))),
            best_totals=np.zeros_like(empty.totals),
            best=self.blank_schedule(),
        )
        self._costs = np.zeros((len(layout.services), 2))
        self.forget_best()

    @property
    def parts(self) -> tuple[Layout, State, Work, Graph, Journal]:
        """The leading arguments of the kernels."""
        return self.layout, self.state, self.work, self.graph, self.journal

    @property
    def totals(self) -> Array:
        return self.state.totals

    @property
    def is_conflict_free(self) -> bool:
        return is_conflict_free(self.state.totals)

    def blank_schedule(self) -> Array:
        return np.full((len(self.state.rows), 5), -1, np.int32)

    def load(self, schedule: Array) -> None:
        placement.load(self.layout, self.state, self.work, schedule)

    def schedule(self) -> Array:
        rows = self.state.rows
        schedule = np.column_stack([rows[name] for name in ("arr", "dep", "stop", "track", "link")]).astype(np.int32)
        schedule[self.state.trains["placed"][rows["train"]] == 0, records.STOP] = -1
        return schedule

    def unplaced(self) -> Array:
        """The services that may move and lack a train."""
        trains = self.state.trains
        return np.intersect1d(self.movable, trains["service"][trains["placed"] == 0])

    def insert(self, services: Array) -> None:
        annealing_moves.insert_all(*self.parts, services, self._costs, True)

    def fits(self, service: int) -> bool:
        """Whether that unplaced service has a path free of conflict."""
        annealing_moves.insert_all(*self.parts, np.array([service]), self._costs, False)
        return bool(self._costs[service, 0] < UNPLACED_PRICE and self._costs[service, 1] <= 0)

    def graft(self, donor: Array, services: Array) -> None:
        path_relinking.graft(self.layout, self.state, self.work, self.journal, donor, services, _LARGEST_GRAFT)

    def survey(self, stop: Stop | None) -> Survey:
        """Route each service as if it had the railway to itself. Raises Abandoned if time runs out."""
        self.load(self.blank_schedule())
        self._costs[:], self.dials["noise"], self.dials["drift"] = UNPLACED_PRICE, 0, 0
        done = 0
        for part in in_slices(len(self.movable), stop):
            annealing_moves.insert_all(*self.parts, self.movable[part], self._costs, False)
            done = part.stop
        if done < len(self.movable):
            raise Abandoned
        self.dials["noise"], routable = NOISE, self._costs[:, 0] < UNPLACED_PRICE
        schedule, rows = self.schedule(), self.state.rows
        schedule[:, records.STOP] = np.where(routable[rows["service"]], rows["stop"], -1)
        return Survey(routable, self.state.scores[self.layout.services["train"]], schedule)

    def aim(self, weights: Array, ranking: Array, scores_alone: Array) -> None:
        """Set what to optimise and what counts as the best."""
        self.work.weights[:] = weights
        self.memory = self.memory._replace(ideals=scores_alone @ weights, ranking=ranking)
        self.forget_best()

    def set_moves(self, *, small: bool) -> None:
        for name, value in (_SMALL_MOVES if small else _LARGE_MOVES).items():
            self.dials[name] = value

    def forget_best(self) -> None:
        self.memory.best_totals[records.UNPLACED] = FAR

    def anneal(self, moves: int) -> None:
        annealing_moves.anneal(*self.parts, self.memory, moves)


def is_conflict_free(totals: Array) -> bool:
    return bool(totals[records.CONFLICT] <= 0 and totals[records.UNPLACED] <= 0)

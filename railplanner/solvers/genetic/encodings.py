"""The two published chromosomes with their operators."""

from itertools import pairwise
from typing import Protocol, TypeVar

import numpy as np

from railplanner.model.plan import Plan
from railplanner.rules.rulebook import Ints
from railplanner.solvers.genetic.decoders import decode_orders, decode_vector
from railplanner.solvers.path_search.instance import Instance
from railplanner.solvers.path_search.record_arrays import mixed
from railplanner.solvers.path_search.records import Schedule
from railplanner.solvers.path_search.router import Router

_MOST_CUTS = 6
# In seconds of travel time: what leaving out of turn costs on a section, and what leaving a second later does.
_OUT_OF_TURN = 300.0
_EARLINESS = 0.02


Genes = TypeVar("Genes")


class Encoding(Protocol[Genes]):
    def genes_of(self, schedule: Schedule) -> Genes: ...

    def cross(self, mother: Genes, father: Genes, random: np.random.Generator) -> Genes: ...

    def express(self, router: Router, genes: Genes, mutation: float, random: np.random.Generator) -> None:
        """Mutate, and leave the timetable in the router."""


def fitting_encoding(plan: Plan) -> str:
    """Orders suit a one-way line on which every train must run: there they all but fix the timetable."""
    sections = {section for service in plan.services for section in pairwise(service.route)}
    is_line = len({here for here, _ in sections}) == len(sections) == len({there for _, there in sections})
    plain = all(service.status != "optional" and service.count == 1 for service in plan.services)
    return "orders" if is_line and plain and not any(section[::-1] in sections for section in sections) else "vector"


def _must_run_first(router: Router, services: Ints) -> Ints:
    return services[np.argsort(router.layout.services["may_be_dropped"][services], kind="stable")]


class VectorEncoding:
    """After Arenas et al.: for each train whether it runs, its times and its tracks, in one integer vector."""

    def __init__(self, instance: Instance) -> None:
        self._held = instance.held_schedule
        # Services stand in order of time, so that a cut parts few that have to do with each other.
        self._position = instance.layout.services["earliest"].argsort().argsort()[instance.service_of_row]
        self._services = len(instance.layout.services)

    def genes_of(self, schedule: Schedule) -> Schedule:
        return schedule

    def cross(self, mother: Schedule, father: Schedule, random: np.random.Generator) -> Schedule:
        cuts = random.integers(self._services + 1, size=1 if random.random() < 0.5 else random.integers(2, _MOST_CUTS))
        from_father = np.searchsorted(np.sort(cuts), self._position, side="right") % 2 == 1
        return mixed(from_father, father, mother)

    def express(self, router: Router, genes: Schedule, mutation: float, random: np.random.Generator) -> None:
        router.load(self._held)
        router.run(decode_vector, genes, _must_run_first(router, random.permutation(router.movable)), mutation)


class OrderEncoding:
    """After Chen and Li: the order of the trains on each section. A group counts as its first train."""

    def __init__(self, instance: Instance) -> None:
        layout, rows, self._service = instance.layout, instance.layout.rows, instance.service_of_row
        services, calls = layout.services[self._service], layout.calls[rows["call"]]
        legs = services["is_open"] & (services["first_train"] == rows["train"]) & (calls["ways_end"] > calls["ways"])
        self._rows = np.flatnonzero(legs)
        ends = rows["location"][self._rows] * len(instance.plan.locations) + rows["location"][self._rows + 1]
        _, self._section, sizes = np.unique(ends, return_inverse=True, return_counts=True)
        self._bounds = np.concatenate([[0], np.cumsum(sizes)])
        self._held = instance.held_schedule
        self._middle = (calls["dep_first"] + calls["dep_count"] * services["grid"] // 2)[self._rows]

    def genes_of(self, schedule: Schedule) -> Ints:
        departures = np.where(schedule["runs"][self._rows], schedule["dep"][self._rows], self._middle)
        return self._rows[np.lexsort((departures, self._section))]

    def cross(self, mother: Ints, father: Ints, random: np.random.Generator) -> Ints:
        """Order crossover: a stretch of the mother's order stays in place, and the father's fills the rest."""
        start, end = np.sort(random.random(2))
        first, size = (
            np.repeat(values, np.diff(self._bounds)) for values in (self._bounds[:-1], np.diff(self._bounds))
        )
        share = (np.arange(len(mother)) - first) / size
        kept = (start <= share) & (share < end)
        child = mother.copy()
        child[~kept] = father[~np.isin(father, mother[kept])]
        return child

    def express(self, router: Router, genes: Ints, mutation: float, random: np.random.Generator) -> None:
        sizes = np.diff(self._bounds)
        genes, first = genes.copy(), np.repeat(self._bounds[:-1], sizes)
        size = np.repeat(sizes, sizes)
        # A swap between trains hours apart could never be obeyed, so neighbours swap.
        for index in np.flatnonzero((random.random(len(genes)) < mutation) & (np.arange(len(genes)) > first)):
            genes[index - 1], genes[index] = genes[index], genes[index - 1]
        spans = np.zeros((len(self._service), 2), np.int64)
        spans[genes] = np.column_stack([first, np.arange(len(genes))])
        count, share = len(router.layout.services), (np.arange(len(genes)) - first) / size
        turn = np.bincount(self._service[genes], share, count) / np.bincount(self._service[genes], None, count).clip(1)
        router.load(self._held)
        router.search.drift, router.search.out_of_turn_price = _EARLINESS, _OUT_OF_TURN
        router.run(
            decode_orders, genes, spans, _must_run_first(router, router.movable[np.argsort(turn[router.movable])])
        )

"""The resources of a network as arrays, for the judge and the solvers alike."""

from collections.abc import Hashable, Iterable
from itertools import product
from typing import NamedTuple

import numpy as np

from railplanner.model.infrastructure import MODES, Closure
from railplanner.model.memo import by_identity
from railplanner.rules.resources import KINDS, Claim, Claimant, Resource, Separation, Span
from railplanner.rules.rulebook import UNLIMITED, Flags, Ints, Network, ints

NO_GAP = -UNLIMITED
"""Stands for a gap that a separation does not ask for."""


class _Matrix(NamedTuple):
    start: int
    size: int
    category_rows: dict[Hashable, int]
    """By role."""
    reach: int


class ResourceTable:
    """A claimant is a role and a *kind*, 4 × type + modes. Those that a resource treats alike form one *category*.

    So a resource's matrix of separations grows with its exceptions, and not with the train types of the plan.
    """

    def __init__(self, network: Network) -> None:
        self._network = network
        self.listed: list[Resource] = [resource for kind in KINDS for resource in kind(network.plan)]
        self._separations: dict[tuple[int, ...], int] = {(0, NO_GAP, NO_GAP, NO_GAP): 0}
        self._category_rows: dict[bytes, int] = {}
        self._cells: list[Ints] = []
        self._cell_count = 0
        self._matrices: dict[object, _Matrix] = {}
        matrices = [self._matrix_of(resource) for resource in self.listed]
        self.matrix_start, self.matrix_size, self.reach = (
            ints([(matrix.start, matrix.size, matrix.reach) for matrix in matrices]).reshape(-1, 3).T.copy()
        )
        """By resource. `reach` is its longest gap, stretch aside."""
        self.stretch = np.array([resource.stretch for resource in self.listed], float)
        self.exempts_own_stock = np.array([resource.exempts_own_stock for resource in self.listed], bool)
        self.matrix = np.concatenate([ints([]), *self._cells])
        """Separations, at a resource's start + the leader's category × its size + the follower's."""
        self.rule, *gaps = ints(list(self._separations)).T
        self.gaps = ints(gaps)
        """By separation: a row each for start to start, end to end, and end to start. Separation 0 asks for none."""
        shape = len(self._category_rows), 4 * len(network.type_index)
        self.categories = np.frombuffer(b"".join(self._category_rows), np.int32).reshape(shape).copy()
        """By a claim's `category_row`, and kind."""
        self._index_claims(matrices)

    def _index_claims(self, matrices: list[_Matrix]) -> None:
        """Claims are numbered by way, 2 × link + backward, with the link's own first. The stays follow, by location."""
        network, ways = self._network, 2 * len(self._network.link_index)

        def way_of(claim: Claim) -> int:
            return ways if claim.link is None else 2 * network.link_index[claim.link] + (claim.direction == "backward")

        made = [(way_of(claim), index, claim) for index, each in enumerate(self.listed) for claim in each.claims]
        made.sort(key=lambda entry: entry[0])
        self.claims = [claim for _, _, claim in made]
        rows = [(way, index, claim.span, matrices[index].category_rows[claim.role]) for way, index, claim in made]
        way, self.resource, self.span, self.category_row = ints(rows).reshape(-1, 4).T.copy()
        self.first_claim: Ints = np.searchsorted(way, np.arange(ways + 1))
        """By way, and one past the last."""
        self.first_stay = int(self.first_claim[-1])
        self.names_tracks = np.array([claim.tracks is not None for claim in self.claims], bool)
        self.claimed_tracks = ints(
            [(index, track) for index in np.flatnonzero(self.names_tracks).tolist() for track in self._tracks_of(index)]
        ).reshape(-1, 2)
        """Each claim that names tracks, with each of these."""

    def _tracks_of(self, index: int) -> list[int]:
        claim = self.claims[index]
        link = self._network.plan.link_by_id[claim.link or ""]
        at_far_end = (claim.span is Span.ARRIVAL) == (claim.direction == "forward")
        location = link.to_location if at_far_end else link.from_location
        return [self._network.track_index[location, track] for track in claim.tracks or ()]

    def claims_by(self, link: int, backward: bool) -> range:
        return range(*self.first_claim[2 * link + backward :][:2].tolist())

    def is_made_on(self, claim: Ints, track: Ints) -> Flags:
        width = len(self._network.extra_run)
        made: Flags = np.isin(claim * width + track, self.claimed_tracks @ (width, 1)) | ~self.names_tracks[claim]
        return made

    def lane_of_track(self, track: Ints) -> Ints:
        """Claims meet only within a lane. Each station track is one, and so is every other resource."""
        return len(self.listed) + track

    def between(self, resource: Ints, lead: Ints, follow: Ints) -> Ints:
        """The separation of each pair of categories."""
        return self.matrix.take(self.matrix_start[resource] + lead * self.matrix_size[resource] + follow)

    def closed_by(self, closures: Iterable[Closure]) -> Ints:
        """A row for each closure: its resource, its track or -1 for all, its start and its end."""
        network = self._network
        rows = [
            (
                network.link_index[closure.link]
                if closure.link
                else len(network.link_index) + network.location_index[closure.location or ""],
                network.track_index.get((closure.location or "", closure.track or ""), -1),
                closure.start,
                closure.end,
            )
            for closure in closures
        ]
        return ints(rows).reshape(-1, 4)

    def _matrix_of(self, resource: Resource) -> _Matrix:
        """Resources with the same separations share one."""
        key = (tuple([claim.role for claim in resource.claims]), resource.separations)
        if key not in self._matrices:
            self._matrices[key] = self._new_matrix(*key)
        return self._matrices[key]

    def _new_matrix(self, roles: tuple[Hashable, ...], separations: tuple[Separation, ...]) -> _Matrix:
        types = self._network.type_index
        sides = list(dict.fromkeys(side for each in separations for side in (each.lead, each.follow)))
        named = [None, *dict.fromkeys(side.type for side in sides if side.type)]
        # One candidate for each role, named type and modes; None stands for all other types.
        category_of: dict[frozenset[Claimant], int] = {}
        known, candidates = set(sides), []
        for role, name, modes in product(roles, named, MODES):
            matches = known.intersection(product((role, None), (name, None), (modes, None)))
            candidates.append(category_of.setdefault(frozenset(map(Claimant._make, matches)), len(category_of)))
        members: dict[Claimant, list[int]] = {side: [] for side in sides}
        for matched, category in category_of.items():
            for side in matched:
                members[side].append(category)
        cells = np.zeros((len(category_of), len(category_of)), np.int64)
        reach = 0
        for each in reversed(separations):
            gaps = [NO_GAP if gap is None else gap for gap in (each.start_to_start, each.end_to_end, each.end_to_start)]
            index = self._separations.setdefault((each.rule.code, *gaps), len(self._separations))
            cells[ints(members[each.lead])[:, None], ints(members[each.follow])] = index
            reach = max(reach, *gaps)
        stands_for = np.zeros(len(types), np.int64)
        stands_for[[types[name] for name in named if name]] = range(1, len(named))
        by_role = np.array(candidates, np.int32).reshape(len(roles), len(named), 4)[:, stands_for]
        rows = [self._category_rows.setdefault(row.tobytes(), len(self._category_rows)) for row in by_role]
        self._cells.append(cells.ravel())
        self._cell_count += cells.size
        return _Matrix(self._cell_count - cells.size, len(cells), dict(zip(roles, rows, strict=True)), reach)


@by_identity(2)
def resource_table(network: Network) -> ResourceTable:
    return ResourceTable(network)

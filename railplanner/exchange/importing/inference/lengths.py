"""The length of each section: as stated, else as the crow flies, else from the running times."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from itertools import pairwise
from statistics import median

from railplanner.exchange.importing.inference.network import InferredNetwork
from railplanner.exchange.importing.source import ImportReport, Pair, Trip, pair_of
from railplanner.model.clock import HOUR
from railplanner.model.grouping import grouped
from railplanner.rules.breach_messages import counted

ASSUMED_KMH = 60
_UNKNOWN_KM = 5.0
_SHORTEST_KM = 0.01
_ROUNDS = 6


def section_lengths(network: InferredNetwork, trips: Sequence[Trip], report: ImportReport) -> dict[Pair, float]:
    sections = network.sections
    known = {pair: km for pair, hop in sections.items() if (km := hop.km or hop.crow_km) is not None}
    if straight := sum(not sections[pair].km for pair in known):
        report.assumed.append(f"The length of {counted(straight, 'section')} is the straight line between the ends.")
    if unknown := [pair for pair in sections if pair not in known]:
        known |= _from_times(unknown, known, trips)
        report.assumed.append(
            f"The source gives no length for {counted(len(unknown), 'section')}; "
            f"each is as long as its running time at {ASSUMED_KMH} km/h."
        )
    return {pair: max(round(km, 3), _SHORTEST_KM) for pair, km in known.items()}


def _from_times(unknown: list[Pair], known: dict[Pair, float], trips: Sequence[Trip]) -> dict[Pair, float]:
    """Trains are timed at different places, so sharing each timed stretch out again and again settles the parts."""
    wanted = set(unknown)
    timed = (stretch for trip in trips for stretch in _timed_stretches(trip))
    stretches = grouped((pairs, seconds) for pairs, seconds in timed if not wanted.isdisjoint(pairs))
    lengths = known | dict.fromkeys(unknown, 1.0)
    for _ in range(_ROUNDS):
        shares: dict[Pair, list[float]] = defaultdict(list)
        for pairs, times in stretches.items():
            scale = median(times) * ASSUMED_KMH / HOUR / sum(max(lengths[pair], _SHORTEST_KM) for pair in pairs)
            for pair in wanted.intersection(pairs):
                shares[pair].append(max(lengths[pair] * scale, 0.1))
        lengths |= {pair: median(values) for pair, values in shares.items()}
    usual = median([lengths[pair] for pair in (*known, *shares)] or [_UNKNOWN_KM])
    return {pair: round(lengths[pair] if pair in shares else usual, 1) for pair in unknown}


def _timed_stretches(trip: Trip) -> Iterator[tuple[tuple[Pair, ...], int]]:
    timed = [(index, times) for index, point in enumerate(trip.points) if (times := point.times)]
    for (first, leaves), (last, arrives) in pairwise(timed):
        yield tuple(pair_of(a.at, b.at) for a, b in pairwise(trip.points[first : last + 1])), arrives[0] - leaves[-1]

"""Lays a problem out as the arrays of `records`."""

from collections.abc import Collection

import numpy as np

from railplanner.model.timetable import TrainId
from railplanner.rules.call_table import spans
from railplanner.rules.rulebook import Rulebook, ints, rulebook_for
from railplanner.solvers.path_search import records
from railplanner.solvers.path_search.records import FAR, Array, Layout, State
from railplanner.solvers.path_search.resource_tables import ranges_of, resource_tables
from railplanner.solvers.path_search.service_tables import ServiceTables, record_table


def lay_out(described: ServiceTables, held: Collection[TrainId]) -> tuple[Layout, State]:
    """The layout, and an empty state to copy."""
    plan, book = described.plan, rulebook_for(described.plan)
    services, calls = record_table(records.SERVICE, described.services), record_table(records.CALL, described.calls)
    ways = record_table(records.WAY, described.ways)
    trains, rows = _trains_and_rows(book, held, services, calls)
    resources, headways, closures, slots = resource_tables(plan, rows, calls, ways)
    layout = Layout(
        services=services,
        calls=calls,
        variants=record_table(records.VARIANT, described.variants),
        tracks=ints(described.tracks),
        ways=ways,
        resources=resources,
        headways=headways,
        closures=closures,
        ties=_ties(book, services, trains, rows),
        # The extra last row serves the track -1 of a location with unlimited room.
        extra_run=np.vstack([book.network.extra_run, np.zeros(len(plan.train_types), np.int64)]),
        losses=np.array(described.losses, dtype=float),
        link_count=len(plan.links),
        kinds=4 * len(plan.train_types),
        cycle=plan.cycle or FAR,
    )
    usage, scores = np.zeros((len(resources), 2), np.int64), np.zeros((len(trains), records.SCORE_COUNT))
    return layout, State(trains, rows, np.zeros(slots, records.SLOT), usage, scores, np.zeros(records.UNPLACED + 1))


def _trains_and_rows(book: Rulebook, held: Collection[TrainId], services: Array, calls: Array) -> tuple[Array, Array]:
    trains = np.zeros(int(services["count"].sum()), records.TRAIN)
    trains["service"] = of = np.repeat(np.arange(len(services)), services["count"])
    trains["rows"] = length = (services["calls_end"] - services["calls"])[of]
    trains["row"] = np.cumsum(length) - length
    trains["offset"] = (np.arange(len(trains)) - services["train"][of]) * services["period"][of]
    trains["flags"] = records.FIXED * book.fixed[of]
    held = [services["train"][book.service_index[train.service]] + train.number - 1 for train in held]
    trains["flags"][ints(held)] |= records.HELD
    rows = np.zeros(int(length.sum()), records.ROW)
    rows["train"] = np.repeat(np.arange(len(trains)), length)
    rows["service"] = of[rows["train"]]
    rows["call"] = spans(services["calls"][of], length)
    rows["location"] = calls["location"][rows["call"]]
    return trains, rows


def _ties(book: Rulebook, services: Array, trains: Array, rows: Array) -> Array:
    ends = []
    for tie in book.plan.ties:
        sides = [(book.service_index[end.service], end) for end in (tie.source, tie.target)]
        for numbers in tie.pairs(*(int(services["count"][index]) for index, _ in sides)):
            pair = [
                int(trains["row"][services["train"][index] + number - 1]) + book.routes[index].index(end.at)
                for (index, end), number in zip(sides, numbers, strict=True)
            ]
            departs = [end.event == "dep" for _, end in sides]
            for mine, other in ((0, 1), (1, 0)):
                record = (pair[other], mine == 0, departs[mine], departs[other], tie.min, tie.max, tie.same_stock)
                ends.append((pair[mine], record))
    ends.sort()
    rows["ties"], rows["ties_end"] = ranges_of([row for row, _ in ends], len(rows))
    return np.array([record for _, record in ends], records.TIE)

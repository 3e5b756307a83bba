"""Lays a problem out as a context for the kernels."""

from collections.abc import Collection, Mapping

import numpy as np

from railplanner.model.timetable import TrainId
from railplanner.rules.call_table import spans
from railplanner.rules.resource_table import resource_table
from railplanner.rules.rulebook import Ints, Rulebook, ints, rulebook_for
from railplanner.solvers.envelope import Envelope
from railplanner.solvers.path_search import records
from railplanner.solvers.path_search.context import Context, Layout
from railplanner.solvers.path_search.record_arrays import RecordArray, blank_record, blank_table, table_of
from railplanner.solvers.path_search.records import (
    FAR,
    SCORE_COUNT,
    TOTAL_COUNT,
    RowRecord,
    TieRecord,
    TrainRecord,
    Visit,
)
from railplanner.solvers.path_search.resource_records import ranges_of, rules_of
from railplanner.solvers.path_search.service_records import ServiceRecords

MOST_NEIGHBOURS = 400_000
"""Of one service's trains at one place. A path search among more would take hours."""
_LARGEST_MOVE = 64


class Blueprint:
    """What all threads share, and the sizes of what each has for itself."""

    def __init__(self, described: ServiceRecords, held: Collection[TrainId], envelopes: Mapping[str, Envelope]) -> None:
        self.plan = plan = described.plan
        self._book = book = rulebook_for(plan)
        self.trains = _trains(book, held)
        self._first_train: list[int] = (np.cumsum(book.count) - book.count).tolist()
        calls, ways = table_of(records.CallRecord, described.calls), table_of(records.WayRecord, described.ways)
        rows = self._rows(envelopes)
        rows["location"] = calls["location"][rows["call"]]
        way_count = (calls["ways_end"] - calls["ways"])[rows["call"]]
        taken = ways[spans(calls["ways"][rows["call"]], way_count)]
        rule_count, room = taken["claim_rules_end"] - taken["claim_rules"], np.zeros(len(rows), np.int64)
        np.maximum.at(room, np.repeat(np.arange(len(rows)), way_count), rule_count)
        rows["claims_end"] = np.cumsum(1 + room)
        rows["claims"] = rows["claims_end"] - 1 - room
        stays = resource_table(book.network).first_stay + rows["location"]
        possible_claims = np.concatenate([spans(taken["claim_rules"], rule_count), stays])
        self._slot_count, self.rules = len(possible_claims), rules_of(plan, possible_claims)
        self.layout = Layout(
            services=table_of(records.ServiceRecord, described.services),
            calls=calls,
            options=table_of(records.CallOption, described.options),
            tracks=ints(described.tracks),
            ways=ways,
            rows=rows,
            ties=self._ties(rows),
            losses=np.array(described.losses, dtype=float),
            extra_run=np.vstack([book.network.extra_run, np.zeros(len(plan.train_types), np.int64)]),
            start=blank_table(Visit, len(rows)),
            cycle=plan.cycle or FAR,
            limits_overtaking=any(train_type.max_overtaken is not None for train_type in plan.train_types),
        )

    def train_number(self, train: TrainId) -> int:
        return self._first_train[self._book.service_index[train.service]] + train.number - 1

    def first_row(self, train: TrainId) -> int:
        return int(self.trains["first_row"][self.train_number(train)])

    def _rows(self, envelopes: Mapping[str, Envelope]) -> RecordArray[RowRecord]:
        book, length = self._book, self.trains["row_count"]
        rows = blank_table(RowRecord, int(length.sum()))
        rows["train"] = np.repeat(np.arange(len(length)), length)
        rows["call"] = spans(book.first_call[self.trains["service"]], length)
        rows["stock"], rows["earliest_arr"], rows["earliest_dep"] = np.arange(len(rows)), -FAR, -FAR
        for (train, call), number in book.shared_stock.items():
            rows["stock"][self.first_row(train) + call] = len(rows) + number
        for name, envelope in envelopes.items():
            for number, times in envelope.published.items():
                mine = rows[self.first_row(TrainId(name, number)) :][: len(times) // 2]
                mine["earliest_arr"], mine["earliest_dep"] = times[::2], times[1::2]
        return rows

    def _ties(self, rows: RecordArray[RowRecord]) -> RecordArray[TieRecord]:
        plan, ends = self._book.plan, []
        for tie in plan.ties:
            sides = [(plan.service_by_id[end.service], end) for end in (tie.source, tie.target)]
            departs = [end.event == "dep" for _, end in sides]
            for numbers in tie.pairs(*(service.count for service, _ in sides)):
                pair = [
                    self.first_row(TrainId(service.id, number)) + service.route.index(end.at)
                    for (service, end), number in zip(sides, numbers, strict=True)
                ]
                for me, other in ((0, 1), (1, 0)):
                    record = TieRecord(
                        pair[other], me == 0, departs[me], departs[other], tie.min, tie.max, tie.same_stock
                    )
                    ends.append((pair[me], record))
        ends.sort()
        rows["ties"], rows["ties_end"] = ranges_of(ints([row for row, _ in ends]), len(rows))
        return table_of(TieRecord, [record for _, record in ends])

    def new_context(self) -> Context:
        """With no train placed, and all parameters at zero."""
        calls, rows, trains = self.layout.calls, self.layout.rows, self.trains
        nodes = calls["arr_count"] + calls["dep_count"]
        labels, longest = nodes * (calls["options_end"] - calls["options"]), _most(trains["row_count"])
        claims = blank_table(records.ClaimRecord, _most(rows["claims_end"]))
        usage = blank_table(records.Usage, len(self.rules.resources))
        claims["train"] = np.repeat(rows["train"], rows["claims_end"] - rows["claims"])
        claims["days"], usage["penalty"] = self._book.days[trains["service"][claims["train"]]], 1
        return Context(
            layout=self.layout,
            rules=self.rules,
            trains=trains.copy(),
            visits=blank_table(Visit, len(rows)),
            claims=claims,
            slots=blank_table(records.ClaimSlot, self._slot_count),
            usage=usage,
            scores=np.zeros((len(trains), SCORE_COUNT)),
            totals=np.zeros(TOTAL_COUNT),
            search=blank_record(records.SearchParams),
            annealing=blank_record(records.AnnealingParams),
            counters=blank_record(records.Counters),
            weights=np.zeros(SCORE_COUNT),
            neighbours=blank_table(records.Neighbour, MOST_NEIGHBOURS),
            intervals=blank_table(records.ForbiddenInterval, 2 * MOST_NEIGHBOURS),
            stays=blank_table(records.OvertakingStay, MOST_NEIGHBOURS),
            culprits=np.zeros(len(trains), np.int64),
            layers=blank_table(records.Layer, longest),
            labels=np.zeros(_most(calls["first_label"] + labels)),
            buffers=np.zeros((3, 2 * _most(nodes) + 8)),
            predecessors=blank_table(records.Predecessor, _most(labels * (1 + calls["ways_end"] - calls["ways"]))),
            path=blank_table(Visit, longest),
            trails=np.zeros(0, np.float32),
            journal=np.zeros(len(trains), np.int64),
            visits_before=blank_table(Visit, len(rows)),
            totals_before=np.zeros(TOTAL_COUNT),
            queue=blank_table(records.TrainRange, _LARGEST_MOVE),
            candidates=np.flatnonzero(self.layout.services["is_open"]),
            ideals=np.zeros(len(self.layout.services)),
            ranking=np.zeros((0, TOTAL_COUNT)),
            guarded=np.zeros((0, TOTAL_COUNT)),
            best=blank_table(Visit, len(rows)),
            best_totals=np.zeros(TOTAL_COUNT),
        )


def _most(values: Ints) -> int:
    return int(values.max(initial=0))


def _trains(book: Rulebook, held: Collection[TrainId]) -> RecordArray[TrainRecord]:
    trains, first_train = blank_table(TrainRecord, int(book.count.sum())), np.cumsum(book.count) - book.count
    trains["service"] = service = np.repeat(np.arange(len(book.count)), book.count)
    trains["row_count"] = length = book.call_count[service]
    trains["first_row"] = np.cumsum(length) - length
    trains["offset"] = (np.arange(len(trains)) - first_train[service]) * book.period[service]
    trains["exemptions"] = records.FIXED * book.fixed[service]
    numbers = [first_train[book.service_index[train.service]] + train.number - 1 for train in held]
    trains["exemptions"][ints(numbers)] |= records.HELD
    return trains

"""The capacity of platform tracks and throats, after section 3.6 of Chen and Li."""

import math
from dataclasses import dataclass
from enum import IntEnum
from typing import NamedTuple

import numpy as np

from railplanner.analysis.day_traffic import Traffic, groups_of, reversals, sides, train_spans
from railplanner.analysis.peaks import busiest, longest_break
from railplanner.analysis.throats import SIDES, groups_at
from railplanner.model.capacity import CapacityData, ComponentTimes, TurnoutGroup
from railplanner.model.clock import DAY, HOUR
from railplanner.model.infrastructure import Location
from railplanner.model.stop_criteria import until_stopped
from railplanner.rules.call_table import CallTable
from railplanner.rules.rulebook import Flags, Ints, ints


class StationVisit(IntEnum):
    ORIGINATING = 0
    TERMINATING = 1
    STOPPING = 2
    TURNING = 3
    PASSING = 4


@dataclass(frozen=True)
class Load:
    """On a station's platform tracks or on one turnout group, over the day or in the peak."""

    trains: float
    occupied: float
    usable: float
    """The seconds that may be occupied, once idle time and vacancy are set aside."""

    @property
    def utilisation(self) -> float:
        return self.occupied / self.usable if self.usable > 0 else math.inf if self.occupied else 0.0

    @property
    def capacity(self) -> float | None:
        """Trains of the same mix."""
        return self.trains / self.utilisation if self.occupied else None


@dataclass(frozen=True)
class StationElement:
    group: str | None
    """None for the platform tracks."""
    day: Load
    peak: Load
    peak_start: int

    @property
    def utilisation(self) -> float:
        return max(self.day.utilisation, self.peak.utilisation)


class _Movements(NamedTuple):
    """Through a station's throats, one for each arrival from the line and each departure onto it."""

    side: Ints
    link: Ints
    track: Ints
    start: Ints
    length: Ints


def visits(table: CallTable) -> Ints:
    """For each row. Two trains with the same stock make one turning visit, at the first; the second gets -1."""
    kind = np.select(
        [table.stop == 0, table.is_first, table.is_last, reversals(table)],
        [StationVisit.PASSING, StationVisit.ORIGINATING, StationVisit.TERMINATING, StationVisit.TURNING],
        StationVisit.STOPPING,
    )
    kind[table.tie_source[table.tie_same_stock]] = StationVisit.TURNING
    kind[table.tie_target[table.tie_same_stock]] = -1
    return kind


def track_occupations(times: ComponentTimes, kind: Ints, dwell: Ints) -> tuple[Ints, Ints]:
    """For each visit, how long before the planned arrival its track is taken, and for how long in all."""
    entering = times.throat_in + times.stopping
    before, least_dwell, after = ints(
        [
            (times.throat_out + times.stopping, times.boarding, times.starting),
            (entering, times.alighting, times.starting_empty),
            (entering, 0, times.starting),
            (entering, 0, times.starting),
            (times.passing // 2, 0, times.passing - times.passing // 2),
        ]
    )[kind].T
    stands = np.maximum(dwell, least_dwell)
    lead = times.route_setting + before + np.where(kind == StationVisit.ORIGINATING, stands - dwell, 0)
    return lead, times.route_setting + before + stands + after + times.release


class _StationTraffic:
    """What is the same for all stations."""

    def __init__(self, traffic: Traffic, inputs: CapacityData) -> None:
        self.table, self.cycle, self.inputs = traffic.table, traffic.cycle, inputs
        self.kind, (self.comes, self.leaves) = visits(self.table), sides(self.table)
        self.idle_time = self._idle_time(traffic) if inputs.idle_time is None else inputs.idle_time

    def _idle_time(self, traffic: Traffic) -> int:
        if self.cycle and self.cycle != DAY:
            return 0
        first, last = (times[traffic.trains] for times in train_spans(self.table))
        pause = longest_break(first, last, DAY)
        return min(pause, DAY - max(self.inputs.peak_length, HOUR)) if pause >= HOUR else 0

    def movements(self, times: ComponentTimes, rows: Ints, lag: Ints) -> _Movements:
        table, stops = self.table, self.table.stop[rows] > 0
        inward, outward = (np.where(stops, time, times.passing) for time in (times.throat_in, times.throat_out))
        arriving = table.arr[rows] + lag - inward - times.stopping * stops
        return _Movements(
            side=np.concatenate([self.comes[rows], self.leaves[rows]]),
            link=np.concatenate([table.link[rows - 1], table.link[rows]]),
            track=np.tile(table.track[rows], 2),
            start=np.concatenate([arriving, table.dep[rows] + lag]) - times.route_setting,
            length=np.concatenate([inward, outward]) + times.route_setting + times.release,
        )


class StationCapacity:
    def __init__(self, traffic: _StationTraffic, location: Location, rows: Ints, lag: Ints) -> None:
        table, cycle, inputs, own = traffic.table, traffic.cycle, traffic.inputs, traffic.inputs.station(location.id)
        self._traffic, self.location, self.times = traffic, location, inputs.times_at(location.id)
        self.is_illustrative = self.times == ComponentTimes()
        """Nobody has entered component times for it, so its figures rest on those of another station."""
        self.idle_time = traffic.idle_time if own.idle_time is None else own.idle_time
        self._repeats = 1.0 if not cycle else (DAY - self.idle_time if cycle < DAY else DAY) / cycle
        """How often the timetable runs in a day. A short cycle repeats for as long as the station is open."""

        held = traffic.kind[rows] >= 0
        kind, arrival = traffic.kind[rows[held]], table.arr[rows[held]]
        lead, length = track_occupations(self.times, kind, np.maximum(table.stay_end[rows[held]] - arrival, 0))
        self.counts = tuple(int((kind == visit).sum()) * self._repeats for visit in StationVisit)
        """Trains a day, by StationVisit."""
        self.occupations = tuple(float(length[kind == v].mean()) if self.counts[v] else None for v in StationVisit)
        """The mean time on a track, by StationVisit."""

        self.track_count = own.platform_tracks or len(location.tracks)
        room = self.track_count * inputs.track_usage
        usable = room * (DAY - self.idle_time) * (1 - inputs.track_vacancy), room * inputs.peak_length
        self.tracks = self._part(None, arrival + lag[held] - lead, length, *usable) if room else None
        """None where there is unlimited room."""
        moves, turnouts = traffic.movements(self.times, rows, lag), groups_at(table.book.plan, inputs, location)
        self.groups = tuple(self._group(group, moves) for group in until_stopped(turnouts))
        self.parts = (self.tracks, *self.groups) if self.tracks else self.groups
        self.bottleneck = max(self.parts, key=lambda part: part.utilisation, default=None)
        self.utilisation = self.bottleneck.utilisation if self.bottleneck else 0.0

    def _group(self, group: TurnoutGroup, moves: _Movements) -> StationElement:
        network, inputs, here = self._traffic.table.book.network, self._traffic.inputs, self.location.id
        uses: Flags = moves.side == SIDES.index(group.side)
        if group.links:
            uses &= np.isin(moves.link, [network.link_index.get(link, -1) for link in group.links])
        if group.tracks:
            uses &= np.isin(moves.track, [network.track_index.get((here, track), -1) for track in group.tracks])
        usable = (DAY - self.idle_time - group.fixed_time) * (1 - inputs.throat_vacancy)
        open_in_peak = inputs.peak_length - group.fixed_peak_time
        return self._part(group.name, moves.start[uses], moves.length[uses], usable, open_in_peak)

    def _part(self, group: str | None, starts: Ints, lengths: Ints, usable: float, in_peak: float) -> StationElement:
        inputs = self._traffic.inputs
        peak = busiest(starts, lengths, inputs.peak_length, self._traffic.cycle, inputs.peak_start)
        day = Load(len(starts) * self._repeats, int(lengths.sum()) * self._repeats, usable)
        peak_load = Load(peak.trains, peak.occupied, in_peak * (1 - inputs.peak_vacancy))
        return StationElement(group, day, peak_load, peak.start)


def station_capacities(traffic: Traffic, inputs: CapacityData) -> list[StationCapacity]:
    """For each location that sees a train, the fullest first."""
    common, table = _StationTraffic(traffic, inputs), traffic.table
    rows, lag = traffic.folded(table.rows, table.arr)
    stations = [
        StationCapacity(common, table.book.plan.locations[index], rows[here], lag[here])
        for index, here in until_stopped(groups_of(table.location[rows]).items())
    ]
    return sorted(stations, key=lambda station: -station.utilisation)

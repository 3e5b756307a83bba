"""The analyses as plain data for other programs. Durations are seconds, shares run from 0 to 1, and names are ids."""

import math
from dataclasses import asdict
from typing import Any

import numpy as np

from railplanner.analysis.analyses import Analyses
from railplanner.analysis.event_graph import Cause
from railplanner.analysis.knock_on import KnockOn
from railplanner.analysis.operating import Totals
from railplanner.analysis.station_capacity import StationCapacity, StationElement, StationVisit
from railplanner.model.clock import write_clock
from railplanner.model.timetable import TrainId

Data = dict[str, Any]


def summary(analyses: Analyses) -> Data:
    operating = analyses.operating
    data = {
        "breaches": analyses.verdict.breach_count,
        "day": analyses.traffic.day,
        **_totals(operating.total),
        "by_type": {train_type: _totals(totals) for train_type, totals in operating.by_type.items()},
        "train_sets": _train_sets(analyses),
        "line_capacity": _line(analyses),
        "station_capacity": [_station(station) for station in analyses.stations],
        "buffers": _buffers(analyses),
        "simulation": _simulation(analyses),
    }
    return dict(_rounded(data))


def knock_on_summary(result: KnockOn) -> Data:
    return {
        "passed_on": result.passed_on,
        "over_at": None if result.over_at is None else write_clock(result.over_at),
        "late": [
            {
                **_train(late.planned.train),
                **_fields(late, "lag", "worst", "final"),
                "first_late_at": late.held_at,
                "cause": None if late.cause is None else late.cause.name.lower(),
            }
            for late in result.late
        ],
    }


def _rounded(value: Any) -> Any:
    """To four decimals, whole numbers as such, and null for what JSON cannot hold."""
    if isinstance(value, dict):
        return {key: _rounded(each) for key, each in value.items()}
    if isinstance(value, list | tuple):
        return [_rounded(each) for each in value]
    if not isinstance(value, float):
        return value
    short = round(float(value), 4)
    return None if not math.isfinite(short) else int(short) if short % 1 == 0 else short


def _fields(source: object, *names: str) -> Data:
    return {name: getattr(source, name) for name in names}


def _train(train: TrainId) -> Data:
    return {"service": train.service, "train": train.number}


def _totals(totals: Totals) -> Data:
    fields = {"train_km" if name == "km" else name: value for name, value in asdict(totals).items()}
    return {**fields, "technical_speed": totals.technical_speed, "travel_speed": totals.travel_speed}


def _train_sets(analyses: Analyses) -> Data:
    sets = analyses.train_sets
    workings = [
        {**_fields(each, "type", "sets"), "closed": each.is_closed, "trains": [_train(t.train) for t in each.trips]}
        for each in sets.workings
    ]
    return {"count": sets.count(), "stranded": sets.stranded, "workings": workings}


def _line(analyses: Analyses) -> Data:
    line = analyses.line
    rows = zip(line.sections, line.peaks.tolist(), line.trains.tolist(), line.occupancy.tolist(), strict=True)
    sections = [
        {"name": each.name, "links": [k.id for k in each.links], "peak": peak, "trains": trains, "occupancy": occupancy}
        for each, peak, trains, occupancy in rows
    ]
    windows = [write_clock(start) for start in line.edges[:-1].tolist()]
    return {"threshold": line.threshold, "windows": windows, "sections": sections}


def _part(part: StationElement) -> Data:
    day, peak = (_fields(load, "trains", "occupied", "utilisation", "capacity") for load in (part.day, part.peak))
    return {"day": day, "peak": {"start": write_clock(part.peak_start), **peak}}


def _station(station: StationCapacity) -> Data:
    mix = zip(StationVisit, station.counts, station.occupations, strict=True)
    return {
        "location": station.location.id,
        "utilisation": station.utilisation,
        "bottleneck": station.bottleneck and (station.bottleneck.group or "tracks"),
        "illustrative": station.is_illustrative,
        "idle_time": station.idle_time,
        "component_track_gap": station.times.track_gap,
        "mix": {visit.name.lower(): {"trains": trains, "occupation": time} for visit, trains, time in mix},
        "tracks": station.tracks and {"count": station.track_count, **_part(station.tracks)},
        "turnout_groups": [{"name": group.group, **_part(group)} for group in station.groups],
    }


def _buffers(analyses: Analyses) -> Data:
    found = analyses.buffers
    pairs = [
        {
            "buffer": pair.spare,
            "rule": pair.place.rule.value,
            "trains": [_train(train) for train in pair.place.trains],
            **_fields(pair.place, "link", "location"),
            "time": write_clock(pair.place.start),
        }
        for pair in found.tightest
    ]
    tight = found.count_below(analyses.inputs.tight_buffer)
    return {"least": found.least, "tight": tight, "uses": found.uses, "tightest": pairs}


def _simulation(analyses: Analyses) -> Data | None:
    if (result := analyses.simulation) is None:
        return None
    return {
        **_fields(result, "runs", "seed", "punctuality", "punctuality_error", "stop_punctuality"),
        **_fields(result, "mean_delay", "primary", "knock_on"),
        "by_cause": {cause.name.lower(): result.cause_spread[cause] for cause in Cause},
        "trains": [
            {
                **_train(analyses.table.paths[train].train),
                "passed_on": result.train_spread[train],
                "taken": result.train_suffered[train],
                "mean_delay": result.train_delay[train],
                "punctuality": result.train_punctuality[train],
            }
            for train in result.worst_first
        ],
        "places": [
            {
                "location": analyses.plan.locations[place].id,
                "passed_on": result.place_spread[place],
                "mean_delay": result.place_delay[place],
            }
            for place in np.argsort(-result.place_spread, kind="stable").tolist()
        ],
    }

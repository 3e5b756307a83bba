"""Describes each service's graph: its calls, the variants of each, and the ways between them."""

from collections import defaultdict
from collections.abc import Collection
from itertools import product
from typing import Any

import numpy as np

from railplanner.model.plan import Plan
from railplanner.model.services import Service
from railplanner.model.timetable import TrainId
from railplanner.rules.rulebook import rulebook_for
from railplanner.solvers.envelope import CallChoices, Envelope
from railplanner.solvers.path_search import records
from railplanner.solvers.path_search.records import FAR, Array
from railplanner.solvers.path_search.time_grid import Lattice

# Where a reserve has no limit, each further step of it costs a sweep of the leg, and waiting at a stop serves as well.
_RESERVE_STEPS = 20


def record_table(dtype: np.dtype[Any], rows: list[dict[str, Any]]) -> Array:
    table = np.zeros(len(rows), dtype)
    for name in rows[0] if rows else ():
        table[name] = [row[name] for row in rows]
    return table


class ServiceTables:
    """Grows by one service at a time. Calls that are alike share their variants and ways."""

    def __init__(
        self, plan: Plan, held: Collection[TrainId], opened: Collection[str], required: Collection[str]
    ) -> None:
        self.plan, self.opened, self.required = plan, opened, required
        self.network = rulebook_for(plan).network
        self._held_services = {train.service for train in held}
        self._limits_overtaking = any(train_type.max_overtaken is not None for train_type in plan.train_types)
        self.services: list[dict[str, Any]] = []
        self.calls: list[dict[str, Any]] = []
        self.variants: list[dict[str, Any]] = []
        self.ways: list[dict[str, Any]] = []
        self.tracks: list[int] = []
        self.losses: list[float] = []
        self._known: dict[object, tuple[int, int]] = {}
        self._trains = self._labels = 0

    def add(self, envelope: Envelope, lattice: Lattice) -> None:
        service, first_call, labels = envelope.service, len(self.calls), 0
        for index in range(len(service.calls)):
            call = self._call(envelope, lattice, index) | {"labels": labels}
            self.calls.append(call)
            labels += (call["arr_count"] + call["dep_count"]) * (call["variants_end"] - call["variants"])
        value, is_open = service.value, service.id in self.opened
        pinned = service.id in self._held_services
        optional = service.status == "optional" and not pinned and service.id not in self.required
        curve = records.TRAVEL_CURVE if value and value.measure == "travel" else records.DEPARTURE_CURVE
        self.services.append(
            {
                "calls": first_call,
                "calls_end": len(self.calls),
                "train": self._trains,
                "count": service.count,
                "period": service.period,
                "step": service.step,
                "grid": lattice.grid,
                "days": service.day_mask,
                "optional": optional or not is_open,
                "counts_as_optional": service.status == "optional",
                "is_open": is_open,
                "moves_whole": not pinned and service.period % service.step == 0,
                "tolerant": service.count > 1 and any(call.tolerance for call in service.calls),
                "value": records.NO_VALUE if not value else records.LINEAR if value.model == "linear" else curve,
                "margin": (value and value.margin) or 1,
                "earliest": envelope.times[0][0],
                "latest": envelope.times[-1][1],
                "labels": self._labels,
                "priority": service.priority,
                "amount": value.amount if value else 0,
                "per_second": ((value and value.per_minute) or 0) / 60,
                "k": (value and value.k) or 0,
                "departure_penalty": (value and value.departure_penalty) or 0,
                "stop_penalty": (value and value.stop_penalty) or 0,
            }
        )
        self._trains, self._labels = self._trains + service.count, self._labels + labels

    def _call(self, envelope: Envelope, lattice: Lattice, index: int) -> dict[str, Any]:
        service, choices = envelope.service, envelope.calls[index]
        call, limit = choices.call, self.plan.type_by_id[choices.type].max_overtaken
        variants, ways = self._variants(envelope.calls[index - 1] if index else None, choices), self._ways(choices)
        run_min, run_max = envelope.gaps[2 * index + 1] if choices.ways else (0, 0)
        if choices.ways:
            (dep_low, dep_high), (arr_low, arr_high) = envelope.times[2 * index + 1 : 2 * index + 3]
            wished = service.calls[index + 1].wish_arr or service.calls[index + 1].wish_dep
            wanted = wished - call.wish_dep if wished is not None and call.wish_dep is not None else 0
            slowest = max(max(way.run.times) for way in choices.ways)
            usual = max(slowest, run_min, arr_low - dep_high, wanted) + max(300, _RESERVE_STEPS * lattice.grid)
            run_max = min(run_max, arr_high - dep_low, usual)
        return {
            "location": self.network.location_index[call.at],
            "type": self.network.type_index[choices.type],
            "must_stop": call.mode == "stop",
            "least_stay": service.needed_stay(index),
            "wish_arr": -FAR if call.wish_arr is None else call.wish_arr,
            "wish_dep": -FAR if call.wish_dep is None else call.wish_dep,
            "tolerance": call.tolerance,
            "variants": variants[0],
            "variants_end": variants[1],
            "ways": ways[0],
            "ways_end": ways[1],
            "run_min": run_min,
            "run_max": run_max,
            "run_floor": call.least_run,
            "max_reserve": choices.max_reserve,
            "max_overtaken": (FAR if self._limits_overtaking else -1) if limit is None else limit,
            "arr_first": lattice.first[2 * index],
            "arr_count": lattice.size[2 * index],
            "dep_first": lattice.first[2 * index + 1],
            "dep_count": lattice.size[2 * index + 1],
            "losses": self._losses(service, lattice, index),
            "free_stay": _free_stay(envelope, index),
        }

    def _losses(self, service: Service, lattice: Lattice, index: int) -> int:
        value, wish = service.value, service.calls[index].wish_dep
        if not value or value.model != "curve" or wish is None or (index and value.measure == "travel"):
            return -1
        start, penalty = lattice.first[2 * index + 1] - wish, (value.stop_penalty if index else value.departure_penalty)
        shifts = range(start, start + lattice.size[2 * index + 1] * lattice.grid, lattice.grid)
        first = len(self.losses)
        self.losses += [(penalty or 0) * value.sensitivity(shift) for shift in shifts]
        return first

    def _variants(self, before: CallChoices | None, here: CallChoices) -> tuple[int, int]:
        sides_in = tuple(sorted({int(way.sides[1] == "b") for way in before.ways})) if before else (-1,)
        sides_out = tuple(sorted({int(way.sides[0] == "b") for way in here.ways})) or (-1,)
        key = (
            here.call.at,
            here.call.tracks,
            before and before.type,
            here.type,
            sides_in,
            sides_out,
            *here.stays.items(),
        )
        if key in self._known:
            return self._known[key]
        classes = defaultdict(list)
        for track in here.tracks:
            extras = track.extra_for(before.type) if before else 0, track.extra_for(here.type) if here.ways else 0
            classes[extras].append(self.network.track_index[here.call.at, track.id])
        first = len(self.variants)
        for (extra_in, extra_out), tracks in (classes or {(0, 0): [-1]}).items():
            self.tracks += tracks
            for (stop, (low, high)), side_in, side_out in product(here.stays.items(), sides_in, sides_out):
                reverses = side_in == side_out
                low = max(low, self.plan.type_by_id[here.type].reverse_time) if reverses else low
                if low <= high and (stop or not reverses):
                    span = len(self.tracks) - len(tracks), len(self.tracks)
                    values = (stop, low, high, extra_in, extra_out, side_in, side_out, *span)
                    self.variants.append(dict(zip(records.VARIANT.names or (), values, strict=True)))
        return self._known.setdefault(key, (first, len(self.variants)))

    def _ways(self, choices: CallChoices) -> tuple[int, int]:
        key = (choices.call.at, choices.type, *(way.link.id for way in choices.ways))
        if key not in self._known:
            self._known[key] = len(self.ways), len(self.ways) + len(choices.ways)
            self.ways += [
                {
                    "link": self.network.link_index[way.link.id],
                    "backward": way.direction == "backward",
                    "side_out": way.sides[0] == "b",
                    "side_in": way.sides[1] == "b",
                    "slope": way.run.energy_slope,
                    "times": way.run.times,
                    "energy": way.run.energy or (0,) * 4,
                }
                for way in sorted(choices.ways, key=lambda way: way.direction == "backward")
            ]
        return self._known[key]


def _free_stay(envelope: Envelope, index: int) -> int:
    """The stay that keeps the wished travel time since the last wished departure, if the train runs its fastest."""
    value, calls = envelope.service.value, envelope.service.calls
    wish = calls[index].wish_dep
    if not value or value.model != "curve" or value.measure != "travel" or not index or wish is None:
        return -FAR
    before = max(earlier for earlier in range(index) if calls[earlier].wish_dep is not None)
    return wish - (calls[before].wish_dep or 0) - sum(low for low, _ in envelope.gaps[2 * before + 1 : 2 * index])

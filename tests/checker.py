"""A plain, slow reading of docs/model.md, which the tests and benchmarks set against the judge and the solvers.

python -m tests.checker PROJECT CSV

It shares no code with railplanner, and must not: it reads the files' own data, and tries the trains pair by pair.
"""

import csv
import json
import math
import re
import sys
from collections import defaultdict
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from fractions import Fraction
from itertools import combinations_with_replacement, pairwise
from pathlib import Path
from typing import Any, NamedTuple, TypeVar

Data = dict[str, Any]
TrainId = tuple[str, int]

DAY = 86400
SLOT = 900
NEAR = 600
WEEK = ("Mon", "Tue", "Wed", "Thu", "Fri", "Sat", "Sun")
MODES = ("pp", "ps", "sp", "ss")
ANY = (0, math.inf)
SUMS = ("travel_time", "lost_time", "deviation", "energy", "trains", "revenue")
MAXIMISED = ("stability", "trains", "revenue")


class Row(NamedTuple):
    """One call of one train, as in the timetable CSV."""

    location: str
    arr: int
    dep: int
    stop: bool
    track: str
    link: str


Timetable = Mapping[TrainId, Sequence[Row]]


class Finding(NamedTuple):
    rule: str
    trains: frozenset[str]
    """As `service#number`; for coverage and period, the service."""
    place: str | None
    """The link of a conflict on the line, or else the location: for a leg, the one that it leaves."""


@dataclass
class Report:
    breaches: set[Finding] = field(default_factory=set)
    inherited: set[Finding] = field(default_factory=set)
    scores: dict[str, Any] = field(default_factory=lambda: dict.fromkeys(("scheduled", *SUMS), 0) | {"stability": None})

    def costs(self, objectives: Iterable[str]) -> tuple[float, ...]:
        """Less is better. A timetable in which no two trains meet is as stable as can be."""
        values = {name: math.inf if self.scores[name] is None else self.scores[name] for name in objectives}
        return tuple(round(-value if name in MAXIMISED else value, 6) for name, value in values.items())


def seconds(clock: str) -> int:
    hours, minutes, *rest = map(int, clock.removeprefix("-").split(":"))
    return (hours * 3600 + minutes * 60 + sum(rest)) * (-1 if clock.startswith("-") else 1)


def read_csv(file: Path) -> Timetable:
    timetable = defaultdict(list)
    with file.open(encoding="utf-8-sig", newline="") as stream:
        for cells in csv.DictReader(stream):
            service, at, track, link = (
                re.sub(r"^'(?='*\s*[=+\-@])", "", cells[name]) for name in ("service", "location", "track", "link")
            )
            row = Row(at, seconds(cells["arrival"]), seconds(cells["departure"]), cells["stop"] == "yes", track, link)
            timetable[service, int(cells["train"])].append(row)
    return dict(timetable)


def stored_timetable(project: Data) -> Timetable:
    return {
        (path["service"], path["train"]): [
            Row(at, seconds(arr), seconds(dep), stop, track, link)
            for at, arr, dep, stop, track, link in zip(
                *(path[key] for key in ("locations", "arrivals", "departures", "stops", "tracks", "links")), strict=True
            )
        ]
        for path in project.get("timetable", {}).get("paths", ())
    }


def within(value: float, limits: Sequence[float]) -> bool:
    return limits[0] <= value <= limits[1]


class Train:
    def __init__(self, service: Data, number: int, rows: Sequence[Row]) -> None:
        self.service, self.number, self.rows = service, number, rows
        self.calls: list[Data] = service["calls"]
        self.name = f"{service['id']}#{number}"
        self.is_fixed = service.get("status") == "fixed"
        self.days = {WEEK.index(day) for day in service.get("days") or WEEK}
        self.types: list[str] = []
        for call in self.calls:
            self.types.append(call.get("type") or (self.types[-1] if self.types else service["type"]))
        self.legs: dict[int, Leg] = {}

    def time(self, clock: str) -> int:
        """A time of the service's first train, for this one."""
        return seconds(clock) + (self.number - 1) * int(self.service.get("period") or 0)

    def shift(self, index: int, event: str) -> int | None:
        """The planned time less the wished one."""
        wish = self.calls[index].get(f"wish_{event}")
        return None if wish is None else int(getattr(self.rows[index], event)) - self.time(wish)

    def stay_limits(self, index: int, stop: bool) -> Sequence[float]:
        call, is_end = self.calls[index], index in (0, len(self.calls) - 1)
        default = ANY if stop and not is_end else (0, 0)
        limits: Sequence[float] = call.get("dwell" if stop else "pass_time", default)
        return limits

    def first_call_at(self, location: str) -> int:
        return [row.location for row in self.rows].index(location)


class Leg(NamedTuple):
    train: Train
    link: Data
    direction: str
    run: Data
    type: str
    modes: str
    enters: int
    leaves: int
    reserve: int

    def side(self, end: int) -> str:
        """Of the location that the leg leaves (0) or reaches (1)."""
        return str(self.link.get("sides", "ba")[end if self.direction == "forward" else 1 - end])


class Stay(NamedTuple):
    train: Train
    call: int
    enters: int
    leaves: int

    @property
    def row(self) -> Row:
        return self.train.rows[self.call]


Use = TypeVar("Use", Leg, Stay)


def stays_of(trains: Iterable[Train], stock: list[tuple[Stay, Stay]]) -> list[Stay]:
    """One for each call. A train that forms another stays until that has left."""
    stays = {(train, i): Stay(train, i, row.arr, row.dep) for train in trains for i, row in enumerate(train.rows)}
    for first, second in stock:
        stays[first[:2]] = first._replace(leaves=max(stays[first[:2]].leaves, second.leaves))
    return list(stays.values())


def grouped(uses: Iterable[Use], key: Callable[[Use], Any]) -> dict[Any, list[Use]]:
    groups = defaultdict(list)
    for use in uses:
        groups[key(use)].append(use)
    return groups


def widest_margin(legs: list[Leg]) -> int:
    """No two of these legs of one link need to be further apart."""
    link = legs[0].link
    opposite = link.get("opposite_headway", 0)
    margins = [link["entry_headway"], link["exit_headway"], *(opposite if isinstance(opposite, list) else [opposite])]
    margins += [exception.get(end, 0) for exception in link.get("headways", ()) for end in ("entry", "exit")]
    return int(max(margins) + link.get("stretch", 0) * max(0, *(leg.reserve for leg in legs)) + 1)


class Checker:
    def __init__(self, project: Data) -> None:
        self.project = project
        self.cycle: int | None = project.get("cycle")
        self.services, self.types, self.locations, self.links = (
            {record["id"]: record for record in project.get(key, ())}
            for key in ("services", "train_types", "locations", "links")
        )
        self.known_headways: dict[tuple[str, ...], tuple[int, int]] = {}

    def check(self, timetable: Timetable, *, every_pair: bool = False) -> Report:
        """`every_pair` is slower, and gives the same."""
        self.report, self.every_pair = Report(), every_pair
        trains = self.coverage(timetable)
        for train in trains.values():
            self.check_train(train)
            self.add_scores(train)
            if before := trains.get((train.service["id"], train.number - 1)):
                self.check_period(before, train)
        legs = [leg for train in trains.values() for leg in train.legs.values()]
        stock = self.check_ties(trains)
        stays, formed = stays_of(trains.values(), stock), {second[:2] for _, second in stock}
        self.check_links(legs)
        self.check_tracks([stay for stay in stays if stay[:2] not in formed])
        self.check_overtaking(trains.values())
        self.check_closures(legs, stays)
        stability = self.report.scores["stability"]
        if not every_pair and (stability is None or stability > NEAR):
            return self.check(timetable, every_pair=True)
        return self.report

    def require(self, holds: bool, rule: str, place: str | None, *trains: Train) -> None:
        if not holds:
            self.report.breaches.add(Finding(rule, frozenset(train.name for train in trains), place))

    def conflict(self, rule: str, place: str, *trains: Train) -> None:
        found = self.report.inherited if all(train.is_fixed for train in trains) else self.report.breaches
        found.add(Finding(rule, frozenset(train.name for train in trains), place))

    # One train, its group and its ties

    def coverage(self, timetable: Timetable) -> dict[TrainId, Train]:
        """The trains of the services that keep the rule."""
        trains, at_fault = {}, set()
        for (name, number), rows in timetable.items():
            service = self.services.get(name)
            is_known = service and within(number, (1, service.get("count", 1)))
            if service and is_known and [row.location for row in rows] == [call["at"] for call in service["calls"]]:
                trains[name, number] = Train(service, number, rows)
            else:
                at_fault.add(name)
        for name, service in self.services.items():
            runs = [(name, number + 1) in trains for number in range(service.get("count", 1))]
            if not all(runs) and (any(runs) or service.get("status") != "optional"):
                at_fault.add(name)
        self.report.breaches |= {Finding("coverage", frozenset([name]), None) for name in at_fault}
        return {name: train for name, train in trains.items() if name[0] not in at_fault}

    def check_train(self, train: Train) -> None:
        self.check_calls(train)
        self.check_legs(train)
        self.check_reversals(train)

    def check_calls(self, train: Train) -> None:
        for index, (call, row) in enumerate(zip(train.calls, train.rows, strict=True)):
            here = row.location, train
            self.require(call.get("mode", "stop") in ("either", "stop" if row.stop else "pass"), "mode", *here)
            self.require(row.track in self.allowed_tracks(call), "track choice", *here)
            self.require(within(row.dep - row.arr, train.stay_limits(index, row.stop)), "dwell", *here)
            if row.stop and index < len(train.calls) - 1:
                self.require(row.dep % train.service.get("step", 1) == 0, "step", *here)
            for event in ("arr", "dep"):
                if window := call.get(event):
                    self.require(within(getattr(row, event), [train.time(end) for end in window]), "window", *here)
                if train.is_fixed:
                    self.require(not train.shift(index, event), "fixed", *here)

    def allowed_tracks(self, call: Data) -> list[str]:
        return call.get("tracks") or [track["id"] for track in self.locations[call["at"]].get("tracks", ())] or [""]

    def check_legs(self, train: Train) -> None:
        for index, (here, there) in enumerate(pairwise(train.rows)):
            call, train_type = train.calls[index], train.types[index]
            way = self.way(call, there.location, here.link, train_type)
            self.require(way is not None, "route", here.location, train)
            if way is None:
                continue
            modes, taken = MODES[2 * here.stop + there.stop], there.arr - here.dep
            least = way[1]["times"][MODES.index(modes)] + sum(self.extra_run(row, train_type) for row in (here, there))
            leg = Leg(train, self.links[here.link], *way, train_type, modes, here.dep, there.arr, taken - least)
            train.legs[index] = leg
            self.require(within(leg.reserve, (0, call.get("max_reserve", math.inf))), "running time", call["at"], train)
            self.require(within(taken, call.get("run", ANY)), "running time", call["at"], train)

    def way(self, call: Data, to: str, link_id: str, train_type: str) -> tuple[str, Data] | None:
        """The direction and the run of a leg by this link, if the route rule allows it."""
        link = self.links.get(link_id)
        if link is None or call.get("link", link_id) != link_id:
            return None
        if (link["from"], link["to"]) == (call["at"], to):
            direction = "forward"
        elif (link["to"], link["from"]) == (call["at"], to) and not link.get("one_way"):
            direction = "backward"
        else:
            return None
        runs = {run.get("direction"): run for run in link.get("runs", ()) if run["type"] == train_type}
        run = runs.get(direction) or runs.get(None)
        return (direction, run) if run else None

    def extra_run(self, row: Row, train_type: str) -> int:
        for track in self.locations[row.location].get("tracks", ()):
            if track["id"] == row.track:
                extra = track.get("extra_run", 0)
                return int(extra.get(train_type, 0) if isinstance(extra, dict) else extra)
        return 0

    def check_reversals(self, train: Train) -> None:
        for index, row in enumerate(train.rows):
            leg_in, leg_out = train.legs.get(index - 1), train.legs.get(index)
            if leg_in and leg_out and leg_in.side(1) == leg_out.side(0):
                least = self.types[train.types[index]].get("reverse_time", 0)
                self.require(row.stop and row.dep - row.arr >= least, "reversal", row.location, train)

    def check_period(self, before: Train, train: Train) -> None:
        for call, earlier, row in zip(train.calls, before.rows, train.rows, strict=True):
            for gap in (row.arr - earlier.arr, row.dep - earlier.dep):
                if abs(gap - train.service["period"]) > call.get("tolerance", 0):
                    self.report.breaches.add(Finding("period", frozenset([train.service["id"]]), row.location))

    def check_ties(self, trains: dict[TrainId, Train]) -> list[tuple[Stay, Stay]]:
        """Returns the stays of the trains with the same stock, the second as the copy that the tie reaches."""
        stock = []
        for tie in self.project.get("ties", ()):
            source, target = tie["from"], tie["to"]
            for number in range(1, self.services[source["service"]].get("count", 1) + 1):
                first = trains.get((source["service"], number))
                second = trains.get((target["service"], number + tie.get("offset", 0)))
                if not first or not second:
                    continue
                i, j = first.first_call_at(source["at"]), second.first_call_at(target["at"])
                one, other = first.rows[i], second.rows[j]
                gap = getattr(other, target["event"]) - getattr(one, source["event"])
                later = -((gap - tie["min"]) // self.cycle) * self.cycle if self.cycle else 0
                self.require(within(gap + later, (tie["min"], tie["max"])), "tie", None, first, second)
                if tie.get("same_stock"):
                    self.require(one.track == other.track, "tie", None, first, second)
                    stock.append(
                        (Stay(first, i, one.arr, one.dep), Stay(second, j, other.arr + later, other.dep + later))
                    )
        return stock

    # Conflicts

    def copies(self, a: Leg | Stay, b: Leg | Stay) -> Iterator[tuple[int, set[int]]]:
        """Each shift of `b` that brings it near `a`, with the days of `a` on which both run."""
        for cycles in self.cycles_between(a.enters, a.leaves, b.enters, b.leaves):
            days = {(day - cycles) % 7 for day in b.train.days} if cycles and self.cycle == DAY else b.train.days
            if (cycles or a.train is not b.train) and (shared := a.train.days & days):
                yield cycles * (self.cycle or 0), shared

    def cycles_between(self, start: int, end: int, other_start: int, other_end: int) -> range:
        """The copies of the other span that lie within a cycle and a half of this one."""
        if not self.cycle:
            return range(1)
        reach = self.cycle * 3 // 2
        return range((start - other_end - reach) // self.cycle + 1, (end - other_start + reach) // self.cycle + 1)

    def pairs(self, uses: list[Use], margin: int) -> Iterable[tuple[Use, Use]]:
        """Each with itself, and at least all that have under NEAR to spare if none needs more than `margin`."""
        if self.every_pair:
            return combinations_with_replacement(uses, 2)
        slots, span = (max(1, self.cycle // SLOT), self.cycle) if self.cycle else (1, SLOT)
        present = defaultdict(list)
        for index, use in enumerate(uses):
            start, end = sorted((use.enters, use.leaves))
            for slot in range(start * slots // span, (end + margin + NEAR) * slots // span + 1):
                present[slot % slots if self.cycle else slot].append(index)
        near = {pair for indexes in present.values() for pair in combinations_with_replacement(indexes, 2)}
        return ((uses[a], uses[b]) for a, b in near)

    def separate(self, spare: int, rule: str, place: str, *trains: Train) -> None:
        if spare < 0:
            self.conflict(rule, place, *trains)
        if not all(train.is_fixed for train in trains):
            least = self.report.scores["stability"]
            self.report.scores["stability"] = spare if least is None else min(least, spare)

    def check_links(self, all_legs: list[Leg]) -> None:
        for link, legs in grouped(all_legs, lambda leg: leg.link["id"]).items():
            for a, b in self.pairs(legs, widest_margin(legs)):
                rule = "headway" if a.direction == b.direction else "single track"
                a_first, b_first = self.spare_behind(a, b), self.spare_behind(b, a)
                for shift, _ in self.copies(a, b):
                    self.separate(max(a_first + shift, b_first - shift), rule, link, a.train, b.train)

    def spare_behind(self, first: Leg, second: Leg) -> int:
        """How much sooner the second could use the link."""
        if first.direction != second.direction:
            margin = first.link.get("opposite_headway", 0)
            at_the_end = margin[first.direction == "forward"] if isinstance(margin, list) else margin
            return second.enters - first.leaves - int(at_the_end)
        entry, leaving = self.headways(first, second)
        if stretch := first.link.get("stretch"):
            entry += math.ceil(Fraction(str(stretch)) * first.reserve)
        return min(second.enters - first.enters - entry, second.leaves - first.leaves - leaving)

    def headways(self, first: Leg, second: Leg) -> tuple[int, int]:
        link = first.link
        pair = {"lead": first.type, "follow": second.type, "lead_modes": first.modes, "follow_modes": second.modes}
        pair["direction"] = first.direction
        key = link["id"], *pair.values()
        if key not in self.known_headways:
            matches = (e for e in link.get("headways", ()) if all(e.get(k, v) == v for k, v in pair.items()))
            found = {"entry": link["entry_headway"], "exit": link["exit_headway"]} | next(matches, {})
            self.known_headways[key] = found["entry"], found["exit"]
        return self.known_headways[key]

    def check_tracks(self, all_stays: list[Stay]) -> None:
        on_tracks = (stay for stay in all_stays if self.locations[stay.row.location].get("tracks"))
        for (location, _), stays in grouped(on_tracks, lambda stay: (stay.row.location, stay.row.track)).items():
            gap = self.locations[location].get("track_gap", 60)
            for a, b in self.pairs(stays, gap):
                for shift, _ in self.copies(a, b):
                    spare = max(b.enters + shift - a.leaves, a.enters - b.leaves - shift) - gap
                    self.separate(spare, "track", location, a.train, b.train)

    def check_overtaking(self, trains: Iterable[Train]) -> None:
        by_way = defaultdict(list)
        for train in trains:
            for index, (before, row) in enumerate(pairwise(train.rows[:-1]), 1):
                by_way[before.link, row.location, row.link].append(Stay(train, index, row.arr, row.dep))
        for (_, location, _), stays in by_way.items():
            for a in stays:
                limit = self.types[a.train.types[a.call]].get("max_overtaken")
                if limit is None or a.enters == a.leaves:
                    continue
                overtakers = [
                    (b.train, days)
                    for b in stays
                    for shift, days in self.copies(a, b)
                    if a.enters < b.enters + shift and b.leaves + shift < a.leaves
                ]
                by_day = ([train for train, days in overtakers if day in days] for day in sorted(a.train.days))
                if len(worst := max(by_day, key=len)) > limit:
                    self.conflict("overtaking", location, a.train, *worst)

    def check_closures(self, legs: list[Leg], stays: list[Stay]) -> None:
        for closure in self.project.get("closures", ()):
            uses: list[Leg | Stay] = [leg for leg in legs if leg.link["id"] == closure.get("link")]
            there = (stay for stay in stays if stay.row.location == closure.get("location"))
            uses += [stay for stay in there if closure.get("track") in (None, stay.row.track)]
            start, end = seconds(closure["start"]), seconds(closure["end"])
            for use in uses:
                for cycles in self.cycles_between(use.enters, use.leaves, start, end):
                    shift = cycles * (self.cycle or 0)
                    if use.leaves > start + shift and use.enters < end + shift:
                        self.conflict("closure", closure.get("link") or closure["location"], use.train)

    # Scores

    def add_scores(self, train: Train) -> None:
        scores, priority = self.report.scores, train.service.get("priority", 1)
        travel_time = train.rows[-1].arr - train.rows[0].dep
        deviation = sum(abs(train.shift(i, event) or 0) for i in range(len(train.rows)) for event in ("arr", "dep"))
        scores["scheduled"] += 1
        scores["travel_time"] += priority * travel_time
        scores["lost_time"] += priority * (travel_time - self.least_travel_time(train))
        scores["deviation"] += priority * deviation
        scores["trains"] += priority * (train.service.get("status") == "optional")
        scores["revenue"] += _earnings(train, deviation)
        for leg in train.legs.values():
            energy = leg.run["energy"][MODES.index(leg.modes)] if "energy" in leg.run else 0
            scores["energy"] += priority * max(0, energy - leg.run.get("energy_slope", 0) * leg.reserve)

    def least_travel_time(self, train: Train) -> float:
        stops = [call.get("mode", "stop") == "stop" for call in train.calls]
        dwells = sum(train.stay_limits(index, stops[index])[0] for index in range(1, len(stops) - 1))
        off_route = sum(b.arr - a.dep for index, (a, b) in enumerate(pairwise(train.rows)) if index not in train.legs)
        running = sum(
            max(leg.run["times"][2 * stops[index] + stops[index + 1]], train.calls[index].get("run", ANY)[0])
            for index, leg in train.legs.items()
        )
        return float(dwells + off_route + running)


def _earnings(train: Train, deviation: int) -> float:
    value = train.service.get("value")
    if not value:
        return 0
    if value["model"] == "linear":
        return float(value["amount"] - value.get("per_minute", 0) * deviation / 60)

    def loss(shift: int) -> float:
        x = min(1, abs(shift) / value["margin"])
        return 1 - math.exp(-value["k"] * x * x) * (math.cos(math.pi * x) + 1) / 2

    shifts = [shift for index in range(len(train.rows)) if (shift := train.shift(index, "dep")) is not None]
    later = [shift - before * (value.get("measure") == "travel") for before, shift in pairwise(shifts)]
    at_origin, at_stops = value.get("departure_penalty", 0), value.get("stop_penalty", 0)
    return float(value["amount"] - at_origin * loss(shifts[0]) - at_stops * sum(map(loss, later)))


def changes(before: Timetable, after: Timetable) -> dict[str, list[str]]:
    """The trains that run at other times or no more, and those that differ only in tracks or links."""
    found: dict[str, list[str]] = {"retimed": [], "retracked": []}
    for (service, number), old in before.items():
        new = after.get((service, number), ())
        if list(new) != list(old):
            is_retimed = [row[:4] for row in new] != [row[:4] for row in old]
            found["retimed" if is_retimed else "retracked"].append(f"{service}#{number}")
    return found


def main(project_file: str, timetable_file: str) -> int:
    """Prints the breaches, and as JSON the scores and the changes from the project's stored timetable."""
    project, timetable = json.loads(Path(project_file).read_text(encoding="utf-8-sig")), read_csv(Path(timetable_file))
    report = Checker(project).check(timetable)
    for line in sorted(f"{rule}: {' '.join(sorted(trains))} {place or ''}" for rule, trains, place in report.breaches):
        print(line, file=sys.stderr)
    counts = {"breaches": len(report.breaches), "inherited": len(report.inherited)}
    scores = {name: value and round(value, 2) for name, value in report.scores.items()}
    print(json.dumps(counts | scores | changes(stored_timetable(project), timetable)))
    return int(bool(report.breaches))


if __name__ == "__main__":
    sys.exit(main(*sys.argv[1:]))

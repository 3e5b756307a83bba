"""Projects that last only seconds, so that the plain checker can try every timetable that they have."""

import math
import random
from functools import cache
from itertools import count, pairwise, product

from railplanner.model.clock import write_clock
from tests.checker import DAY, MODES, Checker, Report, Row, Train, seconds

TYPES = ("slow", "fast")
ROUTES = ("ABC", "ABC", "ABC", "CBA", "CBA", "AB", "BA", "BC", "CB", "ABA")
_MOST_TIMETABLES = 600


@cache
def tried(seed):
    """A tiny project, all its timetables, and those that break no rule; each with the checker's report."""
    data = _tiny_project_data(seed)
    every = list(every_timetable(data))
    return data, every, [(rows, report) for rows, report in every if not report.breaches]


def _tiny_project_data(seed):
    """One with neither too few timetables to choose from, nor too many to try."""
    for attempt in count():
        data = _Maker(f"{seed} {attempt}").project()
        if _rough_size(data) <= 10 * _MOST_TIMETABLES and 8 <= math.prod(map(len, _choices(data))) <= _MOST_TIMETABLES:
            return data
    raise AssertionError


def every_timetable(data):
    """Each timetable whose trains keep their own rules, with the checker's report. All waits need a limit."""
    checker = Checker(data)
    for choice in product(*_choices(data)):
        timetable = {train: rows for paths in choice for train, rows in paths.items()}
        yield timetable, checker.check(timetable, every_pair=True)


def _choices(data):
    """For each service, the ways to run all its trains, or none."""
    checker = Checker(data)
    for service in data["services"]:
        numbers = range(1, service.get("count", 1) + 1)
        groups = product(*(list(_paths(checker, service, number)) for number in numbers))
        running = [{(service["id"], n): rows for n, rows in zip(numbers, group, strict=True)} for group in groups]
        yield running + [{}] * (service.get("status") == "optional")


def _paths(checker, service, number):
    train = Train(service, number, ())
    earliest, latest = map(train.time, service["calls"][0]["dep"])
    for departure in range(earliest, latest + 1):
        for rows in _continued(checker, train, (), departure):
            checker.report = Report()
            checker.check_train(Train(service, number, rows))
            if not checker.report.breaches:
                yield rows


def _continued(checker, train, rows, departure):
    index = len(rows)
    if index == len(train.calls):
        yield rows
        return
    call, links = train.calls[index], [""]
    if index + 1 < len(train.calls):
        links = [k for k in checker.links if checker.way(call, train.calls[index + 1]["at"], k, train.types[index])]
    stops = {"stop": [True], "pass": [False], "either": [True, False]}[call.get("mode", "stop")]
    for stop, track, link in product(stops, checker.allowed_tracks(call), links):
        least, most = train.stay_limits(index, stop)
        for stay in range(least, most + 1):
            row = Row(call["at"], 0, stay, stop, track, link)
            for arrival in _arrivals(checker, train, rows, row) if rows else [departure - stay]:
                row = row._replace(arr=arrival, dep=arrival + stay)
                yield from _continued(checker, train, (*rows, row), departure)


def _arrivals(checker, train, rows, row):
    before, call, train_type = rows[-1], train.calls[len(rows) - 1], train.types[len(rows) - 1]
    _, run = checker.way(call, row.location, before.link, train_type)
    least = run["times"][2 * before.stop + row.stop] + sum(checker.extra_run(end, train_type) for end in (before, row))
    return range(before.dep + least, before.dep + least + call["max_reserve"] + 1)


def _rough_size(data):
    """Quick to work out, and leaves out the links and the rules."""
    checker, size = Checker(data), 1
    for service in data["services"]:
        earliest, latest = map(seconds, service["calls"][0]["dep"])
        paths = latest - earliest + 1
        for call in service["calls"]:
            least, most = call.get("dwell", (0, 0))
            paths *= len(checker.allowed_tracks(call)) * (call.get("max_reserve", 0) + 1) * (most - least + 1)
        size *= paths ** service.get("count", 1)
    return size


class _Maker:
    def __init__(self, seed):
        self.random = random.Random(seed)
        # Where all times are even, a solver must not miss a better timetable on the odd seconds.
        self.unit = self.random.choice([1, 1, 1, 2])
        self.is_one_way = self.random.random() < 0.3
        self.cycle = self.random.choice([None, None, 12 * self.unit, 18 * self.unit, DAY])

    def sometimes(self, chance, **fields):
        return fields if self.random.random() < chance else {}

    def seconds(self, low, high):
        return self.random.randint(low, high) * self.unit

    def span(self, low, high, width):
        start = self.seconds(low, high)
        return [start, start + self.seconds(0, width)]

    def project(self):
        choose = self.random.choice
        self.types = [
            {"id": name, "reverse_time": self.seconds(0, 2), **self.sometimes(0.7, max_overtaken=choose([0, 0, 0, 1]))}
            for name in TYPES
        ]
        self.locations = {name: self.location(name) for name in "ABC"}
        self.links = [link for a, b in ("AB", "BC") for link in self.section(a, b)]
        services = [self.service(f"S{number}") for number in range(choose([2, 2, 3, 3]))]
        return {
            "format": "railplanner",
            "version": 1,
            "train_types": self.types,
            "locations": list(self.locations.values()),
            "links": self.links,
            "closures": [self.closure() for _ in range(choose([0, 1, 2]))],
            "services": services,
            "ties": [self.tie(services) for _ in range(self.random.random() < (0.7 if _turnrounds(services) else 0.2))],
            **self.sometimes(bool(self.cycle), cycle=self.cycle),
        }

    def location(self, name):
        tracks = [{"id": "1"}, {"id": "2", "extra_run": self.random.choice([0, self.unit, {"slow": self.unit}])}]
        return {
            "id": name,
            "track_gap": self.seconds(0, 2),
            "tracks": tracks[: self.random.choice([0, 0, 2] if self.is_one_way else [0, 1, 1, 2])],
        }

    def section(self, a, b):
        kind = self.random.choice(["single", "single", "double", "parallel"])
        if kind == "single":
            return [self.link(a, b)]
        one_way = kind == "double"
        return [self.link(a, b, one_way=one_way), self.link(b, a, one_way=one_way, sides=["a", "b"])]

    def link(self, a, b, **fields):
        choose = self.random.choice
        exception = (
            self.sometimes(0.4, lead=choose(TYPES))
            | self.sometimes(0.3, follow=choose(TYPES))
            | self.sometimes(0.2, direction=choose(["forward", "backward"]))
            | self.sometimes(0.3, lead_modes=choose(MODES[1:]))
            | self.sometimes(0.3, follow_modes=choose(MODES[1:]))
            | {choose(["entry", "exit"]): self.seconds(0, 3)}
        )
        return {
            "id": a + b,
            "from": a,
            "to": b,
            "entry_headway": self.seconds(1, 2),
            "exit_headway": self.seconds(0, 2),
            "opposite_headway": choose([self.seconds(0, 2), [self.seconds(0, 2), self.seconds(0, 2)]]),
            "runs": [self.run("slow", 2), self.run("fast", 1)],
            **self.sometimes(0.4, headways=[exception]),
            **self.sometimes(0.3, stretch=choose([0.5, 1])),
            **fields,
        }

    def run(self, train_type, least):
        times = [least * self.unit + self.seconds(0, 1) * (modes != "pp") for modes in MODES]
        return {"type": train_type, "times": times, "energy": self.random.sample(range(1, 9), 4), "energy_slope": 1.5}

    def closure(self):
        start, place = self.seconds(2, 10), self.random.choice("ABC")
        tracks = self.locations[place]["tracks"]
        track = self.sometimes(0.7, track=self.random.choice(tracks)["id"]) if tracks else {}
        where = self.random.choice([{"link": self.random.choice(self.links)["id"]}, {"location": place, **track}])
        return {"start": write_clock(start), "end": write_clock(start + self.seconds(1, 3)), **where}

    def service(self, name):
        choose = self.random.choice
        route = "ABC" if self.is_one_way else choose(ROUTES)
        calls = [self.call(at, 0 < index < len(route) - 1) for index, at in enumerate(route)]
        for call, after in pairwise(calls):
            call |= {"max_reserve": choose([0, 0, 1]) * self.unit} | self.sometimes(0.1, run=self.span(2, 3, 3))
            if call["at"] + after["at"] in [link["id"] for link in self.links]:
                call |= self.sometimes(0.3, link=call["at"] + after["at"])
        midnight = choose([0, DAY]) if self.cycle == DAY else 0
        latest_start = 4 if self.is_one_way else 8
        earliest, latest = (midnight + time for time in self.span(0, latest_start, 5))
        calls[0]["dep"] = [write_clock(earliest), write_clock(latest)]
        calls[-1] |= self.sometimes(0.15, arr=[write_clock(earliest + self.seconds(*s)) for s in ((0, 6), (7, 11))])
        service = {
            "id": name,
            "type": choose(TYPES),
            "status": choose(["fixed", "movable", "movable", "movable", "optional", "optional"]),
            "priority": choose([1, 1, 2, 0.5]),
            "calls": calls,
            **self.sometimes(0.15, step=2 * self.unit),
            **self.sometimes(0.2, count=2, period=self.seconds(3, 8)),
            **self.sometimes(0.6 if self.cycle == DAY else 0.2, days=self.random.sample(["Sun", "Mon", "Tue"], 2)),
        }
        self.add_wishes(service, earliest)
        return service

    def call(self, at, is_inner):
        call = {"at": at, "tolerance": self.seconds(0, 1), **self.sometimes(0.08, type=self.random.choice(TYPES))}
        if len(self.locations[at]["tracks"]) > 1:
            call |= self.sometimes(0.3 if is_inner else 0.6, tracks=[self.random.choice("12")])
        if not is_inner:
            return call | self.sometimes(0.15, dwell=self.span(0, 1, 1))
        mode, dwell = (
            self.random.choice(["stop", "stop", "either", "pass"]),
            self.span(0, 7 if self.is_one_way else 3, 2),
        )
        return call | {"mode": mode, "dwell": dwell} | self.sometimes(0.15, pass_time=[0, self.unit])

    def add_wishes(self, service, time):
        if service["status"] == "fixed":
            checker = Checker({"locations": self.locations.values(), "links": self.links, "train_types": self.types})
            rows = self.random.choice(list(_paths(checker, service | {"status": "movable"}, 1)) or [()])
            for call, row in zip(service["calls"], rows, strict=False):
                call |= {"wish_arr": write_clock(row.arr), "wish_dep": write_clock(row.dep)}
            if rows:
                return
            service["status"] = "optional"
        for index, call in enumerate(service["calls"]):
            call |= self.sometimes(0.4, wish_arr=write_clock(time := time + self.seconds(0, 3)))
            call |= self.sometimes(not index or 0.4, wish_dep=write_clock(time := time + self.seconds(0, 3)))
        linear = {"model": "linear", "amount": self.random.randint(5, 20), "per_minute": 60}
        curve = {"model": "curve", "amount": 12.5, "k": 2, "margin": 4, "departure_penalty": 8, "stop_penalty": 5}
        service["value"] = self.random.choice([linear, curve, curve | {"measure": "travel"}])

    def tie(self, services):
        if (ends := _turnrounds(services)) and self.random.random() < 0.7:
            first, second = self.random.choice(ends)
            places, events, fields = [second["calls"][0]["at"]] * 2, ("arr", "dep"), {"same_stock": True}
        else:
            first, second = self.random.choices(services, k=2)
            places = [self.random.choice(service["calls"])["at"] for service in (first, second)]
            events = self.random.choices(["arr", "dep"], k=2)
            fields = self.sometimes(0.5 * ("count" in second), offset=1)
        least = self.seconds(0, 2)
        return {
            "from": {"service": first["id"], "at": places[0], "event": events[0]},
            "to": {"service": second["id"], "at": places[1], "event": events[1]},
            "min": least,
            "max": least + self.seconds(3, 12),
            **fields,
        }


def _turnrounds(services):
    """The pairs of which the second starts where the first ends."""
    return [
        (a, b)
        for a, b in product(services, repeat=2)
        if a["calls"][0]["at"] != a["calls"][-1]["at"] == b["calls"][0]["at"]
    ]

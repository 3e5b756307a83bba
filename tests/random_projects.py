"""Seeded small projects that use every rule, and timetables that break them."""

import random
from itertools import pairwise

from msgspec.structs import replace

from railplanner.model.clock import write_clock
from railplanner.model.infrastructure import MODES
from railplanner.model.services import WEEK
from railplanner.model.timetable import Timetable
from railplanner.rules.scores import OBJECTIVES
from railplanner.rules.wished_paths import wished_paths, wished_timetable
from tests.builders import project_from

TYPES = ("slow", "fast")
SECTIONS = ("AB", "BC", "CD", "BE")
ROUTES = ("ABCD", "DCBA", "ABC", "CBA", "ABE", "EBC", "DCBE", "BC", "ABA", "ABCD")


def random_project_data(seed, services=5):
    return _Maker(seed).project(services)


class _Maker:
    def __init__(self, seed):
        self.random = random.Random(seed)
        self.unit = self.random.choice([1, 30, 30, 60])
        self.start = self.random.choice([8 * 3600, 8 * 3600, 23 * 3600 + 1800, -1200])

    def sometimes(self, chance, **fields):
        return fields if self.random.random() < chance else {}

    def seconds(self, low, high):
        return self.random.randint(low // self.unit, high // self.unit) * self.unit

    def project(self, services):
        choose = self.random.choice
        data = {
            "format": "railplanner",
            "version": 1,
            "objectives": self.random.sample(OBJECTIVES, choose([1, 1, 2])),
            "train_types": [
                {
                    "id": name,
                    "reverse_time": self.seconds(0, 240),
                    **self.sometimes(0.5, max_overtaken=choose([0, 0, 1])),
                }
                for name in TYPES
            ],
            "locations": [self.location(name) for name in "ABCDE"],
            "links": [link for a, b in SECTIONS for link in self.section(a, b)],
            **self.sometimes(0.6, cycle=choose([3600, 7200, 86400, 86400])),
        }
        self.tracks = {place["id"]: [track["id"] for track in place["tracks"]] for place in data["locations"]}
        self.links = data["links"]
        data["closures"] = [self.closure() for _ in range(choose([0, 0, 1, 2]))]
        data["services"] = [self.service(f"S{number}") for number in range(self.random.randint(2, services))]
        data["ties"] = [tie for _ in range(choose([0, 1, 2])) if (tie := self.tie(data["services"]))]
        self.add_wishes(data)
        return data

    def location(self, name):
        extras = [0, 0, self.seconds(30, 60), {"slow": self.seconds(30, 60)}]
        count = self.random.choice([0, 1, 2, 2, 3, 3])
        tracks = [{"id": str(n + 1), "extra_run": self.random.choice(extras) if n else 0} for n in range(count)]
        return {"id": name, "track_gap": self.seconds(0, 90), "tracks": tracks}

    def section(self, a, b):
        kind = self.random.choice(["single", "double", "double", "parallel"])
        if kind == "double":
            return [self.link(a + b, a, b, one_way=True), self.link(b + a, b, a, one_way=True, sides=["a", "b"])]
        second = self.link(b + a, b, a, sides=self.random.choice([["a", "b"], ["a", "b"], ["b", "b"]]))
        return [self.link(a + b, a, b), second] if kind == "parallel" else [self.link(a + b, a, b)]

    def link(self, name, a, b, **fields):
        choose = self.random.choice
        exceptions = [
            self.sometimes(0.5, lead=choose(TYPES))
            | self.sometimes(0.4, follow=choose(TYPES))
            | self.sometimes(0.3, direction=choose(["forward", "backward"]))
            | self.sometimes(0.3, lead_modes=choose(MODES))
            | self.sometimes(0.3, follow_modes=choose(MODES))
            | {choose(["entry", "exit"]): self.seconds(0, 300)}
            for _ in range(choose([0, 0, 2]))
        ]
        runs = [self.run("slow", 300), self.run("fast", 120)]
        runs += [self.run("fast", 150) | {"direction": "backward"}] * (self.random.random() < 0.3)
        return {
            "id": name,
            "from": a,
            "to": b,
            "km": 5,
            "entry_headway": self.seconds(60, 180),
            "exit_headway": self.seconds(0, 180),
            "opposite_headway": choose([self.seconds(0, 90), [self.seconds(0, 90), self.seconds(0, 90)]]),
            "runs": runs,
            "headways": exceptions,
            **self.sometimes(0.15, stretch=choose([0.1, 0.5, 1])),
            **fields,
        }

    def run(self, train_type, least):
        passing = self.seconds(least, least + 120)
        times = [passing, passing + self.seconds(0, 60), passing + self.seconds(0, 60), passing + self.seconds(60, 120)]
        energy = [self.random.randint(10, 60) for _ in times]
        return {"type": train_type, "times": times, **self.sometimes(0.7, energy=energy, energy_slope=0.125)}

    def closure(self):
        start, place = self.start + self.seconds(0, 3600), self.random.choice("ABCDE")
        track = self.sometimes(0.7, track=self.random.choice(self.tracks[place])) if self.tracks[place] else {}
        where = self.random.choice([{"link": self.random.choice(self.links)["id"]}, {"location": place, **track}])
        return {"start": write_clock(start), "end": write_clock(start + self.seconds(120, 600)), **where}

    def service(self, name):
        choose = self.random.choice
        route, tolerance = choose(ROUTES), choose([0, 120])
        calls = [self.call(at, 0 < index < len(route) - 1) | {"tolerance": tolerance} for index, at in enumerate(route)]
        for call, after in pairwise(calls):
            usable = [k["id"] for k in self.links if k["from"] == call["at"] and k["to"] == after["at"]]
            call |= self.sometimes(0.15, link=usable[0]) if usable else {}
            call |= self.sometimes(0.7, max_reserve=self.seconds(60, 240))
            call |= self.sometimes(0.1, run=[self.seconds(0, 300), 900])
        first = self.start + self.seconds(0, 2400)
        calls[0]["dep"] = [write_clock(first), write_clock(first + self.seconds(300, 2400))]
        calls[-1] |= self.sometimes(0.3, arr=[write_clock(first), write_clock(first + self.seconds(3000, 5400))])
        return {
            "id": name,
            "type": choose(TYPES),
            "status": choose(["fixed", "movable", "movable", "movable", "optional", "optional"]),
            "priority": choose([1, 1, 2, 0.5]),
            "step": choose([1, self.unit, 60]),
            "calls": calls,
            **self.sometimes(0.3, count=2, period=choose([1200, 1800])),
            **self.sometimes(0.3, days=self.random.sample(WEEK, choose([1, 3, 5]))),
        }

    def call(self, at, is_inner):
        call = {"at": at, **self.sometimes(0.08, type=self.random.choice(TYPES))}
        if len(self.tracks[at]) > 1:
            call |= self.sometimes(0.25, tracks=self.random.sample(self.tracks[at], len(self.tracks[at]) - 1))
        if not is_inner:
            return call | self.sometimes(0.3, dwell=[self.seconds(0, 60), self.seconds(60, 180)])
        call |= {"mode": self.random.choice(["stop", "stop", "either", "either", "either", "pass"])}
        return (
            call
            | self.sometimes(0.8, dwell=[self.seconds(0, 90), self.seconds(300, 900)])
            | self.sometimes(0.2, pass_time=[0, 60])
        )

    def tie(self, services):
        first, second = self.random.sample(services, 2)
        end = first["calls"][-1]["at"]
        if end == second["calls"][0]["at"] != first["calls"][0]["at"]:
            at, fields = end, {"same_stock": True}
        else:
            shared = sorted({call["at"] for call in first["calls"]} & {call["at"] for call in second["calls"]})
            at, fields = self.random.choice(shared), self.sometimes(0.3, offset=self.random.choice([-1, 1]))
        return {
            "from": {"service": first["id"], "at": at, "event": "arr"},
            "to": {"service": second["id"], "at": at, "event": "dep"},
            "min": self.seconds(0, 240),
            "max": self.seconds(1200, 3000),
            **fields,
        }

    def add_wishes(self, data):
        plain = project_from(data | {"services": [service | {"status": "movable"} for service in data["services"]]})
        for service, known in zip(data["services"], plain.services, strict=True):
            fixed = service["status"] == "fixed"
            path = wished_paths(plain, known)[0].shifted(self.random.choice([0, 60, 180]))
            for index, call in enumerate(service["calls"]):
                slip = 0 if fixed else self.seconds(0, 60)
                call |= self.sometimes(fixed or 0.3, wish_arr=write_clock(path.arrivals[index] + slip))
                call |= self.sometimes(fixed or not index or 0.3, wish_dep=write_clock(path.departures[index] + slip))
            linear = {"model": "linear", "amount": 100, "per_minute": 1.5}
            curve = {
                "model": "curve",
                "amount": 120.5,
                "k": 2,
                "margin": 300,
                "departure_penalty": 20,
                "stop_penalty": 7,
            }
            service |= self.sometimes(0.8, value=self.random.choice([linear, curve, curve | {"measure": "travel"}]))


def disturbed_paths(project, path, generator):
    """The path moved, and now and then with a time, stop, track or link changed without regard to the rules."""
    path = path.shifted(generator.choice([0, 0, 1, -60, 60, 300, 600, 3600]))
    columns = {name: list(getattr(path, name)) for name in ("arrivals", "departures", "stops", "tracks", "links")}
    for index, location in enumerate(path.locations):
        if generator.random() < 0.25:
            wait = generator.choice([1, 30, 120, 900])
            columns["departures"][index:] = [time + wait for time in columns["departures"][index:]]
            later = index + generator.choice([0, 1, 1])
            columns["arrivals"][later:] = [time + wait for time in columns["arrivals"][later:]]
        if generator.random() < 0.08:
            columns["stops"][index] ^= True
        if generator.random() < 0.3 and (tracks := project.location_by_id[location].tracks):
            columns["tracks"][index] = generator.choice(tracks).id
        if generator.random() < 0.04 and path.links[index]:
            columns["links"][index] = generator.choice(project.links).id
    return replace(path, **{name: tuple(values) for name, values in columns.items()})


def random_timetable(project, seed):
    generator = random.Random(seed)
    paths = [path for path in wished_timetable(project).paths if generator.random() > 0.04]
    return Timetable(paths=tuple(disturbed_paths(project, path, generator) for path in paths))

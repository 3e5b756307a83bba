"""Joins train parts into the trains that really run, each counted once."""

from collections import Counter, defaultdict
from collections.abc import Iterator, Mapping
from datetime import date, timedelta

from railplanner.exchange.importing.railml.document import Element, fault, number_of, text_in, text_of
from railplanner.exchange.importing.railml.train_parts import TrainPart
from railplanner.exchange.importing.source import UNTYPED, Source, Trip, times_of
from railplanner.model.clock import DAY
from railplanner.model.services import days_of_copy
from railplanner.rules.breach_messages import counted

_TRUE = ("true", "1")
Stages = list[list[TrainPart]]
"""One after the other; the parts of one stage are coupled, or stand in for each other on different days."""


class Trains:
    def __init__(self, root: Element, parts: Mapping[str, TrainPart], source: Source) -> None:
        self._parts, self._day, self._report = parts, source.date, source.report
        self._elements = [train for train in root.iter("train") if train.find("trainPartSequence") is not None]
        self._operators = {text_of(u, "id"): text_of(u, "name", "code") for u in root.iter("railwayUndertaking")}
        categories = {text_of(category, "id"): category for category in root.iter("category")}
        self._types = {key: text_of(entry, "code", "abbreviation", "name", "id") for key, entry in categories.items()}
        self.type_names = {self._types[key]: text_of(entry, "name", "code", "id") for key, entry in categories.items()}
        self.freight_types = [
            self._types[key]
            for key, entry in categories.items()
            if text_of(entry, "trainUsage") == "goods" or text_of(entry, "deadrun") in _TRUE
        ]

    def trips(self) -> list[Trip]:
        trips, resting, cancelled = [], [], []
        for element, stages in self._runs():
            name = text_of(element, "trainNumber") or text_of(stages[0][0].element, "trainNumber")
            name = name or text_of(element, "name", "code", "id") or UNTYPED
            running = [[p for p in stage if text_of(p.element, "cancellation") not in _TRUE] for stage in stages]
            if text_of(element, "cancellation") in _TRUE or not any(running):
                cancelled.append(name)
            elif variants := self._variants(name, [stage for stage in running if stage]):
                trips += variants
            else:
                resting.append(name)
        self._report.leave_out("Cancelled trains", cancelled)
        self._report.leave_out(f"Trains that do not run on {self._day or 'any day'}", resting)
        return trips

    def _runs(self) -> Iterator[tuple[Element, Stages]]:
        """Operational trains, then whatever only a commercial train or no train at all accounts for."""
        operational = [(t, self._stages(t)) for t in self._elements if text_of(t, "type") != "commercial"]
        yield from ((train, stages) for train, stages in operational if stages)
        used = {part for _, stages in operational for stage in stages for part in stage}
        repeats = 0
        for train in (train for train in self._elements if text_of(train, "type") == "commercial"):
            stages = [fresh for stage in self._stages(train) if (fresh := [p for p in stage if p not in used])]
            used.update(part for stage in stages for part in stage)
            if stages:
                yield train, stages
            else:
                repeats += 1
        yield from ((part.element, [[part]]) for part in self._parts.values() if part not in used)
        if repeats:
            self._report.left_out.append(f"{counted(repeats, 'commercial train')} that repeat the operational ones.")

    def _stages(self, train: Element) -> Stages:
        stages: dict[float, list[TrainPart]] = defaultdict(list)
        for index, sequence in enumerate(train.findall("trainPartSequence")):
            for reference in sorted(sequence.iterfind("trainPartRef"), key=lambda r: number_of(r, "position") or 0):
                if text_of(reference, "ref") not in self._parts:
                    raise fault(reference, "ref", "is no train part of this file; export the whole timetable")
                stages[number_of(sequence, "sequence") or index].append(self._parts[text_of(reference, "ref")])
        return [sorted(stages[order], key=lambda part: -len(part.points)) for order in sorted(stages)]

    def _variants(self, name: str, stages: Stages) -> list[Trip]:
        """One trip for each different way in which the train runs during the week."""
        nights = _nights_before(stages)
        days: Counter[tuple[tuple[TrainPart, int], ...]] = Counter()
        for weekday in [self._day.weekday()] if self._day else range(7):
            choices = [
                next(((part, night) for part in stage if self._runs_on(part, weekday, night)), None)
                for stage, night in zip(stages, nights, strict=True)
            ]
            if chosen := tuple(filter(None, choices)):
                days[chosen] += 1 << weekday
        trips: list[Trip] = []
        for chosen, mask in days.items():
            trip = self._trip(name, chosen, mask)
            if twin := next((known for known in trips if known.points == trip.points), None):
                twin.days |= mask
            else:
                trips.append(trip)
        return trips

    def _runs_on(self, part: TrainPart, weekday: int, night: int) -> bool:
        if self._day:
            return part.period.runs_on(self._day + min(timedelta(night), date.max - self._day))
        return bool(part.period.weekdays >> (weekday + night) % 7 & 1)

    def _trip(self, name: str, chosen: tuple[tuple[TrainPart, int], ...], days: int) -> Trip:
        first, first_night = chosen[0]
        points = [point.shifted(night * DAY) for part, night in chosen for point in part.points]
        if self._day:
            days |= days_of_copy(first.period.weekdays, first_night * DAY, DAY)
        category = text_of(first.element, "categoryRef")
        undertaking = text_in(first.element, "*/railwayUndertaking", "ref")
        operator = text_of(first.element, "operator") or self._operators.get(undertaking, "")
        line = text_of(first.element, "line")
        group = line if name.startswith(f"{line} ") else ""
        return Trip(name, self._types.get(category) or category or UNTYPED, points, operator, days, group=group)


def _nights_before(stages: Stages) -> list[int]:
    """Some programs split a train at midnight and start the clock and the operating days of the rest afresh."""
    nights, latest = [], None
    for stage in stages:
        times = times_of(stage[0].points)
        night = 0 if latest is None or not times else max((latest - times[0] + DAY // 2) // DAY, 0)
        nights.append(min(night, 60))
        latest = times[-1] + night * DAY if times else latest
    return nights

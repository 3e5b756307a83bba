"""How many more trains of a kind fit, and at what cost in travel time?"""

from collections.abc import Iterator, Sequence

import numpy as np
from msgspec.structs import replace

from railplanner.analysis.report_items import Block, KeyFigure, KeyFigures, Measure, Point, Series, Table, Text, XYPlot
from railplanner.editing.concept.running_wishes import untimed
from railplanner.model.clock import HOUR, MINUTE
from railplanner.model.errors import InputError
from railplanner.model.project import Project
from railplanner.model.record import MAX_SECONDS
from railplanner.model.services import Call, Service
from railplanner.model.study import Saturation, Study
from railplanner.model.timetable import Timetable
from railplanner.rules.judge import judge
from railplanner.rules.scores import lost_times
from railplanner.studies.designs.design import Conclusion, Design
from railplanner.studies.fronts import front_of
from railplanner.studies.runs import Case, FoundTimetable, StudyRun
from railplanner.studies.score_labels import score_for

_MOST_THINNED = 40
_EXTRA = Measure("Extra trains", "count", low=0)


class SaturationDesign(Design):
    """Solves each scenario as it is, then fills its best timetable with extra trains."""

    title = "Saturation"

    def __init__(self, stored: Project, study: Study) -> None:
        super().__init__(stored, study)
        self._saturation = study.saturation or Saturation()
        self.run_scores = [score_for(name, ()) for name in ("trains", "lost_time")]
        self._filled: dict[Case, tuple[Case, FoundTimetable]] = {}
        """For each scenario, its case with the extra trains and the timetable that this starts from."""
        if not self._saturation.services:
            raise InputError("The saturation study needs a service to model the extra trains on; choose one.")
        if (period := self._saturation.period) and period[0] >= period[1]:
            raise InputError("The period of the extra trains must end after it begins; correct it.")
        for case in self.scenarios:
            for service in self._saturation.services:
                if service not in case.plan.service_by_id:
                    raise InputError(
                        f"“{case.name}” has no service “{service}” to model the extra trains on; "
                        "choose another service, or leave that scenario out."
                    )

    @property
    def run_count(self) -> int:
        return 2 * len(self.scenarios) * self.runs_per_case

    def stages(self) -> Iterator[list[StudyRun]]:
        yield self.runs_of(self.scenarios)
        runs = []
        for scenario in self.scenarios:
            if best := self.best_in(scenario):
                plan = saturated(scenario.plan, best.solution.timetable, self._saturation)
                case = self.altered(scenario, "With extra trains", plan)
                self._filled[scenario] = case, best
                runs += self.runs_of([case], start=best.solution.timetable)
        yield runs

    def conclude(self) -> Conclusion:
        sections, found, analysed = [], [], []
        for scenario in self.scenarios:
            case, start = self._filled.get(scenario, (scenario, None))
            if start and self.outcomes_of(case):
                curve = self._curve(case, start)
                blocks = self._blocks(curve)
                found += curve
                analysed += [start, curve[0]]
            else:
                blocks = (Text("The extra trains are yet to be tried." if self.best_in(case) else self.why_none(case)),)
                found += front_of(self.found_in(case))[:1]
            sections.append(self.section(scenario, *blocks))
        return Conclusion(sections, found, analysed)

    def _curve(self, case: Case, start: FoundTimetable) -> list[FoundTimetable]:
        """The fullest timetable first, down to one with no extra train."""
        front = front_of([start.derived(case, start.solution.timetable), *self.found_in(case)])
        bare = [_without(found, _extras(case)) for found in front]
        # Thinning each point down to the next fills the gaps that a method leaves in its front.
        next_counts = [*(round(found.solution.scores.trains) for found in front[1:]), 0]
        between = [each for found, fewer in zip(front, next_counts, strict=True) for each in _thinned(found, fewer)]
        curve = [front[0]]
        # Unlike a front, it keeps a point that ties with a fuller one: trains that cost nothing are worth seeing.
        for found in sorted([*front, *bare, *between], key=lambda each: each.costs):
            if found.is_conflict_free and found.costs[0] > curve[-1].costs[0] and found.costs[1] <= curve[-1].costs[1]:
                curve.append(found)
        return curve

    def _blocks(self, curve: Sequence[FoundTimetable]) -> tuple[Block, ...]:
        extras, before = _extras(curve[0].case), curve[-1].solution.scores.lost_time
        rows = []
        for found in curve:
            count, lost = found.solution.scores.trains, found.solution.scores.lost_time
            own = lost - _without(found, extras).solution.scores.lost_time
            each = own / count / MINUTE if count else None
            rows.append((count, (lost - own - before) / MINUTE, own / MINUTE, each, (lost - before) / MINUTE))
        titles = ("Added to the present trains", "Lost by the extra trains", "Lost by each extra train", "In all")
        columns = [Measure(title, unit="min", decimals=1) for title in titles]
        most, added, _, each, _ = rows[0]
        figures = (
            KeyFigure("Extra trains that fit", most, _EXTRA, f"of {len(extras)} offered"),
            KeyFigure(columns[0].title, added, columns[0], "travel time, all trains together"),
            KeyFigure(columns[2].title, each, columns[2], "against running alone"),
        )
        series = [
            Series(name, tuple(Point(row[0], row[at] or 0, key=f) for row, f in zip(rows, curve, strict=True)), "front")
            for name, at in (("All trains", 4), ("The present trains", 1))
        ]
        cost, keys = Measure("Added travel time", unit="min", low=0), tuple(curve[::-1])
        caption = (
            "Each point is a conflict-free timetable. Some are a fuller one with trains taken out, so fewer trains may "
            "cost less than shown. Travel time is weighted by the services' priorities."
        )
        return (
            KeyFigures(figures),
            Text(self._sentence(round(most), curve[0].case)),
            XYPlot("The cost of extra trains", _EXTRA, cost, tuple(series), caption=caption),
            Table("Travel time for each number of extra trains", (_EXTRA, *columns), tuple(rows[::-1]), keys),
        )

    def _sentence(self, most: int, case: Case) -> str:
        like = " or ".join(dict.fromkeys(self._saturation.services))
        fit = "No more trains" if not most else "One more train" if most == 1 else f"{most} more trains"
        opening = f"{fit} like {like} {'fits' if most == 1 else 'fit'}, with all present trains within their limits."
        if most == len(_extras(case)):
            return f"{opening} That is all that were offered, so the line is not yet full: offer more."
        if any(outcome.saved.status == "optimal" for outcome in self.outcomes_of(case)):
            return f"{opening} It is proved that no more of those offered can run."
        return f"{opening} A longer search may find room for more."


def _extras(case: Case) -> list[str]:
    return [service.id for service in case.plan.services if service.status == "optional"]


def _without(found: FoundTimetable, services: Sequence[str]) -> FoundTimetable:
    return found.derived(found.case, found.solution.timetable.without_services(services))


def _thinned(found: FoundTimetable, fewer: int) -> Iterator[FoundTimetable]:
    """That timetable with ever fewer extra trains, but more than `fewer`. The slowest go first."""
    table, extras = judge(found.case.plan, found.solution.timetable).table, set(_extras(found.case))
    lost = np.bincount(table.train, lost_times(table), len(table.paths))
    slowest = [service for place in np.argsort(-lost) if (service := table.paths[place].service) in extras]
    for dropped in range(1, len(slowest) - fewer, (len(slowest) - fewer) // _MOST_THINNED + 1):
        yield _without(found, slowest[:dropped])


def saturated(plan: Project, timetable: Timetable, saturation: Saturation) -> Project:
    """The services that run in that timetable must go on running, and only the extra trains are optional."""
    running = {path.service for path in timetable.paths}
    kept = [
        replace(service, status="movable") if service.status == "optional" else service
        for service in plan.services
        if service.id in running
    ]
    period = saturation.period or _traffic_period(timetable)
    extras = [
        extra
        for model in dict.fromkeys(saturation.services)
        for extra in _extra_services(plan, plan.service_by_id[model], saturation.offered, period)
    ]
    ties = tuple(tie for tie in plan.ties if {tie.source.service, tie.target.service} <= running)
    return replace(plan, objectives=("trains", "lost_time"), services=(*kept, *extras), ties=ties)


def _traffic_period(timetable: Timetable) -> tuple[int, int]:
    """In whole hours, and never less than one."""
    hours = [path.departures[0] // HOUR for path in timetable.paths] or [0, 23]
    return min(hours) * HOUR, (max(hours) + 1) * HOUR


def _extra_services(plan: Project, model: Service, count: int, period: tuple[int, int]) -> Iterator[Service]:
    """Each has its share of the period and may stray into the shares beside it."""
    start, end = period
    share = (end - start) / count
    stray = max(share, 5 * MINUTE, model.step)
    first, *later = (_unbound(model, index) for index in range(len(model.calls)))
    stem = f"Extra {model.id}"
    while any(known.startswith(stem) for known in plan.service_by_id):
        stem = f"Extra {stem}"
    for place in range(count):
        window = max(start, round(start + place * share - stray)), min(end, round(start + (place + 1) * share + stray))
        calls = (replace(first, dep=window), *later)
        yield replace(
            model, id=f"{stem}/{place + 1}", status="optional", count=1, period=0, priority=1.0, value=None, calls=calls
        )


def _unbound(model: Service, index: int) -> Call:
    """The call without its clock times. A stop that only its wishes gave a length keeps that as its least."""
    call = model.calls[index]
    dwell = call.dwell
    if dwell is None and 0 < index < len(model.calls) - 1 and call.wish_arr is not None and call.wish_dep is not None:
        dwell = (max(call.wish_dep - call.wish_arr, 0), MAX_SECONDS) if call.mode != "pass" else None
    return replace(untimed(call), tolerance=0, dwell=dwell)

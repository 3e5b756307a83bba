"""Keeps trains apart on links and station tracks, and out of closures."""

import math
from collections import defaultdict
from collections.abc import Callable, Iterator, Sequence
from fractions import Fraction
from itertools import product
from typing import NamedTuple

from railplanner.model.infrastructure import MODES, Modes
from railplanner.model.plan import Plan, Way
from railplanner.model.services import days_of_copy
from railplanner.model.timetable import TrainId
from railplanner.rules.breach import Rule
from railplanner.rules.rulebook import ints
from railplanner.rules.sweep import close_pairs
from railplanner.solvers.exact.expressions import Condition, Gap, Moment, Terms, negation
from railplanner.solvers.exact.trains import CallVariables, TrainVariables

Guard = Callable[[Rule, str], Condition]
"""The condition under which a rule holds at a place. It is simply true unless a contradiction is being traced."""


class Use(NamedTuple):
    """A train's stay at a call, or its run over one of the links that may leave it."""

    train: TrainVariables
    call: int
    start: Moment
    end: Moment
    way: Way | None = None
    chosen: Condition = True

    @property
    def visit(self) -> CallVariables:
        return self.train.visits[self.call]

    def later(self, lag: int) -> "Use":
        return self._replace(start=self.start.later(lag), end=self.end.later(lag)) if lag else self


class Separation:
    """`spare` is the buffer that every pair must keep beyond its rule: zero, or the stability being maximised."""

    def __init__(self, terms: Terms, plan: Plan, spare: Moment, guard: Guard, check: Callable[[], None]) -> None:
        self.terms, self.plan, self.spare, self.guard, self.check = terms, plan, spare, guard, check
        self.on_link: dict[str, list[Use]] = defaultdict(list)
        self.at_location: dict[str, list[Use]] = defaultdict(list)
        self._stretched: dict[tuple[TrainId, int, str], Moment] = {}

    def add(self, trains: Sequence[TrainVariables]) -> None:
        for train in trains:
            for call, visit in enumerate(train.visits):
                self.at_location[visit.at].append(Use(train, call, visit.arr, visit.end))
                for way, chosen in visit.ways:
                    self.on_link[way.link.id].append(
                        Use(train, call, visit.dep, train.visits[call + 1].arr, way, chosen)
                    )
        for link, uses in self.on_link.items():
            self._add_link(link, uses)
        for location, uses in self.at_location.items():
            if self.plan.location_by_id[location].tracks:
                self._add_tracks(location, uses)
        self._add_closures()

    def meetings(
        self, uses: list[Use], clearance: int, among_held: bool = False
    ) -> Iterator[tuple[Use, Use, int, int]]:
        """Each two uses that can come close, with the lag of the second's copy and the first's weekdays in common."""
        start = ints([use.start.low for use in uses])
        reach = (ints([use.end.high for use in uses]) - start).clip(0) + clearance
        pairs = close_pairs(ints([0] * len(uses)), start, reach, self.plan.cycle)
        free = ints([not use.train.is_held for use in uses])
        matter = (free[pairs[0]] | free[pairs[1]] | among_held) > 0
        for count, (a, b, lag) in enumerate(zip(*(column[matter].tolist() for column in pairs), strict=True)):
            if not count % 200:
                self.check()
            first, second = uses[a], uses[b]
            if first.train is second.train and not lag:
                continue
            theirs = days_of_copy(second.train.service.day_mask, lag, self.plan.cycle)
            if days := first.train.service.day_mask & theirs:
                yield first, second, lag, days

    def _add_link(self, link_id: str, uses: list[Use]) -> None:
        link = self.plan.link_by_id[link_id]
        by_modes = link.has_headways_by_modes
        stretch = math.ceil(link.stretch * max(max(use.visit.reserve.high for use in uses), 0))
        done = set()
        for a, b, lag, _ in self.meetings(uses, link.longest_headway + stretch + self.spare.high):
            if is_settled(a.train, b.train):
                continue
            if a.train.shares_times and b.train.shares_times and a.chosen is b.chosen is True:
                # Rigid groups meet alike at each lag, however many of their trains do.
                key = (a.train.service.id, a.call, b.train.service.id, b.call, b.train.offset + lag - a.train.offset)
                if key in done and not (by_modes or stretch):
                    continue
                done.add(key)
            assert a.way and b.way
            rule = Rule.HEADWAY if a.way.direction == b.way.direction else Rule.SINGLE_TRACK
            when = (a.train.runs, b.train.runs, a.chosen, b.chosen, self.guard(rule, link_id))
            orders = self._link_gaps(a, b, lag, by_modes), self._link_gaps(b, a, -lag, by_modes)
            self._either(orders, [when], self.spare)

    def _link_gaps(self, lead: Use, follow: Use, lag: int, by_modes: bool) -> list[Gap]:
        assert lead.way and follow.way
        link, direction = lead.way.link, lead.way.direction
        start, end = follow.start.later(lag), follow.end.later(lag)
        if direction != follow.way.direction:
            return [Gap(lead.end, start, link.opposite_headway_after(direction))]
        gaps = []
        for (mine, when), (theirs, also) in product(self._modes(lead, by_modes), self._modes(follow, by_modes)):
            entry, leave = link.headways_for(direction, lead.visit.type, mine, follow.visit.type, theirs)
            gaps += [Gap(self._cleared(lead), start, entry, when + also), Gap(lead.end, end, leave, when + also)]
        return gaps

    def _modes(self, use: Use, matter: bool) -> list[tuple[Modes, tuple[Condition, ...]]]:
        if not matter:
            return [("pp", ())]
        ends = [(negation(visit.stop), visit.stop) for visit in use.train.visits[use.call : use.call + 2]]
        options = zip(MODES, product(*ends), strict=True)
        return [(modes, tuple(c for c in when if c is not True)) for modes, when in options if _possible(when)]

    def _cleared(self, use: Use) -> Moment:
        """The entry, plus the share of the train's reserve by which it stretches the headway behind it."""
        assert use.way
        if not use.way.link.stretch:
            return use.start
        key = (use.train.id, use.call, use.way.link.id)
        if key not in self._stretched:
            share, reserve = Fraction(use.way.link.stretch).limit_denominator(10**6), use.visit.reserve
            low, high = math.ceil(share * reserve.low), math.ceil(share * reserve.high)
            added = self.terms.number(low, high)
            self.terms.between(share.denominator * added - share.numerator * reserve.value, 0, None)
            self._stretched[key] = Moment(use.start.value + added, use.start.low + low, use.start.high + high)
        return self._stretched[key]

    def _add_tracks(self, location: str, uses: list[Use]) -> None:
        gap = self.plan.location_by_id[location].track_gap
        for a, b, lag, _ in self.meetings(uses, gap + self.spare.high):
            if is_settled(a.train, b.train):
                continue
            mine, theirs = a.visit.tracks, b.visit.tracks
            when = (
                a.train.runs,
                b.train.runs,
                a.visit.holds_track,
                b.visit.holds_track,
                self.guard(Rule.TRACK, location),
            )
            b = b.later(lag)
            cases = [(*when, mine[track], theirs[track]) for track in mine if track in theirs]
            self._either(([Gap(a.end, b.start, gap)], [Gap(b.end, a.start, gap)]), cases, self.spare)

    def _add_closures(self) -> None:
        cycle = self.plan.cycle
        for index, closure in enumerate(self.plan.closures):
            for use in self.on_link[closure.link] if closure.link else self.at_location[closure.location or ""]:
                if is_settled(use.train, use.train):
                    continue
                on_track = True if closure.track is None else use.visit.tracks.get(closure.track, False)
                when = (use.train.runs, use.chosen, on_track, self.guard(Rule.CLOSURE, str(index)))
                lags: Sequence[int] = [0]
                if cycle:
                    first = (use.start.low - closure.end) // cycle + 1
                    lags = range(first * cycle, use.end.high - closure.start, cycle)
                for lag in lags:
                    before = Gap(use.end, Moment.at(closure.start + lag), 0)
                    self._either(([before], [Gap(Moment.at(closure.end + lag), use.start, 0)]), [when], Moment.at(0))

    def _either(self, orders: tuple[list[Gap], list[Gap]], cases: list[tuple[Condition, ...]], spare: Moment) -> None:
        """In each case whose conditions all hold, all the gaps of one of the orders must."""
        cases = [case for case in cases if _possible(case)]
        if not cases or any(all(gap.surest >= spare.high for gap in order) for order in orders):
            return
        terms = self.terms
        open_orders = [order for order in orders if all(gap.when or gap.widest >= 0 for gap in order)]
        if len(cases) == 1 and open_orders:
            flags = terms.one_of(range(len(open_orders))).values()
            conditions = [(flag, *cases[0]) for flag in flags]
        else:
            conditions = [(terms.flag(),) for _ in open_orders]
            for case in cases:
                terms.any_of([*(flag for (flag,) in conditions), *map(negation, case)])
        for order, when in zip(open_orders, conditions, strict=True):
            for gap in order:
                if gap.surest < spare.high:
                    terms.between(gap.after.value - gap.before.value - spare.value, gap.least, None, *when, *gap.when)


def is_settled(a: TrainVariables, b: TrainVariables) -> bool:
    """Whether a conflict between the two is inherited, or beyond the solver's reach."""
    return (a.is_held and b.is_held) or a.service.status == b.service.status == "fixed"


def _possible(conditions: Sequence[Condition]) -> bool:
    return not any(condition is False for condition in conditions)

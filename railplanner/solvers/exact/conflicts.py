"""Keeps the trains' claims apart, and out of closures."""

import math
from collections import defaultdict
from collections.abc import Callable, Iterator, Sequence
from fractions import Fraction
from itertools import product
from typing import NamedTuple

from railplanner.model.plan import Plan, Way
from railplanner.model.services import days_of_copy
from railplanner.model.timetable import TrainId
from railplanner.rules.breach import RULES, Rule
from railplanner.rules.resource_table import NO_GAP, resource_table
from railplanner.rules.resources import Span
from railplanner.rules.rulebook import ints, rulebook_for
from railplanner.rules.sweep import close_pairs
from railplanner.solvers.exact.expressions import Condition, Gap, Moment, Terms, negation
from railplanner.solvers.exact.trains import CallVariables, TrainVariables

Guard = Callable[[Rule, str], Condition]
"""The condition under which a rule holds at a place. It is simply true unless a contradiction is being traced."""


class ClaimVariables(NamedTuple):
    """A claim that a train makes if `chosen` holds."""

    train: TrainVariables
    call: int
    start: Moment
    end: Moment
    lanes: dict[str, Condition]
    categories: Sequence[tuple[int, tuple[Condition, ...]]] = ((0, ()),)
    """Those that it may fall in, each with the stops and passes that put it there."""
    chosen: Condition = True
    holds: Condition = True
    """Without it, only closures bind the train."""
    claim: int = -1

    @property
    def visit(self) -> CallVariables:
        return self.train.visits[self.call]


class ConflictConstraints:
    """`spare` is the buffer that every pair must keep beyond its rule: zero, or the stability being maximised."""

    def __init__(self, terms: Terms, plan: Plan, spare: Moment, guard: Guard, check: Callable[[], None]) -> None:
        self.terms, self.plan, self.spare, self.guard, self.check = terms, plan, spare, guard, check
        self._book = rulebook_for(plan)
        self._resources = resource_table(self._book.network)
        self._separations = list(zip(self._resources.rule.tolist(), self._resources.gaps.T.tolist(), strict=True))
        self._uses: dict[int, list[ClaimVariables]] = defaultdict(list)
        """By resource."""
        self.at_location: dict[str, list[ClaimVariables]] = {}
        self._stretched: dict[tuple[TrainId, int, int], Moment] = {}

    def add(self, trains: Sequence[TrainVariables]) -> None:
        network = self._book.network
        for train in trains:
            self.check()
            for call, visit in enumerate(train.visits):
                stays = self._uses[len(network.link_index) + network.location_index[visit.at]]
                stays.append(ClaimVariables(train, call, visit.arr, visit.end, visit.tracks, holds=visit.holds_track))
                self.at_location[visit.at] = stays
                for way, chosen in visit.ways:
                    self._add_leg(train, call, way, chosen)
        for resource, uses in self._uses.items():
            if self._resources.listed[resource].separations:
                self._keep_apart(resource, uses)
        self._add_closures()

    def _add_leg(self, train: TrainVariables, call: int, way: Way, chosen: Condition) -> None:
        resources, network = self._resources, self._book.network
        here, there = train.visits[call : call + 2]
        modes = list(product((negation(here.stop), here.stop), (negation(there.stop), there.stop)))
        kind = 4 * network.type_index[here.type]
        for index in resources.claims_by(network.link_index[way.link.id], way.direction == "backward"):
            claim = resources.claims[index]
            arrives, made = claim.span is Span.ARRIVAL, chosen
            if claim.tracks is not None:
                others = (on for track, on in (there if arrives else here).tracks.items() if track not in claim.tracks)
                made = self.terms.all_of(chosen, *map(negation, others))
            by_modes = resources.categories[resources.category_row[index], kind : kind + 4].tolist()
            categories = [(category, when) for category, when in zip(by_modes, modes, strict=True) if _possible(when)]
            is_certain = len({category for category, _ in categories}) == 1
            start, end = there.arr if arrives else here.dep, here.dep if claim.span is Span.DEPARTURE else there.arr
            use = ClaimVariables(
                train,
                call + arrives,
                start,
                end,
                {"": True},
                [(categories[0][0], ())] if is_certain else categories,
                made,
                claim=index,
            )
            self._uses[resources.resource.item(index)].append(use)

    def meetings(
        self, uses: list[ClaimVariables], clearance: int, among_held: bool = False
    ) -> Iterator[tuple[ClaimVariables, ClaimVariables, int, int]]:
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

    def _keep_apart(self, index: int, uses: list[ClaimVariables]) -> None:
        resource = self._resources.listed[index]
        stretch = math.ceil(resource.stretch * max(max(use.visit.reserve.high for use in uses), 0))
        done = set()
        for a, b, lag, _ in self.meetings(uses, self._resources.reach.item(index) + stretch + self.spare.high):
            if is_settled(a.train, b.train):
                continue
            if resource.exempts_own_stock:
                stock, mine, theirs = self._book.shared_stock, (a.train.id, a.call), (b.train.id, b.call)
                if stock.get(mine, mine) == stock.get(theirs, theirs):
                    continue
            if _is_rigid(a) and _is_rigid(b) and not stretch:
                # Rigid groups meet alike at each lag, however many of their trains do.
                key = (a.train.service.id, a.call, a.claim, b.train.service.id, b.call, b.claim)
                if (meeting := (*key, b.train.offset + lag - a.train.offset)) in done:
                    continue
                done.add(meeting)
            (rule, ahead), (_, behind) = self._gaps(index, a, b, lag), self._gaps(index, b, a, -lag)
            if ahead and behind:
                guard = self.guard(rule, resource.place)
                when = (a.train.runs, b.train.runs, a.chosen, b.chosen, a.holds, b.holds, guard)
                cases = [(*when, on, b.lanes[lane]) for lane, on in a.lanes.items() if lane in b.lanes]
                self._either((ahead, behind), cases, self.spare)

    def _gaps(self, resource: int, lead: ClaimVariables, follow: ClaimVariables, lag: int) -> tuple[Rule, list[Gap]]:
        """What must hold if the two come in that order."""
        resources, gaps, rule = self._resources, [], 0
        first, size = resources.matrix_start.item(resource), resources.matrix_size.item(resource)
        start, end = follow.start.later(lag), follow.end.later(lag)
        for (mine, when), (theirs, also) in product(lead.categories, follow.categories):
            rule, seconds = self._separations[resources.matrix.item(first + mine * size + theirs)]
            cleared = self._cleared(lead, resource) if seconds[0] > NO_GAP else lead.start
            for before, after, least in zip((cleared, lead.end, lead.end), (start, end, start), seconds, strict=True):
                if least > NO_GAP:
                    gaps.append(Gap(before, after, least, when + also))
        return RULES[rule], gaps

    def _cleared(self, use: ClaimVariables, resource: int) -> Moment:
        """The claim's start, plus the share of the train's reserve by which it stretches the headway behind it."""
        if not (stretch := self._resources.listed[resource].stretch):
            return use.start
        key = (use.train.id, use.call, resource)
        if key not in self._stretched:
            share, reserve = Fraction(stretch).limit_denominator(10**6), use.visit.reserve
            low, high = math.ceil(share * reserve.low), math.ceil(share * reserve.high)
            added = self.terms.number(low, high)
            self.terms.between(share.denominator * added - share.numerator * reserve.value, 0, None)
            self._stretched[key] = Moment(use.start.value + added, use.start.low + low, use.start.high + high)
        return self._stretched[key]

    def _add_closures(self) -> None:
        cycle, closures = self.plan.cycle, self.plan.closures
        closed = self._resources.closed_by(closures)[:, 0].tolist()
        for index, (closure, resource) in enumerate(zip(closures, closed, strict=True)):
            for use in self._uses.get(resource, ()):
                if is_settled(use.train, use.train):
                    continue
                on_track = True if closure.track is None else use.lanes.get(closure.track, False)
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


def _is_rigid(use: ClaimVariables) -> bool:
    """Whether all trains of its group make the claim alike."""
    return use.train.shares_times and use.claim >= 0 and use.chosen is True and len(use.categories) == 1


def _possible(conditions: Sequence[Condition]) -> bool:
    return not any(condition is False for condition in conditions)

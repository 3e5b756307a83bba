"""Ways to mend one breach by hand. Each is judged as a whole, so its side effects are known."""

from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property

from railplanner.editing.fix_proposals import Proposal, proposals
from railplanner.editing.free_slots import with_free_tracks
from railplanner.model.clock import HOUR, MINUTE
from railplanner.model.plan import Objective
from railplanner.model.timetable import Timetable, TrainPath
from railplanner.rules.breach import Breach, Rule
from railplanner.rules.judge import Verdict

_SHORTLIST = 10
_FEW = 3
_FAR_OUTSIDE = 10 * MINUTE
_FAR = HOUR
_OWN_LIMITS = (Rule.WINDOW, Rule.FIXED, Rule.DWELL, Rule.RUNNING_TIME, Rule.TIE)


@dataclass(frozen=True)
class Fix:
    proposal: Proposal
    breach: Breach
    before: Verdict
    after: Verdict
    published: Timetable

    @property
    def only_displaces(self) -> bool:
        """Whether the same trains are now in conflict at another place."""
        trains = set(self.breach.trains)
        return len(trains) > 1 and any(new.rule.is_conflict and set(new.trains) == trains for new in self.new_breaches)

    @property
    def seconds_outside(self) -> int:
        """By how much more it leaves a window, or exceeds a dwell, a running time or a journey, than before."""
        trains = [path.train for path in self.proposal.paths]
        was, now = (
            max((breach.missing for breach in verdict.involving(trains) if breach.rule in _OWN_LIMITS), default=0)
            for verdict in (self.before, self.after)
        )
        return max(now - was, 0)

    @property
    def is_early(self) -> bool:
        """Whether it brings a train forward to leave a stop before the published time."""
        for path in self.proposal.paths:
            if (known := self.published.by_train.get(path.train)) and known.locations == path.locations:
                earlier = self.before.timetable.by_train.get(path.train, path)
                calls = zip(path.stops, path.departures, earlier.departures, known.departures, strict=False)
                if any(stops and time < min(was, published) for stops, time, was, published in calls):
                    return True
        return False

    @cached_property
    def is_drastic(self) -> bool:
        """A planner looks at any modest change, even one that needs a second step, before a drastic one."""
        return self.seconds_outside > _FAR_OUTSIDE or self.proposal.seconds > max(_FAR, 2 * self.breach.missing)

    @property
    def changes(self) -> dict[Objective, float]:
        """The cost: by how much each of the project's objectives moves, where it does."""
        pairs = {o: (self.before.scores.of(o), self.after.scores.of(o)) for o in self.after.plan.objectives}
        known = {name: new - old for name, (old, new) in pairs.items() if old is not None and new is not None}
        return {name: change for name, change in known.items() if round(change, 6)}

    @cached_property
    def new_breaches(self) -> list[Breach]:
        """Those that the changed trains get in place of the mended one."""
        trains = [path.train for path in self.proposal.paths]
        old, new = ({_key(b): b for b in v.involving(trains) if not b.inherited} for v in (self.before, self.after))
        return [new[key] for key in new.keys() - old]


def fixes_for(verdict: Verdict, breach: Breach, most: int = 5, published: Timetable | None = None) -> list[Fix]:
    """Best first: modest ones, that part the trains, spare published trains, and break the least else."""
    mending = sorted(
        _mending(verdict, breach, published or Timetable()),
        key=lambda fix: (fix.is_drastic, fix.only_displaces, fix.after.breach_count, fix.proposal.seconds),
    )
    best_of_kind: dict[object, Fix] = {}
    for fix in mending:
        best_of_kind.setdefault((fix.proposal.kind, *(path.train for path in fix.proposal.paths)), fix)
    shortlist = list(best_of_kind.values())[:_SHORTLIST]
    shortlist.sort(key=_rank)
    # A fix that only moves the conflict along the line is still a step, and worth offering where there are few others.
    helpful = [place for place, fix in enumerate(shortlist, 1) if fix.after.breach_count < verdict.breach_count]
    return shortlist[: max(*helpful, _FEW) if helpful else None][:most]


def _rank(fix: Fix) -> tuple[float, ...]:
    left, costs = fix.after.breach_count, fix.after.scores.costs(fix.after.plan.objectives)
    is_published = any(path.train in fix.published.by_train for path in fix.proposal.paths)
    drawbacks = fix.is_drastic, fix.is_early, left >= fix.before.breach_count, fix.only_displaces, is_published
    return *drawbacks, len(fix.new_breaches), left, *costs


def _mending(verdict: Verdict, breach: Breach, published: Timetable) -> Iterator[Fix]:
    tried: list[tuple[TrainPath, ...]] = []
    for proposal in proposals(verdict, breach):
        if proposal.paths not in tried:
            tried.append(proposal.paths)
            # A train that moves in time takes free tracks at its new times.
            is_retimed = proposal.seconds > 0
            after = with_free_tracks(verdict, proposal.paths) if is_retimed else verdict.with_paths(proposal.paths)
            if _key(breach) not in map(_key, after.involving(breach.trains[:1])):
                yield Fix(proposal, breach, verdict, after, published)


def _key(breach: Breach) -> tuple[Rule, frozenset[object]]:
    return breach.rule, frozenset(zip(breach.trains, breach.calls or (0,), strict=False))

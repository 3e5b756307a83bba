"""Changes that might mend a breach: shifts, waits, other tracks. Nothing here is judged yet."""

from collections.abc import Iterator
from typing import Literal, NamedTuple

from msgspec.structs import replace

from railplanner.editing.free_slots import free_slots
from railplanner.editing.path_edits import move_event, set_link, set_stop, set_track, wait_at
from railplanner.editing.track_choices import ways_open
from railplanner.editing.track_occupation import Blocked, Occupation
from railplanner.model.clock import HOUR, show_minutes
from railplanner.model.timetable import TrainId, TrainPath
from railplanner.rules.breach import Breach, Rule
from railplanner.rules.judge import Verdict
from railplanner.rules.wished_paths import wished_paths

Kind = Literal["earlier", "later", "wait", "track", "link", "retime", "stop", "add"]
_REACH = 3 * HOUR
_WAITING_PLACES = 4
_TRAINS_TRIED = 3


class Proposal(NamedTuple):
    kind: Kind
    sentence: str
    paths: tuple[TrainPath, ...]
    seconds: int = 0
    """How far it moves the train."""


def proposals(verdict: Verdict, breach: Breach) -> Iterator[Proposal]:
    """Pinned trains are left alone, and fixed ones keep their times."""
    if breach.rule is Rule.COVERAGE:
        yield from _missing_paths(verdict, breach.trains[0])
    for train, call in list(zip(breach.trains, breach.calls, strict=False))[:_TRAINS_TRIED]:
        if verdict.timetable.by_train[train].pinned:
            continue
        changes = _TrainProposals(verdict, breach, train, call)
        yield from changes.other_links() if breach.link else changes.other_tracks()
        if changes.service.status != "fixed" or not breach.rule.is_conflict:
            yield from changes.shifts()
            yield from changes.waits() if breach.rule.is_conflict else changes.corrections()


def _missing_paths(verdict: Verdict, train: TrainId) -> Iterator[Proposal]:
    if service := verdict.plan.service_by_id.get(train.service):
        uncovered = set(verdict.table.uncovered)
        if paths := tuple(path for path in wished_paths(verdict.plan, service) if path.train in uncovered):
            yield Proposal("add", f"Give {service.id} its wished paths", paths)


class _TrainProposals:
    """The proposals that change one of a breach's trains."""

    def __init__(self, verdict: Verdict, breach: Breach, train: TrainId, call: int) -> None:
        self.verdict, self.plan, self.breach, self.call = verdict, verdict.plan, breach, call
        self.path, self.name = verdict.timetable.by_train[train], verdict.plan.train_name(train)
        self.service = self.plan.service_by_id[train.service]
        self.occupation = Occupation(verdict, [train])
        # On a full line no slot is free of all trains, but one that is free of the opponent settles this meeting.
        opponents = set(breach.trains) - {train} if breach.rule.is_conflict else set()
        self.opponents_only = Occupation(verdict, verdict.table.train_index.keys() - opponents) if opponents else None

    def other_tracks(self) -> Iterator[Proposal]:
        for track in self.plan.allowed_tracks(self.service.calls[self.call]):
            if track.id != self.path.tracks[self.call]:
                sentence = f"Move {self.name} to track {track.id} at {self._place(self.call)}"
                yield Proposal("track", sentence, (set_track(self.plan, self.path, self.call, track.id),))

    def other_links(self) -> Iterator[Proposal]:
        for way in ways_open(self.plan, self.path, self.call):
            if way.link.id != self.path.links[self.call]:
                sentence = f"Run {self.name} on the other track of {self.plan.link_name(way.link.id)}"
                yield Proposal("link", sentence, (set_link(self.plan, self.path, self.call, way.link.id),))

    def shifts(self) -> Iterator[Proposal]:
        paths = self.verdict.timetable.by_train
        group = [paths[TrainId(self.service.id, number)] for number in range(1, self.service.count + 1)]
        local = self._clearing_shifts()
        for shift in {*local, *self._free_shifts()}:
            yield self._shifted(self.name, [self.path], shift)
        if len(group) > 1 and not any(path.pinned for path in group):
            for shift in {*local, *_nearest_free(Occupation(self.verdict, [path.train for path in group]), group)}:
                yield self._shifted(f"all {len(group)} trains of {self.service.id}", group, shift)

    def waits(self) -> Iterator[Proposal]:
        last = self.call if self.breach.link else self.call - 1
        places = [call for call in range(last, 0, -1) if self.service.calls[call].mode != "pass"]
        for call in places[:_WAITING_PLACES]:
            onward = range(2 * call + 1, 2 * len(self.path.locations))
            for delay in {*self._clearing_shifts(), *self._free_shifts(onward)}:
                if delay > 0:
                    held = wait_at(self.plan, self.path, call, delay)
                    yield self._held(held, call)
                    # Braking and starting again delay the train too, so a shorter wait may do.
                    if 0 < (surplus := held.arrivals[last + 1] - self.path.arrivals[last + 1] - delay) < delay:
                        yield self._held(wait_at(self.plan, self.path, call, delay - surplus), call)

    def corrections(self) -> Iterator[Proposal]:
        plan, path, call, breach, place = self.plan, self.path, self.call, self.breach, self._place(self.call)
        if breach.rule in (Rule.MODE, Rule.REVERSAL):
            verb = "pass" if path.stops[call] else "stop at"
            changed = set_stop(plan, path, call, not path.stops[call])
            yield Proposal("stop", f"Let {self.name} {verb} {place}", (changed,))
        if breach.rule is Rule.PERIOD and path.train == breach.trains[1]:
            pattern = self.verdict.timetable.by_train[breach.trains[0]].shifted(self.service.period)
            sentence = f"Give {self.name} the pattern of {plan.train_name(pattern.train)}"
            yield Proposal("retime", sentence, (replace(pattern, number=path.number),), breach.missing)
        event = 2 * call + (2 if breach.link else 0 if breach.event == "arr" else 1)
        for seconds in self._clearing_shifts():
            changed = move_event(plan, path, event, seconds)
            if changed.departures[0] == path.departures[0] and changed != path:
                verb = "leave" if event % 2 else "reach"
                sentence = f"Let {self.name} {verb} {self._place(event // 2)} {_how_far(seconds)}"
                yield Proposal("retime", sentence, (changed,), abs(seconds))

    def _free_shifts(self, events: range | None = None) -> set[int]:
        """The nearest that are clear of all trains, and the nearest that are clear of the opponent."""
        others = filter(None, (self.occupation, self.opponents_only))
        return {shift for occupation in others for shift in _nearest_free(occupation, [self.path], events)}

    def _clearing_shifts(self) -> set[int]:
        """The least shifts, on the step, that clear the place of the breach in either direction."""
        breach, step, path = self.breach, self.service.step, self.path
        earlier, later = -breach.missing, breach.missing
        if breach.link and breach.rule.is_conflict:
            link = ways_open(self.plan, path, self.call)[0].link.id
            earlier, later = _blocked_span(self.occupation.on_choice(path, 2 * self.call + 1, link, _REACH))
        elif breach.track and breach.rule.is_conflict:
            earlier, later = _blocked_span(self.occupation.on_choice(path, 2 * self.call, breach.track, _REACH))
        off_step = path.departures[self.call if breach.rule is Rule.STEP else 0] % step
        shifts = {earlier - (earlier + off_step) % step, later + -(later + off_step) % step} - {0}
        # What blocks the place is known only within the reach.
        return {shift for shift in shifts if abs(shift) <= _REACH or not breach.rule.is_conflict}

    def _shifted(self, who: str, paths: list[TrainPath], shift: int) -> Proposal:
        moved = tuple(path.shifted(shift) for path in paths)
        return Proposal("later" if shift > 0 else "earlier", f"Run {who} {_how_far(shift)}", moved, abs(shift))

    def _held(self, held: TrainPath, call: int) -> Proposal:
        wait = held.departures[call] - held.arrivals[call] - (self.path.departures[call] - self.path.arrivals[call])
        longer = " longer" if self.path.stops[call] else ""
        sentence = f"Let {self.name} wait {show_minutes(wait)}{longer} at {self._place(call)}"
        return Proposal("wait", sentence, (held,), wait)

    def _place(self, call: int) -> str:
        return self.plan.location_name(self.path.locations[call])


def _how_far(shift: int) -> str:
    return f"{'later' if shift > 0 else 'earlier'} by {show_minutes(abs(shift))}"


def _nearest_free(occupation: Occupation, paths: list[TrainPath], events: range | None = None) -> set[int]:
    slots = free_slots(occupation, paths, _REACH, events)
    earlier = [slot.latest for slot in slots if slot.latest < 0]
    later = [slot.earliest for slot in slots if slot.earliest > 0]
    return {*earlier[-1:], *later[:1]}


def _blocked_span(blocked: Blocked) -> tuple[int, int]:
    """The ends of the run of overlapping blocked shifts around no shift at all."""
    low, high = blocked
    earlier = later = 0
    while (inside := (low < later) & (later < high)).any():
        later = int(high[inside].max())
    while (inside := (low < earlier) & (earlier < high)).any():
        earlier = int(low[inside].min())
    return earlier, later

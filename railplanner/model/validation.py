"""Finds what makes a plan meaningless, before any rule is applied to it."""

import difflib
from collections import Counter
from collections.abc import Collection, Iterable, Iterator
from typing import NamedTuple

from railplanner.model.infrastructure import Closure, Link, Location
from railplanner.model.plan import Plan
from railplanner.model.record import MAX_SECONDS
from railplanner.model.services import Service, Tie
from railplanner.model.size_limits import MAX_CALLS, largest_service
from railplanner.model.timetable import Timetable


class Fault(NamedTuple):
    record: str
    field: str
    reason: str
    """The cause, then the remedy."""

    def __str__(self) -> str:
        return f"{self.record}, field “{self.field}”: {self.reason}" + ("" if self.reason.endswith("?") else ".")


def record_noun(table: str) -> str:
    """What planners call one record of that table."""
    return {"closures": "possession", "ties": "connection"}.get(table, table.removesuffix("s").replace("_", " "))


def plan_faults(plan: Plan, trusted: Plan | None = None) -> Iterator[Fault]:
    """All faults. Services that are unchanged from a `trusted` plan with the same infrastructure are skipped."""
    if not plan.objectives:
        yield Fault("Project", "objectives", "it is empty; name at least one, such as travel_time")
    yield from _repeats("Project", "objectives", plan.objectives)
    for table in ("train_types", "locations", "links", "services"):
        yield from _repeats(table.replace("_", " ").capitalize(), "id", (each.id for each in getattr(plan, table)))
    valid = trusted.service_by_id if trusted and plan.has_infrastructure_of(trusted) else None
    if valid is None:
        for location in plan.locations:
            yield from location_faults(plan, location)
        for link in plan.links:
            yield from link_faults(plan, link)
    for number, closure in enumerate(plan.closures, 1):
        yield from closure_faults(plan, closure, f"Possession {number}")
    for service in plan.services:
        if valid is None or valid.get(service.id) is not service:
            yield from service_faults(plan, service)
    for number, tie in enumerate(plan.ties, 1):
        yield from tie_faults(plan, tie, f"Connection {number}")
    if sum(service.count * len(service.calls) for service in plan.services) > MAX_CALLS:
        largest = largest_service(plan, lambda service: service.count * len(service.calls))
        reason = f"the trains make over {MAX_CALLS:,} calls in all. {largest} Split the project"
        yield Fault("Services", "count", reason)


def timetable_faults(
    timetable: Timetable, record: str = "Timetable", trusted: Timetable | None = None
) -> Iterator[Fault]:
    """Faults of form only, in the paths that `trusted` lacks. Whether they fit a plan is for the rules to say."""
    if len(timetable.by_train) < len(timetable.paths):
        yield from _repeats(record, "paths", (f"{path.service} {path.number}" for path in timetable.paths))
    known = set(map(id, trusted.paths)) if trusted else set()
    for path in (path for path in timetable.paths if id(path) not in known):
        for name in ("arrivals", "departures", "stops", "tracks", "links"):
            if len(getattr(path, name)) != len(path.locations):
                train = f"{record}, train {path.number} of “{path.service}”"
                yield Fault(train, name, f"it must have {len(path.locations)} entries, one for each location")


def _repeats(record: str, field: str, names: Iterable[str]) -> Iterator[Fault]:
    for name, times in Counter(names).items():
        if times > 1:
            yield Fault(record, field, f"“{name}” occurs {times} times; rename or remove all but one")


def _unknown(record: str, field: str, name: str | None, kind: str, known: Collection[str]) -> Iterator[Fault]:
    if name is not None and name not in known:
        close = difflib.get_close_matches(name, known, n=1)
        remedy = f"change it to “{close[0]}” or another that exists" if close else "name one that exists"
        yield Fault(record, field, f"there is no {kind} “{name}”; {remedy}, or add it")


def _out_of_range(record: str, field: str, seconds: object) -> Iterator[Fault]:
    if isinstance(seconds, int) and not 0 <= seconds <= MAX_SECONDS:
        yield Fault(record, field, f"it is out of range; give from 0 to {MAX_SECONDS} seconds")


def location_faults(plan: Plan, location: Location) -> Iterator[Fault]:
    record = f"Location “{location.id}”"
    yield from _repeats(record, "tracks", (track.id for track in location.tracks))
    for track in location.tracks:
        yield from _out_of_range(f"{record}, track “{track.id}”", "extra_run", track.extra_run)
        for name in track.extra_run if isinstance(track.extra_run, dict) else ():
            yield from _unknown(f"{record}, track “{track.id}”", "extra_run", name, "train type", plan.type_by_id)


def link_faults(plan: Plan, link: Link) -> Iterator[Fault]:
    record = f"Link “{link.id}”"
    yield from _unknown(record, "from", link.from_location, "location", plan.location_by_id)
    yield from _unknown(record, "to", link.to_location, "location", plan.location_by_id)
    yield from _out_of_range(record, "opposite_headway", link.opposite_headway)
    if link.from_location == link.to_location:
        yield Fault(record, "to", "the link ends where it starts; join two different locations")
    yield from _repeats(record, "runs", (f"{run.type}, {run.direction or 'both ways'}" for run in link.runs))
    for number, run in enumerate(link.runs, 1):
        yield from _unknown(f"{record}, run {number}", "type", run.type, "train type", plan.type_by_id)
    for number, rule in enumerate(link.headways, 1):
        yield from _unknown(f"{record}, headway {number}", "lead", rule.lead, "train type", plan.type_by_id)
        yield from _unknown(f"{record}, headway {number}", "follow", rule.follow, "train type", plan.type_by_id)


def closure_faults(plan: Plan, closure: Closure, record: str) -> Iterator[Fault]:
    if closure.end <= closure.start:
        yield Fault(record, "end", "it is not after the start; past midnight, write a time such as 26:00")
    if (closure.link is None) == (closure.location is None):
        yield Fault(record, "link", "a possession shuts either a link or a location; name exactly one of them")
    yield from _unknown(record, "link", closure.link, "link", plan.link_by_id)
    yield from _unknown(record, "location", closure.location, "location", plan.location_by_id)
    if location := plan.location_by_id.get(closure.location or ""):
        yield from _unknown(record, "track", closure.track, "track", [track.id for track in location.tracks])
    elif closure.track is not None and closure.location is None:
        yield Fault(record, "track", "a track belongs to a location; name the location or remove the track")


def service_faults(plan: Plan, service: Service) -> Iterator[Fault]:
    record = f"Service “{service.id}”"
    yield from _unknown(record, "type", service.type, "train type", plan.type_by_id)
    if service.count > 1 and not service.period:
        yield Fault(record, "period", f"it is missing; give the time between the {service.count} trains")
    if service.count * service.period > MAX_SECONDS:
        yield Fault(record, "period", "the trains would span over three years; lower the period or the count")
    if not service.days:
        yield Fault(record, "days", "it is empty; name at least one day, or leave it out for every day")
    if len(service.calls) < 2:
        yield Fault(record, "calls", "a service needs an origin and a destination; give at least two calls")
        return
    for index in range(len(service.calls)):
        for _, field, reason in _call_faults(plan, service, index):
            yield Fault(_call_name(service, index), field, reason)
    for index, (call, after, train_type) in enumerate(service.legs()):
        known = call.at in plan.location_by_id and after.at in plan.location_by_id and train_type in plan.type_by_id
        if known and not plan.ways(call.at, after.at, train_type, call.link):
            yield Fault(_call_name(service, index), "link", _why_no_way(plan, call.at, after.at, train_type, call.link))
    yield from _value_faults(service, f"{record}, value")


def _call_name(service: Service, index: int) -> str:
    return f"Service “{service.id}”, call {index + 1} ({service.calls[index].at})"


def _call_faults(plan: Plan, service: Service, index: int) -> Iterator[Fault]:
    """The caller names the record, and only when there is a fault: this runs for every call of a project."""
    call = service.calls[index]
    location = plan.location_by_id.get(call.at)
    if location is None:
        yield from _unknown("", "at", call.at, "location", plan.location_by_id)
    elif call.tracks is not None:
        if location.tracks and not call.tracks:
            yield Fault("", "tracks", "it is empty; name at least one track, or leave it out to allow all")
        for track in call.tracks:
            yield from _unknown("", "tracks", track, "track", [known.id for known in location.tracks])
    if call.type is not None:
        yield from _unknown("", "type", call.type, "train type", plan.type_by_id)
    for field in ("arr", "dep", "dwell", "pass_time", "run"):
        span = getattr(call, field)
        if span and span[0] > span[1]:
            yield Fault("", field, "it ends before it starts; put the smaller value first")
    if service.status != "fixed":
        if index == 0 and call.dep is None:
            yield Fault("", "dep", "the first call has no departure window; give its earliest and latest time")
        return
    if index > 0 and call.wish_arr is None:
        yield Fault("", "wish_arr", "a fixed service needs every arrival; give it, or make the service movable")
    if index < len(service.calls) - 1 and call.wish_dep is None:
        yield Fault("", "wish_dep", "a fixed service needs every departure; give it, or make the service movable")


def _why_no_way(plan: Plan, here: str, there: str, train_type: str, named: str | None) -> str:
    joining = plan.links_between(here, there)
    if named is not None and not (joining := [link for link in joining if link.id == named]):
        return f"there is no link “{named}” between {here} and {there}; name one that joins them, or leave it out"
    if not joining:
        return f"no link joins {here} and {there}; list every location on the way, passed ones too, or add the link"
    open_links = [link for link in joining if not link.one_way or link.from_location == here]
    if not open_links:
        return f"link “{joining[0].id}” is one-way towards {here}; add a link towards {there}"
    return f"link “{open_links[0].id}” has no running time for type “{train_type}” towards {there}; add one to its runs"


def _value_faults(service: Service, record: str) -> Iterator[Fault]:
    value = service.value
    if value is None:
        return
    for field in ("per_minute",) if value.model == "linear" else ("k", "margin", "departure_penalty", "stop_penalty"):
        if getattr(value, field) is None:
            yield Fault(record, field, f"it is missing; a {value.model} value needs it")
    if value.model == "curve" and service.calls[0].wish_dep is None:
        yield Fault(_call_name(service, 0), "wish_dep", "a curve value measures the shift from this wish; give one")


def tie_faults(plan: Plan, tie: Tie, record: str) -> Iterator[Fault]:
    if tie.min > tie.max:
        yield Fault(record, "max", "it is less than min; put the smaller value in min")
    for field, end in (("from", tie.source), ("to", tie.target)):
        yield from _unknown(record, field, end.service, "service", plan.service_by_id)
        service = plan.service_by_id.get(end.service)
        if service and end.at not in service.route:
            yield Fault(record, field, f"service “{end.service}” does not call at “{end.at}”; name one of its calls")
    if tie.same_stock and tie.source.at != tie.target.at:
        yield Fault(record, "same_stock", "the stock stays on one track; name the same location at both ends")

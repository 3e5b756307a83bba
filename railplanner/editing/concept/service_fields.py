"""Changes to one term of a service that need others to come along."""

from collections.abc import Iterable

from msgspec.structs import replace

from railplanner.editing.concept.journey_limits import followed_limit, is_journey_limit
from railplanner.editing.concept.new_services import USUAL_SLACK
from railplanner.editing.concept.running_wishes import with_all_wishes, with_wishes_following
from railplanner.editing.concept.time_shift import first_departure
from railplanner.editing.path_migration import first_wish
from railplanner.editing.records import P, changed, mapped, spliced
from railplanner.model.clock import HOUR, MINUTE
from railplanner.model.plan import Plan
from railplanner.model.project import Project
from railplanner.model.services import Service, Status, Tie, TieEnd, Value
from railplanner.model.timetable import TrainId

_USUAL_AMOUNT = 100.0


def with_services(plan: P, services: Iterable[Service]) -> P:
    """These in place of the services of the same ids. A tie to a call that has gone follows an end, or goes too."""
    new = {service.id: with_wishes_following(plan, plan.service_by_id[service.id], service) for service in services}
    after = changed(plan, services=mapped(plan.services, lambda service: new.get(service.id, service)))
    return with_fitting_ties(plan, after)


def with_fitting_ties(before: Plan, after: P) -> P:
    def fitted(end: TieEnd) -> TieEnd | None:
        old, new = before.service_by_id.get(end.service), after.service_by_id.get(end.service)
        if new is None or old is None or old is new or end.at in new.route:
            return end if new else None
        ends = {old.calls[0].at: new.calls[0].at, old.calls[-1].at: new.calls[-1].at}
        return replace(end, at=ends[end.at]) if end.at in ends else None

    def tie_fitted(tie: Tie) -> Tie | None:
        if is_journey_limit(before, tie):
            return followed_limit(before, after, tie)
        source, target = fitted(tie.source), fitted(tie.target)
        # Trains that met at one location still have to.
        if source is None or target is None or (tie.source.at == tie.target.at and source.at != target.at):
            return None
        return changed(tie, source=source, target=target)

    return changed(after, ties=mapped(after.ties, tie_fitted))


def with_status(project: Project, service: Service, status: Status) -> Service:
    """A service is fixed at the times of its first train, and gets a window when it is set free."""
    if status == service.status:
        return service
    if status == "fixed":
        planned = project.timetable and project.timetable.by_train.get(TrainId(service.id, 1))
        path = planned if planned and planned.locations == service.route else first_wish(project, service)
        return replace(with_all_wishes(service, path), status=status)
    departure, origin = first_departure(service), service.calls[0]
    origin = changed(origin, dep=origin.dep or (departure - USUAL_SLACK, departure + USUAL_SLACK))
    return replace(service, status=status, calls=spliced(service.calls, 0, origin))


def with_count(service: Service, count: int) -> Service:
    return changed(service, count=count, period=service.period or HOUR * (count > 1))


def with_value(service: Service, **fields: object) -> Service:
    """Sets some fields of the value, and gives those that its model needs a start. No model means no value."""
    if fields.get("model", "") is None:
        return changed(service, value=None)
    value = changed(service.value or Value(model="linear", amount=_USUAL_AMOUNT), **fields)
    if value.model == "linear":
        return changed(service, value=changed(value, per_minute=value.per_minute or 0.0))
    starts = {"k": 2.0, "margin": 30 * MINUTE, "departure_penalty": 0.0, "stop_penalty": 0.0}
    value = changed(value, **{name: start for name, start in starts.items() if getattr(value, name) is None})
    origin = changed(service.calls[0], wish_dep=first_departure(service))
    return changed(service, value=value, calls=spliced(service.calls, 0, origin))

"""The table of services."""

from collections.abc import Sequence
from functools import partial
from typing import Any

from railplanner.editing.concept.journey_limits import journey_limits, with_journey_limits
from railplanner.editing.concept.new_services import add_services, new_service, usual_name
from railplanner.editing.concept.routes import find_route
from railplanner.editing.concept.service_fields import with_count, with_services, with_status, with_value
from railplanner.editing.concept.stopping_pattern import (
    running_via,
    with_destination,
    with_origin,
    with_stops,
    with_type,
)
from railplanner.editing.concept.time_shift import first_departure, shift_services
from railplanner.editing.concept.usual_terms import stations_of
from railplanner.editing.deletion import delete_services
from railplanner.editing.edit_impact import lost_ties
from railplanner.editing.timetable_sync import fit_timetable
from railplanner.gui.phrases import some_names, tr
from railplanner.gui.tables.cells import Cell, ClockTime, Duration, Number, Row
from railplanner.gui.tables.choices import Days, Several, all_locations, location_choice, one_of, type_choice
from railplanner.gui.tables.table import Added, Column, EditableTable, Values, renaming
from railplanner.model.clock import HOUR
from railplanner.model.errors import InputError
from railplanner.model.project import Project
from railplanner.model.services import MAX_COUNT, Service

USUAL_DEPARTURE = 6 * HOUR


def require_network(project: Project) -> None:
    if not project.links or not project.train_types:
        raise InputError(tr("A service needs a line to run on. Choose Infrastructure › Line from a list first."))


class ServiceTable(EditableTable[Service]):
    made_from = ("id", "type", "from", "to", "via", "departure")
    one, many = tr("service"), tr("services")
    when_empty = tr(
        "A service is a group of trains with the same route and stops. Add one, or paste rows from a spreadsheet."
    )

    def columns(self, project: Project) -> list[Column[Service]]:
        statuses = one_of({"movable": tr("movable"), "fixed": tr("fixed"), "optional": tr("optional")})
        on_the_way = Several(
            options=lambda project, row: row.record.route[1:-1] if row else (),
            label=Project.location_name,
            blank=tr("non-stop"),
            nothing=(),
        )
        trains = Number(least=1, most=MAX_COUNT, whole=True)
        status_hint = tr("A fixed service keeps its times. An optional one may be left out.")
        via_hint = tr("Name any locations to run through; the rest of the route is found")
        anywhere = Several(options=all_locations, label=Project.location_name, blank=tr("direct"), nothing=())
        departure_hint = tr("The first train's wish, or the start of its window. A change moves the whole service.")
        period = Duration(blank="", nothing=0)
        period_hint = tr("The time between its trains: 30 for half an hour, 2h for two hours")
        limit_hint = tr("From the first departure to the last arrival. It follows changes to the route and the stops.")
        limit, limit_of = Duration(least=1, blank=""), lambda row: journey_limits(project).get(row.record.id)
        return [
            Column("id", tr("Service"), Cell(), apply=renaming("service")),
            Column("type", tr("Type"), type_choice(), put=with_type),
            Column("from", tr("From"), location_choice(), get=lambda row: row.record.calls[0].at, put=with_origin),
            Column("to", tr("To"), location_choice(), get=lambda row: row.record.calls[-1].at, put=with_destination),
            Column("departure", tr("Departs"), ClockTime(), departure_hint, get=_departure, apply=_shifted),
            Column("count", tr("Trains"), trains, put=lambda project, service, count: with_count(service, count)),
            Column("period", tr("Every"), period, period_hint, get=lambda row: row.record.period or None),
            Column("longest_journey", tr("Longest journey"), limit, limit_hint, get=limit_of, apply=_limited),
            Column("days", tr("Days"), Days(), tr("Such as Mon-Fri, or Sat, Sun")),
            Column("status", tr("Status"), statuses, status_hint, apply=self._with_statuses),
            Column("operator", tr("Operator"), Cell(blank="", nothing="")),
            Column("via", tr("Via"), anywhere, via_hint, get=lambda row: row.record.route[1:-1], put=running_via),
            Column("stops", tr("Stops"), on_the_way, get=_stops, put=with_stops),
            Column("priority", tr("Priority"), Number(most=1e6), tr("Its weight in the scores")),
            Column("step", tr("Step"), Duration(least=1), tr("Departures from stops fall on multiples of this")),
            *_value_columns(),
        ]

    def rows(self, project: Project) -> list[Row[Service]]:
        return [Row(service.id, service) for service in project.services]

    def store(self, project: Project, rows: Sequence[Row[Service]]) -> Project:
        after = with_services(project, [row.record for row in rows])
        require_ties_kept(project, after)
        return fit_timetable(project, after)

    def add(self, project: Project, news: Sequence[Values], near: Row[Service] | None) -> Added:
        require_network(project)
        names, services = set(project.service_by_id), []
        stations = stations_of(project)
        routes: dict[tuple[str, ...], tuple[str, ...]] = {}
        for values in news:
            train_type = values.get("type", project.train_types[0].id)
            name = values.get("id") or usual_name(project, train_type, names)
            if "from" not in values or "to" not in values:
                reason = tr("The new service “{0}” has no ends. Paste the columns From and To with it.")
                raise InputError(reason.format(name))
            way = (train_type, values["from"], *values.get("via", ()), values["to"])
            route = routes[way] = routes.get(way) or find_route(project, train_type, way[1:])
            departure = values.get("departure", USUAL_DEPARTURE)
            services.append(new_service(project, name, train_type, route, stations, departure))
            names.add(name)
        return Added(add_services(project, services), [service.id for service in services])

    def delete(self, project: Project, rows: Sequence[Row[Service]]) -> Project:
        return delete_services(project, {row.record.id for row in rows})

    def _with_statuses(self, project: Project, changes: list[tuple[Row[Service], Any]]) -> Project:
        rows = [row._replace(record=with_status(project, row.record, status)) for row, status in changes]
        return self.store(project, rows)


def require_ties_kept(before: Project, after: Project) -> None:
    """For a change of route in a cell, where there is no room to ask."""
    if lost := lost_ties(before, after):
        reason = tr("The new route lacks the call that connects {0}. Change or delete that under Connections first.")
        raise InputError(reason.format(some_names(lost)))


def _departure(row: Row[Service]) -> int:
    return first_departure(row.record)


def _stops(row: Row[Service]) -> tuple[str, ...]:
    return tuple([call.at for call in row.record.calls[1:-1] if call.mode == "stop"])


def _shifted(project: Project, changes: list[tuple[Row[Service], int]]) -> Project:
    return shift_services(project, {row.record.id: time - first_departure(row.record) for row, time in changes})


def _limited(project: Project, changes: list[tuple[Row[Service], int | None]]) -> Project:
    return with_journey_limits(project, {row.record.id: limit for row, limit in changes})


def _value_columns() -> list[Column[Service]]:
    models = one_of({"linear": tr("linear"), "curve": tr("curve")}, tr("none"))
    measures = one_of({"departure": tr("departure"), "travel": tr("travel")}, "")
    amount, revenue, margin = Number(blank=""), Number(least=-1e9, blank=""), Duration(least=1, blank="")
    common, linear, curve = (partial(_value_column, model) for model in (None, "linear", "curve"))
    measure_hint = tr("Curve: a later call's own shift, or its change since the call before")
    return [
        common("model", tr("Value"), models, tr("How a train's revenue falls as it moves from its wish")),
        common("amount", tr("Amount"), revenue, tr("What a train earns at its wished times")),
        linear("per_minute", tr("Per minute"), amount, tr("Linear: lost for each minute away from a wish")),
        curve("margin", tr("Margin"), margin, tr("Curve: the deviation at which a penalty is due in full")),
        curve("k", tr("Steepness"), amount, tr("Curve: how soon the penalties rise")),
        curve("departure_penalty", tr("Departure penalty"), amount, tr("Curve: for a shift at the origin")),
        curve("stop_penalty", tr("Stop penalty"), amount, tr("Curve: for a deviation at each later wished departure")),
        curve("measure", tr("Measure"), measures, measure_hint),
    ]


def _value_column(model: str | None, name: str, title: str, cell: Cell, hint: str) -> Column[Service]:
    def get(row: Row[Service]) -> Any:
        value = row.record.value
        return getattr(value, name) if value and model in (None, value.model) else None

    def put(project: Project, service: Service, new: Any) -> Service:
        if new is None and name != "model":
            raise InputError(tr("The value needs this figure. To remove the whole value, clear the column Value."))
        if model and service.value and service.value.model != model:
            raise InputError(tr("This belongs to a {0} value. Change the column Value first.").format(model))
        return with_value(service, **({"model": model} if model else {}), **{name: new})

    return Column(name, title, cell, hint, get=get, put=put)

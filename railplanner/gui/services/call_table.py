"""The table of the calls of the chosen services."""

from collections.abc import Hashable, Iterable, Sequence
from typing import Any

from railplanner.editing.concept.service_fields import with_services
from railplanner.editing.concept.stopping_pattern import running_on_to, with_call_at, without_calls
from railplanner.editing.concept.time_shift import first_departure
from railplanner.editing.records import changed
from railplanner.editing.timetable_sync import fit_timetable
from railplanner.gui.phrases import tr
from railplanner.gui.services.service_table import require_ties_kept
from railplanner.gui.tables.cells import ClockTime, ClockWindow, Duration, DurationRange, Row
from railplanner.gui.tables.choices import Choice, Several, location_choice, one_of, track_ids, type_choice
from railplanner.gui.tables.record_tables import by_owner, replaced
from railplanner.gui.tables.table import Added, Column, EditableTable, Values
from railplanner.model.errors import InputError
from railplanner.model.project import Project
from railplanner.model.services import Call, Service


class CallEditorTable(EditableTable[Call]):
    name_column, made_from = 1, ("owner", "at")
    chosen: Sequence[str] = ()
    one, many = tr("call"), tr("calls")
    when_empty = tr("Make a service in the Services tab. Its windows, wishes and dwell times are then listed here.")

    def columns(self, project: Project) -> list[Column[Call]]:
        window, wish = ClockWindow(blank="", after=_departure_before), ClockTime(blank="", after=_departure_before)
        modes = one_of({"stop": tr("stop"), "pass": tr("pass"), "either": tr("either")})
        tracks = Several(options=lambda project, row: track_ids(project, row and row.record.at), blank=tr("all"))
        services = Choice(options=lambda project, row: project.service_by_id)
        stays = tr("A call belongs to its service. Choose another service above the table.")
        range_hint = tr("Such as 600-700 or 630 ±10, for the first train")
        dwell_hint = tr("Such as 1-5. Empty allows any stop on the way, and none at the two ends.")
        tolerance_hint = tr("How far a train may differ here from the previous one plus the period")
        pass_hint = tr("The time spent here by a train that does not stop")
        supplement_hint = tr("How much slower than its least running time the train may go")
        return [
            Column("owner", tr("Service"), services, get=lambda row: row.owner.id, locked=stays),
            Column("at", tr("Location"), location_choice(), tr("Another location changes the route"), apply=_moved),
            Column("mode", tr("Mode"), modes, tr("With “either” the train passes, but may stop to wait for another")),
            Column("wish_arr", tr("Wished arrival"), wish),
            Column("wish_dep", tr("Wished departure"), wish),
            Column("arr", tr("Arrival window"), window, range_hint),
            Column("dep", tr("Departure window"), window, range_hint),
            Column("dwell", tr("Dwell"), DurationRange(blank=""), dwell_hint),
            Column("tracks", tr("Tracks"), tracks, put=_on_tracks),
            Column("tolerance", tr("Tolerance"), Duration(blank="", nothing=0), tolerance_hint),
            Column("pass_time", tr("Pass time"), DurationRange(blank="", nothing=(0, 0)), pass_hint),
            Column("link", tr("Link onward"), Choice(options=_links_onward, blank=tr("any"))),
            Column("run", tr("Run onward"), DurationRange(blank=""), tr("Limits on the time taken to the next call")),
            Column("max_reserve", tr("Most supplement"), Duration(blank=tr("no limit")), supplement_hint),
            Column("type", tr("Changes type to"), type_choice(""), tr("Other rolling stock from this call on")),
        ]

    def rows(self, project: Project) -> list[Row[Call]]:
        services = [project.service_by_id[name] for name in self.chosen if name in project.service_by_id]
        return [Row((s.id, index), call, s, index) for s in services for index, call in enumerate(s.calls)]

    def store(self, project: Project, rows: Sequence[Row[Call]]) -> Project:
        services = [changed(own[0].owner, calls=replaced(own[0].owner.calls, own)) for own in by_owner(rows).values()]
        return fit_timetable(project, with_services(project, services))

    def add(self, project: Project, news: Sequence[Values], near: Row[Call] | None) -> Added:
        """Each new call carries its service on from the present destination."""
        shown = self.rows(project)
        if not shown:
            raise InputError(tr("A call belongs to a service. Make one first."))
        services: dict[str, Service] = {}
        keys: list[Hashable] = []
        for values in news:
            name = values.get("owner", (near or shown[-1]).owner.id)
            if name not in self.chosen:
                reason = tr("These calls belong to “{0}”. Select that service too, or leave the column out.")
                raise InputError(reason.format(name))
            service = services.get(name) or project.service_by_id[name]
            services[name] = running_on_to(project, service, values.get("at") or _next_location(project, service))
            keys.append((name, len(services[name].calls) - 1))
        return Added(fit_timetable(project, with_services(project, services.values())), keys)

    def delete(self, project: Project, rows: Sequence[Row[Call]]) -> Project:
        shorter = [
            without_calls(project, own[0].owner, {row.position for row in own}) for own in by_owner(rows).values()
        ]
        return fit_timetable(project, with_services(project, shorter))


def _on_tracks(project: Project, call: Call, tracks: Sequence[str] | None) -> Call:
    return changed(call, tracks=tuple(dict.fromkeys(tracks or ())) or None)


def _departure_before(row: Row[Call]) -> int | None:
    return first_departure(row.owner) if row.position else None


def _links_onward(project: Project, row: Row[Any] | None) -> Iterable[str]:
    if row is None or row.position == len(row.owner.calls) - 1:
        return []
    ways = project.ways(row.record.at, row.owner.calls[row.position + 1].at, row.owner.call_types()[row.position])
    return [way.link.id for way in ways]


def _next_location(project: Project, service: Service) -> str:
    came, here = service.route[-2:]
    onward = [at for at in project.location_by_id if at != came and project.ways(here, at, service.call_types()[-1])]
    if not onward:
        reason = tr("The line ends at {0}. To start earlier, change the first call's location.")
        raise InputError(reason.format(project.location_name(here)))
    return onward[0]


def _moved(project: Project, changes: list[tuple[Row[Call], str]]) -> Project:
    services = {row.owner.id: with_call_at(project, row.owner, row.position, at) for row, at in changes}
    if len(services) < len(changes):
        raise InputError(
            tr("Change one location of a route at a time, or type the whole route under Via in the Services table.")
        )
    after = with_services(project, services.values())
    require_ties_kept(project, after)
    return fit_timetable(project, after)

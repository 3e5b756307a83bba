"""The tables of train types, locations and station tracks."""

from collections.abc import Callable, Sequence
from functools import partial
from typing import Any

from msgspec.structs import replace

from railplanner.editing.deletion import delete_network, delete_tracks, delete_train_types
from railplanner.editing.edit_impact import consequences
from railplanner.editing.network.names import with_code, with_name
from railplanner.editing.network.new_elements import add_location, add_train_type
from railplanner.editing.network.sections import new_track
from railplanner.editing.operations import Edit
from railplanner.editing.records import changed, mapped
from railplanner.editing.timetable_sync import fit_timetable
from railplanner.editing.unique_names import require_unused, unused_name
from railplanner.gui.phrases import tr
from railplanner.gui.tables.cells import Cell, CheckCell, Duration, Number, Row
from railplanner.gui.tables.choices import location_choice
from railplanner.gui.tables.record_tables import ListTable, NestedTable
from railplanner.gui.tables.table import Column, Values, renaming
from railplanner.model.errors import InputError
from railplanner.model.infrastructure import Location, Track, TrainType
from railplanner.model.project import Project
from railplanner.model.record import IdKind

_MOST_TRACKS = 99


def _name_columns(kind: IdKind) -> list[Column[Any]]:
    def each(change: Callable[..., Edit], project: Project, changes: list[tuple[Row[Any], str]]) -> Edit:
        edit = Edit(project)
        for row, text in changes:
            edit = edit.leading_to(change(edit.project, kind, row.record.id, text))
        return edit

    hint = tr("What files call it. Everything that refers to it follows a change.")
    return [
        Column("name", tr("Name"), Cell(), get=lambda row: row.record.label, apply=partial(each, with_name)),
        Column("id", tr("Code"), Cell(), hint, apply=partial(each, with_code)),
    ]


class TrainTypeTable(ListTable[TrainType]):
    field, made_from = "train_types", ("name", "id")
    one, many = tr("train type"), tr("train types")
    when_empty = tr("Add a train type for each kind of rolling stock. The first line that you draw brings one along.")

    def columns(self, project: Project) -> list[Column[TrainType]]:
        positive, estimate = Number(least=0.01, most=1000, blank=""), tr("For estimating running times and energy")
        reversing = tr("The shortest stop in which a train can change direction")
        limit = Number(most=1_000_000, whole=True, blank=tr("no limit"))
        return [
            *_name_columns("type"),
            Column("reverse_time", tr("Reversing time"), Duration(), reversing),
            Column("max_overtaken", tr("Overtaken at most"), limit, tr("By how many trains at one stop")),
            Column("speed_kmh", tr("Speed km/h"), positive, estimate),
            Column("acceleration", tr("Acceleration m/s²"), positive, estimate),
            Column("braking", tr("Braking m/s²"), positive, estimate),
            Column("mass_tonnes", tr("Mass t"), Number(most=100_000, blank=""), estimate),
            Column("supplement_percent", tr("Supplement %"), Number(most=1000, blank=""), estimate),
        ]

    def with_new(self, project: Project, values: Values) -> Project:
        code = values.get("id") or values.get("name") or unused_name(tr("Type 1"), project.type_by_id)
        project = add_train_type(project, code)
        *others, new = project.train_types
        return changed(project, train_types=(*others, replace(new, name=values.get("name", ""))))

    def delete(self, project: Project, rows: Sequence[Row[TrainType]]) -> Project:
        return delete_train_types(project, {row.record.id for row in rows})


class LocationTable(ListTable[Location]):
    field, made_from = "locations", ("name", "id")
    one, many = tr("location"), tr("locations")
    when_empty = tr("Stations, junctions and block posts are listed here. Add one, or paste them from a spreadsheet.")

    def columns(self, project: Project) -> list[Column[Location]]:
        position, drawn = Number(least=-1e9), tr("The place in the schematic")
        reoccupation = tr("From one train leaving a track until the next may arrive on it")
        tracks = Number(least=1, most=_MOST_TRACKS, whole=True, blank=tr("unlimited"))
        room = tr("Trains can meet or overtake where there are two or more. Empty means unlimited room.")
        latitude, longitude = (Number(least=-most, most=most, blank="") for most in (90, 180))
        return [
            *_name_columns("location"),
            Column(
                "tracks", tr("Tracks"), tracks, room, get=lambda row: len(row.record.tracks) or None, apply=_resized
            ),
            Column("track_gap", tr("Reoccupation time"), Duration(), reoccupation),
            Column("x", tr("X"), position, drawn),
            Column("y", tr("Y"), position, drawn),
            Column("latitude", tr("Latitude"), latitude, tr("In degrees north, for GTFS")),
            Column("longitude", tr("Longitude"), longitude, tr("In degrees east, for GTFS")),
        ]

    def with_new(self, project: Project, values: Values) -> Project:
        code = values.get("id") or values.get("name") or unused_name(tr("Station 1"), project.location_by_id)
        project = add_location(project, code)
        *others, new = project.locations
        return changed(project, locations=(*others, replace(new, name=values.get("name", code))))

    def delete(self, project: Project, rows: Sequence[Row[Location]]) -> Project:
        return delete_network(project, locations=[row.record.id for row in rows])


def _resized(project: Project, changes: list[tuple[Row[Location], int | None]]) -> Project:
    counts = {row.record.id: count or 0 for row, count in changes}
    surplus = {(row.record.id, track.id) for row, count in changes for track in row.record.tracks[count or 0 :]}
    fewer = delete_tracks(project, surplus) if surplus else project
    if fewer.closures != project.closures or fewer.services != project.services:
        reason = tr("Other things depend on those tracks, so delete them in the Tracks table. {0}")
        raise InputError(reason.format(" ".join(consequences(project, fewer))))

    def widened(location: Location) -> Location:
        while len(location.tracks) < counts.get(location.id, 0):
            location = replace(location, tracks=(*location.tracks, new_track(location)))
        return location

    return fit_timetable(fewer, changed(fewer, locations=mapped(fewer.locations, widened)))


class TrackTable(NestedTable[Track]):
    owners, field, name_column = "locations", "tracks", 1
    made_from = ("owner", "id")
    one, many = tr("track"), tr("tracks")
    when_empty = tr("Select a location and add its tracks. A location with none has unlimited room.")
    when_no_owner = tr("A track lies in a location. Add a location first.")

    def columns(self, project: Project) -> list[Column[Track]]:
        stays = tr("A track cannot move to another location. Delete it here and add one there.")
        through = tr("The through track")
        return [
            Column("owner", tr("Location"), location_choice(), get=lambda row: row.owner.id, locked=stays),
            Column("id", tr("Track"), Cell(), apply=renaming("track")),
            Column("main", tr("Main"), CheckCell(), through, get=lambda row: row.position == 0, apply=self._made_main),
            Column(
                "extra_run",
                tr("Extra running time"),
                Duration(blank=tr("by type")),
                tr("What using this track adds to the run in and to the run out, for every type"),
                get=lambda row: None if isinstance(row.record.extra_run, dict) else row.record.extra_run,
                put=lambda project, track, extra: track if extra is None else changed(track, extra_run=extra),
            ),
            *(_extra_run_column(train_type) for train_type in project.train_types),
        ]

    def new_record(self, project: Project, owner: Location, values: Values) -> Track:
        name = values.get("id") or new_track(owner).id
        require_unused(name, [track.id for track in owner.tracks], "track")
        return Track(id=name)

    def delete(self, project: Project, rows: Sequence[Row[Track]]) -> Project:
        return delete_tracks(project, {(row.owner.id, row.record.id) for row in rows})

    def _made_main(self, project: Project, changes: list[tuple[Row[Track], bool]]) -> Project:
        mains = {row.owner.id: row for row, is_main in changes if is_main}
        if any(row.owner.id not in mains for row, _ in changes):
            raise InputError(tr("Each location has a main track. Tick the one that is to be the main track instead."))
        others = self.lists_without(list(mains.values()))
        lists = {at: (row.record, *others[at]) for at, row in mains.items()}
        return fit_timetable(project, self.with_lists(project, lists))


def _extra_run_column(train_type: TrainType) -> Column[Track]:
    def put(project: Project, track: Track, extra: int) -> Track:
        extras = {name: track.extra_for(name) for name in project.type_by_id} | {train_type.id: extra}
        alike = len(set(extras.values())) == 1
        return changed(track, extra_run=extra if alike else {name: time for name, time in extras.items() if time})

    name, title = f"extra_run {train_type.id}", tr("For {0}").format(train_type.label)
    cell, hint = Duration(blank="", nothing=0), tr("The extra running time for this type alone")
    return Column(name, title, cell, hint, get=lambda row: row.record.extra_for(train_type.id), put=put)

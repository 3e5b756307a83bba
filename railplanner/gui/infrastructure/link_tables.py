"""The tables of links, running times and headway exceptions."""

from collections.abc import Sequence

from railplanner.editing.deletion import delete_network, with_services_rerouted
from railplanner.editing.network.new_elements import connect
from railplanner.editing.network.running_times import estimated_run, performance_of
from railplanner.editing.records import changed, spliced
from railplanner.editing.rename import Rename
from railplanner.gui.phrases import tr
from railplanner.gui.tables.cells import Cell, CheckCell, Duration, Number, Row
from railplanner.gui.tables.choices import link_choice, location_choice, one_of, type_choice
from railplanner.gui.tables.record_tables import ListTable, NestedTable
from railplanner.gui.tables.table import Column, R, Values, renaming
from railplanner.model.errors import InputError
from railplanner.model.infrastructure import MODES, Direction, Headway, Link, Run, Side
from railplanner.model.project import Project

_DIRECTIONS: list[Direction | None] = [None, "forward", "backward"]
_DIRECTION_CHOICE = one_of({"forward": tr("forward"), "backward": tr("backward")}, tr("both"))
_MODE_NAMES = (tr("pass–pass"), tr("pass–stop"), tr("stop–pass"), tr("stop–stop"))


class LinkTable(ListTable[Link]):
    field, made_from = "links", ("id", "from_location", "to_location", "km")

    one, many = tr("link"), tr("links")
    when_empty = tr(
        "A link is one line track between two locations. Choose Connect above, and drag from one to the other."
    )

    def columns(self, project: Project) -> list[Column[Link]]:
        entering = tr("Between two trains entering in the same direction")
        leaving = tr("Between two trains leaving in the same direction")
        stretch = tr("The share of the leader's supplement that is added to the entry headway")
        return [
            Column("id", tr("Link"), Cell(), apply=renaming("link")),
            Column("from_location", tr("From"), location_choice()),
            Column("to_location", tr("To"), location_choice()),
            Column("km", tr("km"), Number(most=100_000)),
            Column("one_way", tr("One way"), CheckCell(), tr("Double track is two one-way links")),
            Column("entry_headway", tr("Entry headway"), Duration(), entering),
            Column("exit_headway", tr("Exit headway"), Duration(), leaving),
            _opposite_column(0, tr("Opposite at start")),
            _opposite_column(1, tr("Opposite at end")),
            Column("stretch", tr("Stretch"), Number(most=1000), stretch),
            _side_column(0, tr("Side at start")),
            _side_column(1, tr("Side at end")),
        ]

    def with_new(self, project: Project, values: Values) -> Project:
        if len(project.locations) < 2:
            raise InputError(tr("A link joins two locations. Add them first."))
        joined = {end for link in project.links for end in (link.from_location, link.to_location)}
        places = list(project.location_by_id)
        lone = next((index for index, place in enumerate(places) if index and place not in joined), len(places) - 1)
        start, end = values.get("from_location", places[lone - 1]), values.get("to_location", places[lone])
        project = connect(project, start, end, values.get("km"))
        made = project.links[-1].id
        return Rename("link", made, values.get("id", made)).apply(project)

    def delete(self, project: Project, rows: Sequence[Row[Link]]) -> Project:
        return delete_network(project, links={row.record.id for row in rows})


def _opposite_column(end: int, title: str) -> Column[Link]:
    def both(link: Link) -> tuple[int, int]:
        return link.opposite_headway_after("backward"), link.opposite_headway_after("forward")

    def put(project: Project, link: Link, seconds: int) -> Link:
        pair = spliced(both(link), end, seconds)
        return changed(link, opposite_headway=seconds if pair[0] == pair[1] else pair)

    hint = tr("On single track: from a train leaving the link at this end until an opposing one may enter")
    return Column(f"opposite {end}", title, Duration(), hint, get=lambda row: both(row.record)[end], put=put)


def _side_column(end: int, title: str) -> Column[Link]:
    def put(project: Project, link: Link, side: Side) -> Link:
        return changed(link, sides=spliced(link.sides, end, side))

    sides = one_of({"a": "a", "b": "b"})
    hint = tr("The side of the location that the link joins. A train that comes and goes by one side reverses.")
    return Column(f"side {end}", title, sides, hint, get=lambda row: row.record.sides[end], put=put)


class _LinkDetailTable(NestedTable[R]):
    owners = "links"
    when_no_owner = tr("There is no link yet. Connect two locations first.")

    def link_column(self) -> Column[R]:
        return Column("owner", tr("Link"), link_choice(), get=lambda row: row.owner.id, apply=self.move)


class RunTable(_LinkDetailTable[Run]):
    field, made_from = "runs", ("owner", "type", "direction")
    one, many = tr("running time"), tr("running times")
    when_empty = tr("A type may use a link only where it has running times. Fill running times estimates them all.")

    def columns(self, project: Project) -> list[Column[Run]]:
        precedence = tr("A row for one direction wins over one for both")
        return [
            self.link_column(),
            Column("type", tr("Type"), type_choice()),
            Column("direction", tr("Direction"), _DIRECTION_CHOICE, precedence),
            *(_time_column(index, name) for index, name in enumerate(_MODE_NAMES)),
            *(_energy_column(index, name) for index, name in enumerate(_MODE_NAMES)),
            Column("energy_slope", tr("kWh saved per s"), Number(least=-1e9), tr("For each second of supplement")),
        ]

    def new_record(self, project: Project, owner: Link, values: Values) -> Run:
        types = [values["type"]] if "type" in values else list(project.type_by_id)
        directions = [values.get("direction")] if "type" in values else _DIRECTIONS
        taken = {(run.type, run.direction) for run in owner.runs}
        free = [(name, way) for way in directions for name in types if (name, way) not in taken]
        if not free:
            reason = tr("{0} has those running times already. Edit its rows, or add a train type.")
            raise InputError(reason.format(owner.id))
        name, direction = free[0]
        model = owner.run_for(name, direction or "forward")
        model = model or estimated_run(name, performance_of(project, project.type_by_id[name]), owner.km)
        return changed(model, direction=direction)

    def delete(self, project: Project, rows: Sequence[Row[Run]]) -> Project:
        return with_services_rerouted(project, super().delete(project, rows))


def _time_column(index: int, modes: str) -> Column[Run]:
    def put(project: Project, run: Run, time: int) -> Run:
        return changed(run, times=spliced(run.times, index, time))

    name, title = f"time {MODES[index]}", modes.capitalize()
    hint = tr("The least running time, by whether the train passes or stops where it enters and where it leaves")
    return Column(name, title, Duration(), hint, get=lambda row: row.record.times[index], put=put)


def _energy_column(index: int, modes: str) -> Column[Run]:
    def put(project: Project, run: Run, energy: float | None) -> Run:
        return changed(run, energy=None if energy is None else spliced(run.energy or (energy,) * 4, index, energy))

    name, title = f"energy {MODES[index]}", tr("kWh {0}").format(modes)
    cell, hint = Number(least=-1e9, blank=""), tr("The energy used at the least running time")
    return Column(name, title, cell, hint, get=lambda row: row.record.energy and row.record.energy[index], put=put)


class HeadwayTable(_LinkDetailTable[Headway]):
    field, made_from = "headways", ("owner",)
    one, many = tr("headway exception"), tr("headway exceptions")
    when_empty = tr(
        "A link has its usual headways in the Links table. Select links and add an exception for some trains."
    )

    def columns(self, project: Project) -> list[Column[Headway]]:
        modes = one_of(dict(zip(MODES, _MODE_NAMES, strict=True)), tr("any"))
        usual = Duration(blank=tr("as the link"))
        rank, rank_hint = Number(least=1, whole=True), tr("The first exception of a link that matches is used")
        return [
            self.link_column(),
            Column("lead", tr("Leading type"), type_choice(tr("any"))),
            Column("follow", tr("Following type"), type_choice(tr("any"))),
            Column("direction", tr("Direction"), _DIRECTION_CHOICE),
            Column("lead_modes", tr("Leader runs"), modes),
            Column("follow_modes", tr("Follower runs"), modes),
            Column("entry", tr("Entry headway"), usual),
            Column("exit", tr("Exit headway"), usual),
            Column("rank", tr("Order"), rank, rank_hint, get=lambda row: row.position + 1, apply=self._reordered),
        ]

    def new_record(self, project: Project, owner: Link, values: Values) -> Headway:
        return Headway()

    def _reordered(self, project: Project, changes: list[tuple[Row[Headway], int]]) -> Project:
        lists = self.lists_without([row for row, _ in changes])
        for row, rank in sorted(changes, key=lambda change: change[1]):
            others = lists[row.owner.id]
            lists[row.owner.id] = (*others[: rank - 1], row.record, *others[rank - 1 :])
        return self.with_lists(project, lists)

"""The table of closures."""

from collections.abc import Sequence

from railplanner.editing.records import changed
from railplanner.gui.phrases import tr
from railplanner.gui.tables.cells import ClockTime, Row
from railplanner.gui.tables.choices import Choice, link_choice, location_choice, track_ids
from railplanner.gui.tables.record_tables import ListTable
from railplanner.gui.tables.table import Added, Column, Values
from railplanner.model.clock import HOUR
from railplanner.model.errors import InputError
from railplanner.model.infrastructure import Closure
from railplanner.model.project import Project

_USUAL_START, _USUAL_LENGTH = 10 * HOUR, 2 * HOUR


class ClosureTable(ListTable[Closure]):
    field, made_from = "closures", ("link", "location")
    chosen_links: Sequence[str] = ()
    chosen_locations: Sequence[str] = ()
    one, many = tr("possession"), tr("possessions")
    when_empty = tr("Select a link or a location, and add a possession to shut it for a time.")

    def columns(self, project: Project) -> list[Column[Closure]]:
        tracks = Choice(options=lambda project, row: track_ids(project, row and row.record.location), blank="")
        moves = tr("A start at or after the end moves the whole possession")
        either = tr("A possession shuts either a link or a location")
        return [
            Column("start", tr("From"), ClockTime(), moves, put=_starting),
            Column("end", tr("Until"), ClockTime(after=lambda row: row.record.start)),
            Column("link", tr("Link"), link_choice(""), either, put=_on_link),
            Column("location", tr("Location"), location_choice(blank=""), put=_at_location),
            Column("track", tr("Track"), tracks, tr("Empty shuts the whole location")),
        ]

    def add(self, project: Project, news: Sequence[Values], near: Row[Closure] | None) -> Added:
        chosen: list[Values] = [{"link": link} for link in self.chosen_links]
        chosen += [{"location": location} for location in self.chosen_locations]
        return super().add(project, chosen if chosen and news == [{}] else news, near)

    def with_new(self, project: Project, values: Values) -> Project:
        if not project.locations:
            raise InputError(tr("There is nothing to close yet. Add a line first."))
        place = values or ({"link": project.links[0].id} if project.links else {"location": project.locations[0].id})
        closure = Closure(start=_USUAL_START, end=_USUAL_START + _USUAL_LENGTH, **place)
        return changed(project, closures=(*project.closures, closure))


def _starting(project: Project, closure: Closure, start: int) -> Closure:
    end = closure.end if start < closure.end else start + closure.end - closure.start
    return changed(closure, start=start, end=end)


def _on_link(project: Project, closure: Closure, link: str | None) -> Closure:
    return changed(closure, link=link, location=None, track=None) if link else changed(closure, link=None)


def _at_location(project: Project, closure: Closure, location: str | None) -> Closure:
    return changed(closure, link=None if location else closure.link, location=location, track=None)

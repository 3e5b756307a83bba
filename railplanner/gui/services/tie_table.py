"""The table of connections, turnrounds and spacings."""

from collections.abc import Sequence
from typing import Literal

from railplanner.editing.concept.journey_limits import is_journey_limit
from railplanner.editing.concept.ties import new_tie, tie_end
from railplanner.editing.records import changed
from railplanner.gui.phrases import tr
from railplanner.gui.tables.cells import CheckCell, Duration, Number, Row
from railplanner.gui.tables.choices import Choice, location_choice, one_of
from railplanner.gui.tables.record_tables import ListTable
from railplanner.gui.tables.table import Column, Values
from railplanner.model.project import Project
from railplanner.model.record import MAX_SECONDS
from railplanner.model.services import MAX_COUNT, Tie, TieEnd


class TieTable(ListTable[Tie]):
    field, made_from = "ties", ("source", "target")
    chosen: Sequence[str] = ()
    one, many = tr("connection"), tr("connections")
    when_empty = tr(
        "Keep a connection, a turnround or an even spacing between two services. Select both, then add one."
    )

    def columns(self, project: Project) -> list[Column[Tie]]:
        gap, gap_hint = Duration(least=-MAX_SECONDS), tr("From the first event to the second")
        offset = Number(least=-MAX_COUNT, most=MAX_COUNT, whole=True)
        offset_hint = tr("Train n of the first service goes with train n + this of the second")
        stock_hint = tr("One train ends and becomes the other, on the same track")
        return [
            *_end_columns("source", tr("From service"), tr("From location"), tr("From event")),
            *_end_columns("target", tr("To service"), tr("To location"), tr("To event")),
            Column("min", tr("At least"), gap, gap_hint, put=_at_least),
            Column("max", tr("At most"), gap, gap_hint),
            Column("offset", tr("Train offset"), offset, offset_hint),
            Column("same_stock", tr("Same stock"), CheckCell(), stock_hint),
        ]

    def rows(self, project: Project) -> list[Row[Tie]]:
        return [row for row in super().rows(project) if not is_journey_limit(project, row.record)]

    def with_new(self, project: Project, values: Values) -> Project:
        pasted = [values[name] for name in ("source", "target") if name in values]
        return changed(project, ties=(*project.ties, new_tie(project, pasted or list(self.chosen))))


def _at_least(project: Project, tie: Tie, low: int) -> Tie:
    return changed(tie, min=low, max=max(low, tie.max))


def _end_columns(field: Literal["source", "target"], *titles: str) -> list[Column[Tie]]:
    def end(tie: Tie) -> TieEnd:
        return tie.source if field == "source" else tie.target

    def with_service(project: Project, tie: Tie, name: str) -> Tie:
        return changed(tie, **{field: tie_end(project.service_by_id[name], end(tie).at, end(tie).event)})

    def part(name: str, title: str, cell: Choice) -> Column[Tie]:
        def put(project: Project, tie: Tie, value: str) -> Tie:
            return changed(tie, **{field: changed(end(tie), **{name: value})})

        return Column(f"{field} {name}", title, cell, get=lambda row: getattr(end(row.record), name), put=put)

    services = Choice(options=lambda project, row: project.service_by_id)
    on_route = location_choice(lambda project, row: project.service_by_id[end(row.record).service].route if row else ())
    return [
        Column(field, titles[0], services, get=lambda row: end(row.record).service, put=with_service),
        part("at", titles[1], on_route),
        part("event", titles[2], one_of({"arr": tr("arrival"), "dep": tr("departure")})),
    ]

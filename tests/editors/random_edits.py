"""Edits such as a planner might make, sensible or not, drawn at random."""

from railplanner.editing.concept.new_services import add_services, duplicate_services, return_service
from railplanner.editing.network.new_elements import connect
from railplanner.editing.network.sections import add_loop, double_section
from railplanner.editing.network.split_link import insert_location
from railplanner.gui.infrastructure.closure_table import ClosureTable
from railplanner.gui.infrastructure.link_tables import HeadwayTable, LinkTable, RunTable
from railplanner.gui.infrastructure.location_tables import LocationTable, TrackTable, TrainTypeTable
from railplanner.gui.services.call_table import CallEditorTable
from railplanner.gui.services.service_table import ServiceTable
from railplanner.gui.services.tie_table import TieTable
from railplanner.gui.tables.cell_input import appended, entered
from railplanner.gui.tables.choices import Choice, Several

TEXTS = [
    "",
    "0",
    "1",
    "2",
    "3",
    "+2",
    "-1",
    "7.35",
    "23:50",
    "600-700",
    "1-5",
    "2h",
    "yes",
    "no",
    "Mon-Fri",
    "New",
    "=1+1",
]


def all_tables(project):
    calls = CallEditorTable()
    calls.chosen = list(project.service_by_id)
    infrastructure = [TrainTypeTable, LocationTable, TrackTable, LinkTable, RunTable, HeadwayTable, ClosureTable]
    return [*(table() for table in infrastructure), ServiceTable(), calls, TieTable()]


def random_edit(project, random):
    """The project after it, or InputError."""
    if random.random() < 0.2 and project.links and project.services:
        return _command(project, random)
    table = random.choices(all_tables(project), [1, 1, 1, 1, 1, 1, 1, 5, 4, 1])[0]
    rows, columns, draw = table.rows(project), table.columns(project), random.random()
    if not rows or draw < 0.1:
        return table.add(project, [{}], random.choice(rows) if rows else None).project
    chosen = random.sample(rows, min(len(rows), random.choice([1, 1, 1, 2])))
    if draw < 0.17:
        return table.delete(project, chosen)
    if draw < 0.24:
        copies = [
            {column.name: column.copied(project, row) for column in columns if column.name != "id"} for row in chosen
        ]
        return appended(table, project, copies).project
    texts = {
        column.name: _text(project, chosen[0], column, random)
        for column in random.sample(columns, random.choice([1, 1, 2]))
    }
    return entered(table, project, {row.key: texts for row in chosen}).project


def _text(project, row, column, random):
    offered = list(column.cell.offered(project, row)) if isinstance(column.cell, Choice) else []
    if not offered or random.random() < 0.1:
        return random.choice(TEXTS)
    return ", ".join(random.choices(offered, k=random.randint(1, 2) if isinstance(column.cell, Several) else 1))


def _command(project, random):
    link, service = random.choice(project.links), random.choice(project.services)
    here, there = (random.choice(project.locations).id for _ in range(2))
    name = f"N{random.randrange(10_000)}"
    return random.choice(
        [
            lambda: double_section(project, link.id),
            lambda: add_loop(project, here),
            lambda: insert_location(project, link.id, name, link.km * random.random()),
            lambda: connect(project, here, there),
            lambda: duplicate_services(project, [service.id], 1800),
            lambda: add_services(project, [return_service(project, service, name, 50_400)]),
        ]
    )()

"""A small line with a variant and a concept, edited as the window does it."""

from msgspec.structs import replace

from railplanner.editing.operations import Edit, as_edit
from railplanner.editing.records import mapped
from railplanner.editing.scenarios import clashes_in, scenario_view, store_edit
from railplanner.editing.variants.scenario_edits import add
from railplanner.exchange.project_file import dump_project, parse_project
from railplanner.model.integrity import require_valid
from railplanner.model.scenarios import ScenarioId
from tests.builders import line_data, project_from, service_data

BASE, VARIANT, CONCEPT, BOTH = ScenarioId(), ScenarioId("V", ""), ScenarioId("", "C"), ScenarioId("V", "C")


def line(**changes):
    services = [service_data("Down"), service_data("Up", "CBA")]
    return project_from(line_data(**{"services": services} | changes))


def with_sets(project):
    return add(add(project, "variant", "V")[0], "concept", "C")[0]


def edit(stored, scenario, change):
    """Whatever the edit, the scenario must then be just what the editor made of it, and what fits again."""
    made = as_edit(change(scenario_view(stored, scenario)))
    edited = made.project
    require_valid(edited)
    had_clashes = clashes_in(stored, scenario)
    stored = store_edit(stored, made, scenario)
    view = scenario_view(stored, scenario)
    for table in ("train_types", "locations", "links", "closures", "corridors", "services", "ties"):
        shown, wanted = (sorted(map(repr, getattr(plan, table))) for plan in (view, edited))
        assert shown == wanted or (had_clashes and set(shown) > set(wanted))
    return stored


def doing(*operations):
    return lambda plan: Edit(plan).then(*operations)


def setting(table, key, **fields):
    def change(plan):
        records = mapped(getattr(plan, table), lambda record: replace(record, **fields) if record.id == key else record)
        return replace(plan, **{table: records})

    return change


def setting_call(service, at, **fields):
    def change(plan):
        calls = mapped(plan.service_by_id[service].calls, lambda c: replace(c, **fields) if c.at == at else c)
        return setting("services", service, calls=calls)(plan)

    return change


def without(table, key):
    return lambda plan: replace(plan, **{table: tuple(r for r in getattr(plan, table) if r.id != key)})


def adding_service(name, like="Down", **fields):
    return lambda plan: replace(plan, services=(*plan.services, replace(plan.service_by_id[like], id=name, **fields)))


def base_of(stored):
    return replace(stored, scenarios=None)


def reopened(stored):
    return parse_project(dump_project(stored))

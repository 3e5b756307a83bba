"""Files of format version 1 must open whole in every later release.

Never rewrite a file in this folder to make a test pass. For a new field, add a further file that sets it.
"""

import json
from pathlib import Path

import pytest
from msgspec import inspect
from msgspec.structs import fields, replace

from railplanner.editing.approval import is_intact
from railplanner.editing.rename import Rename
from railplanner.editing.scenarios import all_scenarios, settled_view
from railplanner.editing.variants.saved_timetables import is_stale, kept_in, outcome_of, timetable_in
from railplanner.exchange.project_file import dump_project, load_project
from railplanner.model.project import Project
from railplanner.model.record import Record
from railplanner.model.scenarios import ScenarioId
from railplanner.rules.judge import judge
from railplanner.solvers.contract import Solution

FILES = sorted(Path(__file__).parent.glob("*.json"))
FIRST = Path(__file__).with_name("version-1.json")
every_file = pytest.mark.parametrize("file", FILES, ids=lambda file: file.name)


def records_in(value):
    if isinstance(value, Record):
        yield value
        value = tuple(getattr(value, name) for name in value.__struct_fields__)
    if isinstance(value, tuple):
        for part in value:
            yield from records_in(part)


def stored_fields(shape):
    """Each kind of record that a value of this shape can hold, with each of its fields."""
    if isinstance(shape, inspect.StructType):
        for field in shape.fields:
            yield from [(shape.cls.__name__, field.name)] if field.name != "foreign" else []
            yield from stored_fields(field.type)
    for name in ("type", "item_type", "value_type"):
        if hasattr(shape, name):
            yield from stored_fields(getattr(shape, name))
    for part in getattr(shape, "types", ()) or getattr(shape, "item_types", ()):
        yield from stored_fields(part)


def set_fields(record):
    for field in fields(record):
        default = field.default_factory() if callable(field.default_factory) else field.default
        if getattr(record, field.name) != default:
            yield type(record).__name__, field.name


def test_every_stored_field_is_set_in_some_file():
    covered = {field for file in FILES for record in records_in(load_project(file)) for field in set_fields(record)}
    assert set(stored_fields(inspect.type_info(Project))) - covered == set()


@every_file
def test_only_the_keys_of_another_program_are_foreign(file):
    foreign = {key for record in records_in(load_project(file)) for key in record.foreign or ()}
    assert {key for key in foreign if not key.startswith("x_")} == set()


@every_file
def test_it_saves_back_as_it_is(file):
    assert json.loads(dump_project(load_project(file))) == json.loads(file.read_bytes())


@every_file
def test_its_approvals_still_match_their_hashes(file):
    assert {is_intact(approval) for approval in load_project(file).approvals} == {True}


@every_file
def test_its_kept_timetables_unpack_are_current_and_score_as_they_did(file):
    project = load_project(file)
    assert any(kept_in(project, scenario) for scenario in all_scenarios(project))
    for scenario in all_scenarios(project):
        view = settled_view(project, scenario)
        for kept in kept_in(project, scenario):
            assert not is_stale(kept, view)
            judged = (judge(view, timetable_in(kept, index)) for index in range(len(kept.outcomes)))
            assert tuple(outcome_of(Solution.of(verdict)) for verdict in judged) == kept.outcomes


def test_its_variant_and_concept_still_make_their_changes():
    project = load_project(FIRST)
    base, changed = (settled_view(project, scenario) for scenario in (ScenarioId(), ScenarioId("Doubled", "Summer")))
    assert changed.link_by_id.keys() - base.link_by_id.keys() == {"BA"}
    assert (len(base.closures), len(changed.closures)) == (2, 1)
    assert (base.service_by_id["Up"].priority, changed.service_by_id["Up"].priority) == (2, 3)
    assert changed.service_by_id["Timber"].calls[0].link == "AB"
    assert [judge(view, view.timetable).is_conflict_free for view in (base, changed)] == [True, True]


@every_file
@pytest.mark.parametrize("kind", ["type", "location", "link", "service"])
def test_a_rename_reaches_every_field_that_holds_the_id(file, kind):
    project = replace(load_project(file), scenarios=None, approvals=())
    for old in Rename(kind, "", "").ids_in(project):
        renamed = Rename(kind, old, "Other").apply(project)
        names = [record for record in records_in(renamed) if getattr(record, "name", None) == old]
        assert dump_project(renamed).count(f'"{old}"'.encode()) == len(names)

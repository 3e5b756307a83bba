import random

import pytest
from msgspec.structs import replace

from railplanner.exchange.project_file import load_project
from railplanner.gui import incremental_check
from railplanner.gui.document import Document, Preview
from railplanner.model.errors import InputError
from railplanner.rules.judge import judge
from railplanner.rules.wished_paths import wished_timetable
from tests.shell.steps import DOWN, SAMPLES, UP, crossing_project, rename, shift


@pytest.fixture
def document(qapp):
    document = Document()
    document.open(crossing_project())
    return document


def test_moving_one_train_and_undoing_it_need_no_full_check(document, monkeypatch):
    monkeypatch.setattr(incremental_check, "judge", None)
    shift(document, DOWN, 3600)
    assert document.verdict.is_conflict_free
    document.undo_stack.undo()
    assert document.verdict.breach_count == 1


def test_an_edit_that_was_judged_beforehand_is_made_undone_and_redone_with_no_check(document, monkeypatch):
    before = document.verdict
    judged = document.judging()(replace(document.stored, cycle=3600))
    assert document.verdict is before
    monkeypatch.setattr(incremental_check, "rejudge", None)
    document.edit_stored("Cycle", judged)
    assert (document.project.cycle, document.verdict) == (3600, judged.verdict)
    document.undo_stack.undo()
    assert document.verdict is before
    document.undo_stack.redo()
    assert document.verdict is judged.verdict


def test_wished_paths_outlast_an_edit_that_cannot_change_them(document):
    document.open(replace(crossing_project(), timetable=None))
    wished = document.timetable
    rename(document, "Another name")
    assert document.timetable is wished
    assert document.verdict.plan.name == "Another name"


def test_wished_paths_follow_edits_to_a_service_and_to_the_infrastructure(document):
    document.open(project := load_project(SAMPLES / "valley-line.json"))
    first, link = project.services[0], project.links[0]
    slower = replace(link, runs=tuple(replace(run, times=(900,) * 4) for run in link.runs))
    for change in (
        {"services": (replace(first, count=5), *project.services[1:])},
        {"links": (slower, *project.links[1:])},
    ):
        document.edit("Change", replace(document.project, **change))
        assert document.timetable == wished_timetable(document.project)


def test_the_verdict_equals_a_full_check_through_random_edits_and_undos(document):
    document.open(load_project(SAMPLES / "valley-line.json"))
    chance = random.Random(1)
    for _ in range(60):
        match chance.randrange(5):
            case 0:
                document.undo_stack.undo()
            case 1:
                document.edit("Cycle", replace(document.project, cycle=chance.choice([None, 3600, 86400])))
            case _:
                shift(document, chance.choice(document.timetable.paths).train, chance.randrange(-900, 900, 30))
        whole = judge(document.project, document.timetable)
        assert (document.verdict.listed, document.verdict.scores) == (whole.listed, whole.scores)


@pytest.mark.parametrize("step", [lambda d: shift(d, UP, 60), lambda d: d.undo_stack.undo()], ids=["edit", "undo"])
def test_a_change_takes_the_preview_down(document, step):
    rename(document, "First")
    document.set_preview(Preview(document.verdict, "Other"))
    step(document)
    assert document.preview is None


def test_a_faulty_edit_changes_nothing(document):
    before = document.project
    with pytest.raises(InputError):
        document.edit("Break", replace(before, locations=()))
    assert document.project is before
    assert not document.is_modified


def test_an_amendment_is_undone_with_the_step_before_it(document):
    rename(document, "First")
    document.edit("Rename twice", replace(document.project, name="Second"), amends=True)
    document.undo_stack.undo()
    assert document.project.name == "Test line"
    document.undo_stack.redo()
    assert (document.project.name, document.undo_stack.undoText()) == ("Second", "Rename twice")


def test_an_amendment_after_a_save_counts_as_a_change(document):
    rename(document, "First")
    document.undo_stack.setClean()
    document.edit("Rename", replace(document.project, name="Second"), amends=True)
    assert document.is_modified


def test_a_deleted_train_leaves_the_selection(document):
    document.select([UP, DOWN])
    document.edit("Delete", replace(document.project, services=document.project.services[:1], timetable=None))
    assert document.selection == {UP}

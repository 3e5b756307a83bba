import pytest
from msgspec.structs import replace

from railplanner.editing.fixes import fixes_for
from railplanner.exchange.project_file import load_project
from railplanner.rules.judge import judge
from railplanner.rules.wished_paths import wished_timetable
from tests.builders import path, service_data, timetable
from tests.shell.steps import SAMPLES, crossing_project


def fixes(*paths, **changes):
    project = crossing_project(**changes)
    verdict = judge(project, timetable(*paths) if paths else project.timetable)
    return fixes_for(verdict, verdict.breaches[0], most=10)


def sentences(found):
    return [fix.proposal.sentence for fix in found]


def test_a_meeting_on_single_track_is_mended_by_a_shift_or_a_wait_at_the_loop():
    # Down passes C, B and A at 08:05, 08:15 and 08:25; Up passes A, B and C at 08:00, 08:10 and 08:20.
    found = fixes()
    assert {"Run Up later by 26 min", "Run Up earlier by 16 min", "Let Up wait 6 min longer at B"} <= {
        *sentences(found)
    }
    assert all(fix.after.is_conflict_free for fix in found)


def test_fixes_are_ranked_by_the_projects_objective():
    found = fixes()
    assert (found[0].changes, found[-1].changes["travel_time"] > 0) == ({}, True)


def test_a_shared_station_track_is_mended_by_the_other_track():
    found = fixes(path("Up", dwell=120), path("Down", "CBA", dwell=120))
    assert "to track 2 at B" in found[0].proposal.sentence


def test_a_pinned_train_is_left_alone():
    found = fixes(replace(path("Up"), pinned=True), path("Down", "CBA", "08:05", tracks="222"))
    assert {moved.service for fix in found for moved in fix.proposal.paths} == {"Down"}


def test_a_train_outside_its_window_is_moved_back_in():
    assert sentences(fixes(path("Up", start="05:50"), path("Down", "CBA"))) == ["Run Up later by 10 min"]


def test_a_missing_train_gets_its_wished_path():
    assert fixes(path("Up"))[0].after.is_conflict_free


@pytest.mark.parametrize("sample", ["valley-line", "meshed-network"])
def test_what_a_fix_promises_is_what_a_full_check_finds(sample):
    project = load_project(SAMPLES / f"{sample}.json")
    verdict = judge(project, wished_timetable(project))
    found = [fix for breach in verdict.breaches[:2] for fix in fixes_for(verdict, breach)]
    assert found
    assert all(judge(project, fix.after.timetable).listed == fix.after.listed for fix in found)


def test_the_best_fix_lets_two_trains_cross_rather_than_meet_further_on():
    project = load_project(SAMPLES / "bergen-line.json")
    verdict = judge(project, wished_timetable(project))
    for breach in verdict.breaches[:2]:
        after = fixes_for(verdict, breach)[0].after
        assert set(breach.trains) not in [set(left.trains) for left in after.involving(breach.trains)]


def test_no_fix_sends_a_train_to_the_far_side_of_the_night_closure():
    project = load_project(SAMPLES / "shanghai-hangzhou.json")
    verdict = judge(project, wished_timetable(project))
    assert max(fix.proposal.seconds for fix in fixes_for(verdict, verdict.breaches[0])) <= 3 * 3600


def test_a_step_along_the_line_comes_before_a_fix_that_leaves_the_window_by_hours():
    # An unbroken stream of down trains leaves Up no free slot until it ends.
    down = service_data("Down", "CBA", count=12, period=900)
    stream = [replace(path("Down", "CBA", "06:45", tracks="222").shifted(900 * n), number=n + 1) for n in range(12)]
    up = service_data("Up", dep=("07:50", "08:10"))
    found = fixes(path("Up"), *(replace(each, pinned=True) for each in stream), services=[up, down])
    assert found[0].seconds_outside <= 600
    assert max(fix.seconds_outside for fix in found) > 3600


@pytest.mark.parametrize(("old", "new"), [("Up", "Down"), ("Down", "Up")])
def test_a_new_train_gives_way_before_a_published_one_and_an_early_departure_comes_last(old, new):
    project = crossing_project()
    verdict = judge(project, project.timetable)
    found = fixes_for(verdict, verdict.breaches[0], 10, project.timetable.without_services([new]))
    assert found[0].proposal.paths[0].service == new
    assert found[-1].proposal.sentence.startswith(f"Run {old} earlier")

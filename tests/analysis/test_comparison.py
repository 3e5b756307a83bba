from msgspec.structs import replace

from railplanner.analysis.comparison import change_rows, compare_timetables
from railplanner.model.timetable import TrainId
from tests.builders import path, timetable
from tests.variants.projects import line

BEFORE = timetable(path("Same"), path("Gone"), path("Slow", start="09:00"), path("Side", start="10:00", tracks="111"))
AFTER = timetable(
    path("Same"), path("New"), path("Slow", start="09:01", dwell=120), path("Side", start="10:00", tracks="121")
)


def rows(before, after):
    return [
        (row.train.service, row.place, row.old, row.new)
        for row in change_rows(line(), compare_timetables(before, after))
    ]


def test_a_comparison_tells_added_dropped_retimed_and_replatformed_trains():
    comparison = compare_timetables(BEFORE, AFTER)
    assert comparison.summary == "1 added, 1 dropped, 1 retimed by at most 3:00, 1 on other tracks"
    assert comparison.unchanged == 1
    slow = next(change for change in comparison.changes if change.train == TrainId("Slow", 1))
    assert (slow.departure_shift, slow.travel_change, slow.largest_shift, slow.largest_shift_at) == (60, 120, 180, "B")


def test_a_new_service_is_added_or_left_out_wherever_its_draft_was():
    comparison = compare_timetables(BEFORE, AFTER, new=["Same", "Slow", "Gone"])
    assert comparison.summary == "3 added, 1 left out, 1 on other tracks"


def test_other_links_count_and_a_pin_does_not():
    before = timetable(path("Down"), path("Up"))
    after = timetable(replace(path("Down"), links=("AB2", "BC", "")), replace(path("Up"), pinned=True))
    assert compare_timetables(before, after).summary == "1 on other links"
    assert rows(before, after) == [("Down", "A", "link AB", "link AB2")]
    assert compare_timetables(before, before).summary == "No train is changed"


def test_a_train_that_passes_a_new_location_at_the_same_pace_is_not_retimed():
    before, after = timetable(path("Down", "AB")), timetable(path("Down", "ALB", run=300))
    assert compare_timetables(before, after).summary == "1 with other stops"
    assert rows(before, after) == [("Down", "L", "", "stops")]


def test_the_rows_give_each_place_at_which_something_changes():
    assert rows(BEFORE, AFTER) == [
        ("New", "A – C", "", "08:00 – 08:20"),
        ("Gone", "A – C", "08:00 – 08:20", "dropped"),
        ("Slow", "A", "dep 09:00", "dep 09:01 (+1:00)"),
        ("Slow", "B", "dep 09:10", "dep 09:13 (+3:00)"),
        ("Side", "B", "track 1", "track 2"),
    ]


def test_a_train_moved_as_a_whole_takes_one_row():
    assert rows(timetable(path("Down")), timetable(path("Down").shifted(420))) == [
        ("Down", "A", "dep 08:00", "dep 08:07 (+7:00)")
    ]

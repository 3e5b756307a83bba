import pytest
from msgspec.structs import replace

from railplanner.analysis.derived_timetables import compressed_sketch
from railplanner.analysis.sections.side_by_side import line_compared
from tests.analysis.cases import analysed
from tests.builders import path


def occupied(*paths, **changes):
    return analysed(*paths, **changes).line.occupied.tolist()


def test_following_trains_are_pushed_together_to_the_headway():
    # 3:00 behind the first; 5:00 behind the slow second, to leave 2:00 after it; then the first again after 3:00.
    trains = path("X", "AB"), path("Y", "AB", "08:20", run=780), path("Z", "AB", "08:50")
    line = analysed(*trains, names="AB").line
    assert line.compressed.tolist() == [0, 180, 480]
    assert line.occupancy.tolist() == [[pytest.approx(660 / 3600)]]


def test_opposing_trains_each_take_the_single_track_and_its_clearing_time():
    assert occupied(path("X", "AB"), path("Y", "BA", "08:30"), names="AB") == [[2 * (600 + 60)]]


def test_a_single_track_section_runs_through_a_halt_but_ends_at_a_loop():
    trains = path("X"), path("Y", "CBA", "08:30")
    halt = analysed(*trains, tracks={"B": 1}).line
    assert ([section.name for section in halt.sections], halt.occupied.tolist()) == (["A – C"], [[2 * (1200 + 60)]])
    assert [section.name for section in analysed(*trains).line.sections] == ["A – B", "B – C"]


def test_a_section_ends_where_a_train_does():
    assert len(analysed(path("X"), path("Y", "AB", "09:00"), tracks={"B": 1}).line.sections) == 2


def test_a_long_stop_at_a_halt_holds_the_follower_back():
    trains = path("X", dwell=300), path("Y", start="08:30", dwell=300)
    assert occupied(*trains, tracks={"B": 1}) == [[2 * (300 + 60)]]


def test_stretch_lengthens_the_headway_behind_a_train_with_reserve():
    trains = path("X", "AB", run=700), path("Y", "AB", "08:30", run=700)
    assert occupied(*trains, names="AB", link={"stretch": 0.5}) == [[2 * (180 + 50)]]


def test_a_headway_exception_binds_across_the_train_between():
    rule = {"headways": [{"lead_modes": "ss", "follow_modes": "sp", "entry": 1000}]}
    first, between, last = (path(name, start=start) for name, start in (("X", "08:00"), ("Y", "08:10"), ("Z", "08:30")))
    trains = first, replace(between, stops=(False, True, True)), replace(last, stops=(True, False, True))
    assert analysed(*trains, link=rule).line.compressed[:3].tolist() == [0, 180, 1000]


def test_a_train_belongs_to_the_window_in_which_it_enters():
    line = analysed(path("X", "AB", "08:59"), path("Y", "AB", "10:00"), names="AB").line
    assert (line.edges.tolist(), line.trains.tolist()) == ([28800, 32400, 36000, 39600], [[1, 0, 1]])


def test_a_cycle_folds_all_trains_into_one_turn():
    assert occupied(path("X", "AB"), path("Y", "BA", "11:30"), names="AB", cycle=3600) == [[1320]]


def test_only_the_trains_of_the_day_are_compressed():
    trains, days = (path("X", "AB"), path("Y", "BA", "08:30")), {"X": {"days": ["Mon", "Sat"]}, "Y": {"days": ["Sat"]}}
    assert occupied(*trains, names="AB", services=days) == [[1320]]
    assert occupied(*trains, names="AB", services=days, inputs={"day": "Mon"}) == [[180]]


def test_the_compressed_graph_keeps_the_rules_with_nothing_to_spare():
    trains = path("X", dwell=60), path("Y", "CBA", "08:05"), path("Z", start="08:40", run=700)
    analyses = analysed(*trains, tracks={"A": 1, "B": 1, "C": 1})
    sketch = compressed_sketch(analyses.table, analyses.line, 0, 0)
    assert not analyses.verdict.is_conflict_free
    assert (sketch.verdict.breach_count, sketch.verdict.scores.stability) == (0, 0)
    assert [each.departures[0] - 28800 for each in sketch.verdict.timetable.paths] == [0, 1320, 2580]


def test_two_networks_are_compared_by_the_longest_stretches_that_neither_divides():
    train = path("X", "ABCD", tracks="1111")
    compared = [analysed(train, names="ABCD", tracks={"B": 1, "C": tracks}) for tracks in (1, 2)]
    rows = line_compared(compared).blocks[-1].rows
    assert sorted(row[0] for row in rows) == ["A – C", "C – D"]
    assert {row[1] for row in rows} == {compared[0].line.peaks.item(0)}

"""Making a given timetable conflict-free."""

from railplanner.model.clock import write_clock
from railplanner.solvers.least_change import seconds_changed
from tests.builders import checked, line_data, path, project_from, service_data, timetable
from tests.solvers.problems import solved


def following(count=2):
    return project_from(line_data(services=[service_data(f"S{n}", dep=("00:00", "48:00")) for n in range(count)]))


def test_least_change_moves_the_trains_by_just_what_is_missing():
    start = timetable(path("S0", start="08:00"), path("S1", start="08:02"), path("S2", start="09:00"))
    result = solved(following(3), "refine", start=start, goal="least_change")
    assert not checked(following(3), result.best.timetable).breaches
    # A minute is missing at each of the two entries, and none at the last exit: five events move by 60 s.
    assert (
        sum(seconds_changed(old, new) for old, new in zip(start.paths, result.best.timetable.paths, strict=True)) <= 300
    )
    assert result.best.timetable.paths[2] == start.paths[2]


def test_the_freedom_is_widened_only_if_that_is_allowed():
    start = timetable(path("S0"), path("S1"))
    kept = solved(following(), "refine", start=start, freedom=30, widen=False)
    widened = solved(following(), "refine", start=start, freedom=30)
    assert (kept.status, widened.status) == ("unsolved", "feasible")
    assert "by moves of 0:30" in kept.explanation[0]
    assert "had to be widened" in widened.explanation[0]


def test_a_large_timetable_is_mended_where_it_is_broken_and_nowhere_else():
    paths = [path(f"S{n}", start=write_clock(900 * n - 840 * (n % 50 == 1))) for n in range(150)]
    result = solved(following(150), "refine", start=timetable(*paths), goal="least_change")
    moved = {new.service for old, new in zip(paths, result.best.timetable.paths, strict=True) if old != new}
    assert not checked(following(150), result.best.timetable).breaches
    assert moved <= {"S0", "S1", "S50", "S51", "S100", "S101"}


def test_a_groups_tolerance_lets_one_train_give_way():
    group = service_data("G", dep=("08:00", "08:00"), count=3, period=1800)
    group["calls"][0]["dep"] = ["07:55", "08:05"]
    for call in group["calls"]:
        call["tolerance"] = 180
    other = service_data("X", dep=("08:29", "08:29"))
    trains = [path("G", start=28800 + 1800 * n, number=n + 1) for n in range(3)]
    start = timetable(*trains, path("X", start="08:29"))
    best = solved(project_from(line_data(services=[group, other])), "refine", start=start, goal="least_change").best
    assert best.breaches == 0
    assert [new == old for old, new in zip(trains, best.timetable.paths, strict=False)] == [True, False, True]

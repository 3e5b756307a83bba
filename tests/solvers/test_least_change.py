"""Solving a timetable that passengers already know: only what must change does."""

import random
import tracemalloc
from itertools import pairwise

import pytest
from msgspec.structs import replace

from railplanner.model.clock import parse_clock, write_clock
from railplanner.model.timetable import Timetable, TrainId, TrainPath
from railplanner.solvers.methods import METHODS
from tests.builders import checked, line_data, path, project_from, rows_of, service_data, timetable
from tests.checker import Checker
from tests.solvers.brute_force import tried
from tests.solvers.problems import FAMILIES, crossing, first_conflict_free, solved, wishing

every_method = pytest.mark.parametrize("method", METHODS)
each_family = pytest.mark.parametrize("method", FAMILIES)


def wide_line(*services, objective="deviation", **changes):
    """Three tracks at each station and two links on each section, so that every train has choices."""
    data = line_data(services=list(services), objectives=[objective], **changes)
    data["links"] += [link | {"id": link["id"] + "2"} for link in data["links"]]
    for location in data["locations"]:
        location["tracks"].append({"id": "3"})
    return project_from(data)


def on_second_links(train):
    return replace(train, links=tuple(link and link + "2" for link in train.links))


def imported(train, **changes):
    """A service that wishes for each time of the path, and may move by half an hour."""
    window = [write_clock(train.departures[0] + shift) for shift in (-1800, 1800)]
    service = service_data(train.service, train.locations, window, step=60, **changes)
    for call, arrival, departure in zip(service["calls"], train.arrivals, train.departures, strict=True):
        call |= {"wish_arr": write_clock(arrival), "wish_dep": write_clock(departure)}
    return service


def immovable(name, route, time, **call_fields):
    service = wishing(name, route, time, (time, time))
    service["calls"] = [call | {"max_reserve": 0, "dwell": [0, 0]} | call_fields for call in service["calls"]]
    return service


# No solver would choose these tracks, links, dwells and reserves by itself.
LIVE = (
    on_second_links(path("Early", start="07:00", run=660, dwell=120, tracks="323")),
    path("Up", start="08:00", dwell=180, tracks="232"),
    on_second_links(path("Down", "CBA", start="08:01", dwell=60, tracks="321")),
    path("Late", "CBA", start="09:00", run=720, tracks="133"),
)


def best_of(project, method, paths, **problem):
    """The paths by service, once the checker has passed them."""
    best = solved(project, method, start=timetable(*paths), **problem).best.timetable
    assert checked(project, best).breaches == set()
    return {train.service: train for train in best.paths}


def is_earlier(project, rows, published):
    """At a stop that the service must make. Nobody alights at the first call, or boards at the last."""
    for train in rows.keys() & published.keys():
        calls = project.service_by_id[train[0]].calls
        for index, (call, new, old) in enumerate(zip(calls, rows[train], published[train], strict=True)):
            if call.mode == "stop" and (
                (index and new.arr < old.arr) or (index + 1 < len(calls) and new.dep < old.dep)
            ):
                return True
    return False


def changed(paths, best):
    return {train.service for train in paths if best.get(train.service) != train}


@every_method
@pytest.mark.parametrize("objective", ["deviation", "energy"])
def test_a_timetable_that_no_objective_can_better_comes_back_as_it_is(method, objective):
    assert changed(LIVE, best_of(wide_line(*map(imported, LIVE), objective=objective), method, LIVE)) == set()


@every_method
def test_a_new_train_that_fits_changes_no_other(method):
    project = wide_line(*map(imported, LIVE), wishing("New", "ABC", "08:30", step=60))
    assert changed(LIVE, best_of(project, method, LIVE)) == set()


@every_method
def test_a_train_in_the_way_takes_another_track_there_and_keeps_all_else(method):
    best = best_of(wide_line(*map(imported, LIVE), immovable("New", "BC", "07:12", tracks=["2"])), method, LIVE)
    assert changed(LIVE, best) == {"Early"}
    assert best["Early"] in [replace(LIVE[0], tracks=("3", track, "3")) for track in "13"]


@every_method
def test_a_train_that_an_objective_moves_keeps_its_tracks_and_links(method):
    start = (LIVE[0].shifted(1500), *LIVE[1:])
    best = best_of(wide_line(*map(imported, LIVE)), method, start)
    assert changed(start, best) == {"Early"}
    assert (best["Early"].tracks, best["Early"].links) == (LIVE[0].tracks, LIVE[0].links)
    assert abs(best["Early"].departures[0] - LIVE[0].departures[0]) < 1500


@every_method
def test_one_train_gives_way_rather_than_two(method):
    """Long holds track 1 at B while two others use it. Moving either side costs nothing."""
    start = (
        path("Long", start="08:00", dwell=1800),
        on_second_links(path("First", start="08:10")),
        on_second_links(path("Second", start="08:20")),
    )
    for paths in (start, start[::-1]):
        best = best_of(wide_line(*map(imported, paths)), method, paths)
        assert changed(paths, best) == {"Long"}
        assert replace(best["Long"], tracks=("1", "1", "1")) == start[0]


@every_method
def test_only_the_free_trains_move_although_moving_another_would_be_cheaper(method):
    old, off_its_wish = path("Old"), path("Other", start="09:20")
    services = imported(old), imported(path("Other", start="09:00")), imported(path("New"), priority=100)
    project = project_from(line_data(services=services, objectives=["deviation"]))
    best = best_of(project, method, (old, off_its_wish), free=frozenset([TrainId("New", 1)]))
    assert (changed((old, off_its_wish), best), "New" in best) == (set(), True)


@every_method
def test_a_published_train_gives_way_by_running_later_although_earlier_is_nearer(method):
    old = path("Old", dwell=120)
    project = project_from(
        line_data(services=[imported(old), immovable("New", "AB", "08:02")], objectives=["deviation"])
    )
    best = best_of(project, method, [old], published=timetable(old))
    assert best["Old"].departures[0] >= parse_clock("08:05")
    assert not is_earlier(project, rows_of(timetable(best["Old"])), rows_of(timetable(old)))


@every_method
def test_a_published_train_keeps_its_reserves_and_dwells_although_it_could_be_faster(method):
    project = wide_line(*map(imported, LIVE), objective="travel_time")
    best = best_of(project, method, LIVE, published=timetable(*LIVE))
    assert not is_earlier(project, rows_of(timetable(*best.values())), rows_of(timetable(*LIVE)))


@every_method
def test_a_start_that_is_earlier_than_published_is_not_kept(method):
    wished = path("Old")
    project = project_from(line_data(services=[imported(wished)], objectives=["deviation"]))
    best = best_of(project, method, [wished], published=timetable(wished.shifted(300)))
    assert not is_earlier(project, rows_of(timetable(*best.values())), rows_of(timetable(wished.shifted(300))))


@each_family
def test_a_train_that_comes_back_is_not_earlier_at_either_visit(method):
    wished = path("Loop", "ABA", run=900)
    published = wished.shifted(300)
    project = project_from(line_data(services=[imported(wished)], objectives=["deviation"]))
    best = best_of(project, method, [published], published=timetable(published))
    assert best["Loop"].departures[0] == published.departures[0]


@every_method
@pytest.mark.parametrize("group", [{}, {"count": 2, "period": 7200}], ids=["one train", "a group"])
def test_a_longest_journey_makes_a_train_leave_later_rather_than_wait_on_the_way(method, group):
    ends = {"from": {"service": "New", "at": "A", "event": "dep"}, "to": {"service": "New", "at": "C", "event": "arr"}}
    data = line_data(
        services=[wishing("New", "ABC", "08:00", ("08:00", "09:00"), step=60, **group)],
        closures=[{"link": "BC", "start": "07:00", "end": "08:40"}],
        ties=[ends | {"min": 0, "max": 1500}],
        objectives=["deviation"],
        cycle=86400,
    )
    result = solved(project_from(data), method)
    first = result.best.timetable.paths[0]
    assert checked(project_from(data), result.best.timetable).breaches == set()
    assert first.arrivals[-1] - first.departures[0] <= 1500
    assert first.departures[0] == parse_clock("08:25") or method not in ("auto", "cpsat")


def many_types(exceptions):
    """300 trains, each of its own type, with so many headway exceptions on each link."""
    types, route = [f"T{number}" for number in range(300)], "ABCD"
    services = [
        service_data(name, route, [write_clock(280 * number + shift) for shift in (0, 60)], type=name, step=60)
        for number, name in enumerate(types)
    ]
    for call in (call for service in services for call in service["calls"]):
        call |= {"max_reserve": 0, "dwell": [0, 0]}
    data = line_data(route, services=services, train_types=[{"id": name} for name in types])
    for number, link in enumerate(data["links"]):
        link["runs"] = [{"type": name, "times": [600] * 4} for name in types]
        link["headways"] = [{"lead": a, "follow": b, "entry": 200} for a, b in pairwise(types[number:])][:exceptions]
    return project_from(data)


def peak_bytes(project, method):
    tracemalloc.start()
    try:
        assert first_conflict_free(project, method).best.breaches == 0
        return tracemalloc.get_traced_memory()[1]
    finally:
        tracemalloc.stop()


@each_family
def test_headway_exceptions_among_hundreds_of_train_types_take_little_memory(method):
    """A table of every pair of types would take over 20 MB for each link."""
    first_conflict_free(crossing(), method)
    assert peak_bytes(many_types(20), method) < peak_bytes(many_types(0), method) + 20e6


# Beside brute force


def tiny_cases(count):
    """Tiny projects that have a timetable, each with an objective and a start in which all trains run."""
    for seed in range(count):
        data, every, valid = tried(seed)
        generator, most = random.Random(seed), max(len(rows) for rows, _ in every)
        if valid:
            start = generator.choice([rows for rows, _ in every if len(rows) == most])
            objectives = [generator.choice(["deviation", "travel_time", "energy", "trains", "revenue"])]
            yield seed, data | {"objectives": objectives}, start, valid


def as_timetable(rows):
    columns = ("locations", "arrivals", "departures", "stops", "tracks", "links")
    paths = (
        TrainPath(service=service, number=number, **dict(zip(columns, zip(*calls, strict=True), strict=True)))
        for (service, number), calls in rows.items()
    )
    return Timetable(paths=tuple(paths))


def rank(data, start, rows, report):
    return (*report.costs(data["objectives"]), sum(rows.get(train) != calls for train, calls in start.items()))


def result_for(data, start, method, **problem):
    found = solved(project_from(data), method, start=as_timetable(start), **problem)
    rows = rows_of(found.best.timetable)
    return found.status, rows, Checker(data).check(rows)


@pytest.mark.parametrize(("method", "count"), [("cpsat", 100), ("auto", 40)])
def test_of_the_best_timetables_the_one_that_changes_fewest_trains_is_given(method, count):
    for seed, data, start, valid in tiny_cases(count):
        _, rows, report = result_for(data, start, method)
        best = min(rank(data, start, *each) for each in valid)
        assert (report.breaches, rank(data, start, rows, report)) == (set(), pytest.approx(best, abs=1e-3)), seed


@each_family
def test_no_changed_train_could_be_put_back_at_no_cost(method):
    for seed, data, start, _ in tiny_cases(40):
        _, rows, report = result_for(data, start, method)
        for train in start:
            if not report.breaches and rows.get(train) != start[train]:
                back = Checker(data).check(rows | {train: start[train]})
                assert back.breaches or back.costs(data["objectives"]) > report.costs(data["objectives"]), (seed, train)


@each_family
def test_no_timetable_that_is_called_conflict_free_is_earlier_than_published(method):
    answered = 0
    for seed, data, start, _ in tiny_cases(30):
        status, rows, report = result_for(data, start, method, published=as_timetable(start))
        if status in ("optimal", "feasible"):
            answered += 1
            assert (report.breaches, is_earlier(project_from(data), rows, start)) == (set(), False), seed
    assert answered >= 12


def test_the_exact_model_finds_the_best_that_is_not_earlier_than_published():
    for seed, data, start, valid in tiny_cases(100):
        status, rows, report = result_for(data, start, "cpsat", published=as_timetable(start))
        project = project_from(data)
        allowed = [rank(data, start, *each) for each in valid if not is_earlier(project, each[0], start)]
        assert status == ("optimal" if allowed else "infeasible"), seed
        assert not allowed or rank(data, start, rows, report) == pytest.approx(min(allowed), abs=1e-3), seed

import random

import pytest
from msgspec.structs import replace

from railplanner.editing.corridors import derived_corridors, sections_of, way_through
from railplanner.editing.finding_queries import conflict_count
from railplanner.editing.free_slots import free_slots, in_nearest_slot, with_free_tracks
from railplanner.editing.path_edits import move_event, move_stay, set_track, wait_at
from railplanner.editing.relax_constraints import detach_trains
from railplanner.editing.track_occupation import Occupation
from railplanner.model.errors import InputError
from railplanner.model.integrity import require_valid
from railplanner.model.timetable import TrainId
from railplanner.rules.breach import Rule
from railplanner.rules.judge import judge
from railplanner.rules.wished_paths import current_timetable
from tests.builders import line_data, path, project_from, service_data, timetable
from tests.chart.driving import clocks, planned


def random_project(seed):
    """Single and double track, headway exceptions, stretch, days, closures and perhaps a cycle."""
    chance, data = random.Random(seed), line_data("ABCD")
    data["train_types"].append({"id": "F"})
    for link in data["links"]:
        link["runs"] = [{"type": "R", "times": [300, 330, 360, 390]}, {"type": "F", "times": [480, 540, 540, 600]}]
        link |= {"stretch": chance.choice([0, 0.5]), "opposite_headway": [30, 90]}
        link["headways"] = [{"lead": "F", "follow": "R", "entry": 300}] * chance.randint(0, 1)
    data["links"].append(data["links"][1] | {"id": "BC2"})
    data["closures"] = [
        {"link": "AB", "start": "06:50", "end": "07:00"},
        {"location": "C", "track": "1", "start": "06:20", "end": "06:40"},
    ]
    if cycle := chance.choice([None, 3 * 3600, 86400]):
        data["cycle"] = cycle
    for number in range(4):
        start = f"{chance.choice([6, 7, 30]):02d}:{chance.randrange(60):02d}"
        days = chance.sample(["Mon", "Tue", "Wed"], 2)
        service = service_data(f"S{number}", chance.choice(["ABCD", "DCBA"]), (start, start), step=60, days=days)
        service["type"] = chance.choice("RF")
        service["calls"][0]["run"] = [660, 1800]
        service["calls"][1] |= {"mode": "either", "dwell": [60, 3600]}
        service["calls"][2] |= {"mode": chance.choice(["stop", "pass"]), "dwell": [120, 3600]}
        data["services"].append(service)
    return project_from(data)


@pytest.mark.parametrize("seed", range(12))
def test_the_free_slots_are_exactly_where_the_judge_finds_no_conflict(seed):
    project = random_project(seed)
    verdict = judge(project, current_timetable(project))
    own = verdict.timetable.paths[0]
    occupation = Occupation(verdict, [own.train])
    slots = free_slots(occupation, [own], 3600)
    for shift in range(-3600, 3601, 120):
        conflicts = conflict_count(with_free_tracks(verdict, [own.shifted(shift)], occupation), [own.train])
        assert any(slot.earliest <= shift <= slot.latest for slot in slots) == (conflicts == 0)


@pytest.mark.parametrize("seed", range(8))
def test_no_edit_breaks_a_least_time_or_the_step(seed):
    project, chance = random_project(seed), random.Random(seed)
    verdict = judge(project, current_timetable(project))
    own = verdict.timetable.paths[0]
    for _ in range(40):
        seconds = chance.randint(-500, 500)
        if chance.random() < 0.7:
            own = move_event(project, own, chance.randrange(8), seconds, chance.choice(["following", "preceding"]))
        else:
            own = move_stay(project, own, chance.randrange(4), seconds)
        breaches = verdict.with_paths([own]).involving([own.train])
        assert not [b for b in breaches if not (b.rule.is_conflict or b.rule is Rule.WINDOW or b.too_much)]


def test_waiting_where_a_train_passed_adds_braking_and_starting():
    data = line_data(services=[service_data("Up", dep=("08:00", "09:00"))])
    data["services"][0]["calls"][1] |= {"mode": "either"}
    for link in data["links"]:
        link["runs"][0]["times"] = [540, 570, 570, 600]
    project = project_from(data)
    waiting = wait_at(project, current_timetable(project).paths[0], 1, 180)
    assert (clocks(waiting.arrivals), clocks(waiting.departures)[1]) == (["08:00", "08:10", "08:22:30"], "08:12:30")


@pytest.mark.parametrize(
    ("run", "arrivals"), [(660, ["08:00", "08:11", "08:22"]), (600, ["08:00", "08:10:30", "08:21"])]
)
def test_a_slower_track_uses_the_reserve_before_it_delays_the_train(run, arrivals):
    data = line_data(services=[service_data("Up")])
    data["locations"][1]["tracks"][1]["extra_run"] = 30
    assert clocks(set_track(project_from(data), path("Up", run=run), 1, "2").arrivals) == arrivals


def test_a_landing_train_takes_a_slower_loop_to_cross():
    data = line_data(services=[service_data("Up"), service_data("Down", "CBA")])
    data["locations"][1]["tracks"][1]["extra_run"] = 30
    verdict = judge(project_from(data), timetable(path("Up", dwell=300), path("Down", "CBA", "09:00")))
    crossing = with_free_tracks(verdict, [path("Up", start="08:57", dwell=300)])
    assert crossing.is_conflict_free


def test_the_nearest_slot_inside_the_window_wins_over_a_nearer_one_outside():
    services = [service_data("Up", dep=("08:00", "09:00")), service_data("Other")]
    project = planned(services, path("Up"), path("Other", start="08:02"))
    fitted = in_nearest_slot(judge(project, project.timetable), project.timetable.paths[:1])
    assert clocks(fitted.timetable.paths[0].departures)[0] == "08:05"


@pytest.mark.parametrize("number", [1, 2, 4])
def test_detaching_a_train_keeps_every_path_and_every_tie(number):
    services = [
        service_data("Up", count=4, period=3600),
        service_data("Down", "CBA", ("06:30", "07:00"), count=4, period=3600),
    ]
    ends = {"from": {"service": "Up", "at": "C", "event": "arr"}, "to": {"service": "Down", "at": "C", "event": "dep"}}
    project = planned(services, ties=[ends | {"min": 4200, "max": 4200, "offset": 1}])
    before = current_timetable(project)
    after, (name,) = detach_trains(replace(project, timetable=before), before, [TrainId("Up", number)])
    require_valid(after)
    verdict = judge(after, after.timetable)
    assert verdict.is_conflict_free
    assert len(verdict.table.tie) == 3
    assert after.timetable.by_train[name].departures == before.by_train[TrainId("Up", number)].departures


def test_derived_corridors_cover_every_link_and_the_busiest_comes_first():
    data = line_data("ABCDE", services=[service_data("Branch", "ABD", count=5, period=3600), service_data("Main")])
    data["links"][2] |= {"id": "BD", "from": "B"}
    project = project_from(data)
    corridors = derived_corridors(project)
    assert [corridor.locations for corridor in corridors] == [tuple("ABDE"), tuple("ABC")]
    assert set().union(*(sections_of(corridor.locations) for corridor in corridors)) == {
        frozenset((link.from_location, link.to_location)) for link in project.links
    }


def test_a_corridor_between_unlinked_locations_is_refused_by_name():
    data = line_data()
    with pytest.raises(InputError, match="No line joins A and C"):
        way_through(project_from(data | {"links": data["links"][:1]}), ["A", "C"])

"""A kind of resource that only `KINDS` knows of must bind the judge, every solver, the free slots and the delays.

The example is a diamond: arrivals and departures by different links, and of different stock, keep a margin.
"""

import random
from collections import deque
from itertools import combinations, product

import pytest

from railplanner.analysis.day_traffic import Traffic
from railplanner.analysis.event_graph import EventGraph
from railplanner.analysis.knock_on import knock_on
from railplanner.editing.free_slots import Slot, free_slots
from railplanner.editing.track_occupation import Occupation
from railplanner.model.capacity import CapacityData
from railplanner.model.timetable import TrainId
from railplanner.rules import resources
from railplanner.rules.breach import Rule
from railplanner.rules.judge import judge
from railplanner.rules.resources import Claim, Claimant, Resource, Separation, Span
from tests.builders import line_data, path, project_from, timetable
from tests.random_projects import random_project_data, random_timetable
from tests.solvers.problems import FAMILIES, solved, wishing

# By whether the leader departs, and the follower. No margin is on the half minutes of the projects.
MARGINS = {(False, False): 97, (False, True): 41, (True, False): 133, (True, True): 71}


def diamonds(plan):
    """At B. Track 3 lies beyond it."""
    if "B" not in plan.location_by_id:
        return
    tracks = tuple(track.id for track in plan.location_by_id["B"].tracks if track.id != "3")
    claims = []
    for link, departs in product(plan.links, (False, True)):
        if "B" in (link.from_location, link.to_location):
            direction = "forward" if (link.from_location == "B") == departs else "backward"
            span = Span.DEPARTURE if departs else Span.ARRIVAL
            claims.append(Claim(span, link.id, direction, tracks or None, role=(link.id, departs)))
    separations = [
        Separation(Rule.TRACK, Claimant(a.role), Claimant(b.role), start_to_start=MARGINS[a.role[1], b.role[1]])
        for a, b in product(claims, claims)
        if a.link != b.link
    ]
    yield Resource("B", tuple(claims), tuple(separations), exempts_own_stock=True)


@pytest.fixture(autouse=True)
def with_diamonds(monkeypatch):
    monkeypatch.setattr("railplanner.rules.resource_table.KINDS", [*resources.KINDS, diamonds])
    # Rulebooks are reused for equal infrastructure, which would carry the diamonds into other tests.
    monkeypatch.setattr("railplanner.rules.rulebook._recent", deque(maxlen=3))


def clashes(paths):
    """The pairs of trains that break the margin, found the slow way. For timetables with no cycle, days or ties."""
    moves = [
        (each.train, index, link, departs, time)
        for each in paths
        for index, at in enumerate(each.locations)
        for departs, link, time in (
            (False, each.links[index - 1], each.arrivals[index]),
            (True, each.links[index], each.departures[index]),
        )
        if at == "B" and link and each.tracks[index] != "3"
    ]
    return {
        frozenset((a[0], b[0]))
        for a, b in combinations(moves, 2)
        if a[0] != b[0] and a[2] != b[2] and -MARGINS[b[3], a[3]] < b[4] - a[4] < MARGINS[a[3], b[3]]
    }


def plain_data(seed):
    data = random_project_data(seed, services=6) | {"ties": []}
    data.pop("cycle", None)
    data["services"] = [{key: value for key, value in each.items() if key != "days"} for each in data["services"]]
    return data


def track_conflicts_at_b(plan, paths):
    return {frozenset(b.trains) for b in judge(plan, paths).listed if b.rule is Rule.TRACK and b.location == "B"}


def test_the_judge_finds_just_the_pairs_that_break_the_margin(monkeypatch):
    cases = []
    for seed in range(200):
        plan = project_from(plain_data(seed))
        paths = random_timetable(plan, seed)
        if not any(breach.rule in (Rule.ROUTE, Rule.COVERAGE) for breach in judge(plan, paths).listed):
            cases.append((seed, paths, track_conflicts_at_b(plan, paths)))
    monkeypatch.undo()
    added = 0
    for seed, paths, found in cases:
        usual = track_conflicts_at_b(project_from(plain_data(seed)), paths)
        assert found == usual | clashes(paths.paths), seed
        added += found != usual
    assert added >= 20


def meeting():
    """Both wish to reach B at 08:10 and end there, one from each side."""
    services = [wishing("Up", "AB", "08:00"), wishing("Down", "CB", "08:00")]
    for service in services:
        service["calls"][1]["wish_arr"] = "08:10"
    return project_from(line_data(services=services, objectives=["deviation"]))


@pytest.mark.parametrize("method", FAMILIES)
def test_every_method_keeps_the_margin(method):
    result = solved(meeting(), method, seconds=20)
    assert result.best.breaches == 0
    assert clashes(result.best.timetable.paths) == set()
    assert result.status != "optimal" or result.best.scores.deviation == 97


def test_the_exact_model_proves_the_margin_to_the_second():
    result = solved(meeting(), "cpsat")
    assert (result.status, result.best.scores.deviation) == ("optimal", 97)


def test_the_path_search_leaves_no_clash_where_the_exact_model_finds_a_way():
    solvable = 0
    for seed in random.Random(1).sample(range(1000), 40):
        plan = project_from(plain_data(seed) | {"objectives": ["deviation"]})
        exact = solved(plan, "cpsat", seconds=20)
        assert exact.status != "unsolved", seed
        if exact.status != "infeasible":
            solvable += 1
            assert solved(plan, "ga", generations=20).best.breaches == 0, seed
    assert solvable >= 10


def test_the_free_slots_leave_out_the_margin():
    down = path("Down", "CB", tracks="12")
    occupation = Occupation(judge(meeting(), timetable(path("Up", "AB"), down)), [down.train])
    assert free_slots(occupation, [down], reach=300) == [Slot(-300, -97), Slot(97, 300)]


def test_a_delay_passes_over_the_diamond():
    verdict = judge(meeting(), timetable(path("Up", "AB"), path("Down", "CB", "08:02", tracks="12")))
    (late,) = knock_on(verdict.table, CapacityData(), TrainId("Up", 1), 300).others
    assert late.worst == 300 - (120 - 97)


def test_a_late_train_does_not_wait_for_its_own_move_over_the_diamond():
    plan = project_from(line_data(services=[wishing("Up", "ABC", "08:00")]))
    traffic = Traffic(judge(plan, timetable(path("Up", "ABC", dwell=60))).table, None)
    assert len(EventGraph(traffic, *traffic.copies(0, 86400), usable_reserve=1).waits.source) == 0


def test_a_breach_on_the_diamond_names_no_track():
    (breach,) = judge(meeting(), timetable(path("Up", "AB"), path("Down", "CB", tracks="12"))).listed
    assert (breach.location, breach.track) == ("B", None)

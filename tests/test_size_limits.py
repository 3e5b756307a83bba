"""Small files that stand for a great deal of work are answered, or refused with the cause."""

import random
from datetime import date

import numpy as np
import pytest
from msgspec.structs import replace
from scipy.optimize import linear_sum_assignment

import railplanner
from railplanner.analysis.analyses import Analyses
from railplanner.analysis.train_sets import _turns_around_cycle
from railplanner.exchange.exporting.edition import edition_of
from railplanner.model.capacity import CapacityData
from railplanner.model.errors import InputError
from railplanner.model.publishing import Publishing
from railplanner.model.stop_criteria import Abandoned, TimeLimit, stopping_on
from railplanner.rules.judge import judge
from railplanner.rules.wished_paths import wished_timetable
from tests.builders import line_data, project_from, service_data, timetable


def shuttle(count=1, period=0, services=1, **changes):
    group = [service_data(f"S{n}", "AB", count=count, period=period) for n in range(services)]
    return project_from(line_data("AB", services=group, **changes))


def judged(project):
    return judge(project, wished_timetable(project))


@pytest.mark.parametrize(
    "work", [railplanner.check, lambda project: railplanner.check(project, timetable()), railplanner.solve]
)
def test_millions_of_trains_are_refused_but_still_load_and_save(work, tmp_path):
    railplanner.save(shuttle(10_000, 600, services=250), tmp_path / "large.json")
    with pytest.raises(InputError, match=r"2,500,000 trains.*“S0” accounts for 10,000"):
        work(railplanner.load(tmp_path / "large.json"))


def test_millions_of_tied_pairs_are_refused():
    ends = {"from": {"service": "S0", "at": "B", "event": "arr"}, "to": {"service": "S1", "at": "A", "event": "dep"}}
    project = shuttle(10_000, 600, services=2, ties=[ends | {"min": 0, "max": 60}] * 201)
    with pytest.raises(InputError, match=r"2,010,000 pairs.*from “S0” to “S1”"):
        judged(project)


def test_breaches_that_are_too_many_to_list_are_counted_and_the_first_are_shown():
    verdict = judged(shuttle(1500, 1))
    # A train is too close to the 179 behind it on the link, and at each end to 29 of the 750 on its track.
    on_link, on_track = sum(min(179, n) for n in range(1500)), sum(min(29, n) for n in range(750))
    assert verdict.breach_count == on_link + 4 * on_track
    assert verdict.first_listed(3) == judged(shuttle(200, 1)).listed[:3]
    with pytest.raises(InputError, match=r"breaches to list.*on A–B, with 1,499 trains.*“S0”"):
        _ = verdict.breaches


@pytest.mark.parametrize(
    ("gap", "headway", "place"), [(0, 10**7, "on A–B, with 5,000"), (10**7, 0, "at A, with 5,000")]
)
def test_millions_of_close_pairs_are_refused_with_their_place(gap, headway, place):
    data = line_data("AB", services=[service_data("Far", "BA"), service_data("S", "AB", count=4999, period=900)])
    data["locations"][0] |= {"tracks": [{"id": "1"}], "track_gap": gap}
    data["links"][0]["entry_headway"] = headway
    with pytest.raises(InputError, match=f"pairs of trains.*{place} trains, 4,999 of them of service “S”"):
        judged(project_from(data))


def test_millions_of_conflicts_with_closures_are_refused():
    project = shuttle(10_000, 900, closures=[{"link": "AB", "start": "00:00", "end": "3000:00"}] * 500)
    with pytest.raises(InputError, match=r"4,010,000 or more conflicts with possessions.*on A–B, with 10,000 trains"):
        judged(project)


def test_a_million_overtakings_are_refused():
    slow, fast = (service_data(name, count=1001, period=900) for name in ("Slow", "Fast"))
    slow["calls"][1]["dwell"] = [2_000_000] * 2
    fast["calls"][0]["dep"] = ["270:00", "270:00"]
    project = project_from(line_data(services=[slow, fast], train_types=[{"id": "R", "max_overtaken": 0}]))
    with pytest.raises(InputError, match=r"1,002,001 overtakings.*at B, with 1,001 trains.*“Slow”"):
        judged(project)


def test_the_first_listed_are_those_of_the_whole_list():
    verdict = judged(shuttle(60, 2, services=2))
    assert verdict.first_listed(20) == verdict.breaches[:20]
    assert verdict.listed_count == len(verdict.listed) > 5000


def test_a_cycle_of_a_second_is_not_simulated():
    with pytest.raises(InputError, match=r"cycle of 0:01.*12,001 of them copies of “S0”"):
        _ = Analyses(judged(shuttle(cycle=1))).simulation


def test_a_simulation_that_is_too_long_says_how_many_runs_are_possible():
    with pytest.raises(InputError, match=r"10,000 trains.*at most 15,000 runs"):
        _ = Analyses(judged(shuttle(10_000, 900)), CapacityData(runs=100_000)).simulation


def test_a_feed_of_millions_of_copies_is_refused():
    publishing = Publishing(hours=(0, 86_400), start_date=date(2027, 1, 1))
    edition = edition_of(replace(shuttle(12, 900, cycle=1), publishing=publishing))
    with pytest.raises(InputError, match=r"2,073,600 calls.*“S0”"):
        next(edition.trains_of_the_day())


@pytest.mark.parametrize("suffix", ["csv", "xlsx", "pdf", "railml"])
def test_a_stopped_export_writes_nothing(qapp, tmp_path, suffix):
    with stopping_on(TimeLimit(0)), pytest.raises(Abandoned):
        railplanner.export(shuttle(), tmp_path / f"out.{suffix}")
    assert not list(tmp_path.glob("out.*"))


@pytest.mark.parametrize("seed", range(5))
def test_turns_around_a_cycle_wait_no_longer_than_the_best_assignment(seed):
    draw = random.Random(seed)
    for cycle in (10, 60, 3600) * 40:
        ready, wanted = ({n: draw.randrange(-cycle, 3 * cycle) for n in range(draw.randint(1, 7))} for _ in "ab")
        turns = _turns_around_cycle(ready, wanted, cycle)
        waits = np.array([wanted[turn.trip] + turn.lag - ready[trip] for trip, turn in turns.items()])
        every = np.subtract.outer(list(wanted.values()), list(ready.values())) % cycle
        best = every[linear_sum_assignment(every + (every / cycle) ** 2 / 8)]
        assert len({turn.trip for turn in turns.values()}) == len(best)
        assert (waits.sum(), (waits**2).sum()) == (best.sum(), (best**2).sum())

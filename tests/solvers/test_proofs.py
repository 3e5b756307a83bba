"""What is called optimal or infeasible, beside every timetable that a tiny project has."""

import random
from collections import Counter

import pytest

from railplanner.model.clock import write_clock
from railplanner.rules.scores import OBJECTIVES
from tests.builders import line_data, project_from, rows_of, service_data
from tests.checker import Checker
from tests.solvers.brute_force import every_timetable, tried
from tests.solvers.problems import solved

SEEDS = range(200)


def objective_lists(seed):
    """Each objective leads in turn, with another or none behind it."""
    generator = random.Random(seed)
    leading = [OBJECTIVES[(3 * seed + turn) % len(OBJECTIVES)] for turn in range(3)]
    return [list(dict.fromkeys([first, generator.choice(OBJECTIVES)])) for first in leading]


def assert_proof(seed, objectives, method, **settings):
    data, _, valid = tried(seed)
    result = solved(project_from(data | {"objectives": objectives}), method, **settings)
    assert result.status == ("optimal" if valid else "infeasible"), (seed, objectives)
    if valid:
        found, best = Checker(data).check(rows_of(result.best.timetable)), min(r.costs(objectives) for _, r in valid)
        assert (found.breaches, found.costs(objectives)) == (set(), pytest.approx(best, abs=1e-3)), (seed, objectives)


def test_the_exact_model_proves_what_brute_force_finds():
    for seed in SEEDS:
        for objectives in objective_lists(seed)[: 3 if tried(seed)[2] else 1]:
            assert_proof(seed, objectives, "cpsat", workers=1)


def test_the_automatic_method_proves_what_brute_force_finds():
    for seed in SEEDS[:8]:
        assert_proof(seed, objective_lists(seed)[0], "auto")


def test_the_exact_model_admits_the_timetables_with_least_to_spare():
    """An optimum may have room to spare, and so hide a rule that is too strict. These leave it none."""
    for seed in SEEDS:
        data, _, valid = tried(seed)
        generator = random.Random(seed)
        tightest = sorted(valid, key=lambda pair: (-len(pair[0]), -pair[1].costs(["stability"])[0], generator.random()))
        for rows, _ in tightest[:2]:
            assert_admitted(data, rows, seed)


@pytest.mark.parametrize("limit", [0, 1])
def test_the_exact_model_admits_each_overtaking_that_the_limit_does(limit):
    """Without headways, the fast trains may come or go at the very second that the slow one does."""
    windows = {"Slow": ("00:00:01", "00:00:01"), "X": ("00:00:00", "00:00:05"), "Y": ("00:00:00", "00:00:05")}
    services = [service_data(name, dep=window, status="movable") for name, window in windows.items()]
    for service in services:
        service["calls"] = [call | {"max_reserve": 0} for call in service["calls"]]
        service["calls"][1]["dwell"] = [3, 3] if service["id"] == "Slow" else [0, 0]
    data = line_data(services=services, ties=[], train_types=[{"id": "R", "max_overtaken": limit}])
    data["links"] = [link | {"entry_headway": 0, "exit_headway": 0} for link in data["links"]]
    data["locations"] = [{"id": name} for name in "ABC"]
    valid = [rows for rows, report in every_timetable(data) if not report.breaches]
    assert len(valid) == (16, 32)[limit]
    for rows in valid:
        assert_admitted(data, rows, rows)


def assert_admitted(data, timetable, note):
    """Its times become the wishes, so that an optimum with more deviation shows that the model forbids it."""
    services = [wishing_for(s, timetable[s["id"], 1]) for s in data["services"] if (s["id"], 1) in timetable]
    names = {service["id"] for service in services}
    ties = [tie for tie in data["ties"] if {tie["from"]["service"], tie["to"]["service"]} <= names]
    data = data | {"services": services, "ties": ties, "objectives": ["deviation"]}
    result = solved(project_from(data), "cpsat", workers=1)
    assert result.status == "optimal", note
    assert result.best.scores.deviation <= Checker(data).check(timetable).scores["deviation"], note


def wishing_for(service, rows):
    """It must run. Unless it is a group, whose trains may differ, it has no other stops, tracks or links to turn to."""
    calls = []
    for call, row in zip(service["calls"], rows, strict=True):
        wishes = {"wish_arr": write_clock(row.arr), "wish_dep": write_clock(row.dep)}
        choices = {"mode": "stop" if row.stop else "pass", "tracks": row.track and [row.track], "link": row.link}
        calls.append(call | wishes | {key: value for key, value in choices.items() if value and "count" not in service})
    return service | {"calls": calls, "status": "fixed" if service["status"] == "fixed" else "movable"}


def test_the_tiny_projects_turn_on_every_rule_and_choice():
    seen = Counter()
    for seed in SEEDS:
        data, every, valid = tried(seed)
        broken = {frozenset(finding.rule for finding in report.breaches) for _, report in every}
        features = {rule for rules in broken if len(rules) == 1 for rule in rules} if valid else {"infeasible"}
        if valid:
            features |= {f"cycle of {'a day' if data['cycle'] == 86400 else 'seconds'}"} if "cycle" in data else set()
            features |= {key for record in (*data["services"], *data["ties"]) for key in record}
            features |= {service["status"] for service in data["services"]}
            features |= {name for name in OBJECTIVES if len({report.scores[name] for _, report in valid}) > 1}
            for field in ("stop", "track", "link"):
                calls = {
                    (train, n, getattr(row, field))
                    for rows, _ in valid
                    for train in rows
                    for n, row in enumerate(rows[train])
                }
                features |= {f"choice of {field}"} if len(calls) > len({call[:2] for call in calls}) else set()
        seen.update(features)
    wanted = ["period", "tie", "headway", "single track", "track", "overtaking", "closure", "infeasible"]
    wanted += ["cycle of a day", "cycle of seconds", "days", "step", "same_stock", "fixed", "optional"]
    wanted += ["choice of stop", "choice of track", "choice of link", *OBJECTIVES]
    assert {name: seen[name] for name in wanted if seen[name] < 5} == {}

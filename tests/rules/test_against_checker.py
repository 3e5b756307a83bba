"""The judge beside independent ones, and beside itself, on random projects."""

import importlib.util
import random
import re
import subprocess
import sys
from collections import Counter
from pathlib import Path

import pytest

from railplanner.exchange.timetable_csv import write_timetable_csv
from railplanner.rules.breach import Rule
from railplanner.rules.breach_messages import explain
from railplanner.rules.judge import judge
from railplanner.rules.scores import OBJECTIVES
from tests.builders import project_from, rows_of
from tests.checker import Checker, read_csv
from tests.random_projects import disturbed_paths, random_project_data, random_timetable

SEEDS = range(900)


@pytest.fixture(scope="module")
def referee(shared):
    spec = importlib.util.spec_from_file_location("referee", shared / "referee.py")
    module = importlib.util.module_from_spec(spec)
    spec.loader.exec_module(module)
    return module


def their_facts(messages):
    """The rule, the trains and the place of each of the referee's messages."""
    facts = set()
    for message in messages:
        rule, _, rest = message.partition(": ")
        words = re.sub(r" short by \d+ s", "", rest).split()
        trains = frozenset(word for word in words if "#" in word or (rule in ("coverage", "period") and word[0] == "S"))
        facts.add((rule, trains, next((word for word in words if word not in trains), None)))
    return facts


def our_facts(project, breaches):
    facts = set()
    for breach in breaches:
        trains = frozenset(f"{train.service}#{train.number}" for train in breach.trains)
        place = breach.link or breach.location
        if breach.rule in (Rule.COVERAGE, Rule.PERIOD):
            trains = frozenset([breach.trains[0].service])
        elif breach.rule in (Rule.ROUTE, Rule.RUNNING_TIME):
            place = project.service_by_id[breach.trains[0].service].route[breach.calls[0]]
        facts.add((breach.rule.value, trains, None if breach.rule is Rule.TIE else place))
    return facts


@pytest.fixture(scope="module")
def cases():
    """Each seed with its project file and the verdict on a timetable. Small projects leave trains far apart."""
    files = {seed: random_project_data(seed, services=8 if seed < 400 else 3) for seed in SEEDS}
    projects = {seed: project_from(data) for seed, data in files.items()}
    return [(seed, files[seed], plan, judge(plan, random_timetable(plan, seed))) for seed, plan in projects.items()]


def assert_agreement(seed, project, verdict, breaches, inherited, scores):
    assert our_facts(project, verdict.breaches) == breaches, seed
    assert our_facts(project, verdict.inherited) == inherited, seed
    ours = verdict.scores.as_dict()
    assert ours == pytest.approx({name: scores[name] for name in ours}, abs=0.011), seed


def test_the_judge_agrees_with_the_plain_checker_on_every_rule_and_score(cases, tmp_path):
    broken, inherited, scored = Counter(), Counter(), Counter()
    for seed, data, project, verdict in cases:
        write_timetable_csv(verdict.timetable, tmp_path / "timetable.csv")
        report = Checker(data).check(read_csv(tmp_path / "timetable.csv"))
        assert_agreement(seed, project, verdict, report.breaches, report.inherited, report.scores)
        broken.update({finding.rule for finding in report.breaches})
        inherited.update({finding.rule for finding in report.inherited})
        scored.update(name for name, value in report.scores.items() if value)
    assert [rule for rule in Rule if not 3 <= broken[rule.value] < len(cases)] == []
    assert inherited.keys() >= {"headway", "single track", "track", "closure"}
    assert [name for name in OBJECTIVES if scored[name] < 100] == []


def test_the_judge_agrees_with_the_referee(cases, referee, tmp_path):
    for seed, data, project, verdict in cases:
        write_timetable_csv(verdict.timetable, tmp_path / "timetable.csv")
        second = referee.Referee(data)
        scores = second.judge(referee.read_timetable(tmp_path / "timetable.csv"))
        assert_agreement(seed, project, verdict, their_facts(second.breaches), their_facts(second.inherited), scores)


def test_the_plain_checker_loses_nothing_by_passing_over_distant_pairs(cases):
    for seed, data, _, verdict in cases:
        checker, rows = Checker(data), rows_of(verdict.timetable)
        assert checker.check(rows) == checker.check(rows, every_pair=True), seed


def test_the_plain_checker_loads_nothing_of_the_program():
    script = "import sys, tests.checker; assert 'railplanner' not in sys.modules"
    subprocess.run([sys.executable, "-c", script], check=True, cwd=Path(__file__).parents[2])


def test_each_breach_has_a_sentence(cases):
    for _, _, project, verdict in cases:
        for breach in verdict.listed:
            assert breach.trains[0].service in explain(project, breach)


def test_rechecking_a_changed_train_equals_checking_everything():
    for seed in SEEDS[:120]:
        project, generator = project_from(random_project_data(seed, services=8)), random.Random(seed)
        verdict = judge(project, random_timetable(project, seed))
        for _ in range(4):
            verdict = verdict.with_paths(
                [disturbed_paths(project, generator.choice(verdict.timetable.paths), generator)]
            )
            whole = judge(project, verdict.timetable)
            assert (verdict.listed, verdict.scores) == (whole.listed, whole.scores), seed

"""The judge beside an independent one, and beside itself, on random projects."""

import importlib.util
import random
import re
from collections import Counter

import pytest

from railplanner.exchange.timetable_csv import write_timetable_csv
from railplanner.rules.breach import Rule
from railplanner.rules.breach_messages import explain
from railplanner.rules.judge import judge
from tests.builders import project_from
from tests.random_projects import disturbed_paths, random_project_data, random_timetable

SEEDS = range(400)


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


def test_the_judge_agrees_with_the_referee(referee, tmp_path):
    for seed in SEEDS:
        data = random_project_data(seed, services=8)
        project = project_from(data)
        verdict = judge(project, random_timetable(project, seed))
        write_timetable_csv(verdict.timetable, tmp_path / "timetable.csv")
        second = referee.Referee(data)
        scores = second.judge(referee.read_timetable(tmp_path / "timetable.csv"))
        assert our_facts(project, verdict.breaches) == their_facts(second.breaches), seed
        assert our_facts(project, verdict.inherited) == their_facts(second.inherited), seed
        ours = verdict.scores.as_dict()
        assert ours == pytest.approx({name: scores[name] for name in ours}, abs=0.011), seed


def test_the_random_projects_break_every_rule_and_each_breach_has_a_sentence():
    broken = Counter()
    for seed in SEEDS:
        project = project_from(random_project_data(seed, services=8))
        for breach in judge(project, random_timetable(project, seed)).listed:
            broken[breach.rule] += 1
            assert breach.trains[0].service in explain(project, breach)
    assert {rule for rule in Rule if broken[rule] < 3} == set()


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

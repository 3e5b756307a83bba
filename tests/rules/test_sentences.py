"""A message names things and numbers, in the planner's units."""

import pytest
from msgspec.structs import replace

from railplanner.rules.breach import Rule
from railplanner.rules.breach_messages import explain
from tests.builders import line_data, path, project_from
from tests.rules.cases import fixed, line, open_line, service, tie, verdict

X, PAIR = path("X", "AB"), (service("X", "AB"), service("Y", "AB"))
CASES = {
    Rule.COVERAGE: (line(service("X")), [], ["X has no path", "must run"]),
    Rule.ROUTE: (line(service("X", "AB")), [replace(X, links=("BC", ""))], ["X leaves A for B at 08:00", "link"]),
    Rule.MODE: (line(service("X", at={1: {"mode": "pass"}})), [path("X")], ["X stops at B at 08:10", "must pass"]),
    Rule.TRACK_CHOICE: (line(service("X", "AB", {1: {"tracks": ["2"]}})), [X], ["X uses track 1 at B"]),
    Rule.WINDOW: (line(service("X", "AB", {0: {"dep": ["08:02:30", "09:00"]}})), [X], ["X leaves A", "2:30 before"]),
    Rule.FIXED: (line(fixed("X", "AB", "08:00", "08:09")), [X], ["X reaches B at 08:10", "1:00 after"]),
    Rule.STEP: (line(service("X", "AB", step=60)), [X.shifted(20)], ["X leaves A at 08:00:20", "0:20 off", "1:00"]),
    Rule.DWELL: (line(service("X", at={1: {"dwell": [0, 60]}})), [path("X", dwell=90)], ["at B", "0:30 too long"]),
    Rule.RUNNING_TIME: (line(service("X", "AB")), [path("X", "AB", run=555)], ["A–B", "0:45 too short"]),
    Rule.REVERSAL: (
        line(service("X", "ABA"), train_types=[{"id": "R", "reverse_time": 240}]),
        [path("X", "ABA", dwell=60)],
        ["X reverses at B", "3:00 longer"],
    ),
    Rule.PERIOD: (
        line(service("X", "AB", {0: {"tolerance": 600}}, count=2, period=3600)),
        [X, path("X", "AB", "09:02", 2)],
        ["X 1", "X 2", "2:00", "at B"],
    ),
    Rule.TIE: (
        open_line(service("X", "AB"), service("Y", "BC"), ties=[tie("X", "Y", 300, 600)]),
        [X, path("Y", "BC", "08:12")],
        ["X and Y", "at B", "3:00 too short"],
    ),
    Rule.HEADWAY: (open_line(*PAIR), [X, path("Y", "AB", "08:01")], ["Y runs too close to X on A–B", "2:00"]),
    Rule.SINGLE_TRACK: (
        open_line(service("X", "AB"), service("Y", "BA")),
        [X, path("Y", "BA", "08:08:30")],
        ["X and Y meet on the single track A–B at 08:", "one must move by 2:30"],
    ),
    Rule.TRACK: (line(service("X", "AB"), service("Y", "CB")), [X, path("Y", "CB")], ["track 1 at B at 08:10", "1:00"]),
    Rule.OVERTAKING: (
        open_line(service("X"), service("Y"), train_types=[{"id": "R", "max_overtaken": 0}]),
        [path("X", dwell=600), path("Y", start="08:05")],
        ["X is overtaken at B", "by Y"],
    ),
    Rule.CLOSURE: (
        line(service("X", "AB"), closures=[{"link": "AB", "start": "08:08", "end": "09:00"}]),
        [X],
        ["X is on A–B", "closed", "2:00"],
    ),
}


def sentence(project, *paths):
    (breach,) = verdict(project, *paths).listed
    return explain(project, breach)


@pytest.mark.parametrize("rule", Rule)
def test_each_rule_has_a_sentence_with_its_trains_place_and_amount(rule):
    project, paths, phrases = CASES[rule]
    assert verdict(project, *paths).breaches[0].rule is rule
    text = sentence(project, *paths)
    assert [phrase for phrase in phrases if phrase not in text] == []


def test_a_sentence_uses_the_names_of_locations_as_they_are():
    data = line_data("AB", services=[service("{X}", "AB")], locations=[{"id": "A", "name": "Dale {0}"}, {"id": "B"}])
    assert sentence(project_from(data), path("{X}", "AB", run=500)).startswith("{X} runs Dale {0}–B")


def test_a_time_past_midnight_shows_its_day():
    assert "00:10 +1" in sentence(line(service("X", "AB")), path("X", "AB", "24:10", run=500))


def test_a_conflict_with_a_copy_says_so():
    assert "cycle" in sentence(open_line(*PAIR, cycle=3600), X, path("Y", "AB", "09:01"))


def test_an_inherited_conflict_says_so():
    project = open_line(fixed("X", "AB", "08:00", "08:10"), fixed("Y", "AB", "08:01", "08:11"))
    assert sentence(project, X, path("Y", "AB", "08:01")).endswith("Only fixed trains are involved.")

import json
from pathlib import Path

import pytest

from railplanner.rules.scores import OBJECTIVES

CONFLICT_FREE = """service,train,location,arrival,departure,stop,track,link,remark
Up,1,A,08:00:00,08:00:00,yes,1,AB,
Up,1,B,08:10:00,08:10:00,yes,1,,
Down,1,B,08:11:00,08:11:00,yes,1,AB,waits for Up
Down,1,A,08:21:00,08:21:00,yes,1,,
"""


def test_with_no_timetable_the_wished_paths_are_judged(run):
    status, out, _ = run("check crossing.json")
    assert status == 1
    assert "meet on the single track A–B" in out
    assert "1 breach." in out


def test_the_json_has_the_counts_every_score_and_each_breach(run):
    report = json.loads(run("check crossing.json --json").out)
    assert report.keys() >= set(OBJECTIVES)
    assert (report["breaches"], report["scheduled"], report["travel_time"]) == (1, 2, 1200)
    assert [(one["rule"], one["link"], one["missing"]) for one in report["details"]] == [("single track", "AB", 660)]


def test_a_conflict_free_csv_passes(run):
    Path("clear.csv").write_text(CONFLICT_FREE)
    status, out, _ = run("check crossing.json --csv clear.csv --json")
    assert (status, json.loads(out)["deviation"], json.loads(out)["stability"]) == (0, 660, 0)


def test_a_csv_with_no_trains_breaks_coverage(run):
    Path("empty.csv").write_text(CONFLICT_FREE.splitlines()[0])
    status, out, _ = run("check crossing.json --csv empty.csv --json")
    assert (status, [one["rule"] for one in json.loads(out)["details"]]) == (1, ["coverage"] * 2)


def test_inherited_conflicts_are_listed_but_do_not_fail_the_check(run, rewrite):
    def fix(data):
        for service in data["services"]:
            service["status"], service["calls"][1]["wish_arr"] = "fixed", "08:10"

    rewrite(fix)
    status, out, _ = run("check crossing.json")
    assert status == 0
    assert "Only fixed trains" in out


@pytest.mark.parametrize("option", ["--variant D", "--variant Doubled", "--concept U"])
def test_a_scenario_is_chosen_by_id_or_name(run, with_scenarios, option):
    assert run("check crossing.json").status == 1
    assert run(f"check crossing.json {option}").status == 0


def test_the_active_scenario_is_the_default_and_base_leaves_it(run, with_scenarios, rewrite):
    rewrite(lambda data: data["scenarios"].update(active_variant="D"))
    assert (run("check crossing.json").status, run("check crossing.json --variant base").status) == (0, 1)


def test_control_characters_in_names_do_not_reach_the_terminal(run, rewrite):
    rewrite(lambda data: data["locations"][0].update(name="A\x1b[2J"))
    assert "A\ufffd[2J" in run("check crossing.json").out


@pytest.mark.parametrize(
    ("line", "cause"),
    [
        ("check absent.json", "absent.json cannot be read"),
        ("check crossing.json --csv crossing.json", "no header of a timetable"),
        ("check crossing.json --variant S9", "no variant “S9”; choose from"),
        ("check crossing.json --fast", "--fast"),
        ("check", "PROJECT"),
        ("chek", "no file or command “chek”"),
    ],
)
def test_bad_input_ends_with_status_2_and_its_cause(run, line, cause):
    status, out, err = run(line)
    assert (status, out) == (2, "")
    assert cause in err

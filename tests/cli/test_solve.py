import json
import subprocess
import sys
from pathlib import Path

import pytest

from railplanner.cli.app import COMMANDS
from railplanner.solvers.methods import METHODS
from railplanner.version import __version__

SOLVE = "solve crossing.json --method cpsat --time-limit 600"


def test_the_best_timetable_is_written_and_the_input_left_alone(run):
    before = Path("crossing.json").read_bytes()
    status, out, _ = run(f"{SOLVE} --csv best.csv -o solved.json")
    assert status == 0
    assert "proved optimal" in out
    assert Path("crossing.json").read_bytes() == before
    assert Path("best.csv").read_text().startswith("service,train,location,arrival,departure,stop,track,link\n")
    for line in ("check crossing.json --csv best.csv --json", "check solved.json --json"):
        report = json.loads(run(line).out)
        assert (report["breaches"], report["deviation"]) == (0, 660)


def test_the_default_method_solves_and_says_that_nothing_was_kept(run):
    status, out, _ = run("solve crossing.json --time-limit 20")
    assert status == 0
    assert "Nothing was written" in out


def test_each_point_of_the_front_gets_a_conflict_free_csv(run, rewrite):
    rewrite(lambda data: data.update(objectives=["deviation", "stability"]))
    assert run(f"{SOLVE} --front points").status == 0
    files = list(Path("points").glob("*.csv"))
    assert files
    assert {run(["check", "crossing.json", "--csv", str(file)]).status for file in files} == {0}


def test_an_impossible_project_ends_with_status_1_and_names_the_trains(run, rewrite):
    rewrite(lambda data: [service["calls"][0].update(dep=["08:00", "08:05"]) for service in data["services"]])
    status, out, _ = run(SOLVE)
    assert status == 1
    assert all(words in out for words in ("No conflict-free timetable exists", "Up", "Down"))


def test_solving_a_variant_stores_the_timetable_there_and_leaves_the_base(run, with_scenarios):
    assert run(f"{SOLVE} --variant Doubled -o solved.json").status == 0
    stored = json.loads(Path("solved.json").read_text(encoding="utf-8"))
    assert ("timetable" in stored, len(stored["links"])) == (False, 1)
    assert [state["variant"] for state in stored["scenarios"]["states"]] == ["D"]
    assert json.loads(run("check solved.json --json").out)["deviation"] == 0


@pytest.mark.parametrize(
    ("options", "cause"),
    [
        ("--method magic", "no method “magic”"),
        ("--time-limit 0", "above 0"),
        ("--time-limit nan", "above 0"),
        ("--seed -1", "--seed"),
        ("--set workers", "NAME=VALUE"),
        ("--set colour=red", "no setting “colour”"),
        ("--set workers=many", "whole number"),
        ("--csv crossing.json", "would overwrite the project"),
        ("--csv absent/best.csv", "folder does not exist"),
        ("-o .", "it is a folder"),
        ("--front crossing.json", "cannot be made"),
        ("--start absent.csv", "cannot be read"),
        ("--concept C9", "no concept “C9”"),
    ],
)
def test_bad_input_ends_with_status_2_and_its_cause(run, options, cause):
    status, out, err = run(f"{SOLVE} {options}")
    assert (status, out) == (2, "")
    assert cause in err


def test_every_method_is_listed(run):
    assert {line.partition(":")[0] for line in run("methods").out.splitlines()} >= METHODS.keys()


def test_the_version_is_printed(run):
    assert run("--version")[:2] == (0, f"RailPlanner {__version__}\n")


@pytest.mark.parametrize("command", COMMANDS)
def test_every_command_has_help_and_a_place_in_the_manual(run, command, pytestconfig):
    assert run([command, "--help"]).status == 0
    assert f"`railplanner {command}" in (pytestconfig.rootpath / "docs/command-line.md").read_text(encoding="utf-8")


@pytest.mark.skipif(sys.platform != "linux", reason="the other systems always have a display")
def test_with_no_display_the_window_is_refused_in_words(run, monkeypatch):
    for name in ("DISPLAY", "WAYLAND_DISPLAY", "QT_QPA_PLATFORM"):
        monkeypatch.delenv(name, raising=False)
    status, _, err = run("crossing.json")
    assert status == 2
    assert "no display" in err


def test_starting_the_command_loads_nothing_heavy(pytestconfig):
    code = "import sys, railplanner.cli.app; print(*sys.modules)"
    loaded = subprocess.check_output([sys.executable, "-c", code], cwd=pytestconfig.rootpath, text=True).split()
    assert not {"railplanner.api", "numpy", "numba", "ortools", "PySide6", "scipy"}.intersection(loaded)

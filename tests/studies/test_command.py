import csv
import json
import os
import signal
import subprocess
import sys
from pathlib import Path

import pytest
from msgspec.structs import replace

from railplanner.cli.app import main
from railplanner.exchange.project_file import load_project, save_project
from railplanner.model.study import MethodChoice
from tests.studies.helpers import Inline, contested_line, first_fit, study, wait_until, with_doubled_variant


def status_of(*words):
    with pytest.raises(SystemExit) as ended:
        main([str(word) for word in words])
    return ended.value.code


def stored_with(folder, the_study, project=None):
    save_project(replace(project or contested_line(), study=the_study), folder / "line.json")
    return folder / "line.json"


def points_in(folder):
    with (folder / "points.csv").open(encoding="utf-8-sig", newline="") as stream:
        return list(csv.DictReader(stream))


@pytest.fixture
def inline(monkeypatch, qapp):
    executor = Inline(analyses=True)
    monkeypatch.setattr("railplanner.cli.study.open_executor", lambda *_: executor)
    return executor


def test_every_point_can_be_checked_against_its_own_project_file(tmp_path, inline, capsys):
    project, out = stored_with(tmp_path, study(), with_doubled_variant(contested_line())), tmp_path / "out"
    before = project.read_bytes()
    assert status_of("study", project, "--out", out, "--time-limit", 7) == 0
    assert {run.time_limit for run in inline.runs} == {7}
    points = points_in(out)
    assert [point["scenario"] for point in points] == ["Base network"] * 3 + ["Doubled"] * 4
    for point in points:
        capsys.readouterr()
        assert status_of("check", out / point["project"], "--csv", out / point["timetable"], "--json") == 0
        checked = json.loads(capsys.readouterr().out)
        assert [str(checked[name]) for name in ("breaches", "trains", "travel_time")] == [
            point[name] for name in ("breaches", "trains", "travel_time")
        ]
    assert load_project(out / points[-1]["project"]).scenarios is None
    assert (out / "report.pdf").read_bytes().startswith(b"%PDF")
    assert project.read_bytes() == before


def test_names_stay_text_and_files_stay_in_the_folder(tmp_path, inline):
    project, out = stored_with(tmp_path, study(), replace(contested_line(), name="=../../Sum(1)")), tmp_path / "out"
    assert status_of("study", project, "--out", out) == 0
    assert [points_in(out)[0][name] for name in ("scenario", "project")] == [
        "'=../../Sum(1)",
        "scenarios/01-sum-1.json",
    ]


def test_a_failed_run_leaves_the_report_and_status_1(tmp_path, inline, capsys):
    project = stored_with(tmp_path, study(methods=(MethodChoice(name="broken"), first_fit())))
    assert status_of("study", project, "--out", tmp_path / "out") == 1
    assert "1 of the runs failed" in capsys.readouterr().out
    assert points_in(tmp_path / "out")


@pytest.mark.parametrize(
    ("the_study", "options", "message"),
    [
        (None, [], "holds no study"),
        (study(), ["--time-limit", "0"], "--time-limit must be"),
        (study(), ["--time-limit", "nan"], "--time-limit must be"),
        (study(), ["--workers", "2", "--scheduler", ""], "leave it out"),
    ],
)
def test_bad_input_has_status_2(tmp_path, capsys, the_study, options, message):
    assert status_of("study", stored_with(tmp_path, the_study), "--out", tmp_path / "out", *options) == 2
    assert message in capsys.readouterr().err


@pytest.mark.skipif(os.name == "nt", reason="needs SIGKILL")
def test_a_killed_study_leaves_no_process_and_resumes(tmp_path, inline):
    psutil = pytest.importorskip("psutil")
    seeds, out = tuple(range(2000)), tmp_path / "out"
    project = stored_with(tmp_path, study(methods=(MethodChoice(name="cpsat"),), seeds=seeds))
    before = project.read_bytes()
    command = [sys.executable, "-m", "railplanner", "study", project, "--out", out, "--workers", "1"]
    with subprocess.Popen(command, cwd=Path(__file__).parents[2], stderr=subprocess.DEVNULL) as program:
        try:
            wait_until(lambda: len(list(out.glob("runs/[0-9a-f]*.run"))) >= 2)
            children = psutil.Process(program.pid).children(recursive=True)
        finally:
            program.send_signal(signal.SIGKILL)

    def is_gone(child):
        try:
            return child.status() == psutil.STATUS_ZOMBIE
        except psutil.NoSuchProcess:
            return True

    assert children
    wait_until(lambda: all(map(is_gone, children)), 30)
    assert project.read_bytes() == before
    stored_with(tmp_path, study(methods=(MethodChoice(name="cpsat"),), seeds=seeds[:2]))
    assert status_of("study", project, "--out", out) == 0
    assert inline.runs == []
    assert points_in(out)[0]["trains"] == "2"

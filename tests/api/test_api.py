import re
import shutil
import subprocess
import sys
import threading

import pytest

import railplanner
from railplanner.bundled import bundled_folder
from tests.builders import line_data, path, project_from, service_data, timetable

PAGE = (bundled_folder("docs") / "python-api.md").read_text(encoding="utf-8")
PROJECT = project_from(line_data(services=[service_data("Up"), service_data("Down", "CBA", ("06:05", "10:00"))]))
CONFLICT_FREE = timetable(path("Up"), path("Down", "CBA", "09:00"))


def test_the_example_in_the_manual_runs_without_qt(tmp_path, monkeypatch, pytestconfig):
    example = re.search(r"```python\n(.*?)```", PAGE, re.DOTALL)[1]
    shutil.copytree(bundled_folder("sample_projects"), tmp_path / "sample_projects")
    monkeypatch.setenv("PYTHONPATH", str(pytestconfig.rootpath))
    code = example + "import sys; sys.exit('PySide6' in sys.modules)"
    subprocess.run([sys.executable, "-X", "utf8", "-c", code], cwd=tmp_path, check=True)
    assert railplanner.check(railplanner.load(tmp_path / "solved.json")).is_sound
    assert (tmp_path / "timetable.xlsx").stat().st_size


@pytest.mark.parametrize("name", railplanner.__all__)
def test_every_public_name_exists_and_is_in_the_manual(name):
    assert getattr(railplanner, name)
    assert f"`{name}" in PAGE


def test_an_internal_name_is_not_offered():
    assert not hasattr(railplanner, "judge")


def test_a_finding_has_its_rule_trains_place_and_sentence():
    (finding,) = railplanner.check(PROJECT).breaches
    assert (finding.rule, finding.link, finding.missing) == ("single track", "BC", 360)
    assert {train.service for train in finding.trains} == {"Up", "Down"}
    assert "6:00" in finding.message


def test_an_exported_csv_can_be_checked_and_saved_as_the_current_timetable(tmp_path):
    table = str(tmp_path / "timetable.csv")
    railplanner.export(PROJECT, table, CONFLICT_FREE)
    assert railplanner.check(PROJECT, table) == railplanner.check(PROJECT, CONFLICT_FREE)
    railplanner.save(PROJECT, tmp_path / "saved.json", table)
    assert railplanner.load(tmp_path / "saved.json").timetable.by_train == CONFLICT_FREE.by_train


def test_progress_is_reported_and_cancelling_keeps_the_best_so_far():
    cancel, seen = threading.Event(), []

    def follow(progress):
        seen.append(progress)
        if progress.breaches == 0:
            cancel.set()

    result = railplanner.solve(PROJECT, "cpsat", time_limit=600, on_progress=follow, cancel=cancel)
    assert any(isinstance(progress.improved, railplanner.Solution) for progress in seen)
    assert railplanner.check(PROJECT, result.best.timetable).is_sound


@pytest.mark.parametrize("arguments", [{"method": "magic"}, {"time_limit": -1}, {"seed": -1}, {"threads": 0}])
def test_bad_arguments_raise_input_error(arguments):
    with pytest.raises(railplanner.InputError):
        railplanner.solve(PROJECT, **arguments)


def test_a_timetable_that_could_not_be_opened_again_is_not_saved(tmp_path):
    with pytest.raises(railplanner.InputError, match="occurs 2 times"):
        railplanner.save(PROJECT, tmp_path / "saved.json", timetable(path("Up"), path("Up")))
    assert list(tmp_path.iterdir()) == []

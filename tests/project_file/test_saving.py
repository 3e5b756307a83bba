import errno
import json
import os
import re
import subprocess
import sys

import pytest
from msgspec.structs import replace

from railplanner.bundled import bundled_folder
from railplanner.exchange.project_file import dump_project, load_project, parse_project, save_project
from railplanner.exchange.timetable_csv import read_timetable_csv
from railplanner.model.errors import InputError
from railplanner.model.services import WEEK
from railplanner.rules.wished_paths import wished_timetable
from tests.builders import line_data, project_from, service_data

PROJECT = project_from(line_data(services=[service_data("S")]))
KILLED_BEFORE_THE_SWAP = """
import os, sys, railplanner
from msgspec.structs import replace
os.fsync = lambda _: os._exit(9)
railplanner.save(replace(railplanner.load(sys.argv[1]), name="New"), sys.argv[1])
"""


def reopened(project):
    return parse_project(dump_project(project))


@pytest.fixture
def saved(tmp_path):
    save_project(PROJECT, tmp_path / "line.json")
    return tmp_path / "line.json"


def test_every_benchmark_case_opens_with_no_key_unknown_and_saves_back_equal(shared):
    files = sorted((shared / "cases").glob("*.json"))
    assert files
    for file in files:
        project = load_project(file)
        assert reopened(project) == project, file.name
        assert "foreign={" not in repr(project), file.name


@pytest.mark.parametrize("file", sorted(bundled_folder("sample_projects").glob("*.json")), ids=lambda file: file.stem)
def test_every_sample_has_notes_and_saves_back_equal(file):
    project = load_project(file)
    assert project.notes
    assert reopened(project) == project


def test_the_keys_of_other_programs_are_kept_at_every_level():
    data = line_data(services=[service_data("S", sponsor=None)], exported_by={"tool": ["x", 1.5]}, foreign="too")
    data["locations"][0]["tracks"][1]["platform_length"] = 220
    data["services"][0]["calls"][1]["announcement"] = "Change here"
    written = json.loads(dump_project(project_from(data)))
    assert (written["exported_by"], written["foreign"]) == ({"tool": ["x", 1.5]}, "too")
    assert written["locations"][0]["tracks"][1]["platform_length"] == 220
    assert written["services"][0]["calls"][1]["announcement"] == "Change here"
    assert written["services"][0]["sponsor"] is None


def test_times_are_written_as_clock_times_and_names_as_they_are():
    data = line_data(name="上海虹桥 – Ål", services=[service_data("S", dep=("-00:20", "25:10"))])
    text = dump_project(project_from(data)).decode()
    assert "上海虹桥 – Ål" in text
    assert '["-00:20:00", "25:10:00"]' in text


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16"])
def test_a_file_that_an_editor_saved_with_a_byte_order_mark_opens(encoding):
    assert parse_project(dump_project(PROJECT).decode().encode(encoding)) == PROJECT


def test_a_full_disk_leaves_the_old_file_and_nothing_else(saved, monkeypatch):
    def full(_):
        raise OSError(errno.ENOSPC, "No space left on device")

    monkeypatch.setattr(os, "fsync", full)
    with pytest.raises(InputError, match=r"line\.json cannot be written: No space left.*Nothing was changed"):
        save_project(replace(PROJECT, name="New"), saved)
    assert load_project(saved) == PROJECT
    assert list(saved.parent.iterdir()) == [saved]


def test_dying_in_the_middle_of_a_save_leaves_the_old_file(saved, pytestconfig):
    assert subprocess.call([sys.executable, "-c", KILLED_BEFORE_THE_SWAP, saved], cwd=pytestconfig.rootpath) == 9
    assert load_project(saved) == PROJECT


@pytest.mark.skipif(os.name == "nt", reason="links and modes are POSIX")
def test_saving_keeps_a_link_and_the_files_permissions(saved):
    saved.chmod(0o640)
    link = saved.with_name("link.json")
    link.symlink_to(saved)
    save_project(replace(PROJECT, name="New"), link)
    assert (link.is_symlink(), saved.stat().st_mode & 0o777, load_project(saved).name) == (True, 0o640, "New")


@pytest.mark.parametrize("target", [".", "absent/line.json"])
def test_a_place_that_cannot_hold_the_file_is_named(tmp_path, target):
    with pytest.raises(InputError, match="cannot be written"):
        save_project(PROJECT, tmp_path / target)


def test_the_manuals_example_project_and_timetable_fit_each_other(tmp_path):
    page = (bundled_folder("docs") / "model.md").read_text(encoding="utf-8")
    project, table = (re.search(f"```{kind}\n(.*?)```", page, re.DOTALL)[1] for kind in ("json", "csv"))
    (tmp_path / "first.csv").write_text(table)
    assert (
        read_timetable_csv(tmp_path / "first.csv").paths == wished_timetable(parse_project(project.encode())).paths[:1]
    )


def test_a_foreign_key_that_resembles_a_field_at_its_default_does_not_spoil_the_saved_file():
    data = line_data(services=[service_data("S", days=list(WEEK), days2="Sat", value=None, values=[1])])
    data["links"][0] |= {"stretch": 0, "stretch2": 5}
    project = project_from(data)
    assert reopened(project) == project


def test_a_read_only_file_is_not_replaced(tmp_path):
    file = tmp_path / "agreed.json"
    file.write_text("agreed")
    file.chmod(0o444)
    with pytest.raises(InputError, match="read-only"):
        save_project(project_from(line_data()), file)
    assert file.read_text() == "agreed"

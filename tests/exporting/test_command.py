import os
import subprocess
import sys
from pathlib import Path

import pytest
from msgspec.structs import replace

import railplanner
from railplanner.exchange.exporting.formats import FORMATS
from railplanner.exchange.project_file import save_project
from railplanner.model.project import Project
from tests.builders import path, timetable
from tests.exporting.projects import approved, plain_project

pytestmark = pytest.mark.usefixtures("qapp")
PRIVATE_FORMATS = [name for name in FORMATS if name != "gtfs"]


@pytest.mark.parametrize("name", PRIVATE_FORMATS)
def test_an_empty_project_can_be_exported(command, tmp_path, name):
    assert command("export", Project(), "--format", name, "-o", "out")[0] == 0
    assert (tmp_path / "out").stat().st_size


@pytest.mark.parametrize("name", [name for name in FORMATS if name != "csv"])
def test_a_path_that_fits_no_service_is_reported(command, name):
    project = replace(plain_project(), timetable=timetable(path("Fast"), path("Gone", "XY")))
    status, said = command("export", project, "--format", name, "-o", "out")
    assert status == 0
    assert "Left out" in said
    assert "Gone 1" in said


def test_an_earlier_approval_is_exported_as_it_was(command, tmp_path):
    project = approved(plain_project())
    assert command("export", replace(project, services=()), "--approval", "1", "-o", "out.csv")[0] == 0
    assert (tmp_path / "out.csv").read_text().count("APPROVED") == 18


@pytest.mark.parametrize(
    ("words", "remedy"),
    [
        (("--format", "doc"), "choose from pdf"),
        (("--corridor", "X"), "choose from A–C"),
        (("--approval", "3"), "approve first"),
        (("--paper", "B5"), "choose from A4"),
        (("--hours", "0"), "from 0.25"),
        (("--times", "10:00..08:00"), "end after it starts"),
        (("--day", "Someday"), "choose from Mon"),
        (("--parts", "map"), "graph,working"),
        (("--template", "fancy"), "standard"),
        (("--format", "png", "--page", "2"), "from 1 to 1"),
        (("--format", "png", "--paper", "A0", "--dpi", "1200"), "fewer dots"),
    ],
)
def test_a_refused_export_says_why_and_leaves_the_old_file(command, tmp_path, words, remedy):
    (tmp_path / "out.pdf").write_text("old")
    status, said = command("export", plain_project(), "-o", "out.pdf", *words)
    assert status == 2
    assert remedy in said
    assert (tmp_path / "out.pdf").read_text() == "old"


def test_the_project_is_never_written_over(command):
    status, said = command("export", plain_project(), "--format", "csv", "-o", "project.json")
    assert status == 2
    assert "project itself" in said


def test_a_picture_needs_no_display(tmp_path):
    save_project(plain_project(), tmp_path / "project.json")
    bare = {key: value for key, value in os.environ.items() if "DISPLAY" not in key and key != "QT_QPA_PLATFORM"}
    words = ["export", tmp_path / "project.json", "--format", "png", "--dpi", "40", "-o", tmp_path / "out.png"]
    subprocess.run([sys.executable, "-m", "railplanner", *words], env=bare, cwd=Path(railplanner.__file__).parents[1])
    assert (tmp_path / "out.png").read_bytes().startswith(b"\x89PNG")


def test_the_page_count_is_said_before_a_pdf_is_drawn(command, monkeypatch):
    def interrupted(booklet):
        raise KeyboardInterrupt

    monkeypatch.setattr("railplanner.exchange.exporting.booklets.pdf_bytes", interrupted)
    assert "Drawing 4 pages." in command("export", plain_project(), "-o", "out.pdf")[1]

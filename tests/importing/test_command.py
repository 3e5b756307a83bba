import sys

import pytest

from railplanner.cli.app import main
from railplanner.exchange.importing.format_detection import read_source
from railplanner.exchange.importing.importer import import_as_new
from railplanner.exchange.project_file import dump_project, load_project, parse_project
from tests.importing.samples import CALLS, feed, saved


def run(*arguments):
    with pytest.raises(SystemExit) as exit_:
        main(["import", *map(str, arguments)])
    return exit_.value.code


def test_the_command_saves_the_day_and_says_what_was_read_assumed_and_left_out(tmp_path, capsys):
    assert run(saved(tmp_path, feed()), "-o", tmp_path / "p.json", "--date", "2026-01-10", "--headway", 180) == 0
    project, printed = load_project(tmp_path / "p.json"), capsys.readouterr().out
    assert (list(project.timetable.by_train), project.links[0].entry_headway) == ([("901", 1)], 180)
    assert all(
        words in printed for words in ("Read:", "1 train over 2 locations", "Assumed:", "Left out:", "Bus routes")
    )


def test_importing_into_a_project_leaves_its_file_alone(tmp_path):
    run(saved(tmp_path, feed()), "-o", tmp_path / "p.json")
    before = (tmp_path / "p.json").read_bytes()
    requests = saved(tmp_path, "service,from,to,departure\nF,Town,Sæter,12:00\n")
    assert run(requests, "--into", tmp_path / "p.json", "--map", "Town=Ås", "-o", tmp_path / "q.json") == 0
    assert load_project(tmp_path / "q.json").service_by_id["F"].route == ("A", "B", "C")
    assert (tmp_path / "p.json").read_bytes() == before


def test_bad_input_ends_with_status_two_and_writes_nothing(tmp_path, capsys):
    assert run(saved(tmp_path, CALLS.replace("07:15", "soon")), "-o", tmp_path / "p.json") == 2
    assert "row 3" in capsys.readouterr().err
    assert not (tmp_path / "p.json").exists()


def test_the_source_is_never_overwritten(tmp_path):
    source = saved(tmp_path, CALLS)
    assert (run(source, "-o", source), source.read_text("utf-8")) == (2, CALLS)


def test_the_template_can_be_written_and_imported(tmp_path):
    assert (run("--template", tmp_path / "t.xlsx"), run(tmp_path / "t.xlsx")) == (0, 0)


@pytest.mark.skipif(sys.platform != "linux", reason="other systems have no such names")
def test_a_project_can_be_saved_although_its_source_has_a_name_that_is_no_text(tmp_path):
    file = tmp_path / "Z\udcfcrich.csv"
    file.write_text("train,station,time\n1,A,06:00\n1,B,06:10\n")
    assert parse_project(dump_project(import_as_new(read_source(file)).project)).name == "Z\ufffdrich"

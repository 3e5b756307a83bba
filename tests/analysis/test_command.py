import json
import pickle

import openpyxl
import pytest
from msgspec.structs import replace

from railplanner.analysis.analyses import Analyses
from railplanner.analysis.report import analysis_report, side_by_side_sections
from railplanner.analysis.report_items import Table
from railplanner.analysis.summary import summary
from railplanner.cli.app import main
from railplanner.exchange.project_file import save_project
from railplanner.exchange.timetable_csv import write_timetable_csv
from railplanner.model.project import Project
from railplanner.rules.judge import judge
from tests.analysis.cases import analysed, project_with, with_kept
from tests.builders import path, timetable

TIGHT = path("X", dwell=120), path("Y", "CBA", dwell=120, tracks="222")
LOOSE = timetable(TIGHT[0], TIGHT[1].shifted(7200))


@pytest.fixture
def run(tmp_path, capsys):
    save_project(with_kept(project_with(*TIGHT), "Loose", LOOSE), tmp_path / "line.json")

    def run(*options):
        with pytest.raises(SystemExit) as stopped:
            main(["analyse", str(tmp_path / "line.json"), *map(str, options)])
        printed = capsys.readouterr()
        return stopped.value.code, printed.out + printed.err

    return run


def test_the_json_has_train_km_at_the_top_and_takes_runs_and_seed(run):
    status, printed = run("--json", "--runs", 7, "--seed", 3)
    data = json.loads(printed)
    assert (status, data["train_km"], data["simulation"]["runs"], data["simulation"]["seed"]) == (0, 40, 7, 3)


def test_the_text_names_each_analysis(run):
    printed = run()[1]
    assert all(title in printed for title in ("Train sets", "Line capacity", "Station capacity", "Buffer times"))


def test_a_csv_or_a_kept_timetable_can_be_compared(run, tmp_path):
    write_timetable_csv(LOOSE, tmp_path / "loose.csv")
    by_file, by_name = (json.loads(run("--json", "--against", other)[1]) for other in (tmp_path / "loose.csv", "Loose"))
    assert by_file == by_name
    assert by_file["against"]["simulation"]["knock_on"] == 0 < by_file["simulation"]["knock_on"]
    assert json.loads(run("--json", "--csv", tmp_path / "loose.csv")[1]) == by_file["against"]


def test_one_train_can_be_delayed(run):
    late = json.loads(run("--json", "--delay", "X", "--minutes", 5)[1])["knock_on"]["late"]
    assert [(each["service"], each["final"]) for each in late] == [("X", 180), ("Y", 240)]


def test_a_report_is_written_as_pdf_or_xlsx(run, tmp_path, qapp):
    assert [run("-o", tmp_path / name, "--against", "Loose", "--delay", "X")[0] for name in ("r.pdf", "r.xlsx")] == [
        0,
        0,
    ]
    assert (tmp_path / "r.pdf").read_bytes().startswith(b"%PDF")
    cells = {cell for sheet in openpyxl.load_workbook(tmp_path / "r.xlsx") for row in sheet.values for cell in row}
    assert {"Train-km", "Loose", "Difference"} <= cells


@pytest.mark.parametrize(
    ("options", "named"),
    [
        (("--runs", 0), "runs"),
        (("--seed", -1), "seed"),
        (("--day", "Someday"), "Mon"),
        (("--against", "Nothing"), "Loose"),
        (("--delay", "Q"), "“X”"),
        (("--delay", "X", "--minutes", "nan"), "--minutes"),
        (("-o", "report.doc"), ".pdf"),
    ],
)
def test_a_bad_option_is_explained(run, options, named):
    status, printed = run(*options)
    assert status == 2
    assert named in printed


@pytest.mark.parametrize("project", [Project(), project_with(), project_with(*TIGHT, cycle=3600)])
def test_an_empty_timetable_gives_empty_analyses(project):
    verdict = judge(project, timetable())
    assert not any(
        isinstance(block, Table) for section in analysis_report(Analyses(verdict)).sections for block in section.blocks
    )
    assert len(side_by_side_sections([("Empty", verdict), ("Full", analysed(*TIGHT).verdict)])) == 4


def test_a_timetable_with_unknown_links_tracks_and_backward_times_still_gives_json():
    broken = replace(TIGHT[0], links=("AB", "Gone", ""), tracks=("9", "", "1"), arrivals=(28800, 100, 29000))
    data = json.loads(json.dumps(summary(analysed(broken, TIGHT[1], cycle=3600)), allow_nan=False))
    assert (data["train_km"], data["breaches"] > 0) == (30, True)


def test_sections_can_cross_to_another_process():
    sections = analysis_report(analysed(*TIGHT)).sections
    assert pickle.loads(pickle.dumps(sections)) == sections

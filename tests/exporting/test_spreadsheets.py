import csv
import json
from datetime import timedelta

import pytest
from msgspec.structs import replace
from openpyxl import load_workbook

from railplanner.exchange.exporting.edition import edition_of
from railplanner.exchange.exporting.working_timetable import working_timetables
from railplanner.exchange.project_file import dump_project
from railplanner.exchange.timetable_csv import COLUMNS, read_timetable_csv
from railplanner.rules.wished_paths import current_timetable
from tests.checker import Checker, read_csv
from tests.exporting.projects import AWKWARD, approved, awkward_project, conflicting_project, leaving, plain_project


def rows_of(path):
    with path.open(encoding="utf-8-sig", newline="") as stream:
        return list(csv.reader(stream))


def test_the_csv_is_the_timetable_csv_with_a_draft_mark(export):
    path = export(plain_project(), "csv")
    header, first, *_ = rows_of(path)
    assert tuple(header[:8]) == COLUMNS
    assert first[-1].startswith("DRAFT")
    assert read_timetable_csv(path) == current_timetable(plain_project())


def test_the_plain_checker_reads_the_csv(export):
    report = Checker(json.loads(dump_project(plain_project()))).check(read_csv(export(plain_project(), "csv")))
    assert (report.breaches, report.scores["scheduled"]) == (set(), 6)


@pytest.mark.parametrize("table", ["calls", "working", "stations", "scores"])
def test_no_csv_holds_a_formula_and_each_is_marked(export, table):
    cells = [cell for row in rows_of(export(approved(awkward_project()), "csv", table=table)) for cell in row]
    assert not [cell for cell in cells if cell.startswith(("=", "@"))]
    assert any(cell.startswith("APPROVED: No. 1 by Planner") for cell in cells)


def test_the_working_timetable_has_trains_in_order_and_marks_passes():
    down, up = working_timetables(edition_of(plain_project()))
    assert (down.title, up.title) == ("A → C", "C → A")
    assert [column.title for column in down.columns[3:]] == ["Early", "Hourly 1", "Hourly 2", "Hourly 3", "Fast"]
    assert [[row[0], *row[2:5], row[-1]] for row in down.shown_rows()[1:]] == [
        ["Days", "", "Mon", "", ""],
        ["A", "dep", "23:15 -1", "08:00", "12:00:30"],
        ["B", "arr", "23:25 -1", "08:10", "|"],
        ["", "dep", "23:25 -1", "08:11:30", "12:10:30"],
        ["C", "arr", "23:35 -1", "08:21:30", "12:20:30"],
    ]


def test_a_train_that_turns_back_is_in_both_directions():
    down, up = working_timetables(edition_of(plain_project(services=[leaving("Loop", "08:00", "ABCB")])))
    assert down.shown_rows()[-1][::3] == ["To", "B"]
    assert up.shown_rows()[1][::3] == ["From", "A"]


def test_days_are_written_as_ranges():
    (grid,) = working_timetables(
        edition_of(plain_project(services=[leaving("Up", "08:00", days=["Sat", "Mon", "Tue", "Wed"])]))
    )
    assert grid.rows[1][-1] == "Mon-Wed Sat"


def test_station_sheets_hold_stops_only(export):
    at_b = [row[1:4] for row in rows_of(export(plain_project(), "csv", table="stations")) if row[0] == "B"]
    assert len(at_b) == 10
    assert ["departure", "24:05:00", "Night"] in at_b


def test_the_workbook_has_every_table_with_real_times(export):
    book = load_workbook(export(plain_project(), "xlsx"))
    assert book.sheetnames == ["Status", "A → C", "C → A", "Departures", "Arrivals", "Scores", "Calls", "Stations"]
    assert book["C → A"]["D10"].value == timedelta(hours=24, minutes=15)
    assert ("Night", 1, "A", "24:15:00") in [row[:4] for row in book["Calls"].values]
    assert ("Travel time", "124.5 min", "1", 7470, "s") in list(book["Scores"].values)


def test_every_printed_page_of_the_workbook_has_its_headings(export):
    book = load_workbook(export(plain_project(), "xlsx"))
    grid, calls = book["A → C"], book["Calls"]
    assert (grid.print_title_rows, grid.print_title_cols, grid["D4"].value) == ("$4:$4", "$A:$C", "Early")
    assert calls.sheet_properties.pageSetUpPr.fitToPage
    assert (calls.page_setup.fitToHeight, calls.oddHeader.right.text) == (0, "DRAFT")


def test_a_sheet_is_named_after_both_ends_however_long_their_names(export):
    project = plain_project()
    first, *others = project.locations
    project = replace(project, locations=(replace(first, name="Aldmouth Central Railway Station"), *others))
    names = load_workbook(export(project, "xlsx")).sheetnames[1:3]
    assert names == ["Aldmouth Central Railway St → C", "C → Aldmouth Central Railway St"]


def test_the_workbook_lists_the_approval_and_its_waivers(export):
    project = approved(conflicting_project(), "=Agreed")
    cells = {cell for row in load_workbook(export(project, "xlsx"))["Status"].values for cell in row}
    assert {"Planner", "For January", project.approvals[0].content_hash, "=Agreed"} <= cells


def test_names_stay_text_in_the_workbook(export):
    book = load_workbook(export(awkward_project(), "xlsx"))
    cells = [cell for sheet in book for row in sheet.iter_rows() for cell in row]
    assert not [cell for cell in cells if cell.data_type in ("f", "e")]
    assert {AWKWARD[0], AWKWARD[2], "#N/A"} <= {cell.value for cell in cells}

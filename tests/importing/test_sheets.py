import io
from datetime import time, timedelta

import pytest
from openpyxl import Workbook

from railplanner.exchange.importing.sheets.template import write_template
from railplanner.model.errors import InputError
from tests.importing.samples import CALLS, breaches, calls_of, imported

GRID = """\
Winter timetable
Train;;101;201;102
Type;;Local;Express;Local
Ås;dep;7.00;23.56;8.25
Bø;arr;7.10;|;
;dep;7.15;|;8.12
Sæter;arr;7.25;0.10;8.00
"""


def workbook(**sheets):
    book, content = Workbook(), io.BytesIO()
    for title, rows in sheets.items():
        sheet = book.create_sheet(title)
        for row in rows:
            sheet.append(row)
    book.save(content)
    return content.getvalue()


def test_one_row_a_call(tmp_path):
    project, _ = imported(tmp_path, CALLS)
    assert calls_of(project, "101") == "Ås 07:00:00, Bø 07:10:00-07:15:00, Sæter 07:25:00"
    assert {link.km for link in project.links} == {10.5}


def test_semicolons_decimal_commas_and_german_headings_change_nothing(tmp_path):
    german = "Fahrplan\n\nZug;Gattung;Bahnhof;Ankunft;Abfahrt;KM\n" + CALLS.partition("\n")[2].replace(
        ",", ";"
    ).replace(".", ",")
    assert imported(tmp_path, german).project == imported(tmp_path, CALLS).project


def test_a_guessed_encoding_is_stated_and_can_be_corrected(tmp_path):
    assert "read as cp1252" in imported(tmp_path, CALLS.encode("cp1252")).report.as_text()
    assert imported(tmp_path, CALLS.encode("cp1252"), encoding="cp1250").project.locations[1].id == "Bř"


def test_excel_time_cells(tmp_path):
    rows = [["Train", "Station", "Departure"], [7, "A", time(23, 50)], [None, "B", timedelta(hours=24, minutes=5)]]
    assert calls_of(imported(tmp_path, workbook(Times=rows)).project, "7") == "A 23:50:00, B 24:05:00"


def test_a_grid_with_passes_midnight_and_a_train_that_reads_upwards(tmp_path):
    project, _ = imported(tmp_path, GRID)
    assert calls_of(project, "101") == "Ås 07:00:00, Bø 07:10:00-07:15:00, Sæter 07:25:00"
    assert calls_of(project, "201").startswith("Ås 23:56:00, (Bø 24:0")
    assert calls_of(project, "102") == "Sæter 08:00:00, Bø 08:12:00, Ås 08:25:00"
    assert [service.type for service in project.services] == ["Local", "Express", "Local"]


@pytest.mark.parametrize(
    "content",
    [
        "Station,101,103\nA,07:00,08:00\nB,07:10,08:10\n",
        ",101,103\nA,0700,0800\nB,0710,0810\n",
        "Timetable,2026\nSouthbound,101,103\nA dep,07:00,08:00\nB arr,07:10,08:10\n",
        "km,Station,101,103\n0,A,07:00,08:00\n12.5,B,07:10,08:10\n",
        "Station,101\nA,07:00\nB,07:10\n\nStation,103\nA,08:00\nB,08:10\n",
        "Station,101,,103,\n,arr,dep,arr,dep\nA,,07:00,,08:00\nB,07:10,,08:10,\n",
        "train,station,time\n101.0,A,07:00\n101.0,B,07:10\n103.0,A,08:00\n103.0,B,08:10\n",
        "Train,A,B\n101,07:00,07:10\n103,08:00,08:10\n",
    ],
)
def test_layouts_of_a_grid(tmp_path, content):
    project, _ = imported(tmp_path, content)
    assert [calls_of(project, name) for name in project.service_by_id] == [
        "A 07:00:00, B 07:10:00",
        "A 08:00:00, B 08:10:00",
    ]
    assert list(project.service_by_id) == ["101", "103"]


def test_a_train_that_goes_on_in_another_sheet_is_one_train(tmp_path):
    sheets = {
        "Main": [["Station", 1], ["A", "07:00"], ["B", "07:10"]],
        "Branch": [["Station", 1], ["B", "07:12"], ["C", "07:20"]],
    }
    assert (
        calls_of(imported(tmp_path, workbook(**sheets)).project, "1") == "A 07:00:00, B 07:10:00-07:12:00, C 07:20:00"
    )


def test_stations_alone_make_a_line(tmp_path):
    project, _ = imported(tmp_path, "Name,Km,Tracks,Line tracks\nA,0,3,double\nB,4,2,1\nC,9,1,\n")
    assert [(link.id, link.km, link.one_way) for link in project.links] == [
        ("A-B", 4, True),
        ("B-A", 4, True),
        ("B-C", 5, False),
    ]
    assert [len(location.tracks) for location in project.locations] == [3, 2, 1]


def test_the_template_imports_as_it_is(tmp_path):
    write_template(tmp_path / "template.xlsx")
    project, _ = imported(tmp_path, (tmp_path / "template.xlsx").read_bytes())
    shuttle, timber = project.service_by_id["Shuttle"], project.service_by_id["Timber"]
    assert (shuttle.route, shuttle.count, shuttle.period) == (("ASH", "BRK", "ELM"), 4, 3600)
    assert (timber.status, timber.calls[0].dep, timber.calls[1].mode) == ("optional", (36000, 43200), "pass")
    assert not breaches(project)


def test_a_request_for_an_arrival_leaves_in_time_for_it(tmp_path):
    project, _ = imported(tmp_path, "Service,From,To,Arrival,Status\nF,A,B,09:00,fixed\n")
    assert calls_of(project, "F").endswith("B 09:00:00")
    assert not breaches(project)


def test_columns_and_sheets_that_are_not_read_are_named(tmp_path):
    rows = [["Train", "Station", "Time", "Driver"], [1, "A", "07:00", "x"], [1, "B", "07:10", "x"]]
    _, report = imported(tmp_path, workbook(Times=rows, Remarks=[["Ask about Easter"]]))
    assert [line.rpartition(": ")[2] for line in report.left_out] == ["Remarks.", "Driver."]


@pytest.mark.parametrize(
    ("content", "message"),
    [
        (CALLS.replace("07:15", "07:05"), r"row 3, column E \(“departure”\): 07:05 is before .* 07:10"),
        (GRID.replace("7.15", "7.1"), "row 6, column C: “7.1” is not a time"),
        ("From,To,Departure,Count\nA,B,07:00,3\n", "row 2: the column “period” is missing"),
        ("From,To,Departure,Value\nA,B,07:00,1.500\n", "row 2, column D .*may be thousands or decimals"),
        ("Kurs,Station,Arrival,Departure\n1,A,,07:00\n1,B,07:10,\n", "row 1: no column is headed “train”"),
        ("apples,pears\n1,2\n", "no table that can be imported"),
        (workbook(T=[["Station", 1], ["A", "07:00"], ["B", "=B2+0.01"]]), "sheet “T”, row 3, column B: its formula"),
    ],
)
def test_what_would_be_a_guess_is_refused_with_its_place(tmp_path, content, message):
    with pytest.raises(InputError, match=message):
        imported(tmp_path, content)


@pytest.mark.parametrize(
    "sheet",
    [
        "Station,101\nA,07:00\nB,07:10/07:12\nC,07:30\n",
        "Station,101\nA,07:00d\nB,a 07:10\nB,dep 07:12\nC,07:30 arr\n",
        "Station,101 arr,101 dep\nA,,07:00\nB,07:10,07:12\nC,07:30,\n",
        "Train,Station,Planned arrival,Planned departure\n101,A,,07:00\n101,B,07:10,07:12\n101,C,07:30,\n",
        "Train,From,Departure,To,Arrival\n101,A,07:00,B,07:10\n101,B,07:12,C,07:30\n",
    ],
)
def test_other_ways_of_typing_one_train_give_that_train(tmp_path, sheet):
    project, _ = imported(tmp_path, sheet)
    assert [service.id for service in project.services] == ["101"]
    assert calls_of(project, "101") == "A 07:00:00, B 07:10:00-07:12:00, C 07:30:00"


def test_a_row_for_each_train_is_told_by_its_times_where_trains_have_no_numbers(tmp_path):
    project, _ = imported(tmp_path, "Train,A,B,C\nMorning,07:00,07:10,07:20\nEvening,18:00,18:10,18:20\n")
    assert calls_of(project, "Evening") == "A 18:00:00, B 18:10:00, C 18:20:00"


def test_calls_with_unknown_headings_for_their_times_are_not_taken_for_a_grid(tmp_path):
    with pytest.raises(InputError, match="row 1: no column is headed “arrival”"):
        imported(tmp_path, "Train,Station,In,Out\n1,A,,07:00\n1,B,07:10,\n")


def test_spellings_of_a_type_are_one_type_and_the_preview_says_so(tmp_path):
    project, report = imported(
        tmp_path, "Train,1,2,3,4\nType,IC.,IC,ＩＣ,IC\nA,7:00,8:00,9:00,9:30\nB,7:10,8:10,9:10,9:40"
    )
    assert [kind.id for kind in project.train_types] == ["IC"]
    assert "IC. → IC" in report.as_text()


@pytest.mark.parametrize("dates", [("31.1.2027", "01.02.2027"), ("2027/1/31", "2027/2/1")])
def test_dates_as_a_spreadsheet_saves_them_count_the_nights(tmp_path, dates):
    sheet = "train;station;time;days\n1;A;{} 09:00;Monday to Friday\n1;B;{} 10:00;\n".format(*dates)
    project, _ = imported(tmp_path, sheet)
    assert calls_of(project, "1") == "A 09:00:00, B 34:00:00"
    assert len(project.services[0].days) == 5

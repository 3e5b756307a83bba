import msgspec
import pytest
from msgspec.structs import replace

from railplanner.exchange.timetable_csv import read_timetable_csv, write_timetable_csv
from railplanner.model.errors import InputError
from tests.builders import path, timetable
from tests.importing.samples import CALLS, imported, saved

CLEAN = """\
service,train,location,arrival,departure,stop,track,link
R,1,Bø,07:05:00,07:05:00,yes,1,x
R,1,Ås,25:10:00,25:10:00,no,,
"""


def test_written_times_are_plain_even_before_midnight(tmp_path):
    write_timetable_csv(timetable(path("R", "AB", start=-1200)), tmp_path / "t.csv")
    assert (tmp_path / "t.csv").read_text().splitlines()[1] == "R,1,A,-00:20:00,-00:20:00,yes,1,AB"


def test_a_name_like_a_formula_is_guarded_and_comes_back(tmp_path):
    original = timetable(replace(path("=1+1", "AB"), locations=("@home", '"a", b')))
    write_timetable_csv(original, tmp_path / "t.csv")
    assert (tmp_path / "t.csv").read_text().splitlines()[1].startswith("'=1+1,1,'@home,")
    assert read_timetable_csv(tmp_path / "t.csv") == original


@pytest.mark.parametrize(
    "content",
    [
        CLEAN.encode("utf-8-sig"),
        CLEAN.encode("utf-16"),
        CLEAN.encode("utf-16-le"),
        CLEAN.encode("cp1252"),
        CLEAN.encode("cp850", "replace"),
        CLEAN.replace(",", ";").replace("\n", "\r\n"),
        "sep=;\n" + CLEAN.replace(",", ";"),
        CLEAN.replace(",", "\t"),
        CLEAN.replace(",", " , "),
        "Timetable, winter\n\n" + CLEAN.replace("\n", "\n,,,\n"),
        CLEAN.replace("service,train,location", "Service,TRAIN, Location "),
        CLEAN.replace("07:05:00", "7:05 AM").replace("25:10:00", "01:10 +1"),
        CLEAN.replace("07:05:00", "0.295138889").replace("25:10:00", "1.048611111"),
        CLEAN.replace("yes", "TRUE").replace("R,1,", "R,1.0,"),
    ],
)
def test_a_file_as_people_save_it_reads_like_a_clean_one(tmp_path, content):
    assert read_timetable_csv(saved(tmp_path, content)) == read_timetable_csv(saved(tmp_path, CLEAN, "clean"))


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        ("25:10:00,no", "soon,no", r"t\.csv, row 3, column E \(“departure”\): “soon” is not a time"),
        ("yes", "perhaps", "row 2, column F .*neither yes nor no"),
        ("R,1,Ås", "R,1,", "row 3, column C .*empty"),
        (",link", "", "row 1: the column “link” is missing"),
        ("R,1,Bø", 'R,1,"Bø', "row 2: .*quotation mark"),
        ("Bø", "Bø,Øst", "row 2, column I: the row has more cells than the header"),
    ],
)
def test_an_error_names_file_row_column_and_cause(tmp_path, old, new, message):
    with pytest.raises(InputError, match=message):
        read_timetable_csv(saved(tmp_path, CLEAN.replace(old, new), "t.csv"))


def test_ids_with_blanks_round_them_come_back_as_the_project_spells_them(tmp_path):
    project, _ = imported(tmp_path, CALLS)
    padded = msgspec.json.decode(
        msgspec.json.encode(project).replace("Bø".encode(), " Bø ".encode()).replace(b'"101"', b'"101 "'),
        type=type(project),
    )
    write_timetable_csv(padded.timetable, tmp_path / "times.csv")
    assert read_timetable_csv(tmp_path / "times.csv", padded) == padded.timetable

import pytest

from railplanner.exchange.importing.cell_values import TimeReader, parse_days, parse_number
from railplanner.exchange.importing.text_encoding import decode
from railplanner.model.clock import write_clock
from railplanner.model.errors import InputError


@pytest.mark.parametrize(
    ("texts", "time"),
    [
        (
            ["07:35", "7:35", "7.35", "7,35", "735", "0735", "7h35", "7:35 am", "07:35:00.0", "7.35 Uhr", "０７：３５"],
            "07:35:00",
        ),
        (["19:35", "7:35 PM", "7:35:00\u202fp.m."], "19:35:00"),
        (["07:35:30", "07:35½", "07.35.30"], "07:35:30"),
        (["24:10", "00:10 +1", "00:10 (+1)", "1900-01-01 00:10:00"], "24:10:00"),
        (["12:10 AM"], "00:10:00"),
        (["-00:20:00", "23:40 -1"], "-00:20:00"),
    ],
)
def test_spellings_of_a_time(texts, time):
    assert {write_clock(TimeReader([text])(text)) for text in texts} == {time}


@pytest.mark.parametrize("text", ["7.3", "7", "07:65", "13:00 PM", "noon"])
def test_a_time_that_would_be_a_guess_is_refused(text):
    with pytest.raises(InputError, match="is not a time"):
        TimeReader([text])(text)


def test_the_rest_of_a_table_settles_whether_a_decimal_is_part_of_a_day():
    assert TimeReader(["0.25", "0.45"])("0.25") == 25 * 60
    assert TimeReader(["0.25", "0.3159722"])("0.25") == 6 * 3600


def test_dated_times_count_from_the_first_date():
    cells = ["2026-03-02 23:50:00", "2026-03-03 00:10:00"]
    assert [write_clock(TimeReader(cells)(cell)) for cell in cells] == ["23:50:00", "24:10:00"]


@pytest.mark.parametrize("text", ["1234.5", "1234,5", "1.234,5", "1,234.5", "1 234,5", "1'234.5", "1234.5 km"])
def test_spellings_of_a_number(text):
    assert parse_number(text) == 1234.5


@pytest.mark.parametrize("text", ["Mon-Fri", "mo – fr", "Mon Tue Wed Thu Fri", "1111100", "12345", "1-5", "weekdays"])
def test_spellings_of_weekdays(text):
    assert parse_days(text) == 0b11111


@pytest.mark.parametrize(
    ("text", "encoding"),
    [
        ("Zürich,Genève", "cp1252"),
        ("Tønsberg,Ålesund", "cp1252"),
        ("Łódź,Śródmieście,Leśna Główna", "cp1250"),
        ("Plzeň,Přerov,České Budějovice", "cp1250"),
        ("Düsseldorf,Köln,Gießen", "cp850"),
        ("上海虹桥,杭州东,嘉兴南", "gb18030"),
    ],
)
def test_a_code_page_is_told_from_the_spelling(text, encoding):
    assert decode(text.encode(encoding)) == (text, encoding)

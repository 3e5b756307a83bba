"""Whatever is wrong with a file, the planner gets a message: never another exception."""

import io
import json
import re
import zipfile
from contextlib import suppress

import pytest
from hypothesis import HealthCheck, given, settings
from hypothesis import strategies as st

from railplanner.exchange import text_tables
from railplanner.exchange.importing.format_detection import read_source
from railplanner.exchange.importing.importer import import_as_new
from railplanner.exchange.importing.sheets.template import write_template
from railplanner.exchange.project_file import dump_project, parse_project
from railplanner.exchange.timetable_csv import read_timetable_csv
from railplanner.model.errors import InputError
from tests.builders import line_data, service_data
from tests.importing.samples import CALLS, FEED, RAILML, breaches, feed, imported, netzgrafik, packed, saved
from tests.importing.test_sheets import GRID
from tests.importing.test_timetable_csv import CLEAN

REQUESTS = "service,from,to,via,stops,departure,latest,count,period,days,status,value\n"
REQUESTS += "F,A,C,B,B,07:00,08:00,2,60,Mon,optional,5\n"
STATIONS = "code,name,line,km,tracks,line tracks,lat,lon\nA,Ås,x,0,2,2,60,10\nB,Bø,x,4,1,1,60.1,10\nC,Sæter,x,9,2,,,\n"
ODD_VALUES = [
    "",
    " ",
    "0",
    "-1",
    "1e400",
    "nan",
    "9" * 30,
    "99999999",
    "00010101",
    "A",
    "null",
    "[]",
    "99:59",
    '"',
    "\0",
    "²",
    "\n",
]

seeded = settings(
    max_examples=60, derandomize=True, database=None, deadline=None, suppress_health_check=list(HealthCheck)
)


@st.composite
def damaged(draw, content):
    """With a few words replaced, dropped or repeated, or with bytes flipped or cut off."""
    random = draw(st.randoms(use_true_random=True))
    if random.random() < 0.15:
        position = random.randrange(len(content))
        return content[:position] + random.choice([b"", random.randbytes(1) + content[position + 1 :]])
    pieces = re.split(rb"([\w:.\x80-\xff-]+)", content)
    for _ in range(random.randint(1, 3)):
        other = random.choice([random.choice(ODD_VALUES).encode(), random.choice(pieces[1::2])])
        pieces[random.randrange(1, len(pieces), 2)] = other
    return b"".join(pieces)


def import_or_refuse(folder, content):
    """What is imported can be judged, saved and opened again."""
    try:
        project = import_as_new(read_source(saved(folder, content))).project
    except InputError:
        return
    assert "coverage" not in breaches(project)
    assert parse_project(dump_project(project)) == project


@pytest.mark.parametrize("content", [CALLS, GRID, REQUESTS, STATIONS, RAILML, netzgrafik()], ids=range(6))
@seeded
@given(data=st.data())
def test_a_damaged_text_file(tmp_path, content, data):
    import_or_refuse(tmp_path, data.draw(damaged(content.encode())))


@seeded
@given(data=st.data(), table=st.sampled_from(list(FEED)))
def test_a_feed_with_a_damaged_table(tmp_path, data, table):
    import_or_refuse(tmp_path, feed(**{table: data.draw(damaged(FEED[table].encode()))}))


@seeded
@given(content=damaged(feed()))
def test_a_damaged_zip(tmp_path, content):
    import_or_refuse(tmp_path, content)


@pytest.fixture(scope="module")
def workbook_parts(tmp_path_factory):
    write_template(path := tmp_path_factory.mktemp("template") / "template.xlsx")
    with zipfile.ZipFile(path) as archive:
        return {name: archive.read(name) for name in archive.namelist()}


@settings(seeded, max_examples=25)
@given(data=st.data())
def test_a_workbook_with_a_damaged_part(tmp_path, workbook_parts, data):
    name = data.draw(
        st.sampled_from([name for name in workbook_parts if name.startswith("xl/") and "theme" not in name])
    )
    import_or_refuse(tmp_path, packed(workbook_parts | {name: data.draw(damaged(workbook_parts[name]))}))


@seeded
@given(content=damaged(CLEAN.encode()))
def test_a_damaged_timetable_csv(tmp_path, content):
    with suppress(InputError):
        assert all(path.locations for path in read_timetable_csv(saved(tmp_path, content)).paths)


@settings(seeded, max_examples=200)
@given(content=damaged(json.dumps(line_data(services=[service_data("R", count=2, period=3600)], cycle=86400)).encode()))
def test_a_damaged_project_file(content):
    try:
        project = parse_project(content)
    except InputError:
        return
    breaches(project)
    assert parse_project(dump_project(project)) == project


def test_an_external_entity_is_never_resolved(tmp_path):
    entity = f'<!DOCTYPE railml [<!ENTITY x SYSTEM "{saved(tmp_path, "text", "other.txt").as_uri()}">]>\n<railml '
    with pytest.raises(InputError, match="declares XML entities"):
        imported(tmp_path, RAILML.replace("<railml ", entity).replace("<trains>", "<trains>&x;"))


def test_an_external_document_type_is_never_loaded(tmp_path):
    definition = saved(tmp_path, '<!ATTLIST ocp description CDATA "leaked"> <broken', "other.dtd")
    content = RAILML.replace("<railml ", f'<!DOCTYPE railml SYSTEM "{definition.as_uri()}">\n<railml ')
    assert imported(tmp_path, content).project == imported(tmp_path, RAILML).project


@pytest.mark.parametrize(
    "content", ["<railml>" + "<a>" * 5000 + "</a>" * 5000 + "</railml>", "[" * 100_000], ids=["xml", "json"]
)
def test_deep_nesting_is_refused(tmp_path, content):
    with pytest.raises(InputError, match="nested"):
        imported(tmp_path, content)


@pytest.mark.parametrize("member", ["routes.txt", "xl/workbook.xml"])
def test_a_zip_that_unpacks_to_far_more_is_refused(tmp_path, member):
    with pytest.raises(InputError, match="would unpack to 30 MB"):
        imported(tmp_path, packed({member: b" " * (30 * 2**20)}))


def test_a_zip_of_countless_files_is_refused(tmp_path):
    with zipfile.ZipFile(content := io.BytesIO(), "w") as archive:
        for number in range(10_001):
            archive.writestr(str(number), "")
    with pytest.raises(InputError, match="limit of 10,000 files"):
        imported(tmp_path, content.getvalue())


def test_a_huge_file_is_refused_unread(tmp_path):
    with (tmp_path / "huge.xml").open("wb") as stream:
        stream.truncate(501 * 2**20)
    with pytest.raises(InputError, match="limit of 500 MB"):
        read_source(tmp_path / "huge.xml")


def test_too_many_cells_are_refused(tmp_path, monkeypatch):
    monkeypatch.setattr(text_tables, "MAX_CELLS", 20)
    with pytest.raises(InputError, match="limit of 20 cells"):
        imported(tmp_path, CALLS)


def test_frequencies_that_make_millions_of_calls_are_refused(tmp_path):
    rows = "".join(f"t1,{hour}:00:00,{hour + 2}:00:00,1\n" for hour in range(100))
    with pytest.raises(InputError, match="limit of 2,000,000 calls"):
        imported(tmp_path, feed(frequencies="trip_id,start_time,end_time,headway_secs\n" + rows))

import pytest
from lxml import etree
from msgspec.structs import replace

from railplanner.exchange.project_file import load_project
from railplanner.model.errors import InputError
from railplanner.model.project import Project
from tests.builders import project_from
from tests.exporting.projects import AWKWARD, PUBLISHING, approved, awkward_project, leaving, plain_data, plain_project


@pytest.fixture(scope="module")
def schema(shared):
    folder = shared / "outside" / "railml-xsd"

    class Offline(etree.Resolver):
        def resolve(self, url, _id, context):
            if url.startswith("http"):
                return self.resolve_filename(str(folder / "imports" / url.rpartition("/")[2]), context)
            return None

    parser = etree.XMLParser(no_network=True)
    parser.resolvers.add(Offline())
    return etree.XMLSchema(etree.parse(folder / "2.4" / "railML.xsd", parser))


def changing_stock():
    data = plain_data(services=[leaving("Turn", "08:00", "ABCB")], train_types=[{"id": "R"}, {"id": "S"}])
    data["services"][0]["calls"][2]["type"] = "S"
    data["links"][1]["runs"].append({"type": "S", "times": [500] * 4})
    return project_from(data)


def part(path, name):
    return etree.parse(path).findall(f".//{{*}}trainPart[@name='{name}']")


def times(element):
    return [{key: value for key, value in time.items() if key != "scope"} for time in element.iter("{*}times")]


@pytest.mark.parametrize(
    "project",
    [plain_project(), approved(awkward_project()), changing_stock(), plain_project(publishing=None), Project()],
    ids=["plain", "awkward", "changing stock", "no dates", "empty"],
)
def test_the_file_is_valid(export, schema, project):
    schema.assertValid(etree.parse(export(project, "railml")))


@pytest.mark.parametrize("case", ["mesh-15", "bergen-s1-strict"])
def test_a_real_network_is_valid(export, schema, shared, case):
    schema.assertValid(etree.parse(export(load_project(shared / "cases" / f"{case}.json"), "railml")))


def test_times_beyond_the_service_day_get_day_offsets(export):
    path = export(plain_project(), "railml")
    assert times(part(path, "Night")[0])[::2] == [{"departure": "23:55:00"}, {"arrival": "00:15:00", "arrivalDay": "1"}]
    assert times(part(path, "Early")[0])[0] == {"departure": "23:15:00", "departureDay": "-1"}


def test_a_pass_has_only_a_departure(export):
    passing = part(export(plain_project(), "railml"), "Fast")[0].findall(".//{*}ocpTT")[1]
    assert (passing.get("ocpType"), times(passing)) == ("pass", [{"departure": "12:10:30"}])


def test_days_become_an_operating_period(export):
    path = export(plain_project(), "railml")
    reference = part(path, "Night")[0].find("{*}operatingPeriodRef").get("ref")
    period = etree.parse(path).find(f".//{{*}}operatingPeriod[@id='{reference}']")
    assert (period[0].get("operatingCode"), period.get("bitMask")) == ("1111100", "1111100" * 4)


def test_a_change_of_stock_starts_a_part_and_a_reversal_is_marked(export):
    first, second = part(export(changing_stock(), "railml"), "Turn")
    assert first.get("categoryRef") != second.get("categoryRef")
    assert [call.get("trainReverse") for call in second.iter("{*}ocpTT")] == ["true", None]


def test_names_stay_text(export):
    names = [point.get("name") for point in etree.parse(export(awkward_project(), "railml")).iter("{*}ocp")]
    assert names == [name.replace("\x07", "\ufffd") for name in AWKWARD]


def test_the_file_carries_its_approval(export):
    project = approved(plain_project())
    assert etree.parse(export(project, "railml")).findtext(".//{*}identifier") == project.approvals[0].content_hash
    assert b"DRAFT" in export(replace(project, cycle=None), "railml").read_bytes()


def test_a_wrong_time_zone_is_refused(export):
    with pytest.raises(InputError, match="Oslo/Europe"):
        export(plain_project(publishing=PUBLISHING | {"timezone": "Oslo/Europe"}), "railml")

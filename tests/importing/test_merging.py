import pytest

from railplanner.exchange.importing.format_detection import read_source
from railplanner.exchange.importing.importer import import_into
from railplanner.exchange.importing.station_matching import named_mapping, suggest_mapping
from railplanner.model.errors import InputError
from tests.builders import line_data, project_from, service_data
from tests.importing.samples import breaches, calls_of, netzgrafik, saved


@pytest.fixture
def base():
    data = line_data(services=[service_data("Own")], cycle=86400)
    for location, name in zip(data["locations"], ("Ås", "Bø", "Sæter"), strict=True):
        location["name"] = name
    return project_from(data)


def source(tmp_path, *rows, header="train,type,station,departure"):
    return read_source(saved(tmp_path, "\n".join([header, *rows])))


def test_names_match_whatever_the_case_accents_and_the_word_station(tmp_path, base):
    read = source(tmp_path, "1,R,AS STATION,07:00", "1,R,b,07:10", "1,R,Saeter,07:20", "1,R,Far,07:30")
    assert suggest_mapping(read, base) == {"AS STATION": "A", "b": "B", "Saeter": "C", "Far": None}


def test_a_train_runs_over_the_projects_own_links_which_stay_as_they_are(tmp_path, base):
    project, _ = import_into(source(tmp_path, "1,R,Ås,09:00", "1,R,Sæter,09:22"), base)
    assert (project.links, project.locations, project.services[0]) == (base.links, base.locations, base.services[0])
    assert calls_of(project, "1") == "A 09:00:00, (B 09:11:00), C 09:22:00"
    assert (calls_of(project, "Own"), breaches(project)) == (calls_of(base, "Own"), [])


def test_a_real_conflict_with_the_projects_trains_shows(tmp_path, base):
    project, _ = import_into(source(tmp_path, "1,R,Bø,06:00", "1,R,Ås,06:10"), base)
    assert breaches(project) == ["single track"]


def test_a_free_station_track_is_chosen(tmp_path, base):
    project, _ = import_into(source(tmp_path, "1,R,Sæter,05:55", "1,R,Bø,06:10"), base)
    assert "track" not in breaches(project)


def test_an_unknown_station_and_type_are_added(tmp_path, base):
    project, report = import_into(source(tmp_path, "1,IC,Bø,09:00", "1,IC,Sæter,09:07", "1,IC,Far,09:20"), base)
    assert (project.service_by_id["1"].route, breaches(project)) == (("B", "C", "Far"), [])
    assert project.link_by_id["BC"].run_for("IC", "forward").times[3] == 420
    assert "Stations that are new to the project: Far." in report.assumed


def test_the_planner_can_correct_the_mapping(tmp_path, base):
    read = source(tmp_path, "1,R,Town,09:00", "1,R,B,09:10")
    project, _ = import_into(read, base, named_mapping({"town": "Ås", "B": ""}, read, base))
    assert project.service_by_id["1"].route == ("A", "B 2")
    with pytest.raises(InputError, match="no location “Nowhere”"):
        named_mapping({"Town": "Nowhere"}, read, base)


def test_a_request_gets_the_projects_running_times(tmp_path, base):
    project, _ = import_into(
        source(tmp_path, "F,R,Sæter,Ås,none,12:00", header="service,type,from,to,stops,departure"), base
    )
    assert calls_of(project, "F") == "C 12:00:00, (B 12:10:00), A 12:20:00"


def test_a_train_that_the_project_has_takes_the_new_times(tmp_path, base):
    project, _ = import_into(source(tmp_path, "Own,R,Ås,07:00", "Own,R,Bø,07:10", "Own,R,Sæter,07:20"), base)
    assert (project.services, calls_of(project, "Own")[:10]) == (base.services, "A 07:00:00")


def test_a_clock_face_pattern_fills_the_day(tmp_path, base):
    project, _ = import_into(read_source(saved(tmp_path, netzgrafik())), base)
    assert project.service_by_id["IR5 A–C"].count == 32


def test_a_project_with_a_connection_takes_further_trains(tmp_path):
    ends = {"from": {"service": "Own", "at": "B", "event": "arr"}, "to": {"service": "Own", "at": "B", "event": "dep"}}
    base = project_from(line_data(services=[service_data("Own")], ties=[ends | {"min": 0, "max": 600}]))
    project, _ = import_into(source(tmp_path, "1,R,A,09:00", "1,R,C,09:22"), base)
    assert (project.ties, list(project.service_by_id)) == (base.ties, ["Own", "1"])

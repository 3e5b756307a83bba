from railplanner.exchange.importing.format_detection import read_source
from railplanner.exchange.importing.importer import import_into
from railplanner.exchange.importing.source import ReadOptions
from railplanner.gui.importing.import_job import read
from tests.importing.samples import CALLS, FEED, calls_of, feed, imported, saved

REQUEST = "service,type,from,to,departure\nExtra,Local.,Ås,Sæter,09:00\n"


def added(folder, content, base=CALLS):
    project, _ = imported(folder, base)
    return import_into(read_source(saved(folder, content), ReadOptions()), project)


def test_a_request_stops_as_long_as_the_others_of_its_type(tmp_path):
    project, _ = added(tmp_path, REQUEST)
    assert calls_of(project, "Extra") == "Ås 09:00:00, Bø 09:10:00-09:15:00, Sæter 09:25:00"


def test_a_request_wishes_to_arrive_as_soon_as_it_can(tmp_path):
    project, _ = added(tmp_path, REQUEST)
    assert project.service_by_id["Extra"].calls[-1].wish_arr == 9 * 3600 + 25 * 60


def test_a_bid_that_loses_by_the_minute_wishes_only_what_it_states(tmp_path):
    project, _ = added(tmp_path, "service,from,to,departure,value,per minute\nBid,Ås,Sæter,09:00,100,2\n")
    assert project.service_by_id["Bid"].calls[-1].wish_arr is None


def test_the_preview_names_a_new_train_type(tmp_path):
    _, report = added(tmp_path, REQUEST.replace("Local.", "Locol"))
    assert "Train types that are new to the project: Locol." in report.assumed


def test_a_station_is_found_without_the_name_of_its_operator(tmp_path):
    base = feed(agency=FEED["agency"].replace("Valley Rail", "Vy"), stops=FEED["stops"].replace("Ås", "Ås Vy Station"))
    project, _ = added(tmp_path, REQUEST, base)
    assert len(project.locations) == 3


def test_only_requests_are_taken_to_be_for_the_open_project(tmp_path):
    project, _ = imported(tmp_path, CALLS)
    meant = [read(saved(tmp_path, text), ReadOptions(), project).is_for_open_project for text in (REQUEST, CALLS)]
    assert meant == [True, False]

import pytest
from msgspec.structs import replace
from PySide6.QtWidgets import QApplication

from railplanner.editing.concept.new_services import usual_name
from railplanner.editing.path_migration import first_wish
from railplanner.gui.services.new_service import NewServiceDialog
from railplanner.model.infrastructure import TrainType
from railplanner.model.project import Project
from railplanner.model.timetable import TrainId
from tests.editors.railways import running
from tests.editors.steps import click_cell, table, type_in


def ends(form):
    return form.origin.value, form.destination.value


def add_extra(window, objectives):
    window.document.open(replace(running(), objectives=objectives))
    form = NewServiceDialog(window, window.document)
    form.name.setText("Extra")
    form.accept()
    return window.document.project.services[-1]


def soonest_arrival(project, service):
    calls = tuple(replace(call, wish_arr=None) for call in service.calls)
    return first_wish(project, replace(service, calls=calls)).arrivals[-1]


def test_the_form_starts_with_the_ends_of_the_line_however_its_links_are_listed(window):
    window.document.open(replace(running(), links=running().links[::-1]))
    assert ends(NewServiceDialog(window, window.document)) == ("A", "E")


def test_the_form_starts_with_the_ends_of_the_selected_service(window, document):
    document.select([TrainId("Branch", 1)])
    assert ends(NewServiceDialog(window, document)) == ("A", "G")


@pytest.mark.parametrize(("count", "warns"), [(24, False), (25, True)])
def test_the_form_says_when_the_trains_outlast_the_cycle(window, document, count, warns):
    form = NewServiceDialog(window, document)
    form.count.setValue(count)
    assert ("Only 24 fit" in form.outcome.text()) == warns


def test_the_fields_stay_in_place_as_the_form_says_more(window, document):
    form = NewServiceDialog(window, document)
    form.open()
    places = set()
    for count in (1, 4):
        form.count.setValue(count)
        QApplication.processEvents()
        places.add((form.period.y(), form.outcome.heightForWidth(form.outcome.width())))
    form.reject()
    assert len(places) == 1


def test_a_name_made_from_a_numbered_type_keeps_the_two_numbers_apart():
    assert usual_name(Project(train_types=(TrainType(id="S3"),)), "S3", {"S3-1"}) == "S3-2"


def test_where_only_deviation_counts_a_new_service_wishes_its_soonest_arrival(window):
    extra = add_extra(window, ("deviation",))
    assert extra.calls[-1].wish_arr == soonest_arrival(window.document.project, extra)


def test_where_lost_time_counts_a_new_service_wishes_no_arrival(window):
    assert add_extra(window, ("deviation", "lost_time")).calls[-1].wish_arr is None


@pytest.mark.parametrize("texts", [{"Stops": "B"}, {"To": "D"}, {"From": "B"}, {"To": "G"}])
def test_the_soonest_arrival_follows_the_route_and_the_stops(window, texts):
    before = add_extra(window, ("deviation",)).calls[-1].wish_arr
    type_in(table(window, "services"), 3, **texts)
    project = window.document.project
    *others, last = project.services[-1].calls
    assert last.wish_arr == soonest_arrival(project, project.services[-1])
    assert (last.wish_arr != before) != ("From" in texts)
    assert all(call.wish_arr is None for call in others)


def test_an_arrival_that_the_planner_types_stays(window):
    add_extra(window, ("deviation",))
    type_in(table(window, "calls"), 4, Wished_arrival="730")
    services = table(window, "services")
    click_cell(services, 3, "Stops")
    type_in(services, 3, Stops="B")
    assert window.document.project.services[-1].calls[-1].wish_arr == 7.5 * 3600

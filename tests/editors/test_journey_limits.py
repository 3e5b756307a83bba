import pytest
from msgspec.structs import replace

from railplanner.editing.concept.journey_limits import journey_limits, with_journey_limits
from railplanner.editing.concept.new_services import add_services, duplicate_services, new_service
from railplanner.editing.concept.running_wishes import with_all_wishes
from railplanner.editing.concept.service_fields import with_services
from railplanner.editing.concept.stopping_pattern import running_on_to, with_destination, with_origin, with_stops
from railplanner.editing.deletion import delete_services
from railplanner.editing.edit_impact import lost_ties
from railplanner.editing.path_edits import times_of, with_times
from railplanner.editing.path_migration import first_wish
from railplanner.editing.relax_constraints import relax_constraints
from railplanner.editing.timetable_sync import fit_timetable
from railplanner.gui.services.new_service import NewServiceDialog
from railplanner.model.clock import show_duration
from railplanner.model.errors import InputError
from railplanner.model.publishing import Publishing
from railplanner.model.timetable import TrainId
from railplanner.rules.breach_messages import explain
from railplanner.rules.judge import judge
from railplanner.rules.wished_paths import wished_timetable
from tests.editors.railways import running
from tests.editors.steps import table, type_in

EXTRA = TrainId("Extra", 1)


def imported():
    project = running()
    services = tuple(with_all_wishes(service, first_wish(project, service)) for service in project.services)
    project = replace(project, services=services, objectives=("deviation",), ties=())
    return replace(project, timetable=wished_timetable(project))


def with_extra(project):
    return add_services(project, [new_service(project, "Extra", project.services[0].type, "ABCD", "ABCD", 3 * 3600)])


def allowance(project, name="Extra"):
    path = project.timetable.by_train[TrainId(name, 1)]
    return journey_limits(project)[name] - (path.arrivals[-1] - path.departures[0])


def own_breaches(project):
    return [explain(project, breach) for breach in judge(project, project.timetable).involving([EXTRA])]


def waiting(project, seconds):
    path = project.timetable.by_train[EXTRA]
    path = with_times(path, [time + seconds * (event > 2) for event, time in enumerate(times_of(path))])
    return replace(project, timetable=project.timetable.with_paths([path]))


def test_a_minute_of_a_new_train_weighs_as_much_as_one_of_an_imported_train():
    project = with_extra(imported())
    late = project.timetable.with_paths([project.timetable.by_train[EXTRA].shifted(60)])
    assert judge(project, late).scores.deviation == 6 * 60


@pytest.mark.parametrize("cycle", [None, 600, 3600, 86400])
def test_a_new_train_keeps_its_limit_on_its_wished_path(cycle):
    project = with_extra(replace(imported(), services=imported().services[:1], ties=(), timetable=None, cycle=cycle))
    project = replace(project, timetable=wished_timetable(project))
    assert 600 <= allowance(project) < 660
    assert not [sentence for sentence in own_breaches(project) if "journey" in sentence or "between" in sentence]


def test_a_longer_journey_is_a_breach_until_the_planner_admits_it():
    project = with_extra(imported())
    slow = waiting(project, 900)
    excess = show_duration(900 - allowance(project))
    assert own_breaches(slow) == [f"Extra, leaving A at 03:00, takes {excess} more than its longest journey."]
    assert own_breaches(relax_constraints(slow, project.timetable, {"Extra"})) == []


@pytest.mark.parametrize(
    ("edit", "value"), [(with_stops, "B"), (with_destination, "E"), (with_destination, "C"), (with_origin, "B")]
)
def test_the_limit_and_the_wishes_follow_the_route_and_the_stops(edit, value):
    before = with_extra(imported())
    after = fit_timetable(before, with_services(before, [edit(before, before.services[-1], value)]))
    service, path = after.services[-1], after.timetable.by_train[EXTRA]
    assert journey_limits(after) != journey_limits(before)
    assert allowance(after) == allowance(before)
    assert tuple(call.wish_arr for call in service.calls[1:]) == path.arrivals[1:]
    assert own_breaches(after) == lost_ties(before, after) == []


def test_a_wished_wait_outlasts_a_change_of_stops():
    project = imported()
    service = new_service(project, "Extra", project.services[0].type, "ABCD", "ABCD", 3 * 3600)
    wait = replace(service.calls[2], wish_dep=first_wish(project, service).arrivals[2] + 600)
    before = add_services(project, [replace(service, calls=(*service.calls[:2], wait, service.calls[3]))])
    call = with_services(before, [with_stops(before, before.services[-1], "C")]).services[-1].calls[2]
    assert call.wish_arr < before.services[-1].calls[2].wish_arr
    assert call.wish_dep - call.wish_arr == 600


def test_a_circular_route_has_no_limit():
    project = with_extra(imported())
    project = with_services(project, [running_on_to(project, project.services[-1], "A")])
    assert journey_limits(project) == {}
    with pytest.raises(InputError, match="calls twice"):
        with_journey_limits(project, {"Extra": 36000})


def test_freight_gets_no_limit():
    project = imported()
    assert not journey_limits(
        with_extra(replace(project, publishing=Publishing(unpublished_types=(project.services[0].type,))))
    )


def test_a_copy_takes_the_limit_of_its_original_or_the_usual_one():
    project = with_journey_limits(with_extra(imported()), {"Extra": 7200})
    project = duplicate_services(project, ["Extra", "Branch"], 900)
    assert journey_limits(project)["Extra copy"] == 7200
    assert allowance(project, "Branch copy") >= 600
    assert journey_limits(delete_services(project, {"Extra", "Branch copy"})).keys() == {"Extra copy"}


def test_the_limit_is_set_in_the_form_and_the_services_table_and_is_no_connection(window):
    window.document.open(imported())
    form = NewServiceDialog(window, window.document)
    suggested = form.longest.value()
    form.destination.choose("C")
    assert 0 < form.longest.value() < suggested
    form.longest.setValue(5400)
    form.name.setText("Extra")
    form.accept()
    assert journey_limits(window.document.project) == {"Extra": 5400}
    type_in(table(window, "services"), 3, Longest_journey="2h")
    assert journey_limits(window.document.project) == {"Extra": 7200}
    assert table(window, "ties").model().rowCount() == 0


def test_a_new_service_stops_and_runs_as_the_imported_ones_do():
    def weekday_tram(service):
        calls = tuple(replace(call, dwell=call.dwell and (0, 300), wish_dep=0) for call in service.calls)
        return replace(service, operator="Tram", days=("Mon", "Tue"), calls=calls)

    project = imported()
    extra = with_extra(replace(project, services=tuple(map(weekday_tram, project.services)))).services[-1]
    assert (extra.operator, extra.days, extra.step, extra.calls[1].dwell[0]) == ("Tram", ("Mon", "Tue"), 60, 0)


def test_all_stations_are_not_the_places_that_every_imported_train_runs_through(window):
    project = imported()
    project = with_services(project, [with_stops(project, service, "C") for service in project.services])
    window.document.open(replace(project, timetable=None))
    form = NewServiceDialog(window, window.document)
    form.accept()
    assert [call.at for call in window.document.project.services[-1].calls if call.mode == "stop"] == ["A", "C", "E"]

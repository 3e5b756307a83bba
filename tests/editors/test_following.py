"""The stored timetable after edits to the services, made as the tables make them."""

import pytest
from msgspec.structs import replace

from railplanner.editing.concept.new_services import add_services, duplicate_services, return_service
from railplanner.editing.concept.ties import turnround
from railplanner.editing.network.names import with_code, with_name
from railplanner.editing.records import changed, mapped
from railplanner.editing.scenarios import clashes_in, settled_view, store_edit
from railplanner.editing.variants.scenario_edits import add_from_plan
from railplanner.gui.infrastructure.link_tables import LinkTable, RunTable
from railplanner.gui.infrastructure.location_tables import TrainTypeTable
from railplanner.gui.services.call_table import CallEditorTable
from railplanner.gui.services.service_table import ServiceTable
from railplanner.gui.tables.cell_input import entered
from railplanner.model.clock import parse_clock
from railplanner.model.errors import InputError
from railplanner.model.scenarios import ScenarioId
from railplanner.model.services import Tie, TieEnd
from tests.editors.railways import broken_rules, moved_by_hand, running, train, with_service


def service_edit(project, name, **texts):
    return entered(ServiceTable(), project, {name: texts}).project


def call_edit(project, name, index, **texts):
    table = CallEditorTable()
    table.chosen = [name]
    return entered(table, project, {(name, index): texts}).project


def departures(project, name):
    return [train(project, name, n + 1).departures[0] for n in range(project.service_by_id[name].count)]


def clocks(*texts):
    return list(map(parse_clock, texts))


def test_a_new_service_joins_a_stored_timetable_at_once():
    project = running()
    more = with_service(project, "Late", "GA", "20:00", count=2, period=1800)
    assert departures(more, "Late") == clocks("20:00", "20:30")
    assert train(more, "Up") is train(project, "Up")


@pytest.mark.parametrize(
    ("texts", "route"),
    [
        ({"to": "C"}, "ABC"),
        ({"to": "G"}, "ABFG"),
        ({"from": "C"}, "CDE"),
        ({"from": "G"}, "GFBCDE"),
        ({"via": "F"}, "ABFBCDE"),
        ({"from": "F", "to": "G"}, "FG"),
    ],
)
@pytest.mark.parametrize("status", ["movable", "fixed"])
def test_editing_a_route_never_deletes_a_train(texts, route, status):
    project = service_edit(running(), "Up", status=status)
    rerouted = service_edit(project, "Up", **texts)
    assert [train(rerouted, "Up", number).locations for number in (1, 2, 3)] == [tuple(route)] * 3
    assert not broken_rules(rerouted)


def test_a_new_origin_keeps_the_times_where_the_routes_join():
    project = moved_by_hand(running(), "Up", 2, 120)
    assert (
        train(service_edit(project, "Up", **{"from": "G"}), "Up", 2).arrivals[-1]
        == train(project, "Up", 2).arrivals[-1]
    )


@pytest.mark.parametrize(
    ("texts", "expected"),
    [
        ({"count": "4"}, ("06:00", "07:02", "08:00", "09:00")),
        ({"count": "2"}, ("06:00", "07:02")),
        ({"period": "30"}, ("06:00", "06:32", "07:00")),
        ({"departure": "+15"}, ("06:15", "07:17", "08:15")),
        ({"stops": "B"}, ("06:00", "07:02", "08:00")),
        ({"to": "D"}, ("06:00", "07:02", "08:00")),
        ({"operator": "North"}, ("06:00", "07:02", "08:00")),
    ],
)
def test_editing_a_group_keeps_the_changes_made_to_one_of_its_trains(texts, expected):
    assert departures(service_edit(moved_by_hand(running(), "Up", 2, 120), "Up", **texts), "Up") == clocks(*expected)


def test_only_a_path_at_its_wish_follows_a_new_wish():
    project = moved_by_hand(running(), "Up", 2, 120)
    assert departures(call_edit(project, "Up", 0, wish_dep="610"), "Up") == clocks("06:10", "07:02", "08:10")


def test_only_a_path_at_its_wish_speeds_up_with_the_line():
    project = moved_by_hand(running(), "Up", 2, 120)
    faster = entered(RunTable(), project, {("D-E", 0): {"time ss": "-1"}}).project
    assert train(faster, "Up", 1).arrivals[-1] == train(project, "Up", 1).arrivals[-1] - 60
    assert train(faster, "Up", 2) is train(project, "Up", 2)


def test_a_planned_path_is_put_back_only_as_far_as_a_longer_dwell_demands():
    project = moved_by_hand(running(), "Down", 1, 300)
    longer = call_edit(project, "Down", 3, dwell="5-10")
    assert train(longer, "Down").arrivals[:4] == train(project, "Down").arrivals[:4]
    assert train(longer, "Down").arrivals[4] == train(project, "Down").arrivals[4] + 240
    assert not broken_rules(longer)


def test_a_planned_path_is_brought_into_a_new_window():
    project = moved_by_hand(running(), "Down", 1, 300)
    assert departures(call_edit(project, "Down", 0, dep="1400-1500"), "Down") == clocks("14:00")


def test_a_rejected_service_stays_rejected_until_it_has_to_run():
    project = service_edit(running(), "Branch", status="optional")
    project = replace(project, timetable=project.timetable.without_services(["Branch"]))
    assert service_edit(project, "Branch", count="2").timetable is project.timetable
    assert departures(service_edit(project, "Branch", status="movable"), "Branch") == clocks("12:00")


def test_a_service_is_fixed_where_it_runs_now():
    project = moved_by_hand(running(), "Down", 1, 300)
    fixed = service_edit(project, "Down", status="fixed")
    assert fixed.service_by_id["Down"].calls[0].wish_dep == parse_clock("10:05")
    assert fixed.timetable is project.timetable
    assert not broken_rules(fixed)


def test_a_fixed_service_gets_new_times_for_a_new_stop():
    fixed = service_edit(service_edit(running(), "Down", status="fixed"), "Down", stops="D, B")
    assert train(fixed, "Down").stops == (True, True, False, True, True)
    assert not broken_rules(fixed)


def test_a_route_that_would_lose_a_tie_is_refused():
    ends = [TieEnd(service=name, at="D", event="dep") for name in ("Up", "Down")]
    project = replace(running(), ties=(Tie(source=ends[0], target=ends[1], min=0, max=86400),))
    with pytest.raises(InputError, match="Up to Down"):
        service_edit(project, "Up", to="C")


def test_estimated_running_times_follow_the_length_and_the_type_but_typed_ones_stay():
    project = entered(RunTable(), running(), {("B-C", 0): {"time pp": "4"}}).project
    slower = entered(TrainTypeTable(), project, {"Regional": {"speed_kmh": "60"}}).project
    longer = entered(LinkTable(), slower, {"A-B": {"km": "20"}}).project
    assert [after.link_by_id["A-B"].runs[0].times[0] for after in (project, slower, longer)] == [315, 630, 1260]
    assert longer.link_by_id["B-C"] is project.link_by_id["B-C"]


def test_a_duplicate_runs_as_its_original_was_planned():
    copied = duplicate_services(moved_by_hand(running(), "Up", 2, 120), ["Up"], 1800)
    assert departures(copied, "Up copy") == clocks("06:30", "07:32", "08:30")


@pytest.mark.parametrize("status", ["movable", "fixed"])
def test_the_return_direction_has_the_same_stops_and_can_turn_round(status):
    project = service_edit(running(), "Down", status=status)
    back = return_service(project, project.service_by_id["Down"], "Back", parse_clock("10:40"))
    project = add_services(project, [back])
    project = replace(project, ties=(turnround(project, project.service_by_id["Down"], back),))
    assert train(project, "Back").stops == train(project, "Down").stops[::-1]
    assert departures(project, "Back") == clocks("10:40")
    assert not broken_rules(project)


def test_an_edit_leaves_the_other_records_as_they_were():
    project = running()
    edited = call_edit(project, "Up", 1, dwell="2-9")
    assert edited.links is project.links
    assert edited.services[1] is project.services[1]
    assert edited.services[0].calls[2] is project.services[0].calls[2]
    assert train(edited, "Down") is train(project, "Down")


def test_a_name_takes_the_code_along_until_the_two_differ():
    project = with_name(running(), "location", "B", "Brook").project
    assert train(project, "Up").links[:2] == ("A-Brook", "Brook-C")
    project = with_name(with_code(project, "location", "Brook", "BRK").project, "location", "BRK", "Brookside").project
    assert project.location_name("BRK") == "Brookside"


def test_a_variant_follows_a_rename_in_the_base():
    base = running()
    wider = changed(base, links=mapped(base.links, lambda link: changed(link, entry_headway=240)))
    stored, variant = add_from_plan(base, "variant", "Wider", wider)
    renamed = store_edit(stored, with_name(stored, "location", "B", "Brook"), ScenarioId())
    view = settled_view(renamed, ScenarioId(variant))
    assert not clashes_in(renamed, ScenarioId(variant))
    assert (view.links[0].to_location, view.links[0].entry_headway) == ("Brook", 240)

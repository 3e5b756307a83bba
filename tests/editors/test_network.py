import pytest
from msgspec.structs import replace

from railplanner.editing.concept.routes import find_route, reversals
from railplanner.editing.concept.service_fields import with_services, with_status
from railplanner.editing.deletion import delete_network, delete_tracks, delete_train_types
from railplanner.editing.edit_impact import consequences
from railplanner.editing.network.layout import laid_out
from railplanner.editing.network.lines import add_line, read_stations
from railplanner.editing.network.link_sides import with_consistent_sides
from railplanner.editing.network.new_elements import add_train_type, connect
from railplanner.editing.network.running_times import Performance, estimated_run, fill_running_times
from railplanner.editing.network.sections import add_loop, double_section
from railplanner.editing.network.split_link import insert_location
from railplanner.editing.rename import Rename
from railplanner.model.capacity import CapacityData, StationInputs, TurnoutGroup
from railplanner.model.errors import InputError
from railplanner.model.infrastructure import Closure, Corridor
from railplanner.model.integrity import require_valid
from railplanner.model.project import Project
from railplanner.model.services import Tie, TieEnd
from tests.editors.railways import branching, broken_rules, moved_by_hand, running, train


def furnished():
    """With one of everything that can refer to the network."""
    arrives, leaves = TieEnd(service="Up", at="E", event="arr"), TieEnd(service="Down", at="E", event="dep")
    project = running()
    down = project.service_by_id["Down"]
    calls = (down.calls[0], replace(down.calls[1], link="C-D", tracks=("1",)), *down.calls[2:])
    return replace(
        with_services(project, [replace(down, calls=calls)]),
        closures=(Closure(start=0, end=3600, link="C-D"), Closure(start=0, end=3600, location="D", track="1")),
        ties=(Tie(source=arrives, target=leaves, min=0, max=86400),),
        corridors=(Corridor(name="Main", locations=tuple("ABCDE")),),
        capacity=CapacityData(
            stations=(
                StationInputs(
                    location="D", groups=(TurnoutGroup(name="West", side="a", links=("C-D",), tracks=("1",)),)
                ),
            )
        ),
    )


def test_running_times_follow_the_formula():
    # 10 km at 20 m/s is 500 s. Starting costs 20 s and stopping 10 s, and 10% is added.
    run = estimated_run("R", Performance(72, 0.5, 1.0, 100, 10), 10)
    assert run.times == (550, 561, 572, 583)
    # 1,962 N of rolling and 1,520 N of air over 10 km, and 20 MJ to start, at 85% efficiency.
    assert (run.energy[0], run.energy[2]) == (11.4, 17.9)


def test_a_short_link_is_left_before_the_top_speed_is_reached():
    assert estimated_run("R", Performance(200, 1, 1, 100, 0), 0.1).times[3] == 20


def test_filling_can_leave_typed_running_times_alone():
    project, slow = branching(), {"Regional": Performance(speed_kmh=60)}
    assert fill_running_times(project, slow, {"A-B"}, overwrite=False).links is project.links
    filled = fill_running_times(project, slow, {"A-B"})
    assert filled.links[0].runs[0].times[0] == 630
    assert filled.links[1] is project.links[1]


def test_a_branch_is_entered_without_reversing_from_one_end_only():
    project = branching()
    assert not reversals(project, "Regional", find_route(project, "Regional", "AG"))
    assert reversals(project, "Regional", find_route(project, "Regional", "EG")) == {3}


def test_a_route_keeps_to_its_via_and_says_when_there_is_none():
    project = connect(branching(), "G", "E", 25)
    assert find_route(project, "Regional", "AE") == tuple("ABCDE")
    assert find_route(project, "Regional", "AFE") == tuple("ABFGE")
    with pytest.raises(InputError, match="No route leads from A to X"):
        find_route(add_line(project, read_stations("X 0\nY 5")), "Regional", "AX")


def test_doubling_lets_trains_meet_on_the_section():
    project = moved_by_hand(running(), "Down", 1, -3 * 3600 - 240)
    assert "SINGLE_TRACK" in broken_rules(project)
    for link in ("A-B", "B-C", "C-D", "D-E"):
        project = double_section(project, link)
    assert "SINGLE_TRACK" not in broken_rules(project)
    assert len(project.location_by_id["C"].tracks) == 2


def test_all_that_used_a_doubled_section_follows():
    doubled = double_section(furnished(), "C-D")
    require_valid(doubled)
    assert doubled.link_by_id["D-C"].sides == ("a", "b")
    assert doubled.service_by_id["Down"].calls[1].link == train(doubled, "Down").links[1] == "D-C"
    assert {closure.link for closure in doubled.closures} == {"C-D", "D-C", None}
    assert not broken_rules(doubled)
    with pytest.raises(InputError, match="already has a track each way"):
        double_section(doubled, "D-C")


def test_a_loop_lets_passing_trains_wait_and_moves_none():
    project = running()
    looped = add_loop(project, "C")
    assert [track.extra_run for track in looped.location_by_id["C"].tracks] == [0, 30]
    assert (project.service_by_id["Down"].calls[2].mode, looped.service_by_id["Down"].calls[2].mode) == (
        "pass",
        "either",
    )
    assert looped.timetable is project.timetable


@pytest.mark.parametrize("is_double", [False, True])
@pytest.mark.parametrize("status", ["movable", "fixed"])
def test_an_inserted_location_is_passed_at_the_planned_times(is_double, status):
    project = moved_by_hand(furnished(), "Down", 1, 300)
    project = with_services(project, [with_status(project, service, status) for service in project.services])
    project = double_section(project, "C-D") if is_double else project
    cut = insert_location(project, "C-D", "X", 4)
    require_valid(cut)
    assert train(cut, "Down").locations == tuple("EDXCBA")
    assert train(cut, "Down").arrivals[-1] == train(project, "Down").arrivals[-1]
    assert (cut.link_by_id["C-X"].km, cut.link_by_id["X-D"].km) == (4, 8)
    assert len(cut.location_by_id["X"].tracks) == 1 + is_double
    assert cut.corridors[0].locations == tuple("ABCXDE")
    assert {"C-X", "X-D"} <= {closure.link for closure in cut.closures}
    assert cut.service_by_id["Branch"] is project.service_by_id["Branch"]
    assert not broken_rules(cut)


@pytest.mark.parametrize("is_double", [False, True])
def test_deleting_an_inserted_location_joins_the_line_up_as_it_was(is_double):
    project = double_section(running(), "C-D") if is_double else running()
    joined = delete_network(insert_location(project, "C-D", "X", 4), ["X"])
    assert {link.id: (link.km, link.sides, link.one_way, link.runs[0].times[::3]) for link in joined.links} == {
        link.id: (link.km, link.sides, link.one_way, link.runs[0].times[::3]) for link in project.links
    }
    assert joined.timetable == project.timetable


def test_deleting_several_locations_in_a_row_keeps_the_line_whole():
    project = delete_network(running(), ["C", "D"], {"C-D"})
    assert (project.link_by_id["B-E"].km, train(project, "Up").locations) == (26, tuple("ABE"))
    assert not broken_rules(project)


def test_deleting_a_terminus_cuts_services_back_and_says_so():
    project = furnished()
    shorter = delete_network(project, ["E"])
    require_valid(shorter)
    assert train(shorter, "Up").arrivals == train(project, "Up").arrivals[:-1]
    assert (shorter.ties[0].source.at, shorter.corridors[0].locations) == ("D", tuple("ABCD"))
    assert "Services cut back: Up and Down." in consequences(project, shorter)


def test_services_take_a_detour_round_a_deleted_link():
    project = connect(running(), "G", "E", 10)
    diverted = delete_network(project, links={"C-D"})
    assert train(diverted, "Up", 3).locations[-1] == "E"
    assert consequences(project, diverted, [project.link_by_id["C-D"]]) == [
        "Services that take another route: Up and Down."
    ]


def test_trains_leave_a_deleted_track():
    project = furnished()
    fewer = delete_tracks(project, {("D", "1")})
    require_valid(fewer)
    assert train(fewer, "Down").tracks[1] == "2"
    assert "Possessions deleted: D." in consequences(project, fewer)


def test_deleting_a_type_names_the_services_that_go_with_it():
    project = add_train_type(furnished(), "Freight")
    after = delete_train_types(project, {"Regional"})
    require_valid(after)
    assert {"Services deleted: Up, Down and Branch.", "Connections deleted: Up to Down."} <= set(
        consequences(project, after)
    )


@pytest.mark.parametrize(
    "rename",
    [
        Rename("location", "D", "Z"),
        Rename("link", "C-D", "Z"),
        Rename("track", "1", "Z", "D"),
        Rename("type", "Regional", "Z"),
        Rename("service", "Up", "Z"),
    ],
)
def test_everything_follows_a_rename(rename):
    project = furnished()
    renamed = rename.apply(project)
    require_valid(renamed)
    assert renamed != project
    assert not broken_rules(renamed)
    assert (renamed.capacity != project.capacity) == (rename.kind in ("location", "link", "track"))
    assert Rename(rename.kind, "Z", rename.old, rename.location).apply(renamed) == project


def test_sides_are_read_off_the_trains_that_run_through():
    project = running()
    muddled = replace(project, links=tuple(replace(link, sides=("a", "a")) for link in project.links))
    mended = with_consistent_sides(muddled)
    assert not any(reversals(mended, "Regional", service.route) for service in mended.services)


def test_a_layout_keeps_a_line_level_and_its_branch_and_a_bypassed_stretch_aside():
    project = connect(add_line(branching(), read_stations("E 0\nH 9\nI 18\nJ 27")), "E", "I", 30)
    places = laid_out(project).location_by_id
    assert len({(place.x, place.y) for place in places.values()}) == len(places)
    assert len({places[name].y for name in "BCDEIJ"}) == 1
    assert places["H"].y != places["E"].y


def test_a_mesh_is_spread_out():
    project = Project()
    for line in ("A 0\nB 5\nC 10", "D 0\nE 5\nF 10", "A 0\nD 5", "B 0\nE 5", "C 0\nF 5"):
        project = add_line(project, read_stations(line))
    places = laid_out(project).locations
    assert min(abs(complex(a.x - b.x, a.y - b.y)) for a in places for b in places if a is not b) > 3

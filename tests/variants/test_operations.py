"""Variants follow what the planner did, and never what the records merely look like."""

import pytest
from msgspec.structs import replace

from railplanner.editing.deletion import delete_network, delete_services, delete_tracks
from railplanner.editing.operations import AddLoop, DoubleTrack, Edit, SplitLink
from railplanner.editing.rename import Rename
from railplanner.editing.scenarios import clashes_in, scenario_view, settled_view
from railplanner.editing.variants import scenario_edits
from railplanner.editing.variants.change_descriptions import describe_clash, differences
from railplanner.editing.variants.change_sets import with_changes, with_timetable
from railplanner.model.errors import InputError
from railplanner.model.fingerprint import plain
from railplanner.model.infrastructure import Closure, Location, Track
from railplanner.model.scenarios import Change, ScenarioId
from railplanner.model.services import Tie, TieEnd
from tests.builders import path, timetable
from tests.variants.projects import (
    BASE,
    BOTH,
    CONCEPT,
    VARIANT,
    adding_service,
    doing,
    edit,
    line,
    reopened,
    setting,
    setting_call,
    with_sets,
)

OWN_NAME = Rename("location", "B", "Own")


@pytest.fixture
def stored():
    return edit(with_sets(line()), CONCEPT, adding_service("Extra"))


def sentences(stored, scenario):
    return [describe_clash(clash, stored, scenario_view(stored, scenario)) for clash in clashes_in(stored, scenario)]


def route_of_extra(stored):
    return settled_view(reopened(stored), BOTH).service_by_id["Extra"].route


def test_deleting_a_service_and_adding_its_like_is_no_rename(stored):
    stored = edit(stored, CONCEPT, setting("services", "Up", priority=2.0))
    stored = edit(stored, BASE, lambda plan: delete_services(adding_service("Twin", "Up")(plan), ["Up"]))
    assert scenario_view(stored, CONCEPT).service_by_id["Twin"].priority == 1
    assert sentences(stored, CONCEPT) == [
        "The base no longer has service Up that this concept changes: priority 1 → 2."
    ]


@pytest.mark.parametrize("scenario", [BASE, VARIANT])
def test_deleting_a_station_and_building_its_like_is_no_rename(stored, scenario):
    def rebuilt(plan):
        twin = replace(plan.location_by_id["C"], id="Twin", name="Twin")
        link = replace(plan.link_by_id["BC"], id="BT", to_location="Twin")
        plan = delete_network(plan, ["C"])
        return replace(plan, locations=(*plan.locations, twin), links=(*plan.links, link))

    (sentence,) = sentences(reopened(edit(stored, scenario, rebuilt)), BOTH)
    assert sentence.startswith("Service Extra does not fit")
    assert "“C”" in sentence


@pytest.mark.parametrize("scenario", [BASE, VARIANT])
def test_a_rename_and_a_change_in_one_step_is_a_rename(stored, scenario):
    def both(plan):
        renamed = Edit(plan).then(OWN_NAME)
        return renamed.leading_to(setting("locations", "Own", track_gap=5, x=99.0)(renamed.project))

    assert route_of_extra(edit(stored, scenario, both)) == ("A", "Own", "C")


def test_a_location_that_a_variant_has_renamed_still_takes_edits_to_the_base(stored):
    stored = edit(edit(stored, VARIANT, doing(OWN_NAME)), BASE, setting("locations", "B", track_gap=5))
    assert stored.scenarios.variants[0].changes == (Change(path=("locations", "B", "id"), old="B", new="Own"),)
    assert settled_view(stored, VARIANT).location_by_id["Own"].track_gap == 5
    assert route_of_extra(edit(stored, BASE, doing(SplitLink("BC", "M", 3)))) == ("A", "Own", "M", "C")


def test_a_variant_keeps_its_own_name_when_the_base_takes_another(stored):
    stored = edit(edit(stored, VARIANT, doing(OWN_NAME)), BASE, doing(Rename("location", "B", "Brook")))
    assert route_of_extra(stored) == ("A", "Own", "C")
    assert edit(stored, BASE, doing(Rename("location", "Brook", "Own"))).scenarios.variants[0].changes == ()


def test_a_rename_in_a_variant_reaches_its_timetables_and_no_others(stored):
    for scenario in (CONCEPT, BOTH):
        stored = with_timetable(stored, scenario, timetable(path("Down")))
    stored = edit(stored, VARIANT, doing(OWN_NAME))
    assert [scenario_view(stored, each).timetable.paths[0].locations[1] for each in (CONCEPT, BOTH)] == ["B", "Own"]


def test_a_service_edited_under_a_renamed_location_goes_to_the_concept(stored):
    stored = edit(edit(stored, VARIANT, doing(OWN_NAME)), BOTH, setting_call("Extra", "Own", tolerance=60))
    assert settled_view(stored, CONCEPT).service_by_id["Extra"].calls[1].tolerance == 60
    assert len(stored.scenarios.variants[0].changes) == 1


def test_reverting_a_rename_keeps_the_other_changes_to_that_record(stored):
    stored = edit(edit(stored, VARIANT, doing(OWN_NAME)), VARIANT, setting("locations", "Own", track_gap=5))
    renaming, _ = differences(stored.scenarios.variants[0].changes, stored, scenario_view(stored, VARIANT))
    assert renaming.sentence == "Location B: renamed “Own”."
    stored = scenario_edits.revert(stored, "variant", "V", renaming.changes)
    assert settled_view(stored, VARIANT).location_by_id["B"].track_gap == 5


def test_merging_a_variant_carries_its_renames_to_the_others(stored):
    stored, other = scenario_edits.add(edit(stored, VARIANT, doing(OWN_NAME)), "variant", "W")
    stored = edit(stored, ScenarioId(other), setting("locations", "B", track_gap=5))
    merged = scenario_edits.merge(stored, "variant", "V")
    assert settled_view(merged, ScenarioId(other)).location_by_id["Own"].track_gap == 5


@pytest.mark.parametrize(
    ("change", "cause"),
    [
        (lambda plan: delete_network(plan, ["B"]), "The base no longer has it."),
        (
            lambda plan: replace(plan, locations=(*plan.locations, Location(id="Own"))),
            "“Own” is now in use for another.",
        ),
    ],
)
def test_a_rename_that_no_longer_applies_is_a_clash(stored, change, cause):
    stored = edit(edit(stored, VARIANT, doing(OWN_NAME)), BASE, change)
    assert sentences(stored, VARIANT) == [f"Location B cannot be renamed “Own” in this variant. {cause}"]
    assert not clashes_in(scenario_edits.settle_for_base(stored, clashes_in(stored, VARIANT)[0]), VARIANT)


def test_a_name_that_a_scenario_uses_is_refused_with_that_scenario(stored):
    with pytest.raises(InputError, match="“Base network · C” already uses “Extra”"):
        edit(stored, BASE, doing(Rename("service", "Up", "Extra")))


@pytest.mark.parametrize("taking", [Rename("location", "C", "Taken"), SplitLink("BC", "Taken", 3)])
def test_a_name_that_a_variant_uses_is_refused_though_it_has_its_own_for_that_record(stored, taking):
    stored = edit(edit(stored, VARIANT, doing(OWN_NAME)), VARIANT, doing(taking))
    with pytest.raises(InputError, match="“V · Base services” already uses “Taken”"):
        edit(stored, BASE, doing(Rename("location", "B", "Taken")))


@pytest.mark.parametrize("scenario", [BASE, VARIANT])
@pytest.mark.parametrize("removal", [doing(SplitLink("Own", "X", 3)), lambda plan: delete_network(plan, ["A"])])
def test_a_variant_gives_up_its_name_for_a_link_that_it_no_longer_has(scenario, removal):
    stored = edit(edit(with_sets(line()), VARIANT, doing(Rename("link", "AB", "Own"))), VARIANT, removal)
    stored = edit(stored, scenario, doing(Rename("link", "BC", "Own")))
    assert not clashes_in(stored, VARIANT)
    links = scenario_view(stored, VARIANT).link_by_id
    assert links["Own"].ends == {"B", "C"}
    assert "AB" not in links


def test_a_track_renamed_in_a_variant_reaches_a_service_that_only_a_concept_has():
    stored = edit(with_sets(line()), CONCEPT, adding_service("Extra"))
    stored = edit(stored, CONCEPT, setting_call("Extra", "B", tracks=("1",)))
    stored = edit(stored, VARIANT, doing(Rename("track", "1", "Main", "B")))
    assert not clashes_in(stored, BOTH)
    assert scenario_view(stored, BOTH).service_by_id["Extra"].calls[1].tracks == ("Main",)
    assert scenario_view(stored, CONCEPT).service_by_id["Extra"].calls[1].tracks == ("1",)


def test_a_rename_keeps_a_change_of_the_variant_that_shows_only_with_a_concept():
    stored = edit(with_sets(line()), CONCEPT, setting_call("Up", "A", run=(700, 800)))
    stored = edit(stored, BOTH, lambda plan: delete_network(plan, ["C"]))
    services = scenario_view(stored, BOTH).services
    assert scenario_view(edit(stored, BASE, doing(Rename("link", "AB", "New"))), BOTH).services == services


def test_half_a_link_keeps_what_it_took_from_the_base_when_the_other_half_goes():
    stored = edit(with_sets(line()), VARIANT, doing(SplitLink("AB", "X", 3)))
    stored = edit(stored, BASE, setting("links", "AB", entry_headway=77))
    stored = edit(stored, VARIANT, lambda plan: delete_network(plan, ["A"]))
    assert scenario_view(stored, VARIANT).link_by_id["X-B"].entry_headway == 77


def test_a_rename_in_the_base_leaves_deleted_what_a_variant_has_deleted(stored):
    stored = edit(with_sets(line()), VARIANT, lambda plan: delete_network(plan, ["C"]))
    stored = edit(stored, BASE, doing(Rename("location", "C", "Coast")))
    assert list(settled_view(stored, VARIANT).link_by_id) == ["AB"]


@pytest.mark.parametrize("operation", [SplitLink("AB", "L", 4), DoubleTrack("AB")])
def test_a_variants_change_to_a_link_reaches_both_links_that_the_base_makes_of_it(stored, operation):
    stored = edit(edit(stored, VARIANT, setting("links", "AB", entry_headway=90)), BASE, doing(operation))
    assert [link.entry_headway for link in settled_view(stored, BOTH).links] == [90, 90, 180]


def test_a_split_that_does_not_fit_a_variants_link_is_a_clash(stored):
    stored = edit(edit(stored, VARIANT, setting("links", "AB", km=3.0)), BASE, doing(SplitLink("AB", "L", 4)))
    assert sentences(stored, VARIANT) == [
        "The base no longer has link AB that this variant changes: length (km) 10 → 3."
    ]


def test_a_new_line_in_place_of_a_link_is_no_split(stored):
    def realigned(plan):
        old = plan.link_by_id["AB"]
        links = replace(old, id="AX", to_location="X"), replace(old, id="XB", from_location="X"), plan.links[1]
        return replace(plan, locations=(*plan.locations, Location(id="X")), links=links, services=())

    stored = edit(edit(stored, VARIANT, realigned), VARIANT, doing(Rename("location", "X", "Y")))
    stored = edit(stored, BASE, lambda plan: replace(plan, closures=(Closure(start=0, end=60, link="AB"),)))
    assert scenario_view(reopened(stored), VARIANT).closures == ()
    assert any("no link joins A and B" in sentence for sentence in sentences(stored, BOTH))


@pytest.mark.parametrize("scenario", [BASE, VARIANT])
@pytest.mark.parametrize(
    ("change", "mode"),
    [(doing(AddLoop("B")), "either"), (setting("locations", "B", tracks=(Track(id="1"), Track(id="2"))), "pass")],
)
def test_only_a_loop_lets_passing_trains_wait(scenario, change, mode):
    stored = with_sets(
        setting_call("Down", "B", mode="pass")(setting("locations", "B", tracks=(Track(id="1"),))(line()))
    )
    stored = reopened(edit(edit(stored, CONCEPT, adding_service("Extra")), scenario, change))
    assert {settled_view(stored, BOTH).service_by_id[name].calls[1].mode for name in ("Down", "Extra")} == {mode}


def test_a_rename_as_version_1_stored_it_still_holds_and_outlasts_edits(stored):
    changes = [
        Change(path=("locations", "B")),
        Change(path=("locations", "Own"), new=plain(OWN_NAME.apply(stored).location_by_id["Own"]), after="A"),
        Change(path=("links", "AB", "to"), old="B", new="Own"),
        Change(path=("links", "BC", "from"), old="B", new="Own"),
    ]
    stored = with_changes(stored, "variant", "V", changes)
    assert route_of_extra(stored) == ("A", "Own", "C")
    assert route_of_extra(edit(stored, BASE, setting("locations", "B", x=99.0))) == ("A", "Own", "C")


def test_a_service_comes_back_with_its_path_once_the_variant_fits_it_again(stored):
    stored = with_timetable(stored, BOTH, timetable(path("Down")))
    stored = edit(stored, VARIANT, lambda plan: delete_network(plan, links=["BC"]))
    assert "Extra" not in scenario_view(stored, BOTH).service_by_id
    view = settled_view(edit(stored, BOTH, lambda plan: replace(plan, links=line().links)), BOTH)
    assert [each.locations for each in view.timetable.paths if each.service == "Extra"] == [("A", "B", "C")]


def test_deleting_a_service_takes_along_a_tie_that_the_variant_hides():
    ends = (TieEnd(service="Down", at="C", event="arr"), TieEnd(service="Up", at="C", event="dep"))
    stored = with_sets(replace(line(), ties=(Tie(source=ends[0], target=ends[1], min=0, max=9),)))
    stored = edit(stored, VARIANT, lambda plan: delete_network(plan, ["C"]))
    assert reopened(edit(stored, VARIANT, lambda plan: delete_services(plan, ["Up"]))).ties == ()


def test_a_service_that_an_operation_makes_fit_again_is_not_deleted(stored):
    stored = edit(stored, CONCEPT, setting_call("Extra", "B", tracks=("2",)))
    stored = edit(stored, VARIANT, lambda plan: delete_tracks(plan, [("B", "2")]))
    assert "Extra" not in scenario_view(stored, BOTH).service_by_id
    stored = edit(stored, BOTH, doing(AddLoop("B")))
    assert all("Extra" in settled_view(stored, each).service_by_id for each in (CONCEPT, BOTH))

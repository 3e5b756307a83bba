import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from msgspec.structs import replace

from railplanner.editing.deletion import delete_network
from railplanner.editing.network.sections import double_section
from railplanner.editing.operations import AddLoop, DoubleTrack, Edit, SplitLink
from railplanner.editing.rename import Rename
from railplanner.editing.scenarios import (
    all_scenarios,
    clashes_in,
    scenario_title,
    scenario_view,
    settled_view,
    store_edit,
)
from railplanner.editing.variants import scenario_edits
from railplanner.editing.variants.change_descriptions import describe_clash, describe_differences
from railplanner.editing.variants.change_sets import with_changes, with_timetable
from railplanner.exchange.project_file import load_project
from railplanner.model.errors import InputError
from railplanner.model.infrastructure import Closure, Location, Run
from railplanner.model.integrity import require_valid
from railplanner.model.scenarios import Change, ScenarioId
from railplanner.model.services import Call, Tie, TieEnd
from railplanner.rules.judge import judge
from tests.builders import path, timetable
from tests.variants.projects import (
    BASE,
    BOTH,
    CONCEPT,
    VARIANT,
    adding_service,
    base_of,
    doing,
    edit,
    line,
    reopened,
    setting,
    setting_call,
    with_sets,
    without,
)


@pytest.fixture
def stored():
    return with_sets(line())


def new_loop(plan):
    return Edit(plan).then(SplitLink("AB", "L", 4), AddLoop("L"))


def changed_tables(stored):
    return {change.path[0] for change in stored.scenarios.variants[0].changes}


def sentences(stored, scenario):
    return [describe_clash(clash, stored, scenario_view(stored, scenario)) for clash in clashes_in(stored, scenario)]


def test_an_edit_to_a_variant_leaves_the_base_as_it_was(stored):
    stored = edit(stored, VARIANT, doing(DoubleTrack("AB")))
    assert base_of(stored) == line()
    assert len(scenario_view(stored, BOTH).links) == 3


def test_a_later_edit_to_another_field_of_the_base_carries_through(stored):
    stored = edit(stored, VARIANT, setting("links", "AB", entry_headway=90))
    stored = edit(stored, BASE, setting("links", "AB", km=12.0))
    link = scenario_view(stored, VARIANT).link_by_id["AB"]
    assert (link.entry_headway, link.km, clashes_in(stored, VARIANT)) == (90, 12, ())


def test_changes_to_different_fields_of_one_call_both_hold(stored):
    stored = edit(stored, CONCEPT, setting_call("Down", "B", tolerance=60))
    stored = edit(stored, BASE, setting_call("Down", "B", dwell=(30, 90)))
    call = scenario_view(stored, CONCEPT).service_by_id["Down"].calls[1]
    assert (call.tolerance, call.dwell) == (60, (30, 90))


def test_setting_a_value_back_leaves_no_change(stored):
    stored = edit(stored, VARIANT, setting("links", "AB", entry_headway=90))
    stored = edit(stored, VARIANT, setting("links", "AB", entry_headway=180))
    assert stored.scenarios.variants[0].changes == ()


def test_a_new_loop_serves_every_concept_and_services_added_later(stored):
    stored = edit(stored, CONCEPT, adding_service("Extra"))
    stored = edit(stored, VARIANT, new_loop)
    stored = edit(stored, BASE, adding_service("Later"))
    view = scenario_view(stored, BOTH)
    assert changed_tables(stored) == {"locations", "links"}
    for name in ("Extra", "Later"):
        assert [(call.at, call.mode) for call in view.service_by_id[name].calls][:2] == [("A", "stop"), ("L", "either")]
    assert stored.service_by_id["Later"].route == ("A", "B", "C")


def test_named_links_follow_a_doubled_section(stored):
    stored = edit(stored, VARIANT, doing(DoubleTrack("AB")))
    stored = edit(stored, CONCEPT, setting_call("Up", "B", link="AB"))
    view = scenario_view(stored, BOTH)
    assert view.link_by_id[view.service_by_id["Up"].calls[1].link].from_location == "B"


def test_a_closure_added_to_the_base_shuts_both_halves_of_a_split_link(stored):
    stored = edit(stored, VARIANT, new_loop)
    stored = edit(stored, BASE, lambda plan: replace(plan, closures=(Closure(start=0, end=60, link="AB"),)))
    view = scenario_view(stored, VARIANT)
    assert {view.link_name(closure.link) for closure in view.closures} == {"A–L", "L–B"}


def test_a_loop_in_the_base_reaches_the_services_that_a_concept_adds(stored):
    stored = edit(edit(stored, CONCEPT, adding_service("Extra")), BASE, new_loop)
    assert scenario_view(stored, CONCEPT).service_by_id["Extra"].route == ("A", "L", "B", "C")


def test_a_loop_built_under_a_concept_reaches_the_base_services_that_it_hides(stored):
    stored = edit(edit(stored, CONCEPT, without("services", "Up")), CONCEPT, new_loop)
    assert stored.service_by_id["Up"].route == ("C", "B", "L", "A")


def test_an_edit_to_services_under_a_variant_goes_to_the_concept(stored):
    stored = edit(stored, VARIANT, new_loop)
    stored = edit(edit(stored, BOTH, adding_service("Extra")), BOTH, setting("services", "Down", priority=3.0))
    services = scenario_view(stored, CONCEPT).service_by_id
    assert (services["Extra"].route, services["Down"].priority) == (("A", "B", "C"), 3)
    assert base_of(stored) == line()


def test_a_stop_at_a_place_that_only_the_variant_has_stays_in_the_variant(stored):
    stored = edit(edit(stored, VARIANT, new_loop), VARIANT, setting_call("Down", "L", mode="stop"))
    assert scenario_view(stored, BOTH).service_by_id["Down"].calls[1].mode == "stop"
    assert base_of(stored) == line()


def test_a_service_that_needs_the_variant_stays_with_its_concept(stored):
    calls = (Call(at="A", dep=(0, 60)), Call(at="L"))
    stored = edit(edit(stored, VARIANT, new_loop), BOTH, adding_service("Shuttle", calls=calls))
    assert [s for s in all_scenarios(stored) if "Shuttle" in scenario_view(stored, s).service_by_id] == [BOTH]


def test_a_tie_lapses_in_a_concept_without_its_service(stored):
    ends = (TieEnd(service="Down", at="C", event="arr"), TieEnd(service="Up", at="C", event="dep"))
    stored = edit(stored, CONCEPT, without("services", "Up"))
    stored = edit(stored, BASE, lambda plan: replace(plan, ties=(Tie(source=ends[0], target=ends[1], min=0, max=9),)))
    assert (scenario_view(stored, CONCEPT).ties, clashes_in(stored, CONCEPT)) == ((), ())


def test_a_drag_touches_nothing_but_the_scenarios_timetable(stored):
    stored = edit(stored, VARIANT, new_loop)
    before = scenario_view(stored, VARIANT)
    after = store_edit(stored, replace(before, timetable=timetable(path("Down"))), VARIANT)
    assert scenario_view(after, VARIANT).services is before.services
    assert (after.timetable, after.scenarios.variants) == (None, stored.scenarios.variants)


def test_records_that_an_edit_leaves_alone_stay_the_same_objects(stored):
    stored = edit(edit(stored, VARIANT, new_loop), CONCEPT, setting("services", "Up", priority=2.0))
    before = scenario_view(stored, BOTH)
    after = scenario_view(edit(stored, BOTH, setting("services", "Down", priority=5.0)), BOTH)
    assert after.service_by_id["Up"] is before.service_by_id["Up"]
    assert after.links is before.links


def test_the_timetables_of_other_scenarios_follow_an_edit_to_the_base(stored):
    stored = with_timetable(stored, CONCEPT, timetable(path("Down"), path("Up", "CBA", "09:00")))
    view = scenario_view(edit(stored, BASE, new_loop), CONCEPT)
    assert judge(view, view.timetable).is_conflict_free
    assert view.timetable.paths[0].departures[0] == 8 * 3600


@pytest.mark.parametrize(
    "rename", [Rename("location", "B", "Bø"), Rename("link", "AB", "West"), Rename("service", "Up", "Back")]
)
def test_a_new_id_in_the_base_carries_through(stored, rename):
    stored = edit(edit(stored, VARIANT, new_loop), CONCEPT, setting_call("Up", "B", tolerance=60))
    expected = rename.apply(scenario_view(stored, BOTH))
    stored = edit(stored, BASE, doing(rename))
    assert clashes_in(stored, BOTH) == ()
    assert scenario_view(stored, BOTH).has_rules_of(expected)


def test_a_link_left_out_by_a_clash_never_joins_another_place(stored):
    stored = edit(stored, VARIANT, doing(Rename("location", "B", "Own")))
    stored = edit(stored, BASE, doing(SplitLink("BC", "M", 2)))
    stored = edit(stored, VARIANT, doing(SplitLink("AB", "L", 4)))
    with pytest.raises(InputError, match="The base uses “B” for another location"):
        edit(stored, VARIANT, doing(Rename("location", "L", "B")))


@pytest.fixture
def contested(stored):
    stored = edit(stored, VARIANT, setting("links", "AB", entry_headway=90))
    return edit(stored, BASE, setting("links", "AB", entry_headway=240))


def test_a_field_changed_on_both_sides_is_a_clash(contested):
    assert sentences(contested, VARIANT) == [
        "Link A–B: the entry headway was 3:00; the base now has 4:00, this variant 1:30."
    ]
    with pytest.raises(InputError, match="clashes with the base"):
        settled_view(contested, VARIANT)


def test_a_clash_outlasts_other_edits_and_the_file(contested):
    stored = reopened(edit(contested, VARIANT, setting("links", "AB", km=3.0)))
    assert len(clashes_in(stored, VARIANT)) == 1


def test_a_clash_can_be_settled_either_way(contested):
    (clash,) = clashes_in(contested, VARIANT)
    ways = scenario_edits.settle_for_owner(contested, VARIANT, clash), scenario_edits.settle_for_base(contested, clash)
    assert [settled_view(stored, VARIANT).link_by_id["AB"].entry_headway for stored in ways] == [90, 240]


def test_removing_from_the_base_what_a_concept_changes_is_a_clash(stored):
    stored = edit(edit(stored, CONCEPT, setting("services", "Up", priority=2.0)), BASE, without("services", "Up"))
    assert sentences(stored, CONCEPT) == [
        "The base no longer has service Up that this concept changes: priority 1 → 2."
    ]


def test_an_edit_to_a_link_of_the_base_reaches_both_tracks_of_its_doubling(stored):
    stored = edit(stored, VARIANT, doing(DoubleTrack("AB")))
    stored = edit(stored, BASE, setting("links", "AB", entry_headway=60, opposite_headway=5))
    assert [link.entry_headway for link in settled_view(stored, VARIANT).links] == [60, 60, 180]


def test_new_running_times_in_the_base_are_shared_between_the_halves_of_a_cut_link(stored):
    stored = edit(
        edit(stored, VARIANT, new_loop), BASE, setting("links", "AB", runs=(Run(type="R", times=(500,) * 4),))
    )
    assert [link.runs[0].times[0] for link in settled_view(reopened(stored), VARIANT).links] == [200, 300, 600]


def test_a_field_that_the_variant_has_set_on_a_half_clashes_with_the_base(stored):
    stored = edit(edit(stored, VARIANT, new_loop), VARIANT, setting("links", "A-L", entry_headway=90))
    stored = edit(stored, BASE, setting("links", "AB", entry_headway=240, exit_headway=30))
    assert sentences(stored, VARIANT) == [
        "Link A–L: the entry headway was 3:00; the base now has 4:00, this variant 1:30."
    ]
    (clash,) = clashes_in(stored, VARIANT)
    ways = scenario_edits.settle_for_owner(stored, VARIANT, clash), scenario_edits.settle_for_base(stored, clash)
    halves = [settled_view(way, VARIANT).link_by_id["A-L"] for way in ways]
    assert [(link.entry_headway, link.exit_headway) for link in halves] == [(90, 30), (240, 30)]


def test_cutting_a_link_that_a_variant_has_cut_elsewhere_is_a_clash(stored):
    stored = edit(edit(stored, VARIANT, new_loop), BASE, doing(SplitLink("AB", "M", 7)))
    assert (
        sentences(stored, VARIANT)[0]
        == "Link A–L was made from a link that the base has since removed, cut or doubled."
    )


def test_editing_a_link_that_a_variant_has_replaced_is_a_clash(stored):
    stored = edit(stored, VARIANT, lambda plan: replace(plan, services=(), links=plan.links[1:]))
    stored = edit(stored, BASE, setting("links", "AB", entry_headway=60))
    assert "edited in the base since" in sentences(stored, VARIANT)[0]


def test_a_service_that_cannot_run_in_a_variant_is_left_out_until_that_is_settled(stored):
    spur = replace(stored.links[1], id="CD", from_location="C", to_location="D")
    stored = edit(
        stored, BASE, lambda p: replace(p, locations=(*p.locations, Location(id="D")), links=(*p.links, spur))
    )
    stored = edit(stored, VARIANT, without("links", "CD"))
    stored = edit(stored, BASE, adding_service("Spur", calls=(Call(at="C", dep=(0, 60)), Call(at="D"))))
    assert "no link joins C and D" in sentences(stored, VARIANT)[0]
    settled = scenario_edits.settle_for_owner(stored, VARIANT, clashes_in(stored, VARIANT)[0])
    assert "Spur" not in settled_view(settled, VARIANT).service_by_id


@pytest.mark.parametrize(
    "change",
    [
        Change(path=("links", "AB", "entry_headway"), old=180, new="soon"),
        Change(path=("links", "AB", "runs", "R", "times"), new={"a": 1}),
        Change(path=("links", "AB", "km", "x", "y", "z"), new=1),
        Change(path=("links", "X"), new=7),
        Change(path=("locations", "X"), new={"id": "A"}),
        Change(path=("services", "Down", "calls"), new=[1, 2]),
        Change(path=("services", "Down", "calls", "B", "at"), old="B", new="Nowhere"),
    ],
)
def test_a_damaged_change_is_a_clash_and_the_project_still_opens(stored, change):
    stored = reopened(with_changes(stored, "variant", "V", [change]))
    require_valid(scenario_view(stored, VARIANT))
    assert sentences(stored, VARIANT)


def test_merging_a_variant_makes_it_the_base_for_every_concept(stored):
    stored = edit(edit(stored, CONCEPT, adding_service("Extra")), VARIANT, new_loop)
    stored = with_timetable(stored, VARIANT, timetable(path("Down", "ALBC")))
    merged = scenario_edits.merge(stored, "variant", "V")
    assert merged.scenarios.variants == ()
    assert base_of(merged) == scenario_view(stored, VARIANT)
    assert settled_view(merged, CONCEPT).has_rules_of(scenario_view(stored, BOTH))


def test_a_duplicate_goes_its_own_way(stored):
    stored, copy = scenario_edits.add(edit(stored, VARIANT, new_loop), "variant", "W", copy_of="V")
    stored = edit(stored, ScenarioId(copy), setting("links", "BC", km=1.0))
    assert [scenario_view(stored, ScenarioId(v)).link_by_id["BC"].km for v in "VW"] == [10, 1]
    assert "L" in scenario_view(stored, ScenarioId(copy)).location_by_id


def test_deleting_the_active_variant_returns_to_the_base(stored):
    stored = scenario_edits.delete(scenario_edits.switch(stored, BOTH), "variant", "V")
    assert (stored.scenarios.active, scenario_title(stored)) == (CONCEPT, "C")


def test_two_variants_cannot_share_a_name(stored):
    with pytest.raises(InputError, match="already a variant called “V”"):
        scenario_edits.rename(stored, "variant", "", "V")


def test_differences_come_in_sentences():
    after = setting_call("Down", "B", dwell=(60, 120))(without("services", "Up")(double_section(line(), "AB")))
    assert describe_differences(line(), after) == [
        "Link A → B: becomes one track of a double line.",
        "Link B → A is added: 10 km.",
        "Service Down: dwell open → 1:00–2:00 (B).",
        "Service Up is removed.",
    ]


def test_the_bergen_cases_come_back_from_their_changes(shared):
    cases = {name: load_project(shared / "cases" / f"bergen-{name}.json") for name in ("s0-strict", "s1-strict")}
    stored, variant = scenario_edits.add_from_plan(cases["s0-strict"], "variant", "S1", cases["s1-strict"])
    assert changed_tables(stored) == {"locations", "links"}
    assert settled_view(reopened(stored), ScenarioId(variant)).has_rules_of(cases["s1-strict"])


def _nth(records, n):
    return records[n % len(records)]


_EDITS = (
    lambda plan, n: Edit(plan).then(DoubleTrack(_nth(plan.links, n).id)),
    lambda plan, n: Edit(plan).then(SplitLink(_nth(plan.links, n).id, f"L{n}", _nth(plan.links, n).km / 3)),
    lambda plan, n: Edit(plan).then(AddLoop(_nth(plan.locations, n).id)),
    lambda plan, n: setting("links", _nth(plan.links, n).id, entry_headway=n)(plan),
    lambda plan, n: adding_service(f"S{n}", _nth(plan.services, n).id)(plan),
    lambda plan, n: without("services", _nth(plan.services, n).id)(plan),
    lambda plan, n: setting_call(_nth(plan.services, n).id, _nth(plan.locations, n).id, mode="stop")(plan),
    lambda plan, n: setting_call(_nth(plan.services, n).id, _nth(plan.locations, n).id, run=(700, 800 + n))(plan),
    lambda plan, n: replace(plan, closures=(*plan.closures, Closure(start=n, end=99, link=_nth(plan.links, n).id))),
    lambda plan, n: delete_network(plan, [_nth(plan.locations, n).id]),
)
_RENAMES = (
    lambda plan, n: Edit(plan).then(Rename("location", _nth(plan.locations, n).id, f"N{n}")),
    lambda plan, n: Edit(plan).then(Rename("link", _nth(plan.links, n).id, f"K{n}")),
    lambda plan, n: Edit(plan).then(Rename("service", _nth(plan.services, n).id, f"S{n}")),
    lambda plan, n: Edit(plan).then(Rename("type", _nth(plan.train_types, n).id, f"T{n}")),
    lambda plan, n: Edit(plan).then(Rename("track", "1", f"P{n}", _nth(plan.locations, n).id)),
)
_STEPS = st.tuples(
    st.sampled_from([BASE, VARIANT, CONCEPT, BOTH]), st.sampled_from(_EDITS + _RENAMES), st.integers(0, 9)
)


@settings(max_examples=80, deadline=None, derandomize=True)
@given(st.lists(_STEPS))
def test_any_edits_leave_every_scenario_valid_and_the_file_whole(steps):
    stored = with_sets(line())
    for scenario, change, n in steps:
        had_clashes = any(clashes_in(stored, each) for each in all_scenarios(stored))
        try:
            stored = edit(stored, scenario, lambda plan: change(plan, n))  # noqa: B023 - called at once
        except (InputError, ZeroDivisionError):
            continue
        if change in _RENAMES and not had_clashes:
            assert not any(clashes_in(stored, each) for each in all_scenarios(stored))
    assert reopened(stored) == stored
    for scenario in all_scenarios(stored):
        require_valid(scenario_view(stored, scenario))
        assert all(sentences(stored, scenario))


def test_a_record_with_a_foreign_key_that_looks_misspelt_can_be_changed_by_a_variant():
    stored = with_sets(setting("links", "AB", foreign={"stretch2": 5})(line()))
    stored = edit(stored, VARIANT, setting("links", "AB", entry_headway=60))
    assert not clashes_in(stored, VARIANT)

import sys

import pytest
from msgspec.structs import replace

from railplanner.analysis.report_items import BarPlot, BoxPlot, HeatMap, KeyFigures, Table, XYPlot
from railplanner.editing.scenarios import scenario_view
from railplanner.editing.variants.saved_timetables import is_stale, kept_in
from railplanner.model.errors import InputError
from railplanner.model.integrity import require_valid
from railplanner.model.scenarios import ScenarioId
from railplanner.model.study import Candidate, Factor, Investment, Saturation, Sensitivity
from railplanner.rules.judge import judge
from railplanner.studies.designs.candidates import possible_candidates
from railplanner.studies.designs.choice import DESIGNS, design_for
from railplanner.studies.designs.factors import parameters_for
from railplanner.studies.designs.saturation import saturated
from railplanner.studies.fronts import pooled
from railplanner.studies.presets import ready_made
from railplanner.studies.result_adoption import take_fronts, take_timetable
from railplanner.studies.timetable_transfer import refitted
from tests.builders import line_data, path, project_from, service_data, timetable
from tests.studies.helpers import (
    Inline,
    blocks,
    contested_line,
    findings_of,
    first_fit,
    study,
    titled,
    with_doubled_variant,
    words,
)

INVESTMENT = Investment(candidates=tuple(Candidate(locations=tuple(at)) for at in ("BC", "ABC", "AB", "B")))


def test_scenarios_have_their_fronts_in_one_plot(tmp_path):
    result = findings_of(with_doubled_variant(contested_line()), study(), tmp_path)
    plot = titled(result, XYPlot, "Optional trains against travel time")
    assert {series.name: [(point.x, point.y) for point in series.points] for series in plot.series} == {
        "Base network": [(20, 2), (10, 1), (0, 0)],
        "Doubled": [(30, 3), (20, 2), (10, 1), (0, 0)],
    }
    assert all(
        judge(point.key.case.plan, point.key.solution.timetable).is_conflict_free for point in plot.series[1].points
    )
    assert "2 optional trains with Base network and 3 with Doubled" in words(result)


def test_a_scenario_borrows_only_timetables_that_fit_it(tmp_path):
    project = contested_line()
    stored = with_doubled_variant(replace(project, services=project.services[1:]))
    single, double = (entry.outcome.found for entry in findings_of(stored, study(), tmp_path).entries)
    cases = single[0].case, double[0].case
    borrowed = pooled({cases[0]: single, cases[1]: []})[cases[1]][0]
    assert borrowed.is_conflict_free
    assert borrowed.solution.timetable.paths[0].links[0] == "B-A"
    assert all(found.solution.scores.trains < 2 for found in pooled({cases[0]: [], cases[1]: double})[cases[0]])


def test_a_borrowed_train_arrives_earlier_where_the_line_is_quicker():
    service = service_data("A")
    for call in service["calls"]:
        call["max_reserve"] = 30
    plan = project_from(line_data(services=[service]))
    slow = timetable(path("A", run=660))
    assert not judge(plan, slow).is_conflict_free
    assert judge(plan, refitted(plan, slow)).is_conflict_free


def test_a_scenario_with_no_timetable_is_named(tmp_path):
    project = contested_line()
    stored = with_doubled_variant(
        replace(project, services=tuple(replace(s, status="movable") for s in project.services))
    )
    result = findings_of(stored, study(), tmp_path)
    assert "Base network: no conflict-free timetable was found" in words(result)
    assert [found.is_conflict_free for found in result.found] == [False, True]


def test_saturation_counts_the_extra_trains_beside_the_present_ones(tmp_path):
    project = project_from(line_data(services=[service_data("A", "AB", ("08:00", "08:00"))]))
    saturation = Saturation(services=("A",), offered=6, period=(8 * 3600, 8 * 3600 + 600))
    result = findings_of(project, study(kind="saturation", saturation=saturation), tmp_path)
    # A headway of three minutes leaves 08:03, 08:06 and 08:09.
    assert blocks(result, KeyFigures)[0].figures[0].value == 3
    assert [row[0] for row in titled(result, Table, "Travel time for each").rows] == [0, 1, 2, 3]
    assert all("A" in {path.service for path in found.solution.timetable.paths} for found in result.found)


def test_extra_trains_like_a_fixed_one_keep_its_stops_but_not_its_times():
    calls = [{"at": "A", "wish_dep": "08:00"}, {"at": "B", "wish_arr": "08:10", "wish_dep": "08:12"}]
    fixed = service_data("F", status="fixed", calls=[*calls, {"at": "C", "wish_arr": "08:22"}])
    plan = saturated(
        project_from(line_data(services=[fixed])), timetable(path("F", dwell=120)), Saturation(services=("F",))
    )
    require_valid(plan)
    extra = plan.services[-1]
    assert (len(plan.services), extra.status, extra.dwell_range(1)[0]) == (13, "optional", 120)
    assert (extra.calls[0].wish_dep, extra.calls[0].dep[1]) == (None, 9 * 3600)


def test_candidates_are_the_sections_between_meeting_places_and_the_locations():
    data = line_data("ABCDE")
    for post in data["locations"][1:3]:
        post["tracks"] = [{"id": "1"}]
    assert ["".join(each.locations) for each in possible_candidates(project_from(data))] == [
        "ABCD",
        "DE",
        "B",
        "C",
        "D",
    ]


def test_investments_are_ranked_by_gain_and_by_gain_per_km(tmp_path):
    result = findings_of(contested_line(), study(kind="investment", investment=INVESTMENT), tmp_path)
    ranking = [
        (name, km, trains, rank, per_km)
        for name, km, trains, _, rank, per_km, _ in titled(result, Table, "Ranking").rows
    ]
    assert ranking == [
        ("Second track A–B", 10, 1, 1, 0.1),
        ("Second track A–C", 20, 1, 1, 0.05),
        ("Another loop at B", 1, 0, 3, 0),
        ("Second track B–C", 10, 0, 3, 0),
    ]
    assert blocks(result, BarPlot)[1].categories[0] == "Second track A–B"


def test_sensitivity_maps_the_score_and_finds_what_it_depends_on(tmp_path):
    grid = Sensitivity(rows=Factor(name="headway", levels=(60, 600)), columns=Factor(name="reserve", levels=(0, 60)))
    result = findings_of(contested_line(), study(kind="sensitivity", sensitivity=grid, seeds=(0, 1)), tmp_path)
    heat = blocks(result, HeatMap)[0]
    assert (heat.rows, heat.values) == (("1:00", "10:00"), ((2, 2), (1, 1)))
    assert "Headway explains 100% of the variation in optional trains, which is significant." in words(result)
    assert "Most supplement has no effect" in words(result)


def test_sensitivity_varies_a_setting_of_the_method(tmp_path):
    grid = Sensitivity(
        rows=Factor(name="setting:stride", levels=(60, 900)), columns=Factor(name="shift", levels=(0, 300))
    )
    result = findings_of(contested_line(), study(kind="sensitivity", sensitivity=grid), tmp_path)
    assert blocks(result, HeatMap)[0].values == ((1, 2), (1, 1))


@pytest.mark.parametrize("parameter", parameters_for([]).values(), ids=lambda parameter: parameter.name)
def test_each_rule_that_can_be_varied_changes_the_plan_and_keeps_it_valid(parameter):
    project = contested_line()
    turned = parameter.apply(project, 45)
    require_valid(turned)
    assert not turned.has_rules_of(project)


def test_methods_are_compared_by_curves_boxes_and_tests(tmp_path):
    chosen = study(kind="methods", methods=(first_fit(sloppy=True), first_fit()), seeds=tuple(range(6)))
    result = findings_of(contested_line(), chosen, tmp_path)
    assert [(row[0], row[2]) for row in titled(result, Table, "Optional trains").rows] == [
        ("First fit 2", 2),
        ("First fit 1", 1),
    ]
    assert [series.points[-1].y for series in titled(result, XYPlot, "Convergence").series] == [1, 2]
    assert blocks(result, BoxPlot)[0].boxes[0].values == (2,) * 6
    wilcoxon, kolmogorov = blocks(result, HeatMap)
    assert wilcoxon.values[0] == (None, pytest.approx(2 / 2**6))
    assert kolmogorov.values[1][0] == pytest.approx(2 / 924)


def test_tuning_finds_better_settings_and_resumes(tmp_path):
    pytest.importorskip("optuna")
    chosen = study(kind="methods", methods=(first_fit(stride=1200),), tuning_trials=10)
    result = findings_of(contested_line(), chosen, tmp_path)
    means = {row[0]: row[2] for row in titled(result, Table, "Optional trains").rows}
    assert means == {"First fit": 1, "First fit, tuned": 2}
    assert int(titled(result, Table, "Tuned settings").rows[0][-1]) <= 300
    findings_of(contested_line(), chosen, tmp_path, executor := Inline())
    assert executor.runs == []


def test_tuning_without_its_extra_says_what_to_install(monkeypatch):
    monkeypatch.setitem(sys.modules, "optuna", None)
    with pytest.raises(InputError, match=r"pip install .*\[tuning\]"):
        design_for(contested_line(), study(kind="methods", tuning_trials=4))


@pytest.mark.parametrize("kind", DESIGNS)
def test_each_ready_made_study_concludes_with_no_run_at_all(kind):
    design = design_for(contested_line(), ready_made(contested_line(), kind))
    assert next(design.stages())
    conclusion = design.conclude()
    assert conclusion.sections[0].blocks
    assert not conclusion.found


def test_kept_fronts_go_to_their_scenarios(tmp_path):
    stored = with_doubled_variant(contested_line())
    found = findings_of(stored, study(seeds=(7,)), tmp_path).found
    taken, scenarios = take_fronts(take_fronts(stored, found, "Study")[0], found, "Study")
    (kept,), view = kept_in(taken, scenarios[1]), scenario_view(taken, scenarios[1])
    assert (len(kept.outcomes), kept.origin.method, kept.origin.seed) == (4, "first-fit", 7)
    assert not is_stale(kept, view)
    assert judge(view, view.timetable).scores.trains == 3


def test_keeping_a_candidates_timetable_makes_its_variant_once(tmp_path):
    project = contested_line()
    best = titled(
        findings_of(project, study(kind="investment", investment=INVESTMENT), tmp_path), Table, "Ranking"
    ).keys[0]
    stored, scenario = take_timetable(take_timetable(project, best, "One")[0], best, "Two")
    view = scenario_view(stored, scenario)
    assert scenario == ScenarioId("Second track A–B", "")
    assert [kept.name for kept in kept_in(stored, scenario)] == ["One", "Two"]
    assert judge(view, view.timetable).is_conflict_free
    assert stored.links == project.links


def test_the_report_analyses_each_scenarios_best_timetable(tmp_path):
    result = findings_of(with_doubled_variant(contested_line()), study(), tmp_path, Inline(analyses=True))
    analyses = {section.title.lower(): repr(section.blocks) for section in result.report.sections[3:-1]}
    for topic in ("operating", "capacity", "robustness"):
        shown = next(text for title, text in analyses.items() if topic in title)
        assert "Base network" in shown and "Doubled" in shown

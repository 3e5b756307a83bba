import pytest

from railplanner.bundled import bundled_folder
from railplanner.exchange.project_file import load_project
from railplanner.model.fingerprint import plan_fingerprint
from railplanner.studies.designs.choice import design_for


@pytest.fixture(scope="module")
def design():
    stored = load_project(bundled_folder("sample_projects") / "bergen-line.json")
    return design_for(stored, stored.study)


@pytest.mark.parametrize(
    ("scenario", "file"),
    [
        ("S0 · Freight alone", "s0-freight"),
        ("S0 · Regional, strict", "s0-strict"),
        ("S0 · Regional, tolerant", "s0-tolerant"),
        ("S1 · Regional, strict", "s1-strict"),
        ("S2 · Regional, strict", "s2-strict"),
    ],
)
def test_scenarios_equal_the_benchmark_cases(design, shared, scenario, file):
    plan = next(case.plan for case in design.scenarios if case.name == scenario)
    case = load_project(shared / "cases" / f"bergen-{file}.json")
    assert (plan_fingerprint(plan), plan.objectives) == (plan_fingerprint(case), case.objectives)


def test_each_variant_meets_each_concept(design):
    def facts(plan):
        doubled = sum(link.km for link in plan.links if link.one_way) / 2
        tolerance = max(call.tolerance for service in plan.services for call in service.calls)
        return doubled, sum(service.count for service in plan.services), tolerance

    concepts = {
        "Freight alone": (37, 0),
        "Long-haul, strict": (47, 0),
        "Long-haul, tolerant": (47, 900),
        "Regional, strict": (77, 0),
        "Regional, tolerant": (77, 900),
    }
    assert {case.name: facts(case.plan) for case in design.scenarios} == {
        f"{variant} · {concept}": (km, *concepts[concept])
        for variant, km in (("S0", 0), ("S1", 49), ("S2", 47))
        for concept in concepts
    }


def test_the_study_leaves_two_of_ten_minutes_on_two_cores_for_the_rest(design):
    assert design.run_count == 15
    assert 8 * design.study.time_limit <= 480

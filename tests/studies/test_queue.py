import threading

import pytest
from msgspec.structs import replace

from railplanner.model.errors import InputError
from railplanner.model.study import MethodChoice
from railplanner.studies import store
from railplanner.studies.designs.choice import design_for
from tests.studies.helpers import Inline, contested_line, findings_of, first_fit, study, with_doubled_variant, words


def states(result):
    return [entry.state for entry in result.entries]


def test_runs_are_variants_by_methods_by_seeds(tmp_path):
    executor, chosen = Inline(), study(methods=(first_fit(), first_fit(stride=120)), seeds=(1, 2))
    findings_of(with_doubled_variant(contested_line()), chosen, tmp_path, executor)
    made = {(run.case.name, run.configuration.label, run.seed) for run in executor.runs}
    assert len(made) == len(executor.runs) == 8
    assert ("Doubled", "First fit 2", 2) in made


def test_a_stopped_study_resumes_with_the_missing_runs(tmp_path):
    project, chosen, stop, finished = contested_line(), study(seeds=(0, 1, 2, 3)), threading.Event(), []

    def stop_after_two(progress):
        finished.append(progress.finished)
        if progress.finished == 2:
            stop.set()

    stopped = findings_of(project, chosen, tmp_path, stop=stop, listener=stop_after_two)
    assert not stopped.is_complete
    assert "stopped after 2 of 4 runs" in words(stopped)
    resumed = findings_of(project, chosen, tmp_path, executor := Inline())
    assert [run.seed for run in executor.runs] == [2, 3]
    assert states(resumed) == ["resumed", "resumed", "done", "done"]


@pytest.mark.parametrize(
    ("change", "expected"),
    [
        (lambda p: replace(p, name="Renamed", locations=tuple(replace(at, y=7) for at in p.locations)), "resumed"),
        (lambda p: replace(p, links=tuple(replace(link, entry_headway=400) for link in p.links)), "done"),
        (lambda p: replace(p, services=p.services[1:]), "done"),
        (lambda p: replace(p, objectives=("travel_time",)), "done"),
    ],
)
def test_only_a_change_that_matters_repeats_a_run(tmp_path, change, expected):
    findings_of(contested_line(), study(), tmp_path)
    assert states(findings_of(change(contested_line()), study(), tmp_path)) == [expected]


@pytest.mark.parametrize("change", [{"time_limit": 31}, {"seeds": (5,)}, {"methods": (first_fit(stride=120),)}])
def test_another_way_of_solving_is_another_run(tmp_path, change):
    findings_of(contested_line(), study(), tmp_path)
    assert states(findings_of(contested_line(), study(**change), tmp_path)) == ["done"]


def test_afresh_ignores_the_saved_runs(tmp_path):
    findings_of(contested_line(), study(), tmp_path)
    assert states(findings_of(contested_line(), study(), tmp_path, afresh=True)) == ["done"]


@pytest.mark.parametrize("damage", [lambda b: b[:40], lambda b: b"", lambda b: b.replace(b'["eJ', b'["AA')])
def test_a_damaged_run_is_made_again(tmp_path, damage):
    findings_of(contested_line(), study(), tmp_path)
    (file,) = tmp_path.iterdir()
    file.write_bytes(damage(file.read_bytes()))
    assert states(findings_of(contested_line(), study(), tmp_path)) == ["done"]


def test_a_saved_run_is_judged_again_whatever_it_claims(tmp_path):
    stored = with_doubled_variant(contested_line())
    single, double = (entry.run for entry in findings_of(stored, study(), tmp_path).entries)
    (tmp_path / f"{double.key}.run").replace(tmp_path / f"{single.key}.run")
    outcome = store.RunStore(tmp_path).load(single)
    assert outcome.saved.status == "feasible"
    assert {found.solution.scores.trains for found in outcome.found if not found.is_conflict_free} == {2, 3}


def test_a_failed_run_ends_nothing_and_is_tried_again(tmp_path):
    chosen = study(methods=(MethodChoice(name="broken"), first_fit()))
    result = findings_of(contested_line(), chosen, tmp_path)
    assert states(result) == ["failed", "done"]
    assert "nothing to divide by" in result.failed[0].problem
    assert result.found[0].solution.scores.trains == 2
    assert states(findings_of(contested_line(), chosen, tmp_path)) == ["failed", "resumed"]


def test_a_run_that_cannot_be_saved_still_counts(tmp_path):
    (tmp_path / "runs").write_text("a file in the folder's place")
    (entry,) = findings_of(contested_line(), study(), tmp_path / "runs").entries
    assert entry.outcome.best
    assert "cannot be made" in entry.problem


def test_unused_runs_are_forgotten(tmp_path):
    findings_of(contested_line(), study(), tmp_path)
    store.RunStore(tmp_path).forget_unused(3600)
    assert list(tmp_path.iterdir())
    store.RunStore(tmp_path).forget_unused(-10)
    assert not list(tmp_path.iterdir())


@pytest.mark.parametrize(
    ("change", "message"),
    [
        ({"variants": ("Gone",)}, "variant “Gone”, which the project lacks"),
        ({"concepts": ()}, "no concept"),
        ({"methods": ()}, "no method"),
        ({"methods": (MethodChoice(name="magic"),)}, "no method “magic”"),
        ({"methods": (first_fit(stride=1),)}, "Setting “stride” cannot be"),
        ({"methods": (MethodChoice(name="refine"),)}, "starts from none"),
        ({"seeds": ()}, "no seed"),
        ({"seeds": tuple(range(20_001))}, "20,001 runs"),
        ({"kind": "saturation"}, "needs a service"),
        ({"kind": "investment"}, "no place to try"),
    ],
)
def test_a_study_that_does_not_fit_says_why(change, message):
    with pytest.raises(InputError, match=message):
        design_for(contested_line(), study(**change))

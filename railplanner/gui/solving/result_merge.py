"""Brings a solver's timetable together with what the planner did while it ran."""

from dataclasses import dataclass

from railplanner.gui.solving.run import SolverRun
from railplanner.model.plan import Plan
from railplanner.model.timetable import Timetable, TrainId, TrainPath
from railplanner.rules.judge import Verdict, judge


@dataclass(frozen=True)
class MergedResult:
    """Both verdicts are against the present project."""

    solver_wins: Verdict
    planner_wins: Verdict
    contested: list[TrainId]
    """The trains that the planner changed meanwhile, and that the solver wants otherwise."""


def is_outdated(run: SolverRun, plan: Plan, current: Timetable) -> bool:
    return not plan.has_rules_of(run.problem.plan) or current.paths != run.before.paths


def may_replace(run: SolverRun, other: SolverRun, present: Verdict) -> bool:
    """Whether all that has changed is that another solve of the same start was accepted, which `run` may replace."""
    return (
        other.best is not None
        and run.problem.free is other.problem.free is None
        and other.before.paths == run.before.paths
        and present.timetable.paths == other.best.timetable.paths
        and present.plan.has_rules_of(run.problem.plan)
    )


def fitted(run: SolverRun, found: Timetable, plan: Plan, current: Timetable) -> Timetable:
    """The solver's timetable. Services added or rerouted since, and trains it was not to move, stay as they are now."""
    if not is_outdated(run, plan, current):
        return found
    then, free = run.problem.plan.service_by_id, run.problem.free
    solved = {
        service.id
        for service in plan.services
        if (old := then.get(service.id)) and (old.route, old.count) == (service.route, service.count)
    }
    paths: dict[TrainId, TrainPath | None] = dict(current.by_train)
    for train in paths.keys() | found.by_train.keys():
        if train.service in solved and (free is None or train in free):
            paths[train] = found.by_train.get(train)
    return _in_order(plan, paths)


def merge(run: SolverRun, found: Timetable, present: Verdict) -> MergedResult:
    theirs = fitted(run, found, present.plan, present.timetable)
    before, mine, solved = run.before.by_train, present.timetable.by_train, theirs.by_train
    edited = {train for train in before.keys() | mine.keys() if before.get(train) != mine.get(train)}
    contested = sorted(train for train in edited if mine.get(train) != solved.get(train))
    solver_wins = judge(present.plan, theirs)
    if not contested:
        return MergedResult(solver_wins, solver_wins, [])
    # A service runs whole or not at all, so where only one side runs it the planner's choice covers all its trains.
    whole = {train.service for train in contested if (train in mine) != (train in solved)}
    kept = {*contested, *(train for train in mine.keys() | solved.keys() if train.service in whole)}
    combined = _in_order(present.plan, {**solved, **{train: mine.get(train) for train in kept}})
    return MergedResult(solver_wins, judge(present.plan, combined), contested)


def _in_order(plan: Plan, paths: dict[TrainId, TrainPath | None]) -> Timetable:
    order = {service.id: index for index, service in enumerate(plan.services)}
    running = [path for path in paths.values() if path is not None]
    return Timetable(paths=tuple(sorted(running, key=lambda path: (order.get(path.service, 0), path.number))))

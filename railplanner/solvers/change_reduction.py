"""The last step of every method: take back each change to the start that no rule and no objective needs."""

from contextlib import suppress

from railplanner.model.stop_criteria import Abandoned, AnyOf, Stop, TimeLimit, in_slices
from railplanner.solvers.contract import Solution
from railplanner.solvers.least_change import largest_move
from railplanner.solvers.path_search import objective_weights, records
from railplanner.solvers.path_search.annealer import Annealer
from railplanner.solvers.path_search.instance import Instance
from railplanner.solvers.search import Search

_FRUITLESS_ROUNDS = 8
_MOVES_FOR_EACH_CHANGE = 4
_PROVABLE_CALLS = 200


def reduce_changes(search: Search, freedom: int | None = None) -> None:
    """No train ends further than `freedom` from its times in the start."""
    if not (search.best and search.start and search.begin_last_step()):
        return
    points = [search.best, *(point for point in search.front if point is not search.best)]
    if not (points := [point for point in points if point._change.trains]):
        return
    search.report("Taking back needless changes", at_once=True)
    with suppress(Abandoned):
        annealer = Annealer(search, Instance.of(search), search.seed)
        start = annealer.instance.schedule_of(search.start)
        for done, point in enumerate(points):
            seconds = search.stop.seconds_left() / (min(len(points), 2) if done == 0 else len(points) - done)
            if done == 0 or seconds > 0:
                _revert(annealer, point, start, freedom, AnyOf(search.stop, TimeLimit(seconds)))
        # A proof's timetable may move a train's other tracks and links by chance, so one changed train is enough there.
        has_choice = search.best._change.trains >= (1 if search.proof else 2)
        if not search.best.breaches and has_choice and search.free_calls() <= _PROVABLE_CALLS:
            from railplanner.solvers.exact.fewest_changes import change_fewest

            change_fewest(search, search.stop, freedom)


def _revert(annealer: Annealer, point: Solution, start: records.Schedule, freedom: int | None, stop: Stop) -> None:
    search, instance, router = annealer.search, annealer.instance, annealer.router
    objectives = search.plan.objectives
    weights = objective_weights.ranked(search.plan, objectives)
    weights[records.KEPT] = -1
    router.aim(weights, objective_weights.ranking(objectives), instance.ideal.scores)
    router.context = router.context._replace(guarded=objective_weights.objective_rows(objectives))
    router.search.clearance = max(0, int(point.scores.stability or 0)) if "stability" in objectives else 0
    router.search.noise, router.annealing.single_share = 0, 0.7
    annealer.start_from(instance.schedule_of(point.timetable))
    rounds = fruitless = 0
    while len(changed := annealer.random.permutation(router.changed())) and fruitless < _FRUITLESS_ROUNDS:
        before = annealer.best_rank
        # The first round routes no train anew, so it is quick, and moves none further from the start.
        for part in in_slices(len(changed), stop):
            router.revert(start, changed[part], may_reroute=rounds > 0)
        router.begin_moves_from(changed)
        for part in in_slices(_MOVES_FOR_EACH_CHANGE * len(changed) if rounds else 0, stop):
            router.anneal(part.stop - part.start)
        router.anneal(0)
        if not rounds and freedom is not None:
            search.offer(instance.timetable_of(annealer.best))
        rounds, fruitless = rounds + 1, 0 if annealer.best_rank < before else fruitless + 1
        if stop.seconds_left() <= 0:
            break
    timetable = instance.timetable_of(annealer.best)
    if freedom is None or largest_move(search.to_keep, timetable) <= freedom:
        search.offer(timetable)

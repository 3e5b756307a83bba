"""The method `refine`: makes a given timetable conflict-free near where it is, then improves it there."""

from functools import partial

from railplanner.model.clock import show_duration
from railplanner.model.stop_criteria import AnyOf, Stop, TimeLimit
from railplanner.model.timetable import Timetable, TrainId, TrainPath
from railplanner.rules.breach_messages import name_list
from railplanner.rules.judge import judge
from railplanner.solvers.change_reduction import reduce_changes
from railplanner.solvers.contract import Solution
from railplanner.solvers.exact.diagnosis import diagnose
from railplanner.solvers.exact.neighbourhoods import Replanner
from railplanner.solvers.least_change import largest_move, seconds_changed
from railplanner.solvers.partial_timetables import offer_partial, services_in_the_way, without_troublemakers
from railplanner.solvers.search import Search
from railplanner.solvers.threads import run_together

_SMALL_CALLS = 400
_ATTEMPT_SECONDS = 1.0
_REPAIR_SHARE = 0.4
_LONGEST_REPAIR = 60.0
_WIDENINGS = (3, 10)
_LONGEST_POLISH = 10.0


def run(search: Search) -> None:
    start = _complete(search, search.start)
    freedom, least_change = search.integer("freedom"), search.settings["goal"] == "least_change"
    if least_change:
        search.preference = partial(_distance, start)
    replanner = Replanner(search, start.by_train, start.by_train if least_change else None)
    if search.offer(start).breaches:
        search.report("Removing conflicts", at_once=True)
        _repair(search, replanner, start, freedom, widen=bool(search.settings["widen"]))
    assert search.best
    if _has_open_breach(search):
        if search.settings["widen"]:
            diagnose(search, AnyOf(search, TimeLimit(_LONGEST_REPAIR)))
        else:
            search.explanation.append(f"The conflicts cannot all be removed by moves of {show_duration(freedom)}.")
        if _has_open_breach(search):
            offer_partial(search)
            reduce_changes(search, None if search.settings["widen"] else freedom)
            return
    search.report("Improving", at_once=True)
    repaired = search.best.timetable
    replanner.anchors = {
        path.train: old if (old := start.by_train.get(path.train)) and _is_near(old, path, freedom) else path
        for path in repaired.paths
    }
    replanner.keeps_services = least_change or not {"trains", "revenue"} & set(search.plan.objectives)
    replanner.workers = 1
    best = replanner.improve(search.best, freedom, search).timetable
    reduce_changes(search, max(freedom, largest_move(start.by_train, best)))
    best = search.best.timetable
    farthest = largest_move(start.by_train, best)
    if farthest > freedom:
        search.explanation.append(f"The freedom had to be widened: the largest move is {show_duration(farthest)}.")
    if dropped := sorted({p.service for p in start.paths} - {p.service for p in best.paths}):
        search.explanation.append(f"These optional services no longer run: {name_list(dropped)}.")


def _has_open_breach(search: Search) -> bool:
    assert search.best
    return bool(services_in_the_way(search, judge(search.plan, search.best.timetable)))


def _is_near(old: TrainPath, new: TrainPath, freedom: int) -> bool:
    return largest_move({old.train: old}, Timetable(paths=(new,))) <= freedom


def _distance(start: Timetable, solution: Solution) -> tuple[float, ...]:
    """The trains dropped, then the seconds changed."""
    now = solution.timetable.by_train
    pairs = [(old, now[old.train]) for old in start.paths if old.train in now]
    return len(start.paths) - len(pairs), sum(seconds_changed(old, new) for old, new in pairs if old != new)


def _complete(search: Search, start: Timetable | None) -> Timetable:
    """Wished paths stand in for those that are missing or no longer follow their service's route."""
    wished = search.wished.timetable
    if start is None:
        return wished
    running = {path.service for path in start.paths}
    services = search.plan.service_by_id
    paths = []
    for wish in wished.paths:
        if (given := start.by_train.get(wish.train)) and given.locations == wish.locations:
            paths.append(given)
        elif wish.service in search.envelopes and (
            wish.service in running or services[wish.service].status != "optional"
        ):
            paths.append(wish)
    return Timetable(paths=tuple(paths))


def _repair(search: Search, replanner: Replanner, start: Timetable, freedom: int, *, widen: bool) -> None:
    wider = (max(freedom, 30) * factor for factor in _WIDENINGS)
    freedoms: list[int | None] = [freedom, *wider, None] if widen else [freedom]
    share = _REPAIR_SHARE if widen else 0.9
    stop = AnyOf(search, TimeLimit(min(share * search.seconds_left(), _LONGEST_REPAIR)))
    free = [train for train in search.free_trains() if train in start.by_train]
    if sum(len(start.by_train[train].locations) for train in free) <= _SMALL_CALLS:
        replanner.workers = 8
        attempts = [(True, width) for width in freedoms]
        for replanner.keeps_services, width in (*attempts, (False, attempts[-1][1])):
            limit = AnyOf(stop, TimeLimit(max(stop.seconds_left() / 4, _ATTEMPT_SECONDS)))
            outcome = replanner.replan(start, free, width, limit)
            if outcome.timetable:
                search.offer(outcome.timetable)
                return
        if outcome.is_proved:
            return
    replanner.keeps_services, replanner.workers = True, 1
    timetable, stuck = _by_neighbourhoods(search, replanner, start, freedoms, stop)
    search.offer(timetable)
    if stuck and widen and not search.is_over:
        _reroute(search, timetable.with_paths(path for path in start.paths if path.service in stuck))


def _by_neighbourhoods(
    search: Search, replanner: Replanner, start: Timetable, freedoms: list[int | None], stop: Stop
) -> tuple[Timetable, set[str]]:
    """Take the troublemakers out and fit them in again one by one. Returns those that found no place too."""
    plan = search.plan
    waiting = services_in_the_way(search, judge(plan, start))
    waiting.sort(key=lambda name: (plan.service_by_id[name].status == "optional", -plan.service_by_id[name].count))
    timetable = start.without_services(waiting).with_paths(search.held.values())
    stuck = set(waiting)
    for name in waiting:
        own = [path for path in start.paths if path.service == name]
        trial = timetable.with_paths(own)
        troubled: set[TrainId] = {t for b in judge(plan, trial).involving(p.train for p in own) for t in b.trains}
        mine = set().union(*(replanner.unit_of(train, trial) for train in troubled if train.service == name))
        centres = [trial.by_train[train] for train in mine]
        for level, width in enumerate(freedoms):
            free = mine | replanner.around(trial, centres, len(mine) + 3 + 3 * level) if mine else set()
            limit = AnyOf(stop, TimeLimit(_ATTEMPT_SECONDS * (1 + level / 2)))
            if found := (replanner.replan(trial, free, width, limit).timetable if free else trial):
                timetable = found
                stuck.remove(name)
                break
        search.report(f"Removing conflicts: {len(stuck)} services to go")
        if stop.seconds_left() <= 0 or (name in stuck and plan.service_by_id[name].status != "optional"):
            break
    return timetable, stuck


def _reroute(search: Search, timetable: Timetable) -> None:
    """The widest freedom of all: the path search may take any train anywhere within its windows."""
    from railplanner.solvers.path_search.annealer import Annealer
    from railplanner.solvers.path_search.instance import Instance

    search.report("Routing the remaining trains anew", at_once=True)
    instance = Instance.of(search)
    annealer = Annealer(search, instance, search.seed)
    schedule = instance.schedule_of(without_troublemakers(search, timetable))
    annealer.construct(schedule, search, min(search.seconds_left() / 2, _LONGEST_REPAIR / 2))
    search.offer(instance.timetable_of(annealer.best))


def refine_front(search: Search, troubled: list[Timetable]) -> None:
    """Repair some timetables with conflicts while the front is empty, then improve each point of the front in turn."""
    freedom = search.integer("freedom")
    search.report("Refining the front", at_once=True)
    for timetable in troubled:
        if not search.front and not search.is_over:
            _repair(search, Replanner(search, timetable.by_train), timetable, freedom, widen=True)
    points = sorted(search.front, key=search.rank)

    def improve(share: list[Solution]) -> None:
        for done, point in enumerate(share):
            if not search.is_over:
                seconds = min(search.seconds_left() / (len(share) - done), _LONGEST_POLISH)
                Replanner(search, point.timetable.by_train).improve(point, freedom, AnyOf(search, TimeLimit(seconds)))

    run_together(search, [partial(improve, points[n :: search.threads]) for n in range(search.threads)])

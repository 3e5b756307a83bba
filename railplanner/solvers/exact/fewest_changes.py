"""Among the timetables that are as good as the search's best, finds the one that changes the fewest trains."""

from railplanner.model.stop_criteria import Stop
from railplanner.solvers.exact.driver import minimise, new_solver
from railplanner.solvers.exact.model import ExactModel, Scope
from railplanner.solvers.exact.objectives import changed_trains
from railplanner.solvers.search import Search


def change_fewest(search: Search, stop: Stop, freedom: int | None) -> None:
    """For a best timetable with no breach. Raises Abandoned if the model cannot be built in time."""
    assert search.best
    best, objectives = search.best.timetable, search.plan.objectives
    scope = Scope(
        search.free_trains(),
        search.held.values(),
        hints=best.by_train,
        anchors=search.to_keep,
        freedom=freedom,
        unit=search.common_unit(*best.paths, *search.to_keep.values()),
        max_spare=int(search.best.scores.stability or 0) if "stability" in objectives else 0,
        required={path.service for path in best.paths} if search.preference else (),
    )
    model = ExactModel(search.plan, search.envelopes, scope, stop)
    for objective in objectives:
        cost, as_hinted = model.cost(objective), new_solver(search.seed, 1)
        as_hinted.parameters.fix_variables_to_their_hinted_value = True
        reached = minimise(model, cost, stop, as_hinted)
        if not (reached.timetable and reached.is_proved):
            return
        model.terms.between(cost, None, reached.cost)
    for cost in (changed_trains(model.terms, model.free, search.to_keep), model.change(search.to_keep)):
        reached = minimise(model, cost, stop, new_solver(search.seed, 4), found=search.offer)
        if not (reached.timetable and reached.is_proved):
            return
        model.terms.between(cost, None, reached.cost)

"""The runs' progress over time, as a plot."""

from collections.abc import Callable, Sequence

from railplanner.analysis.figures import Measure, Point, Series, XYPlot
from railplanner.gui.solving.run import Run
from railplanner.gui.wording import tr
from railplanner.model.clock import MINUTE
from railplanner.model.plan import Objective
from railplanner.rules.scores import DURATIONS, TITLES
from railplanner.solvers.contract import Progress

_MOST_CORNERS = 120


def colour_index(run: Run) -> int:
    return run.number - 1


def convergence_plot(runs: Sequence[Run], focus: Run) -> XYPlot:
    """The first objective with its bound; or the breaches, while the run in focus has not got rid of them."""
    objective = focus.problem.plan.objectives[0]
    runs = [
        run for run in runs if (run.problem.plan.objectives[0], run.problem.free) == (objective, focus.problem.free)
    ]
    elapsed = Measure(tr("Solving time"), "duration", low=0, high=1)
    if focus.best and focus.best.breaches:
        curves = [_curve(run, tr("Breaches"), lambda report: report.breaches) for run in runs]
        return XYPlot("", elapsed, Measure(tr("Breaches left"), "count", low=0), tuple(curves))
    measure, scale = _measure(objective)
    values = [_curve(run, tr("Best"), lambda report: None if report.breaches else report.value, scale) for run in runs]
    bound = _curve(focus, tr("Bound"), lambda report: report.bound, scale, dash=1)
    return XYPlot("", elapsed, measure, (*values, bound))


def _measure(objective: Objective) -> tuple[Measure, float]:
    if objective == "stability":
        return Measure(TITLES[objective], "duration"), 1
    if objective in DURATIONS:
        return Measure(TITLES[objective], unit="min"), 1 / MINUTE
    return Measure(TITLES[objective], unit="kWh" if objective == "energy" else ""), 1


def _curve(run: Run, what: str, read: Callable[[Progress], float | None], scale: float = 1, dash: int = 0) -> Series:
    tip = tr("Run {0}, {1}: {2}").format(run.number, run.label, what)
    known = [(report.elapsed, value * scale) for report in run.progress if (value := read(report)) is not None]
    if known:
        known = [*known[:: len(known) // _MOST_CORNERS + 1], known[-1], (max(run.elapsed, known[-1][0]), known[-1][1])]
    return Series("", tuple(Point(x, y, tip=tip) for x, y in known), "steps", colour_index(run), dash=dash)

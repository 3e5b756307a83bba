"""The runs' progress over time, as a plot."""

from collections.abc import Iterable, Sequence

from railplanner.analysis.report_items import Measure, Point, Series, XYPlot
from railplanner.gui.phrases import tr
from railplanner.gui.solving.run import SolverRun
from railplanner.studies.score_labels import score_for

_MOST_CORNERS = 120
Readings = Iterable[tuple[float, float | None]]


def colour_index(run: SolverRun) -> int:
    return run.number - 1


def convergence_plot(runs: Sequence[SolverRun], focus: SolverRun) -> XYPlot:
    """What the run in focus has to work on: its breaches, the first objective with its bound, or else the second."""
    objectives = focus.problem.plan.objectives
    runs = [
        run for run in runs if (run.problem.plan.objectives[0], run.problem.free) == (objectives[0], focus.problem.free)
    ]
    elapsed = Measure(tr("Solving time"), "duration", low=0, high=1)
    if focus.best and focus.best.breaches:
        curves = [_curve(run, tr("Breaches"), ((r.elapsed, r.breaches) for r in run.progress)) for run in runs]
        return XYPlot("", elapsed, Measure(tr("Breaches left"), "count", low=0), tuple(curves))
    if len(objectives) > 1 and _began_at_its_bound(focus):
        score = score_for(objectives[1], ())
        readings: list[Readings] = [[(at, s.of(score.objective)) for at, s in run.improvements] for run in runs]
        bounds = []
    else:
        score = score_for(objectives[0], ())
        readings = [[(r.elapsed, r.value) for r in run.progress if not r.breaches] for run in runs]
        bounds = [_curve(focus, tr("Bound"), ((r.elapsed, r.bound) for r in focus.progress), score.scale, dash=1)]
    curves = [_curve(run, tr("Best"), own, score.scale) for run, own in zip(runs, readings, strict=True)]
    return XYPlot("", elapsed, score.measure, (*curves, *bounds))


def _began_at_its_bound(run: SolverRun) -> bool:
    return bool(run.improvements) and run.improvements[0][1].of(run.problem.plan.objectives[0]) == run.bound


def _curve(run: SolverRun, what: str, readings: Readings, scale: float = 1, dash: int = 0) -> Series:
    tip = tr("Run {0}, {1}: {2}").format(run.number, run.label, what)
    known = [(elapsed, value * scale) for elapsed, value in readings if value is not None]
    if known:
        known = [*known[:: len(known) // _MOST_CORNERS + 1], known[-1], (max(run.elapsed, known[-1][0]), known[-1][1])]
    return Series("", tuple(Point(x, y, tip=tip) for x, y in known), "steps", colour_index(run), dash=dash)

"""The plots, tables and tests of a method comparison."""

from collections.abc import Callable, Mapping, Sequence
from itertools import combinations
from statistics import fmean, median, stdev

from railplanner.analysis.report_items import (
    Block,
    Box,
    BoxPlot,
    Cell,
    HeatMap,
    Measure,
    Point,
    Series,
    Table,
    Text,
    XYPlot,
)
from railplanner.model.clock import show_duration
from railplanner.rules.breach_messages import name_list
from railplanner.solvers.contract import SettingValue
from railplanner.solvers.settings import Setting
from railplanner.studies.designs.tuning import Tuner
from railplanner.studies.runs import FoundTimetable, RunRecord, best_of
from railplanner.studies.score_labels import Score, mid_sentence
from railplanner.studies.significance import SIGNIFICANCE, kolmogorov_smirnov_p, wilcoxon_p

_METHOD = Measure("Method", "text")
_COLOURS = 8
"""After so many lines the colours repeat, and the dashes take over."""
_MOST_STEPS = 200
_FEWEST_TELLING_SEEDS = 6


class MethodFigures:
    """Compares the first objective. At least one run has a conflict-free timetable."""

    def __init__(self, outcomes: Mapping[str, Sequence[RunRecord]], scores: Sequence[Score]) -> None:
        self._outcomes, (self._score, *self._further) = outcomes, scores
        self._values = {
            label: {o.run.seed: value for o in group if (value := self._score.of(o.best)) is not None}
            for label, group in outcomes.items()
        }
        self._places = {label: place for place, label in enumerate(outcomes)}
        self._ranked = sorted(outcomes, key=self._merit, reverse=True)

    def results(self) -> tuple[Block, ...]:
        boxes = [
            Box(label, tuple(self._values[label].values()), self._places[label], self._best(label))
            for label in self._ranked
            if self._values[label]
        ]
        spread = BoxPlot(f"{self._score.title} over the seeds", self._score.measure, tuple(boxes))
        return Text(self._sentence()), self._summary(), self._convergence(), spread

    def tests(self) -> tuple[Block, ...]:
        seeds = min(map(len, self._outcomes.values()))
        if len(self._ranked) < 2 or seeds < 2:
            return ()
        note = (
            f"Each cell holds the p-value for a pair of methods; one below {SIGNIFICANCE} is marked, and means that "
            "chance hardly explains their difference. The values are not corrected for the number of pairs. "
            "A run with no conflict-free timetable counts as worse than any other."
        )
        if seeds < _FEWEST_TELLING_SEEDS:
            note += f" The Wilcoxon test needs {_FEWEST_TELLING_SEEDS} seeds to show any difference; there are {seeds}."
        paired = self._matrix("Wilcoxon signed-rank test, paired by seed", self._wilcoxon)
        return Text(note), paired, self._matrix("Kolmogorov–Smirnov test", self._kolmogorov_smirnov)

    def _merit(self, label: str) -> tuple[float, ...]:
        costs = [outcome.best.costs for outcome in self._outcomes[label] if outcome.best]
        return len(costs) / len(self._outcomes[label]), *(-fmean(each) for each in zip(*costs, strict=True))

    def _best(self, label: str) -> FoundTimetable | None:
        return best_of(outcome.best for outcome in self._outcomes[label])

    def _sentence(self) -> str:
        leaders = [label for label in self._ranked if self._merit(label) == self._merit(self._ranked[0])]
        level = f"{self._score.phrase(_mean(list(self._values[leaders[0]].values())))} on average"
        if len(self._ranked) == 1:
            return f"{leaders[0]} reaches {level}."
        if len(leaders) > 1:
            return f"{name_list(leaders)} share the lead, with {level}."
        p = self._wilcoxon(*self._ranked[:2])
        verdict = "significant" if p < SIGNIFICANCE else "not significant"
        lead = f"Its lead over {self._ranked[1]} is {verdict} (Wilcoxon, p = {p:.3f})."
        return f"{leaders[0]} does best, with {level}. {lead}"

    def _summary(self) -> Table:
        rows: list[tuple[Cell, ...]] = []
        for label in self._ranked:
            group, values = self._outcomes[label], list(self._values[label].values())
            conflict_free = [outcome for outcome in group if outcome.best]
            spread = _mean(values), stdev(values) if len(values) > 1 else None, median(values) if values else None
            best = self._score.of(self._best(label))
            further = [_mean([score.of(outcome.best) for outcome in conflict_free]) for score in self._further]
            trains = _mean([outcome.found[0].solution.scores.scheduled for outcome in conflict_free])
            time = _mean([outcome.saved.history[-1][0] for outcome in conflict_free if outcome.saved.history])
            rows.append((label, f"{len(conflict_free)} of {len(group)}", *spread, best, *further, trains, time))
        columns = (
            _METHOD,
            Measure("Conflict-free runs"),
            *map(self._score.column, ("Mean", "Standard deviation", "Median", "Best")),
            *(score.column(f"Mean {mid_sentence(score.title)}") for score in self._further),
            Measure("Mean trains that run", decimals=1),
            Measure("Mean time to the best", unit="s", decimals=1),
        )
        return Table(f"{self._score.title} by method", columns, tuple(rows), tuple(map(self._best, self._ranked)))

    def _convergence(self) -> XYPlot:
        end = max(outcome.saved.elapsed for group in self._outcomes.values() for outcome in group)
        series = [
            Series(label, self._mean_curve(label, end), "steps", place, dash=place // _COLOURS)
            for label, place in self._places.items()
        ]
        caption = "The mean best so far of the runs that end conflict-free, from when all of them are."
        drawn = tuple(each for each in series if each.points)
        return XYPlot("Convergence", Measure("Time", unit="s", low=0), self._score.measure, drawn, caption=caption)

    def _mean_curve(self, label: str, end: float) -> tuple[Point, ...]:
        histories = [o.saved.history for o in self._outcomes[label] if o.best and o.saved.history]
        if not histories:
            return ()
        latest: dict[int, float] = {}
        points, key = [], self._best(label)
        for time, run, value in sorted((t, run, v) for run, history in enumerate(histories) for t, v in history):
            latest[run] = value * self._score.scale
            if len(latest) == len(histories):
                points.append(Point(time, fmean(latest.values()), key=key))
        return (*points[: -1 : len(points) // _MOST_STEPS + 1], points[-1], Point(end, points[-1].y, key=key))

    def _sample(self, label: str) -> dict[int, float]:
        """By seed, turned so that more is better."""
        known = [self._score.sign * value for values in self._values.values() for value in values.values()]
        worse_than_any = 2 * min(known) - max(known) - 1
        own = {seed: self._score.sign * value for seed, value in self._values[label].items()}
        return {outcome.run.seed: own.get(outcome.run.seed, worse_than_any) for outcome in self._outcomes[label]}

    def _wilcoxon(self, one: str, other: str) -> float:
        first, second = self._sample(one), self._sample(other)
        seeds = [seed for seed in first if seed in second]
        return wilcoxon_p([first[seed] for seed in seeds], [second[seed] for seed in seeds])

    def _kolmogorov_smirnov(self, one: str, other: str) -> float:
        return kolmogorov_smirnov_p(list(self._sample(one).values()), list(self._sample(other).values()))

    def _matrix(self, title: str, test: Callable[[str, str], float]) -> HeatMap:
        labels = tuple(self._ranked)
        p = {frozenset(pair): test(*pair) for pair in combinations(labels, 2)}
        values = tuple(tuple(p.get(frozenset((row, column))) for column in labels) for row in labels)
        measure = Measure("p", decimals=3, low=0, high=1)
        # The names are too long to head a dozen columns.
        numbers = tuple(str(number) for number in range(1, len(labels) + 1))
        rows = tuple(f"{label} ({number})" for label, number in zip(labels, numbers, strict=True))
        return HeatMap(title, rows, numbers, values, measure, threshold=SIGNIFICANCE, marks_below=True)


def tuning_blocks(tuners: Sequence[Tuner], score: Score) -> tuple[Block, ...]:
    series, rows = [], []
    for place, tuner in enumerate(tuners):
        numbers = range(1, len(tuner.tried) + 1)
        so_far = [best_of(tuner.tried[:number]) for number in numbers]
        series.append(Series(tuner.configuration.label, _trial_points(so_far, score), "steps", place))
        series.append(Series("", _trial_points(tuner.tried, score), "points", place, faint=True))
        tuned = so_far[-1].run.configuration.settings if so_far[-1] else {}
        for setting in tuner.settings:
            before = tuner.configuration.settings.get(setting.name, setting.default)
            searched = " to ".join(_shown(setting, limit) for limit in setting.tunable or ())
            after = _shown(setting, tuned.get(setting.name, before))
            rows.append((tuner.configuration.label, setting.title, searched, _shown(setting, before), after))
    columns = (_METHOD, Measure("Setting", "text"), Measure("Searched"), Measure("Before"), Measure("Tuned"))
    caption = (
        "Each dot is a trial of Optuna's tree-structured Parzen estimator, and the line is the best so far. The trials "
        "use a seed of their own; the best settings then join the comparison as “tuned”."
    )
    plot = XYPlot("Trials", Measure("Trial", "count"), score.measure, tuple(series), caption=caption)
    return plot, Table("Tuned settings", columns, tuple(rows))


def _trial_points(trials: Sequence[FoundTimetable | None], score: Score) -> tuple[Point, ...]:
    values = [(number, score.of(found), found) for number, found in enumerate(trials, 1)]
    return tuple(Point(number, value, key=found) for number, value, found in values if value is not None)


def _shown(setting: Setting, value: SettingValue) -> str:
    return show_duration(float(value)) if setting.is_duration else f"{float(value):g}"


def _mean(values: Sequence[float | None]) -> float | None:
    known = [value for value in values if value is not None]
    return fmean(known) if known else None

"""Fronts and named timetables as a scatter plot and as a table of all their scores."""

from collections.abc import Container, Iterator, Sequence
from dataclasses import dataclass

from railplanner.analysis.report_items import Cell, Measure, Point, Series, Table, XYPlot
from railplanner.analysis.timetable_choices import Pick
from railplanner.editing.scenarios import scenario_title, scenario_view
from railplanner.gui.compare.timetable_store import SavedResult
from railplanner.gui.phrases import tr
from railplanner.model.plan import Objective
from railplanner.model.project import Project
from railplanner.model.scenarios import Outcome
from railplanner.rules.pareto import non_dominated
from railplanner.rules.scores import OBJECTIVES
from railplanner.studies.score_labels import Score, mid_sentence, score_for


def scaled(score: Score, value: float | None) -> float | None:
    return None if value is None else value * score.scale


@dataclass(frozen=True)
class FrontFigures:
    stored: Project
    sources: Sequence[SavedResult]
    stale: Container[Pick]

    def scores(self) -> dict[Objective, Score]:
        """The project's objectives first."""
        plans = [scenario_view(self.stored, scenario) for scenario in {source.scenario for source in self.sources}]
        return {name: score_for(name, plans) for name in dict.fromkeys((*self.stored.objectives, *OBJECTIVES))}

    def plot(self, x: Score, y: Score) -> XYPlot:
        series = tuple(each for place, source in enumerate(self.sources) for each in self._series(source, place, x, y))
        title = tr("{0} against {1}").format(y.title, mid_sentence(x.title))
        shared = " · ".join(self._shared_parts())
        return XYPlot(f"{title}: {shared}" if shared else title, x.measure, y.measure, series)

    def table(self) -> Table:
        scores = list(self.scores().values())
        rows: list[tuple[Cell, ...]] = []
        keys: list[Pick] = []
        for source in self.sources:
            for place, outcome in enumerate(source.kept.outcomes):
                values = (_value(score, outcome) for score in scores)
                point = place + 1 if source.kept.is_front else ""
                rows.append((self._name(source), point, *values, outcome.scores.get("scheduled"), outcome.breaches))
                keys.append(source.pick(place))
        columns = (
            Measure(tr("Timetable"), "text"),
            Measure(tr("Point"), "count"),
            *(score.measure for score in scores),
            Measure(tr("Trains"), "count"),
            Measure(tr("Breaches, all places"), "count"),
        )
        best = frozenset(_best_cells(rows, scores[: len(self.stored.objectives)], first_column=2))
        return Table(tr("All scores"), columns, tuple(rows), tuple(keys), best)

    def _series(self, source: SavedResult, place: int, x: Score, y: Score) -> Iterator[Series]:
        name, kept = self._name(source), source.kept
        points = []
        for index, outcome in enumerate(kept.outcomes):
            if (across := _value(x, outcome)) is not None and (up := _value(y, outcome)) is not None:
                tip = tr("{0}, point {1}").format(name, index + 1) if kept.is_front else name
                points.append(Point(across, up, tip=tip, key=source.pick(index), conflict=outcome.breaches > 0))
        colour, dash = self._style(source, place)
        best = non_dominated([(-x.sign * point.x, -y.sign * point.y) for point in points])
        leading = tuple(sorted((points[index] for index in best), key=lambda point: point.x))
        is_stale = source.pick() in self.stale
        yield Series(name, leading, "front" if kept.is_front else "points", colour, dash=dash, faint=is_stale)
        # A front of three objectives has points that two of them alone do not justify.
        if others := tuple(point for point in points if point not in leading):
            yield Series("", others, "points", colour, faint=True)

    def _style(self, source: SavedResult, place: int) -> tuple[int, int]:
        """Where concepts and variants both differ, the colour tells the concept and the dash the variant."""
        shown = [each.scenario for each in self.sources]
        variants, concepts = (list(dict.fromkeys(ids)) for ids in zip(*shown, strict=True))
        if len(variants) > 1 and len(concepts) > 1 and len(set(shown)) == len(shown):
            return concepts.index(source.scenario.concept), variants.index(source.scenario.variant)
        return place, 0

    def _name(self, source: SavedResult) -> str:
        """Only what tells it from the others on show."""
        siblings = [each for each in self.sources if each.scenario == source.scenario]
        parts = [part for part in self._parts(source) if part not in self._shared_parts()]
        if len(siblings) > 1 or not parts:
            parts.append(source.kept.name)
        name = " · ".join(parts)
        return tr("{0} (stale)").format(name) if source.pick() in self.stale else name

    def _parts(self, source: SavedResult) -> list[str]:
        return [part for part in scenario_title(self.stored, source.scenario).split(" · ") if part]

    def _shared_parts(self) -> list[str]:
        titles = [self._parts(source) for source in self.sources]
        return [part for part in titles[0] if all(part in title for title in titles)] if titles else []


def _value(score: Score, outcome: Outcome) -> float | None:
    return scaled(score, outcome.scores.get(score.objective))


def _best_cells(rows: list[tuple[Cell, ...]], scores: list[Score], first_column: int) -> Iterator[tuple[int, int]]:
    for column, score in enumerate(scores, first_column):
        values = {
            index: score.sign * cell
            for index, row in enumerate(rows)
            if isinstance(cell := row[column], int | float) and not row[-1]
        }
        best = max(values.values(), default=None)
        yield from ((index, column) for index, value in values.items() if value == best and len(rows) > 1)

"""Variants × concepts: each scenario's front, and all of them side by side."""

from collections.abc import Iterator, Mapping, Sequence

from railplanner.analysis.report_items import (
    BarPlot,
    Bars,
    Block,
    Measure,
    Point,
    Section,
    Series,
    Table,
    Text,
    XYPlot,
    tabulate,
)
from railplanner.editing.variants.scenario_edits import names_on
from railplanner.model.project import Project
from railplanner.rules.breach_messages import name_list
from railplanner.studies.designs.design import Conclusion, Design
from railplanner.studies.fronts import front_of, pooled
from railplanner.studies.runs import Case, FoundTimetable
from railplanner.studies.score_labels import Score, describe, mid_sentence

_NAME = Measure("Scenario", "text")


class ScenariosDesign(Design):
    title = "Scenario comparison"

    def conclude(self) -> Conclusion:
        fronts = pooled({case: front_of(self.found_in(case)) for case in self.scenarios if self.outcomes_of(case)})
        conflict_free = {case: front for case, front in fronts.items() if front and front[0].is_conflict_free}
        missing = tuple(Text(self.why_none(case)) for case in fronts if case not in conflict_free)
        if conflict_free:
            sections = _Figures(self.stored, conflict_free, self.scores).sections(missing)
        else:
            sections = [Section("Findings", missing or (Text("No run has finished."),))]
        found = [each for front in fronts.values() for each in front]
        return Conclusion(sections, found, [front[0] for front in conflict_free.values()])


class _Figures:
    """Every front holds at least one timetable, and all are conflict-free."""

    def __init__(self, stored: Project, fronts: Mapping[Case, list[FoundTimetable]], scores: Sequence[Score]) -> None:
        variants, concepts = names_on(stored, "variant"), names_on(stored, "concept")
        self._fronts, self._scores = fronts, scores
        self._variants = {case.scenario.variant: variants[case.scenario.variant] for case in fronts}
        self._concepts = {case.scenario.concept: concepts[case.scenario.concept] for case in fronts}
        self._groups = {concept: [c for c in fronts if c.scenario.concept == concept] for concept in self._concepts}
        """The cases that differ only in their infrastructure."""

    def sections(self, caveats: Sequence[Block]) -> list[Section]:
        has_fronts = len(self._scores) > 1
        lead = self._all_fronts() if has_fronts else self._best_bars()
        sections = [
            Section("Findings", (lead, *map(Text, self._sentences()), *caveats)),
            Section("Best timetables", (self._best_table(), *([self._best_bars()] if has_fronts else []))),
        ]
        if has_fronts and len(self._variants) > 1:
            plots = [self._concept_fronts(concept) for concept in self._concepts] if len(self._concepts) > 1 else []
            sections.append(Section("What the infrastructure changes", (self._like_for_like_table(), *plots)))
        return sections

    def _all_fronts(self) -> XYPlot:
        concepts, variants = list(self._concepts), list(self._variants)
        crossed = len(concepts) > 1 and len(variants) > 1
        series = [
            self._series(case, case.name, concepts.index(case.scenario.concept), variants.index(case.scenario.variant))
            if crossed
            else self._series(case, case.name, place, 0)
            for place, case in enumerate(self._fronts)
        ]
        caption = "Each point is a conflict-free timetable that no other one found for its scenario beats."
        if crossed:
            caption += " The colour gives the service concept, and the line the infrastructure variant."
            caption += " Where fronts coincide, one hides the other."
        first, second = self._scores[:2]
        title = f"{first.title} against {mid_sentence(second.title)}"
        return XYPlot(title, second.measure, first.measure, tuple(series), caption=caption)

    def _concept_fronts(self, concept: str) -> XYPlot:
        places = {variant: place for place, variant in enumerate(self._variants)}
        series = [
            self._series(case, self._variant_name(case), places[case.scenario.variant], places[case.scenario.variant])
            for case in self._groups[concept]
        ]
        return XYPlot(self._concepts[concept], self._scores[1].measure, self._scores[0].measure, tuple(series))

    def _series(self, case: Case, name: str, colour: int, dash: int) -> Series:
        values = [(self._scores[1].of(found), self._scores[0].of(found), found) for found in self._fronts[case]]
        points = [Point(x, y, tip=case.name, key=found) for x, y, found in values if x is not None and y is not None]
        return Series(name, tuple(points), "front" if len(self._scores) == 2 else "points", colour, dash=dash)

    def _best_bars(self) -> BarPlot:
        first = self._scores[0]
        title = f"{first.title} in the best timetable"
        if len(self._concepts) == 1 or len(self._variants) == 1:
            best = tuple(front[0] for front in self._fronts.values())
            bars = Bars("", tuple(map(first.of, best)))
            return BarPlot(title, tuple(f.case.name for f in best), first.measure, (bars,), horizontal=True, keys=best)
        by_scenario = {tuple(case.scenario): front[0] for case, front in self._fronts.items()}
        series = [
            Bars(name, tuple(first.of(by_scenario.get((variant, concept))) for concept in self._concepts))
            for variant, name in self._variants.items()
        ]
        return BarPlot(title, tuple(self._concepts.values()), first.measure, tuple(series), horizontal=True)

    def _best_table(self) -> Table:
        best = [front[0] for front in self._fronts.values()]
        order = ", then by ".join(mid_sentence(score.title) for score in self._scores)
        return tabulate(
            "",
            best,
            (_NAME, lambda found: found.case.name),
            *((score.measure, score.of) for score in self._scores),
            (Measure("Trains that run", "count"), lambda found: found.solution.scores.scheduled),
            (Measure("Timetables on the front", "count"), lambda found: len(self._fronts[found.case])),
            keys=best,
            caption=f"The best timetable is chosen by {order}.",
        )

    def _like_for_like(self, cases: Sequence[Case]) -> list[FoundTimetable]:
        """Each case's best in the second objective, at the best level of the first that all of them reach."""
        # A borrowed timetable makes no use of the variant, and so would hide what that is worth.
        own = [next((f for f in self._fronts[case] if f.run.case is case), self._fronts[case][0]) for case in cases]
        level = max(found.costs[0] for found in own)
        return [min((f for f in self._fronts[c] if f.costs[0] <= level), key=lambda f: f.costs[1]) for c in cases]

    def _like_for_like_table(self) -> Table:
        first, second = self._scores[:2]
        changes = {
            found: None if found is matched[0] else _change(second.of(matched[0]), second.of(found))
            for matched in map(self._like_for_like, self._groups.values())
            for found in matched
        }
        return tabulate(
            "Like for like",
            list(changes),
            (_NAME, lambda found: found.case.name),
            *((score.measure, score.of) for score in (first, second)),
            (Measure("Against the first variant", "percent", signed=True), changes.get),
            keys=changes,
            caption=f"Within each service concept, the variants are compared at the best level of "
            f"{mid_sentence(first.title)} that the search reached for all of them.",
        )

    def _sentences(self) -> Iterator[str]:
        first = self._scores[0]
        for concept, cases in self._groups.items():
            best = {case: self._fronts[case][0] for case in cases}
            if len(cases) == 1:
                yield f"{cases[0].name}: the best timetable has {describe(best[cases[0]], self._scores)}."
                continue
            levels = [first.phrase(first.of(best[cases[0]])), *(first.text(best[case]) for case in cases[1:])]
            names = map(self._variant_name, cases)
            reached = name_list([f"{level} with {name}" for level, name in zip(levels, names, strict=True)])
            if len({first.of(found) for found in best.values()}) == 1:
                reached = f"{levels[0]} with every variant"
            opening = f"{self._concepts[concept]}: " if len(self._groups) > 1 else "The best timetables have "
            yield f"{opening}{reached}.{self._second_sentence(cases) if len(self._scores) > 1 else ''}"

    def _second_sentence(self, cases: Sequence[Case]) -> str:
        second = self._scores[1]
        reference, *others = self._like_for_like(cases)
        changes = [(self._variant_name(f.case), _change(second.of(reference), second.of(f))) for f in others]
        parts = [f"{_in_words(change)} with {name}" for name, change in changes if change is not None]
        if not parts:
            return ""
        against, level = self._variant_name(reference.case), self._scores[0].phrase(self._scores[0].of(reference))
        return f" At {level}, {mid_sentence(second.title)} is {name_list(parts)}, compared with {against}."

    def _variant_name(self, case: Case) -> str:
        return self._variants[case.scenario.variant]


def _change(before: float | None, after: float | None) -> float | None:
    return (after - before) / abs(before) if before and after is not None else None


def _in_words(change: float) -> str:
    return "the same" if abs(change) < 0.005 else f"{abs(change):.0%} {'higher' if change > 0 else 'lower'}"

"""Where would a loop or a second track gain most?"""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from statistics import fmean

from railplanner.analysis.report_items import BarPlot, Bars, Block, Cell, Measure, Table, Text
from railplanner.model.errors import InputError
from railplanner.model.project import Project
from railplanner.model.study import Candidate, Investment, Study
from railplanner.studies.designs.candidates import built, can_build, candidate_name, new_km
from railplanner.studies.designs.design import Conclusion, Design
from railplanner.studies.fronts import front_of
from railplanner.studies.runs import Case, FoundTimetable, StudyRun, best_of
from railplanner.studies.score_labels import Score, describe, mid_sentence
from railplanner.studies.timetable_transfer import refitted

_MOST_BARS = 15
_MOST_ANALYSED = 3


@dataclass(frozen=True)
class _Gain:
    best: FoundTimetable
    km: float
    amounts: tuple[float, ...]
    """For each objective, in the units of the report; more is better."""

    @property
    def per_km(self) -> tuple[float, ...]:
        """Empty where the links have no length."""
        return tuple(amount / self.km for amount in self.amounts) if self.km else ()


class InvestmentDesign(Design):
    """Solves each scenario, then goes on from its best timetable with each candidate built, and once with none.

    That last run is the baseline, so that a candidate is not credited with what more searching alone would find.
    """

    title = "Where to invest"

    def __init__(self, stored: Project, study: Study) -> None:
        super().__init__(stored, study)
        self._investment = study.investment or Investment()
        chosen = list({candidate.locations: candidate for candidate in self._investment.candidates}.values())
        self._candidates = {case: [each for each in chosen if can_build(case.plan, each)] for case in self.scenarios}
        self._built: dict[Case, dict[Case, Candidate]] = {}
        self._baselines: dict[Case, Case] = {}
        if not chosen:
            raise InputError("The study has no place to try; choose at least one loop or second track.")
        for candidate in chosen:
            if not any(candidate in usable for usable in self._candidates.values()):
                raise InputError(
                    f"“{candidate_name(stored, candidate)}” can be built in none of the chosen scenarios; "
                    "choose the places anew."
                )

    @property
    def run_count(self) -> int:
        return sum(len(candidates) + 2 for candidates in self._candidates.values()) * self.runs_per_case

    def stages(self) -> Iterator[list[StudyRun]]:
        yield self.runs_of(self.scenarios)
        runs = []
        for scenario, candidates in self._candidates.items():
            plan, nearest = scenario.plan, front_of(self.found_in(scenario))[:1]
            self._baselines[scenario] = replace(self.altered(scenario, "Nothing built", plan), alteration="")
            cases = (self.altered(scenario, candidate_name(plan, each), built(plan, each)) for each in candidates)
            self._built[scenario] = dict(zip(cases, candidates, strict=True))
            for case in (self._baselines[scenario], *self._built[scenario]):
                start = refitted(case.plan, nearest[0].solution.timetable) if nearest else None
                runs += self.runs_of([case], start=start)
        yield runs

    def conclude(self) -> Conclusion:
        sections, found, analysed = [], [], []
        for scenario in self.scenarios:
            baseline, cases = self._baselines.get(scenario, scenario), self._built.get(scenario, {})
            found += [each for case in (baseline, *cases) for each in front_of(self.found_in(case))[:1]]
            if cases and (as_it_is := self.best_in(baseline)):
                gains = sorted(self._gains(scenario), key=lambda gain: (gain.amounts, -gain.km), reverse=True)
                blocks = self._blocks(as_it_is, gains)
                analysed += [as_it_is, *(gain.best for gain in gains[:_MOST_ANALYSED])]
            else:
                blocks = self._without_baseline(baseline, list(cases))
            unsolved = [self.why_none(case) for case in cases if self.outcomes_of(case) and not self.best_in(case)]
            sections.append(self.section(scenario, *blocks, *(Text(why, is_aside=True) for why in unsolved)))
        return Conclusion(sections, found, analysed)

    def _gains(self, scenario: Case) -> Iterator[_Gain]:
        before = self._mean_scores(self._baselines[scenario])
        for case, candidate in self._built[scenario].items():
            if best := self.best_in(case):
                changes = zip(self.scores, self._mean_scores(case), before, strict=True)
                amounts = tuple(round(score.sign * (now - then), 6) for score, now, then in changes)
                yield _Gain(best, new_km(scenario.plan, candidate, self._investment.loop_km), amounts)

    def _mean_scores(self, case: Case) -> list[float]:
        conflict_free = [outcome.best for outcome in self.outcomes_of(case) if outcome.best]
        return [fmean(score.of(found) or 0 for found in conflict_free) for score in self.scores]

    def _without_baseline(self, baseline: Case, cases: Sequence[Case]) -> tuple[Block, ...]:
        if self.best_in(baseline):
            return (Text("No candidate has been tried here."),)
        working = sorted(filter(None, map(self.best_in, cases)), key=lambda found: found.costs)
        if not (best := best_of(working)):
            return (Text(self.why_none(baseline)),)
        rows = tuple((found.case.alteration, *(score.of(found) for score in self.scores)) for found in working)
        columns = (Measure("Candidate", "text"), *(score.measure for score in self.scores))
        return (
            Text(self.why_none(baseline)),
            Text(f"With these candidates there is one. The best is “{best.case.alteration}”."),
            Table("Candidates that make the services fit", columns, rows, tuple(working)),
        )

    def _blocks(self, as_it_is: FoundTimetable, gains: Sequence[_Gain]) -> tuple[Block, ...]:
        opening = f"With nothing built, the best timetable has {describe(as_it_is, self.scores)}."
        if not gains:
            return (Text(opening),)
        thrifty = sorted((gain for gain in gains if gain.km), key=lambda gain: gain.per_km, reverse=True)
        # The plots show the first objective in which the best candidate makes any difference.
        shown = next((place for place, amount in enumerate(gains[0].amounts) if amount), 0)
        if gains[0].amounts[shown] <= 0:
            return Text(f"{opening} No candidate improves on that."), self._table(gains, thrifty, shown)
        score, leader = self.scores[shown], gains[0]
        what, amount = mid_sentence(score.title), leader.amounts[shown]
        is_count = score.objective == "trains"
        gained = score.phrase(amount) if is_count else f"{score.measure.show_with_unit(amount)} of {what}"
        sentence = f"{opening} “{leader.best.case.alteration}” gains most: {gained}, for {leader.km:g} km of track."
        if equals := sum(gain.amounts == leader.amounts for gain in gains[1:]):
            sentence += " One other candidate gains as much." if equals == 1 else f" {equals} others gain as much."
        plots = [self._bars(_gain_title(score), gains, [gain.amounts[shown] for gain in gains], shown)]
        if thrifty:
            sentence += f" Per km, “{thrifty[0].best.case.alteration}” leads."
            per_km = [gain.per_km[shown] for gain in thrifty]
            plots.append(self._bars(f"{_gain_title(score)} per km", thrifty, per_km, shown))
        return Text(sentence), *plots, self._table(gains, thrifty, shown)

    def _bars(self, title: str, gains: Sequence[_Gain], values: Sequence[float], shown: int) -> BarPlot:
        best = tuple(gain.best for gain in gains[:_MOST_BARS])
        return BarPlot(
            title,
            tuple(found.case.alteration for found in best),
            self.scores[shown].column("Gain"),
            (Bars("", tuple(values[:_MOST_BARS])),),
            horizontal=True,
            keys=best,
            caption=f"The best {_MOST_BARS} of {len(gains)} candidates." if len(gains) > _MOST_BARS else "",
        )

    def _table(self, gains: Sequence[_Gain], thrifty: Sequence[_Gain], shown: int) -> Table:
        rows: list[tuple[Cell, ...]] = []
        for gain in gains:
            rank = 1 + sum(other.amounts > gain.amounts for other in gains)
            rank_per_km = 1 + sum(other.per_km > gain.per_km for other in thrifty)
            per_km = (gain.per_km[shown], rank_per_km) if gain.km else (None, None)
            rows.append((gain.best.case.alteration, gain.km, *gain.amounts, rank, *per_km))
        columns = (
            Measure("Candidate", "text"),
            Measure("New track", unit="km", decimals=1),
            *(score.column(_gain_title(score), signed=True) for score in self.scores),
            Measure("Rank by gain", "count"),
            self.scores[shown].column("Gain per km", signed=True),
            Measure("Rank per km", "count"),
        )
        caption = (
            "Each candidate is tried alone, against a run of the same length with nothing built; gains are means over "
            f"the runs, and do not add up. A loop counts as {self._investment.loop_km:g} km. Small differences can be "
            "the luck of the search: more seeds and more time firm them up."
        )
        return Table("Ranking", columns, tuple(rows), tuple(gain.best for gain in gains), caption=caption)


def _gain_title(score: Score) -> str:
    return f"{score.title} {'gained' if score.sign > 0 else 'saved'}"

"""Scores as the reports show them: in minutes, and named after the trains that they count."""

from collections.abc import Iterable, Sequence
from dataclasses import replace

from railplanner.analysis.report_items import Measure
from railplanner.model.clock import MINUTE
from railplanner.model.plan import Objective, Plan
from railplanner.rules.scores import DURATIONS, MAXIMISED, TITLES
from railplanner.studies.runs import FoundTimetable


class Score:
    def __init__(self, objective: Objective, measure: Measure, scale: float = 1.0) -> None:
        self.objective, self.measure, self.title, self.scale = objective, measure, measure.title, scale
        self.sign = 1 if objective in MAXIMISED else -1
        """Times this, more is better."""

    def of(self, found: FoundTimetable | None) -> float | None:
        value = found.solution.scores.of(self.objective) if found else None
        return None if value is None else value * self.scale

    def text(self, found: FoundTimetable | None) -> str:
        return self.measure.show_with_unit(self.of(found))

    def phrase(self, value: float | None) -> str:
        """Such as "23 freight trains" or "lost time 2,632 min"."""
        name, amount = mid_sentence(self.title), self.measure.show_with_unit(value)
        if self.objective != "trains":
            return f"{name} {amount}"
        return f"{amount} {name.removesuffix('s') if value == 1 else name}"

    def column(self, title: str, *, signed: bool = False) -> Measure:
        return replace(self.measure, title=title, signed=signed)


def score_for(objective: Objective, plans: Iterable[Plan]) -> Score:
    title = TITLES[objective]
    if objective == "stability":
        return Score(objective, Measure(title, "duration"))
    if objective in DURATIONS:
        return Score(objective, Measure(title, unit="min"), 1 / MINUTE)
    if objective == "energy":
        return Score(objective, Measure(title, unit="kWh", decimals=0))
    return Score(objective, Measure(_optional_trains(plans) or title if objective == "trains" else title))


def describe(found: FoundTimetable, scores: Sequence[Score]) -> str:
    return ", ".join(score.phrase(score.of(found)) for score in scores)


def mid_sentence(title: str) -> str:
    """Lower case, unless it begins with an abbreviation."""
    return title[:1].lower() + title[1:] if title[1:2].islower() else title


def _optional_trains(plans: Iterable[Plan]) -> str:
    """ "Freight trains", if the optional trains are just those of one named type."""
    kinds = {(plan.type_by_id[s.type].name, s.status == "optional") for plan in plans for s in plan.services}
    optional = [name for name, is_optional in kinds if is_optional]
    name = optional[0] if len(optional) == 1 and (optional[0], False) not in kinds else ""
    return name and (name if "train" in name.lower() else f"{name} trains")

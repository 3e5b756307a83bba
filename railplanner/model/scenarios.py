"""Infrastructure variants, service concepts and their stored timetables."""

from typing import Annotated, Any, NamedTuple

from msgspec import Meta

from railplanner.model.plan import Objective
from railplanner.model.record import Amount, Id, Record
from railplanner.model.timetable import Timetable

BASE = ""
"""The id of the base, as a variant and as a concept."""


class ScenarioId(NamedTuple):
    variant: str = BASE
    concept: str = BASE


class Change(Record, frozen=True, kw_only=True):
    """One field set, or one record added or removed. Values are as a file holds them; None is absent or the default."""

    path: Annotated[tuple[str, ...], Meta(min_length=2)]
    """The table, the record's key, then the way down to a field: ("services", "R1", "calls", "Dale", "dwell")."""
    old: Any = None
    """What lay below when the change was made. If something else lies there now, the two clash."""
    new: Any = None
    after: str | None = None
    """For an added record, the key of the one before it; empty for the first place."""
    concept: str = BASE
    """Limits a variant's change to the concept that brings the service."""


class ChangeSet(Record, frozen=True, kw_only=True):
    """An infrastructure variant or a service concept."""

    id: Id
    name: str = ""
    notes: str = ""
    changes: tuple[Change, ...] = ()

    @property
    def label(self) -> str:
        return self.name or self.id


class Origin(Record, frozen=True, kw_only=True):
    """What made a timetable or a front."""

    method: str = ""
    """Empty for a timetable made by hand."""
    seed: int = 0
    settings: dict[str, bool | int | float | str] = {}  # noqa: RUF012 - msgspec copies it for each record
    elapsed: Amount = 0.0
    objectives: tuple[Objective, ...] = ()
    inputs: str = ""
    """The fingerprint of the plan at the time."""


class Outcome(Record, frozen=True, kw_only=True):
    """What the rules said of one timetable when it was stored."""

    scores: dict[str, float | None]
    breaches: int = 0


class SavedTimetables(Record, frozen=True, kw_only=True):
    """A named timetable, or a front of several."""

    name: Id
    is_front: bool = False
    origin: Origin = Origin()
    outcomes: Annotated[tuple[Outcome, ...], Meta(min_length=1)]
    packed: str
    """One timetable for each outcome, compressed."""


class ScenarioState(Record, frozen=True, kw_only=True):
    variant: str = BASE
    concept: str = BASE
    timetable: Timetable | None = None
    """The current one. That of the base is the project's own."""
    kept: tuple[SavedTimetables, ...] = ()

    @property
    def scenario(self) -> ScenarioId:
        return ScenarioId(self.variant, self.concept)


class Scenarios(Record, frozen=True, kw_only=True):
    base_variant_name: str = ""
    base_concept_name: str = ""
    variants: tuple[ChangeSet, ...] = ()
    concepts: tuple[ChangeSet, ...] = ()
    active_variant: str = BASE
    active_concept: str = BASE
    states: tuple[ScenarioState, ...] = ()

    def variant(self, variant: str) -> ChangeSet | None:
        return next((known for known in self.variants if known.id == variant), None)

    def concept(self, concept: str) -> ChangeSet | None:
        return next((known for known in self.concepts if known.id == concept), None)

    @property
    def active(self) -> ScenarioId:
        """The base stands in for an id that names nothing."""
        return ScenarioId(
            self.active_variant if self.variant(self.active_variant) else BASE,
            self.active_concept if self.concept(self.active_concept) else BASE,
        )

    @property
    def variant_names(self) -> dict[str, str]:
        """By id, the base first."""
        return {BASE: self.base_variant_name or "Base network"} | {known.id: known.label for known in self.variants}

    @property
    def concept_names(self) -> dict[str, str]:
        """By id, the base first."""
        return {BASE: self.base_concept_name or "Base services"} | {known.id: known.label for known in self.concepts}

    def state(self, scenario: ScenarioId) -> ScenarioState:
        found = (state for state in self.states if state.scenario == scenario)
        return next(found, None) or ScenarioState(variant=scenario.variant, concept=scenario.concept)

"""The definition of a batch of solves.

Names in it are checked when the study is run, so that deleting a variant or a service never spoils a project.
"""

from typing import Annotated, Literal

from msgspec import Meta, field

from railplanner.model.plan import Objective
from railplanner.model.record import Amount, Id, OfLocation, OfService, Record, Window

StudyKind = Literal["scenarios", "saturation", "investment", "sensitivity", "methods"]
Seed = Annotated[int, Meta(ge=0, le=2**31 - 1)]
MAX_TIME_LIMIT = 7 * 86400
MAX_EXTRA_TRAINS = 500
MAX_TRIALS = 1000


class MethodChoice(Record, frozen=True, kw_only=True):
    name: Id
    settings: dict[str, bool | int | float | str] = field(default_factory=dict)
    """Those that differ from the method's defaults."""


class Saturation(Record, frozen=True, kw_only=True):
    services: OfService[tuple[Id, ...]] = ()
    """The extra trains are modelled on these."""
    offered: Annotated[int, Meta(ge=1, le=MAX_EXTRA_TRAINS)] = 12
    """For each of the services."""
    period: Window | None = None
    """When they may depart. By default, while the scenario's own trains do."""


class Candidate(Record, frozen=True, kw_only=True):
    """A passing loop at one location, or a second track along several."""

    locations: OfLocation[Annotated[tuple[Id, ...], Meta(min_length=1)]]

    @property
    def is_loop(self) -> bool:
        return len(self.locations) == 1


class Investment(Record, frozen=True, kw_only=True):
    candidates: tuple[Candidate, ...] = ()
    loop_km: Annotated[float, Meta(ge=0.01, le=1000)] = 1.0
    """The length of track that a loop counts as."""


class Factor(Record, frozen=True, kw_only=True):
    """A planning rule or a setting of the method, and the values to try."""

    name: Id
    levels: tuple[Amount, ...] = ()


class Sensitivity(Record, frozen=True, kw_only=True):
    rows: Factor = Factor(name="headway", levels=(120, 180, 240))
    columns: Factor = Factor(name="shift", levels=(300, 600, 1200))
    score: Objective | None = None
    """By default, the first objective."""


class Study(Record, frozen=True, kw_only=True):
    """Of the parts for the ready-made studies, only that of `kind` is in force."""

    name: str = ""
    kind: StudyKind = "scenarios"
    variants: tuple[str, ...] | None = None
    """None stands for all of them, as it does in `concepts`."""
    concepts: tuple[str, ...] | None = None
    methods: tuple[MethodChoice, ...] = (MethodChoice(name="auto"),)
    seeds: tuple[Seed, ...] = (0,)
    time_limit: Annotated[float, Meta(ge=0.01, le=MAX_TIME_LIMIT)] = 60.0
    """Seconds for each run."""
    saturation: Saturation | None = None
    investment: Investment | None = None
    sensitivity: Sensitivity | None = None
    tuning_trials: Annotated[int, Meta(ge=0, le=MAX_TRIALS)] = 0
    """For each method of a method comparison."""

"""Estimates running times and energy from a train type's performance, on level track."""

import math
from collections.abc import Collection
from statistics import median
from typing import NamedTuple

from railplanner.editing.records import P, changed, mapped
from railplanner.editing.timetable_sync import fit_timetable
from railplanner.model.errors import InputError
from railplanner.model.infrastructure import Link, Run, TrainType
from railplanner.model.plan import Plan

_GRAVITY = 9.81
_ROLLING_RESISTANCE = 0.002
_AIR_DRAG_OF_HEAD = 3.0
_AIR_DRAG_PER_TONNE = 0.008
"""Both in newtons per (m/s)²."""
_EFFICIENCY = 0.85
_JOULES_PER_KWH = 3.6e6


class Performance(NamedTuple):
    """The fields of a TrainType, all known. The defaults are those of a regional multiple unit."""

    speed_kmh: float = 120.0
    acceleration: float = 0.6
    braking: float = 0.6
    mass_tonnes: float = 150.0
    supplement_percent: float = 5.0


def performance_of(plan: Plan, train_type: TrainType) -> Performance:
    """A speed that is not given is read off the type's running times; the rest falls back on the defaults."""
    given = {name: value for name in Performance._fields if (value := getattr(train_type, name)) is not None}
    if "speed_kmh" not in given:
        runs = [(link.km, run.times[0]) for link in plan.links for run in link.runs if run.type == train_type.id]
        if speeds := [km * 3600 / time for km, time in runs if km and time]:
            supplement = given.get("supplement_percent", Performance().supplement_percent)
            given["speed_kmh"] = round(median(speeds) * (1 + supplement / 100))
    return Performance(**given)


def estimated_run(train_type: str, performance: Performance, km: float, line_speed: float | None = None) -> Run:
    if min(performance.speed_kmh, performance.acceleration, performance.braking) < 0.001:
        raise InputError(f"The type {train_type} cannot move. Give it a speed, an acceleration and a braking above 0.")
    length, mass = km * 1000, performance.mass_tonnes * 1000
    top = min(performance.speed_kmh, line_speed or math.inf) / 3.6
    drag = _AIR_DRAG_OF_HEAD + _AIR_DRAG_PER_TONNE * performance.mass_tonnes
    times, energy = [], []
    for starts, halts in ((0, 0), (0, 1), (1, 0), (1, 1)):
        lag = starts / (2 * performance.acceleration) + halts / (2 * performance.braking)
        # A short link is left before the top speed is reached.
        speed = min(top, math.sqrt(length / lag)) if lag else top
        seconds = length / speed + speed * lag if length else 0
        times.append(math.ceil(round(seconds * (1 + performance.supplement_percent / 100), 6)))
        powered = length - halts * speed**2 / (2 * performance.braking)
        joules = (_ROLLING_RESISTANCE * mass * _GRAVITY + drag * speed**2) * powered + starts * mass * speed**2 / 2
        energy.append(round(joules / _EFFICIENCY / _JOULES_PER_KWH, 1))
    against_air = drag * top**2 * length / _EFFICIENCY / _JOULES_PER_KWH
    return Run(
        type=train_type,
        times=(times[0], times[1], times[2], times[3]),
        energy=(energy[0], energy[1], energy[2], energy[3]),
        energy_slope=round(2 * against_air / (times[0] or 1), 4),
    )


def fill_running_times(
    plan: P,
    performances: dict[str, Performance],
    links: Collection[str],
    *,
    overwrite: bool = True,
    line_speed: float | None = None,
) -> P:
    """Gives these types their performance, and their running times and energy on those links."""

    def filled(link: Link) -> Link:
        if link.id not in links:
            return link
        runs = {(run.type, run.direction): run for run in link.runs}
        for name, performance in performances.items():
            if overwrite or not any(run.type == name for run in link.runs):
                if not link.km:
                    raise InputError(f"{plan.link_name(link.id)} has no length. Give its km in the Links table.")
                runs = {key: run for key, run in runs.items() if key[0] != name or key[1] is None}
                runs[name, None] = estimated_run(name, performance, link.km, line_speed)
        return changed(link, runs=tuple(runs.values()))

    stated = {name: performance._asdict() for name, performance in performances.items()}
    types = mapped(plan.train_types, lambda kind: changed(kind, **stated.get(kind.id, {})))
    return fit_timetable(plan, changed(plan, train_types=types, links=mapped(plan.links, filled)))


def with_estimates_updated(before: Plan, after: P) -> P:
    """A run that still is its estimate follows a changed length or performance. One typed by hand stays."""
    if before.links is after.links and before.train_types is after.train_types:
        return after
    was = {kind.id: performance_of(before, kind) for kind in before.train_types}
    now = {kind.id: performance_of(after, kind) for kind in after.train_types if kind.speed_kmh is not None}

    def refreshed(link: Link) -> Link:
        old = before.link_by_id.get(link.id)

        def fresh(run: Run) -> Run:
            if old is None or run.type not in was or run.type not in now:
                return run
            if (old.km, was[run.type]) == (link.km, now[run.type]) or min(was[run.type][:3]) < 0.001:
                return run
            is_estimate = run == estimated_run(run.type, was[run.type], old.km)
            return estimated_run(run.type, now[run.type], link.km) if is_estimate else run

        return changed(link, runs=mapped(link.runs, fresh))

    return changed(after, links=mapped(after.links, refreshed))

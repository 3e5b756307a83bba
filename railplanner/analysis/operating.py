"""Trains, distance, speed, lost time and energy. Each train counts once, whatever its days and its priority."""

from dataclasses import dataclass

import numpy as np

from railplanner.analysis.crossings import meetings
from railplanner.analysis.day_traffic import leg_km, sums
from railplanner.model.clock import HOUR
from railplanner.rules.call_table import CallTable
from railplanner.rules.rulebook import Flags, Ints
from railplanner.rules.scores import lost_in_stays, lost_times


@dataclass(frozen=True)
class Totals:
    trains: int
    km: float
    running_time: int
    travel_time: int
    lost_time: int
    lost_to_crossings: int
    lost_to_overtakings: int
    energy: float | None
    """In kWh; None where no link gives any."""

    @property
    def technical_speed(self) -> float | None:
        """In km/h, while moving."""
        return self.km * HOUR / self.running_time if self.running_time > 0 else None

    @property
    def travel_speed(self) -> float | None:
        """In km/h, stops included."""
        return self.km * HOUR / self.travel_time if self.travel_time > 0 else None


class OperatingFigures:
    def __init__(self, table: CallTable) -> None:
        plan, network = table.book.plan, table.book.network
        km, lost, met = leg_km(table), lost_times(table), meetings(table)
        running = np.where(table.is_last, 0, np.roll(table.arr, -1) - table.dep)
        standing = np.where(table.is_first | table.is_last, 0, table.dep - table.arr)
        at_meeting = _lost_at(table, met.crosses | met.is_overtaken, lost)
        crossing, overtaking = at_meeting * met.crosses, at_meeting * ~met.crosses
        listed = np.where(table.run >= 0, network.run_energy[table.run, table.modes], 0)
        energy = np.maximum(listed - network.run_slope[table.run] * table.reserve, 0) * (listed != 0)

        def totals(rows: Flags) -> Totals:
            return Totals(
                trains=int(table.is_first[rows].sum()),
                km=float(km[rows].sum()),
                running_time=int(running[rows].sum()),
                travel_time=int((running + standing)[rows].sum()),
                lost_time=int(lost[rows].sum()),
                lost_to_crossings=int(crossing[rows].sum()),
                lost_to_overtakings=int(overtaking[rows].sum()),
                energy=float(energy[rows].sum()) if listed[rows].any() else None,
            )

        self.total, starts_as = totals(table.rows >= 0), table.type[table.first_row][table.train]
        self.by_type = {plan.train_types[kind].id: totals(starts_as == kind) for kind in np.unique(starts_as).tolist()}
        """By the type that a train starts as; only those that run."""
        self.crossing_losses = sums(table.location, crossing, len(plan.locations))
        """By location."""
        self.overtaking_losses = sums(table.location, overtaking, len(plan.locations))


def _lost_at(table: CallTable, meets: Flags, lost: Ints) -> Ints:
    """At each meeting: the extra dwell, the loss on the way in, and that on the way out unless it leads to another."""
    in_dwell = lost_in_stays(table)
    on_leg = lost - in_dwell
    return np.where(meets, np.maximum(in_dwell + np.roll(on_leg, 1) + on_leg * ~np.roll(meets, -1), 0), 0)

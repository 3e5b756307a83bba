"""Operating figures and train sets."""

from collections import Counter, defaultdict
from itertools import accumulate, zip_longest

import numpy as np

from railplanner.analysis.analyses import Analyses
from railplanner.analysis.operating import Totals
from railplanner.analysis.report_items import (
    BarPlot,
    Bars,
    Block,
    Cell,
    KeyFigure,
    KeyFigures,
    Measure,
    Point,
    Section,
    Series,
    Table,
    Text,
    XYPlot,
)
from railplanner.analysis.sections.common import BARS_SHOWN, NO_TRAINS, count, duration, minutes, remarks, text
from railplanner.analysis.train_sets import WorkedTrain
from railplanner.model.clock import MINUTE
from railplanner.model.plan import Plan

TITLE, SETS_TITLE = "Operating figures", "Train sets"
TOTALS = (
    count("Trains"),
    count("Train-km"),
    Measure("Technical speed", unit="km/h", decimals=1),
    Measure("Travel speed", unit="km/h", decimals=1),
    minutes("Lost to crossings"),
    minutes("Lost to overtakings"),
    minutes("Lost in all"),
    Measure("Energy", "count", "kWh"),
)


def totals_row(totals: Totals) -> tuple[float | None, ...]:
    """Under the columns of TOTALS."""
    lost = (totals.lost_to_crossings, totals.lost_to_overtakings, totals.lost_time)
    speeds = totals.technical_speed, totals.travel_speed
    return (totals.trains, totals.km, *speeds, *(time / MINUTE for time in lost), totals.energy)


def operating_section(analyses: Analyses) -> Section:
    total, by_type = analyses.operating.total, analyses.operating.by_type
    if not total.trains:
        return Section(TITLE, (NO_TRAINS,))
    speed = Measure(unit="km/h", decimals=0)
    while_moving = f"{speed.show_with_unit(total.technical_speed)} while moving"
    figures = [
        KeyFigure("Trains", total.trains),
        KeyFigure("Train-km", total.km, count()),
        KeyFigure("Travel speed", total.travel_speed, speed, while_moving),
        KeyFigure("Train sets", analyses.train_sets.count()),
    ]
    if total.energy is not None:
        figures.append(KeyFigure("Energy", total.energy / 1000, Measure(unit="MWh")))
    names = tuple(analyses.plan.type_by_id[train_type].label for train_type in by_type)
    rows = tuple((name, *totals_row(of)) for name, of in zip((*names, "All"), (*by_type.values(), total), strict=True))
    last = frozenset((len(names), column) for column in range(len(rows[0])))
    table = Table("By train type", (text("Type"), *TOTALS), rows, emphasised=last)
    plots = speed_plot(names, list(by_type.values())), _losses_plot(analyses)
    return Section(TITLE, (*remarks(analyses), KeyFigures(tuple(figures)), table, *filter(None, plots)))


def speed_plot(names: tuple[str, ...], totals: list[Totals]) -> BarPlot:
    series = (
        Bars("Technical, while moving", tuple(each.technical_speed for each in totals)),
        Bars("Travel, stops included", tuple(each.travel_speed for each in totals), colour=4),
    )
    return BarPlot("Speed", names, Measure("Speed", unit="km/h", decimals=0), series)


def _losses_plot(analyses: Analyses) -> BarPlot | None:
    crossing, overtaking = analyses.operating.crossing_losses, analyses.operating.overtaking_losses
    losses = crossing + overtaking
    if not losses.any():
        return None
    places = np.argsort(-losses, kind="stable")[: min(np.count_nonzero(losses), BARS_SHOWN)]
    series = (
        Bars("Crossings", tuple((crossing[places] / MINUTE).tolist())),
        Bars("Overtakings", tuple((overtaking[places] / MINUTE).tolist())),
    )
    names = tuple(analyses.plan.locations[place].label for place in places)
    return BarPlot("Where time is lost", names, minutes("Lost"), series, stacked=True, horizontal=True)


def sets_section(analyses: Analyses) -> Section:
    sets, plan = analyses.train_sets, analyses.plan
    if not sets.workings:
        return Section(SETS_TITLE, (NO_TRAINS,))
    counts = [(kind.label, analyses.inputs.turnaround_of(kind.id), sets.count(kind.id)) for kind in plan.train_types]
    columns = text("Type"), duration("Turnround"), count("Sets")
    least = Table("The least number of sets", columns, tuple(row for row in counts if row[-1]))
    stranded = (
        f"Sets left where the timetable does not start them: {sets.stranded}. "
        "The empty runs that would bring them back are not counted."
    )
    blocks: list[Block] = [least, Text(stranded, is_aside=True)] if sets.stranded else [least]
    return Section(SETS_TITLE, (*blocks, _under_way(analyses), _workings(analyses), _trips(analyses)))


def _under_way(analyses: Analyses) -> XYPlot:
    plan, series = analyses.plan, []
    changes_by_type: dict[str, Counter[int]] = defaultdict(Counter)
    for trip in (trip for working in analyses.train_sets.workings for trip in working.trips):
        changes, start, end = changes_by_type[trip.type], trip.departure, trip.arrival
        if plan.cycle:
            changes[0] += end // plan.cycle - start // plan.cycle
            changes[plan.cycle] = 0
            start, end = start % plan.cycle, end % plan.cycle
        changes[start] += 1
        changes[end] -= 1
    for index, train_type in enumerate(plan.train_types):
        changes = changes_by_type[train_type.id]
        if times := sorted(changes):
            points = map(Point, times, accumulate(changes[time] for time in times))
            series.append(Series(train_type.label, tuple(points), "steps", colour=index))
    return XYPlot("Trains under way", Measure(kind="clock"), Measure("Trains", "count", low=0), tuple(series))


def _workings(analyses: Analyses) -> Table:
    plan, workings = analyses.plan, analyses.train_sets.workings
    rows: list[tuple[Cell, ...]] = []
    for number, working in enumerate(workings, 1):
        names = [plan.train_name(trip.train) for trip in working.trips] + ["and round again"] * working.is_closed
        ends = _ends(plan, working.trips[0], working.trips[-1])
        rows.append((number, plan.type_by_id[working.type].label, working.sets, *ends, working.km, " → ".join(names)))
    columns = count("Working"), text("Type"), count("Sets"), *_end_columns("Start", "End"), count("km"), text("Trains")
    keys = tuple(frozenset(trip.train for trip in working.trips) for working in workings)
    return Table("Workings", columns, tuple(rows), keys)


def _trips(analyses: Analyses) -> Table:
    plan, workings = analyses.plan, analyses.train_sets.workings
    rows = tuple(
        (number, plan.train_name(trip.train), *_ends(plan, trip, trip), then.departure - trip.arrival if then else None)
        for number, working in enumerate(workings, 1)
        for trip, then in zip_longest(working.trips, working.trips[1:])
    )
    columns = (count("Working"), text("Train"), *_end_columns("Departure", "Arrival"), duration("Stands for"))
    keys = tuple(trip.train for working in workings for trip in working.trips)
    return Table("The trains of each working", columns, rows, keys)


def _end_columns(start: str, end: str) -> tuple[Measure, ...]:
    return text("From"), Measure(start, "clock"), text("To"), Measure(end, "clock")


def _ends(plan: Plan, first: WorkedTrain, last: WorkedTrain) -> tuple[Cell, ...]:
    return plan.location_name(first.origin), first.departure, plan.location_name(last.destination), last.arrival

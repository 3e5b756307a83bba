"""Buffer times, simulated delays and the knock-on delays of one late train."""

from collections.abc import Sequence

import numpy as np

from railplanner.analysis.analyses import Analyses
from railplanner.analysis.buffers import HORIZON, TightPair
from railplanner.analysis.knock_on import KnockOn, copy_name
from railplanner.analysis.monte_carlo import Simulation
from railplanner.analysis.report_items import (
    BarPlot,
    Bars,
    Cell,
    Guide,
    Histogram,
    KeyFigure,
    KeyFigures,
    Measure,
    Section,
    Table,
    Text,
)
from railplanner.analysis.sections.common import (
    BARS_SHOWN,
    CAUSES,
    NO_TRAINS,
    count,
    duration,
    minutes,
    percent,
    remarks,
    text,
)
from railplanner.model.capacity import Disturbance
from railplanner.model.clock import MINUTE, show_duration
from railplanner.model.plan import Plan
from railplanner.rules.rulebook import Floats, Ints

BUFFERS_TITLE, SIMULATION_TITLE = "Buffer times", "Simulated delays"
_BIN = 30
_LEAST_MINUTES = 10


def buffers_section(analyses: Analyses) -> Section:
    found, tight = analyses.buffers, analyses.inputs.tight_buffer
    if not found.uses:
        return Section(BUFFERS_TITLE, (NO_TRAINS,))
    if not found.tightest:
        return Section(BUFFERS_TITLE, (Text(f"All trains have {show_duration(HORIZON)} or more to spare."),))
    below = found.count_below(tight)
    figures = (
        KeyFigure("Smallest buffer", found.least, duration(), _place(analyses.plan, found.tightest[0])),
        KeyFigure(f"Buffers under {show_duration(tight)}", below, note=f"of {found.uses:,} legs and stays on a track"),
        KeyFigure("Their share", below / found.uses, percent(decimals=1)),
    )
    plot = buffer_histogram([("On the line", found.on_links), ("On station tracks", found.on_tracks)], tight)
    return Section(BUFFERS_TITLE, (KeyFigures(figures), plot, _pairs(analyses)))


def buffer_histogram(samples: Sequence[tuple[str, Ints]], tight: int) -> Histogram:
    has_conflicts = any((spares < 0).any() for _, spares in samples)
    edges = np.arange(-_BIN if has_conflicts else 0, HORIZON + 1, _BIN)
    counts = [np.histogram(np.maximum(spares[spares < HORIZON], -1), edges)[0].tolist() for _, spares in samples]
    return Histogram(
        "Distribution of buffer times",
        duration("Buffer to the train before"),
        tuple(edges.tolist()),
        tuple(Bars(name, tuple(each)) for (name, _), each in zip(samples, counts, strict=True)),
        guides=(Guide(min(tight, HORIZON), "Tight"),),
        caption="All conflicts are counted in the bar below zero." if has_conflicts else "",
    )


def _place(plan: Plan, pair: TightPair) -> str:
    place = pair.place
    return (
        plan.link_name(place.link) if place.link else f"{plan.location_name(place.location or '')}, track {place.track}"
    )


def _pairs(analyses: Analyses) -> Table:
    table, pairs = analyses.table, analyses.buffers.tightest
    columns = (
        duration("Buffer"),
        text("First train"),
        text("Second train"),
        text("Rule"),
        text("Where"),
        Measure("When", "clock"),
    )
    rows: tuple[tuple[Cell, ...], ...] = tuple(
        (
            pair.spare,
            *(
                copy_name(table, table.train_index[t], lag)
                for t, lag in zip(pair.place.trains, pair.place.lags, strict=True)
            ),
            pair.place.rule.value.capitalize(),
            _place(analyses.plan, pair),
            pair.place.start,
        )
        for pair in pairs
    )
    return Table("The tightest pairs", columns, rows, tuple(pair.place for pair in pairs))


def simulation_section(analyses: Analyses) -> Section:
    result, inputs = analyses.simulation, analyses.inputs
    if result is None:
        return Section(SIMULATION_TITLE, (NO_TRAINS,))
    error = f", ±{result.punctuality_error:.1%}" if result.punctuality_error else ""
    within = f"within {show_duration(inputs.punctual_within)}{error}"
    figures = (
        KeyFigure("Punctual at the destination", result.punctuality, percent(decimals=1), within),
        KeyFigure("Punctual at all stops", result.stop_punctuality, percent(decimals=1)),
        KeyFigure("Mean delay", result.mean_delay, duration(), "at the destination"),
        KeyFigure("Delay put in", result.primary, duration(), "for each train"),
        KeyFigure("Knock-on delay", result.knock_on, duration(), "for each train"),
    )
    basis = (
        f"In {result.runs:,} runs (seed {result.seed}), {_described(inputs.entry_delay, 'trains start')}, "
        f"and {_described(inputs.dwell_delay, 'stops end')}"
        + (", unless a type has its own delays." if any(t.entry_delay or t.dwell_delay for t in inputs.types) else ".")
    )
    by_cause = (Bars("", tuple((result.cause_spread / MINUTE).tolist())),)
    causes = BarPlot("Knock-on delay by cause", tuple(CAUSES.values()), minutes("In one run"), by_cause)
    trains, places = _trains(analyses, result), _places(analyses, result)
    plots = _worst("The trains that spread the most", trains), _worst("The places that spread the most", places)
    return Section(
        SIMULATION_TITLE,
        (
            *remarks(analyses),
            KeyFigures(figures),
            Text(basis, is_aside=True),
            delay_histogram([("", result.by_minute)], inputs.punctual_within),
            causes,
            *(plots if result.knock_on else ()),
            trains,
            places,
        ),
    )


def delay_histogram(samples: Sequence[tuple[str, Floats]], punctual_within: int) -> Histogram:
    """Up to the minute that 99.5% of the trains keep; the last bar holds all the rest."""
    last = max(_LEAST_MINUTES, *(int(np.searchsorted(np.cumsum(shares), 0.995)) for _, shares in samples))
    return Histogram(
        "Delay at the destination",
        duration("Delay"),
        tuple(range(0, (last + 2) * MINUTE, MINUTE)),
        tuple(Bars(name, (*shares[:last].tolist(), float(shares[last:].sum()))) for name, shares in samples),
        percent("Share of trains", 1),
        (Guide(punctual_within, "Limit of punctuality"),),
        "The last bar holds all longer delays." if any(shares[last + 1 :].any() for _, shares in samples) else "",
    )


def _described(disturbance: Disturbance, what: str) -> str:
    return f"{disturbance.share:.0%} of {what} {show_duration(disturbance.mean)} late on average ({disturbance.shape})"


def _trains(analyses: Analyses, result: Simulation) -> Table:
    order = sorted(result.trains.tolist(), key=lambda train: -result.train_spread[train])
    columns = (
        text("Train"),
        duration("Delay passed on"),
        duration("Delay taken from others"),
        duration("Mean delay at the destination"),
        percent("Punctuality", 1),
    )
    figures = np.column_stack(
        [result.train_spread, result.train_suffered, result.train_delay, result.train_punctuality]
    )
    rows = tuple((copy_name(analyses.table, train, 0), *figures[train].tolist()) for train in order)
    return Table("Delay by train", columns, rows, tuple(analyses.table.paths[train].train for train in order))


def _places(analyses: Analyses, result: Simulation) -> Table:
    order = sorted(np.unique(analyses.table.location).tolist(), key=lambda place: -result.place_spread[place])
    rows = tuple(
        (
            analyses.plan.locations[place].label,
            result.place_spread.item(place),
            None if np.isnan(delay := result.place_delay.item(place)) else delay,
        )
        for place in order
    )
    return Table(
        "Delay by place", (text("Place"), duration("Delay passed on"), duration("Mean delay on arrival")), rows
    )


def _worst(title: str, table: Table) -> BarPlot:
    rows = [(str(name), spread) for name, spread, *_ in table.rows[:BARS_SHOWN] if isinstance(spread, float) and spread]
    return BarPlot(
        title,
        tuple(name for name, _ in rows),
        duration("Passed on in one run"),
        (Bars("", tuple(spread for _, spread in rows)),),
        horizontal=True,
        keys=table.keys[: len(rows)],
    )


def knock_on_table(result: KnockOn) -> Table:
    plan = result.traffic.table.book.plan
    columns = (
        text("Train"),
        duration("Worst delay"),
        duration("At the destination"),
        text("First late at"),
        text("Waits for"),
        text("Cause"),
    )
    rows: tuple[tuple[Cell, ...], ...] = tuple(
        (
            late.name,
            late.worst,
            late.final,
            plan.location_name(late.held_at),
            late.held_by,
            None if late.cause is None else CAUSES[late.cause],
        )
        for late in result.late
    )
    return Table(
        "Late trains, in the order in which they are hit",
        columns,
        rows,
        tuple(late.planned.train for late in result.late),
    )


def knock_on_section(result: KnockOn) -> Section:
    if not result.late:
        return Section("Knock-on delays", (Text("With no delay, every train runs as planned."),))
    figures = (
        KeyFigure("Delay put in", result.late[0].worst, duration(), result.late[0].name),
        KeyFigure("Other trains delayed", len(result.others), count()),
        KeyFigure("Delay passed on", result.passed_on, duration()),
        KeyFigure(
            "Last late event", "after two days" if result.over_at is None else result.over_at, Measure(kind="clock")
        ),
    )
    shown = sorted(result.late, key=lambda late: -late.worst)[:BARS_SHOWN]
    series = (
        Bars("At its worst", tuple(late.worst for late in shown)),
        Bars("At the destination", tuple(late.final for late in shown), colour=4),
    )
    plot = BarPlot("The latest trains", tuple(late.name for late in shown), duration("Delay"), series, horizontal=True)
    return Section("Knock-on delays", (KeyFigures(figures), plot, knock_on_table(result)))

"""Buffer times, simulated delays and the knock-on delays of one late train."""

from collections.abc import Sequence

import numpy as np

from railplanner.analysis.analyses import Analyses
from railplanner.analysis.buffers import HORIZON, TightPair
from railplanner.analysis.event_graph import Cause
from railplanner.analysis.knock_on import KnockOn, copy_name
from railplanner.analysis.monte_carlo import Simulation
from railplanner.analysis.report_items import (
    BarPlot,
    Bars,
    Guide,
    Histogram,
    KeyFigure,
    KeyFigures,
    Measure,
    Section,
    Table,
    Text,
    tabulate,
)
from railplanner.analysis.sections.common import BARS_SHOWN, NO_TRAINS, count, duration, minutes, percent, remarks, text
from railplanner.model.capacity import Disturbance
from railplanner.model.clock import MINUTE, show_duration
from railplanner.model.plan import Plan
from railplanner.rules.rulebook import Floats, Ints

BUFFERS_TITLE, SIMULATION_TITLE = "Buffer times", "Simulated delays"
_CAUSES = {Cause.HEADWAY: "Headway", Cause.CROSSING: "Crossing", Cause.PLATFORM: "Platform", Cause.TIE: "Connection"}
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
    at = pair.place
    if at.link:
        return plan.link_name(at.link)
    return plan.location_name(at.location or "") + (f", track {at.track}" if at.track else "")


def _pairs(analyses: Analyses) -> Table:
    def name(pair: TightPair, which: int) -> str:
        return copy_name(analyses.table, analyses.table.train_index[pair.place.trains[which]], pair.place.lags[which])

    return tabulate(
        "The tightest pairs",
        analyses.buffers.tightest,
        (duration("Buffer"), lambda pair: pair.spare),
        (text("First train"), lambda pair: name(pair, 0)),
        (text("Second train"), lambda pair: name(pair, 1)),
        (text("Rule"), lambda pair: pair.place.rule.value.capitalize()),
        (text("Where"), lambda pair: _place(analyses.plan, pair)),
        (Measure("When", "clock"), lambda pair: pair.place.start),
        keys=(pair.place for pair in analyses.buffers.tightest),
    )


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
    causes = BarPlot("Knock-on delay by cause", tuple(_CAUSES.values()), minutes("In one run"), by_cause)
    trains, places = _trains(analyses, result), _places(analyses, result)
    plots = _worst("The trains that spread the most", trains), _worst("The places that spread the most", places)
    worst = plots if result.knock_on else ()
    delays = delay_histogram([("", result.by_minute)], inputs.punctual_within)
    opening = KeyFigures(figures), Text(basis, is_aside=True), delays, causes
    return Section(SIMULATION_TITLE, (*remarks(analyses), *opening, *worst, trains, places))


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
    return tabulate(
        "Delay by train",
        result.worst_first,
        (text("Train"), lambda train: copy_name(analyses.table, train, 0)),
        (duration("Delay passed on"), result.train_spread.item),
        (duration("Delay taken from others"), result.train_suffered.item),
        (duration("Mean delay at the destination"), result.train_delay.item),
        (percent("Punctuality", 1), result.train_punctuality.item),
        keys=(analyses.table.paths[train].train for train in result.worst_first),
    )


def _places(analyses: Analyses, result: Simulation) -> Table:
    return tabulate(
        "Delay by place",
        sorted(np.unique(analyses.table.location).tolist(), key=lambda place: -result.place_spread[place]),
        (text("Place"), lambda place: analyses.plan.locations[place].label),
        (duration("Delay passed on"), result.place_spread.item),
        (duration("Mean delay on arrival"), lambda at: None if np.isnan(d := result.place_delay.item(at)) else d),
    )


def _worst(title: str, table: Table) -> BarPlot:
    rows = [(str(name), spread) for name, spread, *_ in table.rows[:BARS_SHOWN] if isinstance(spread, float) and spread]
    names, bars = tuple(name for name, _ in rows), Bars("", tuple(spread for _, spread in rows))
    keys = table.keys[: len(rows)]
    return BarPlot(title, names, duration("Passed on in one run"), (bars,), horizontal=True, keys=keys)


def knock_on_table(result: KnockOn) -> Table:
    return tabulate(
        "Late trains, in the order in which they are hit",
        result.late,
        (text("Train"), lambda late: late.name),
        (duration("Worst delay"), lambda late: late.worst),
        (duration("At the destination"), lambda late: late.final),
        (text("First late at"), lambda late: result.traffic.table.book.plan.location_name(late.held_at)),
        (text("Waits for"), lambda late: late.held_by),
        (text("Cause"), lambda late: None if late.cause is None else _CAUSES[late.cause]),
        keys=(late.planned.train for late in result.late),
    )


def knock_on_section(result: KnockOn) -> Section:
    if not result.late:
        return Section("Knock-on delays", (Text("With no delay, every train runs as planned."),))
    over_at = "after two days" if result.over_at is None else result.over_at
    figures = (
        KeyFigure("Delay put in", result.late[0].worst, duration(), result.late[0].name),
        KeyFigure("Other trains delayed", len(result.others), count()),
        KeyFigure("Delay passed on", result.passed_on, duration()),
        KeyFigure("Last late event", over_at, Measure(kind="clock")),
    )
    shown = sorted(result.late, key=lambda late: -late.worst)[:BARS_SHOWN]
    series = (
        Bars("At its worst", tuple(late.worst for late in shown)),
        Bars("At the destination", tuple(late.final for late in shown), colour=4),
    )
    plot = BarPlot("The latest trains", tuple(late.name for late in shown), duration("Delay"), series, horizontal=True)
    return Section("Knock-on delays", (KeyFigures(figures), plot, knock_on_table(result)))

"""The analyses of two or more timetables next to each other."""

from collections import Counter
from collections.abc import Sequence
from dataclasses import replace
from itertools import chain

from railplanner.analysis.analyses import Analyses
from railplanner.analysis.report_items import BarPlot, Bars, Block, Cell, Guide, HeatMap, Measure, Section, Table
from railplanner.analysis.sections.common import BARS_SHOWN, count, duration, percent, text
from railplanner.analysis.sections.line import window_name
from railplanner.analysis.sections.operating import TOTALS, speed_plot, totals_row
from railplanner.analysis.sections.robustness import buffer_histogram, delay_histogram
from railplanner.analysis.sections.stations import FULL, caveat, over_capacity, part_name, qualified
from railplanner.model.clock import show_duration
from railplanner.model.grouping import grouped

Loads = dict[tuple[str, ...], float]
"""By a location, or by the two ends of a stretch."""
Figures = Sequence[Sequence[float | None]]
_MOST_ABREAST = 3


def compared_sections(each: Sequence[Analyses]) -> tuple[Section, ...]:
    return operating_compared(each), line_compared(each), stations_compared(each), robustness_compared(each)


def stations_compared(compared: Sequence[Analyses]) -> Section:
    rows: list[tuple[Cell, ...]] = []
    for each in compared:
        if worst := next((station for station in each.stations if station.parts), None):
            place = worst.location.label, part_name(worst.bottleneck)
            rows.append((*place, worst.utilisation, over_capacity(each.stations)))
        else:
            rows.append((None,) * 4)
    stations = [station for each in compared for station in each.stations if station.parts]
    utilisation = percent(qualified("Utilisation", stations))
    columns = (text("Bottleneck"), text("Part"), utilisation, count("Locations over capacity"))
    loads: list[Loads] = [{(s.location.id,): s.utilisation for s in each.stations if s.parts} for each in compared]
    plots = _by_place(compared, "The fullest stations", loads, utilisation, FULL)
    return Section("Station capacity side by side", (*caveat(stations), _table(compared, columns, rows), *plots))


def line_compared(compared: Sequence[Analyses]) -> Section:
    rows: list[tuple[Cell, ...]] = []
    for line in (each.line for each in compared):
        if fullest := line.fullest:
            place = line.sections[fullest[0]].name, window_name(line, fullest[1])
            rows.append((*place, float(line.peaks.max()), int((line.peaks > line.threshold).sum())))
        else:
            rows.append((None,) * 4)
    columns = (text("Bottleneck"), text("Window"), percent("Peak occupancy"), count("Sections over threshold"))
    loads, threshold = _stretch_loads(compared), Guide(compared[0].inputs.threshold, "Threshold")
    plots = _by_place(compared, "The fullest stretches of line", loads, percent("Peak occupancy"), threshold)
    return Section("Line capacity side by side", (_table(compared, columns, rows), *plots))


def robustness_compared(compared: Sequence[Analyses]) -> Section:
    inputs, rows = compared[0].inputs, []
    for each in compared:
        run = each.simulation
        simulated = (run.punctuality, run.stop_punctuality, run.mean_delay, run.knock_on) if run else (None,) * 4
        rows.append((*simulated, each.buffers.least, each.buffers.count_below(inputs.tight_buffer)))
    columns = (
        percent("Punctual at the destination", 1),
        percent("Punctual at all stops", 1),
        duration("Mean delay"),
        duration("Knock-on for each train"),
        duration("Smallest buffer"),
        count(f"Buffers under {show_duration(inputs.tight_buffer)}"),
    )
    blocks: list[Block] = [_bars(compared, columns[n].title, replace(columns[n], title=""), rows, n) for n in (0, 3)]
    delays = [(each.name, each.simulation.by_minute) for each in compared if each.simulation]
    if 0 < len(delays) <= _MOST_ABREAST:
        spares = [(each.name, each.buffers.spares) for each in compared if each.simulation]
        blocks += [delay_histogram(delays, inputs.punctual_within), buffer_histogram(spares, inputs.tight_buffer)]
    return Section("Robustness side by side", (_table(compared, columns, rows), *blocks))


def operating_compared(compared: Sequence[Analyses]) -> Section:
    names, totals = tuple(each.name for each in compared), [each.operating.total for each in compared]
    rows = [(*totals_row(each.operating.total), each.train_sets.count()) for each in compared]
    sets = _bars(compared, "Train sets needed", count("Sets"), rows, -1)
    plots = replace(speed_plot(names, totals), horizontal=True), sets
    return Section("Operating figures side by side", (_table(compared, (*TOTALS, count("Train sets")), rows), *plots))


def _bars(compared: Sequence[Analyses], title: str, measure: Measure, rows: Figures, column: int) -> BarPlot:
    bars = Bars("", tuple(row[column] for row in rows))
    return BarPlot(title, tuple(each.name for each in compared), measure, (bars,), horizontal=True)


def _table(compared: Sequence[Analyses], columns: tuple[Measure, ...], rows: Sequence[tuple[Cell, ...]]) -> Table:
    """A row for each timetable, and for two of them, one for the second less the first."""
    named = [(each.name, *row) for each, row in zip(compared, rows, strict=True)]
    if len(rows) == 2:
        named.append(("Difference", *map(_difference, columns, *rows)))
    broken = [f"{each.name} ({each.verdict.breach_count:,})" for each in compared if each.verdict.breach_count]
    caption = f"With breaches of the rules, and so not fit to run: {', '.join(broken)}." if broken else ""
    return Table("", (text("Timetable"), *columns), tuple(named), caption=caption)


def _difference(measure: Measure, first: Cell, second: Cell) -> str:
    if first is None or second is None or isinstance(first, str) or isinstance(second, str):
        return ""
    return replace(measure, signed=True).show(second - first).replace("%", " points")


def _stretch_loads(compared: Sequence[Analyses]) -> list[Loads]:
    """By the stretches that lie within one section for every timetable, though their sections may differ."""
    fullest = [_fullest_sections(each) for each in compared]
    stretches = grouped((tuple(each.get(pair) for each in fullest), pair) for pair in dict.fromkeys(chain(*fullest)))
    loads: list[Loads] = [{} for _ in compared]
    for sections, pairs in stretches.items():
        ends = tuple(sorted(end for end, uses in Counter(chain(*pairs)).items() if uses == 1))
        for place in [ends] if len(ends) == 2 else pairs:
            for own, each, section in zip(loads, compared, sections, strict=True):
                if section is not None:
                    own[place] = max(own.get(place, 0), each.line.peaks.item(section))
    return loads


def _fullest_sections(analyses: Analyses) -> dict[tuple[str, ...], int]:
    """For each pair of neighbouring locations that trains run between."""
    line = analyses.line
    return {
        tuple(sorted(link.ends)): index
        for index in line.peaks.argsort(kind="stable").tolist()
        if line.peaks[index]
        for link in line.sections[index].links
    }


def _by_place(
    compared: Sequence[Analyses], title: str, loads: list[Loads], measure: Measure, limit: Guide
) -> list[Block]:
    """Bars for a few timetables and a heat map for many, with a table of every place."""
    by_place = grouped(pair for each in loads for pair in each.items())
    places = sorted(by_place, key=lambda place: -max(by_place[place]))
    if not places:
        return []
    labels = {location.id: location.label for each in compared for location in each.plan.locations}
    order = {location: position for position, location in enumerate(labels)}
    names = tuple(" – ".join(labels[end] for end in sorted(place, key=order.__getitem__)) for place in places)
    values = tuple(tuple(each.get(place) for each in loads) for place in places)
    columns = (text("Place"), *(replace(measure, title=each.name) for each in compared))
    table = Table(f"{measure.title} by place", columns, tuple((n, *row) for n, row in zip(names, values, strict=True)))
    names, values = names[:BARS_SHOWN], values[:BARS_SHOWN]
    series = tuple(Bars(each.name, column) for each, column in zip(compared, zip(*values, strict=True), strict=True))
    if len(compared) <= _MOST_ABREAST:
        return [BarPlot(title, names, measure, series, horizontal=True, guides=(limit,)), table]
    # Long names fit beside rows but not under columns, so the places go by number.
    ranks = tuple(str(rank + 1) for rank in range(len(names)))
    key = "; ".join(f"{rank}: {name}" for rank, name in zip(ranks, names, strict=True))
    rows, cells = tuple(bars.name for bars in series), tuple(bars.values for bars in series)
    return [HeatMap(title, rows, ranks, cells, measure, limit.value, caption=key), table]

"""Line capacity."""

from dataclasses import dataclass, replace
from itertools import accumulate

from railplanner.analysis.analyses import Analyses
from railplanner.analysis.knock_on import copy_name
from railplanner.analysis.line_capacity import LineCapacity
from railplanner.analysis.report_items import (
    HeatMap,
    KeyFigure,
    KeyFigures,
    Measure,
    Point,
    Section,
    Series,
    Table,
    XYPlot,
    tabulate,
)
from railplanner.analysis.sections.common import NO_TRAINS, count, duration, percent, remarks, text
from railplanner.model.clock import DAY, HOUR, show_clock, show_duration

TITLE = "Line capacity"


@dataclass(frozen=True)
class WindowKey:
    section: int
    window: int


def window_name(line: LineCapacity, window: int) -> str:
    return f"{show_clock(line.edges.item(window))}–{show_clock(line.edges.item(window + 1))}"


def line_section(analyses: Analyses, *, with_compressed: bool = True) -> Section:
    """`with_compressed` adds the compressed graph of the fullest window."""
    line = analyses.line
    if line.fullest is None:
        return Section(TITLE, (NO_TRAINS,))
    section, window = line.fullest
    used = [index for index, trains in enumerate(line.trains) if trains.any()]
    over = f"of {len(used)} sections, above {percent().show(line.threshold)}"
    figures = (
        KeyFigure("Bottleneck", line.sections[section].name, note=window_name(line, window)),
        KeyFigure("Its occupancy", float(line.peaks[section]), percent(), f"{line.trains[section, window]} trains"),
        KeyFigure("Over the threshold", int((line.peaks > line.threshold).sum()), note=over),
    )
    compressed = [compressed_plot(analyses, WindowKey(section, window))] if with_compressed else []
    heat_map, table = _heat_map(line, used), _table(line, used)
    return Section(TITLE, (*remarks(analyses), KeyFigures(figures), heat_map, *compressed, table))


def compressed_plot(analyses: Analyses, key: WindowKey) -> XYPlot:
    line, table, plan = analyses.line, analyses.table, analyses.plan
    section, passages = line.sections[key.section], line.passages
    along = [0.0, *accumulate(link.km for link in section.links)]
    start, end = line.edges[key.window : key.window + 2].tolist()
    occupied = line.occupied.item(key.section, key.window)
    series, named = [], set()
    for passage in line.in_cell(key.section, key.window).tolist():
        row = passages.row.item(passage)
        train, train_type = table.train.item(row), table.type.item(row)
        shift = start + line.compressed.item(passage) - table.dep.item(row)
        is_forward = plan.locations[table.location[row]].id == section.locations[0]
        points = [
            Point(times.item(row + call) + shift, km, tip=copy_name(table, train, 0), key=table.paths[train].train)
            for call, km in enumerate(along if is_forward else along[::-1])
            for times in (table.arr, table.dep)
        ]
        name = "" if train_type in named else plan.train_types[train_type].label
        named.add(train_type)
        series.append(Series(name, tuple(points[1:-1]), colour=train_type, is_bare=True))
    again = tuple(replace(point, x=point.x + occupied) for point in series[0].points)
    series.append(Series(f"The first again, after {show_duration(occupied)}", again, colour=7, dash=1, is_bare=True))
    return XYPlot(
        f"Compressed: {section.name}, {window_name(line, key.window)}",
        Measure(kind="clock", low=start, high=end),
        Measure(f"From {plan.location_name(section.locations[0])}", unit="km", low=0, high=along[-1]),
        tuple(series),
    )


def _heat_map(line: LineCapacity, used: list[int]) -> HeatMap:
    starts, trains, occupancy = line.edges[:-1].tolist(), line.trains.tolist(), line.occupancy.tolist()
    is_hourly = all(start % HOUR == 0 for start in starts) and line.edges[-1] - line.edges[0] <= 2 * DAY
    hours = [f"{start % DAY // HOUR:02d}" for start in starts]
    return HeatMap(
        "Occupancy by section and time",
        tuple(line.sections[index].name for index in used),
        tuple(hours if is_hourly and len(starts) > 12 else map(show_clock, starts)),
        tuple(tuple(occupancy[index]) for index in used),
        percent("Occupancy"),
        line.threshold,
        tuple(tuple(WindowKey(index, w) if n else None for w, n in enumerate(trains[index])) for index in used),
        column_title="Start of the window",
    )


def _table(line: LineCapacity, used: list[int]) -> Table:
    occupancy, peaks, peak_window = line.occupancy, line.peaks, line.occupancy.argmax(axis=1).tolist()
    order = sorted(used, key=lambda section: -peaks[section])
    return tabulate(
        "Sections, the fullest first",
        order,
        (text("Section"), lambda section: line.sections[section].name),
        (percent("Peak occupancy"), peaks.item),
        (Measure("Peak from", "clock"), lambda section: line.edges.item(peak_window[section])),
        (count("Trains in the peak"), lambda section: line.trains.item(section, peak_window[section])),
        (duration("Occupied in the peak"), lambda section: line.occupied.item(section, peak_window[section])),
        (percent("Mean occupancy"), lambda section: float(occupancy[section].mean())),
        (count("Windows over threshold"), lambda section: int((occupancy[section] > line.threshold).sum())),
        (count("Trains"), lambda section: int(line.trains[section].sum())),
        keys=(WindowKey(section, peak_window[section]) for section in order),
        emphasised=((row, 1) for row, section in enumerate(order) if peaks[section] > line.threshold),
        caption="A dash in a name marks a track used both ways; an arrow, one track of a double line.",
    )

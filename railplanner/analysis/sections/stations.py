"""Station capacity."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Literal

from railplanner.analysis.analyses import Analyses
from railplanner.analysis.report_items import (
    BarPlot,
    Bars,
    Block,
    Cell,
    Guide,
    KeyFigure,
    KeyFigures,
    Measure,
    Section,
    Table,
    Text,
    tabulate,
)
from railplanner.analysis.sections.common import BARS_SHOWN, NO_TRAINS, count, duration, percent, remarks, text
from railplanner.analysis.station_capacity import StationCapacity, StationElement, StationVisit
from railplanner.model.clock import show_duration

TITLE = "Station capacity"
FULL = Guide(1.0, "Full")
Period = Literal["day", "peak"]


@dataclass(frozen=True)
class StationKey:
    location: str


def part_name(part: StationElement | None) -> str | None:
    return None if part is None else "Platform tracks" if part.group is None else f"Throat: {part.group}"


def over_capacity(stations: Sequence[StationCapacity]) -> int | None:
    """Among those whose component times have been entered; None if there are none."""
    entered = [station for station in stations if station.parts and not station.is_illustrative]
    return sum(station.utilisation > 1 for station in entered) if entered else None


def caveat(stations: Sequence[StationCapacity]) -> tuple[Text, ...]:
    names = {station.location.label for station in stations if station.is_illustrative}
    remark = (
        f"Illustrative, not a finding: {min(names) if len(names) == 1 else f'{len(names)} locations'} still "
        f"{'has' if len(names) == 1 else 'have'} the default component times, which are those of a large high-speed "
        "station. They overstate the load on most others, often beyond 100%. Enter your own under Component times."
    )
    return (Text(remark),) if names else ()


def qualified(title: str, stations: Sequence[StationCapacity]) -> str:
    """A figure or a plot may be shown without the text around it."""
    return f"{title} (illustrative)" if any(station.is_illustrative for station in stations) else title


def stations_section(analyses: Analyses) -> Section:
    stations = [station for station in analyses.stations if station.parts]
    if not analyses.stations:
        return Section(TITLE, (NO_TRAINS,))
    if not stations:
        return Section(TITLE, (Text("No location has tracks or turnout groups. Add them to see its capacity."),))
    worst, shown = stations[0], stations[:BARS_SHOWN]
    entered = sum(not station.is_illustrative for station in stations)
    among = f"of {entered} with times entered" if entered else "needs your component times"
    figures = (
        KeyFigure(qualified("Bottleneck", [worst]), worst.location.label, note=part_name(worst.bottleneck) or ""),
        KeyFigure(qualified("Utilisation", [worst]), worst.utilisation, percent(), _period(worst)),
        KeyFigure("Over capacity", over_capacity(stations), note=among),
    )
    plots = _fullest_plot("over the day", shown, "day"), _fullest_plot("in the peak", shown, "peak")
    return Section(TITLE, (*caveat(stations), *remarks(analyses), KeyFigures(figures), *plots, _overview(stations)))


def station_section(analyses: Analyses, location: str) -> Section:
    title = f"{TITLE}: {analyses.plan.location_name(location)}"
    station = next((station for station in analyses.stations if station.location.id == location), None)
    if station is None:
        return Section(title, (Text("No train calls or passes here on this day. Choose another station or day."),))
    tracks, trains = station.tracks, sum(station.counts)
    room = f"on {station.track_count} track{'s' * (station.track_count != 1)}" if tracks else "unlimited room"
    figures = (
        KeyFigure("Bottleneck", part_name(station.bottleneck), note=_period(station)),
        KeyFigure(qualified("Utilisation", [station]), station.utilisation if station.parts else None, percent()),
        KeyFigure("Trains a day", trains, count(), f"idle for {show_duration(station.idle_time)}"),
        KeyFigure("Track capacity", tracks.day.capacity if tracks else None, count(), f"trains a day, {room}"),
    )
    blocks: list[Block] = [*caveat([station]), *remarks(analyses), KeyFigures(figures)]
    if parts := sorted(station.parts, key=lambda part: -part.utilisation):
        plot = _parts_plot(qualified("Utilisation, the fullest first", [station]), parts[:BARS_SHOWN])
        blocks += [plot, _parts_table(parts)]
    return Section(title, (*blocks, _mix(station)))


def _period(station: StationCapacity) -> str:
    part = station.bottleneck
    return "" if part is None else "in the peak" if part.peak.utilisation > part.day.utilisation else "over the day"


def _load(period: Period, *parts: StationElement | None) -> float | None:
    """The utilisation of the fullest of those parts."""
    return max((getattr(part, period).utilisation for part in parts if part), default=None)


def _fullest_plot(when: str, stations: list[StationCapacity], period: Period) -> BarPlot:
    series = (
        Bars("Platform tracks", tuple(_load(period, station.tracks) for station in stations)),
        Bars("Fullest turnout group", tuple(_load(period, *station.groups) for station in stations), colour=4),
    )
    title, names = qualified(f"The fullest stations {when}", stations), tuple(s.location.label for s in stations)
    keys = tuple(StationKey(station.location.id) for station in stations)
    return BarPlot(title, names, percent("Utilisation"), series, horizontal=True, guides=(FULL,), keys=keys)


def _overview(stations: list[StationCapacity]) -> Table:
    return tabulate(
        "All stations",
        stations,
        (text("Station"), lambda station: station.location.label),
        (count("Tracks"), lambda station: station.track_count or None),
        (count("Trains a day"), lambda station: sum(station.counts)),
        (count("Capacity of tracks"), lambda station: station.tracks.day.capacity if station.tracks else None),
        (percent("Tracks over the day"), lambda station: _load("day", station.tracks)),
        (percent("Tracks in the peak"), lambda station: _load("peak", station.tracks)),
        (percent("Throat over the day"), lambda station: _load("day", *station.groups)),
        (percent("Throat in the peak"), lambda station: _load("peak", *station.groups)),
        (text("Bottleneck"), lambda station: part_name(station.bottleneck)),
        (text("Times"), lambda station: "Illustrative" if station.is_illustrative else "Entered"),
        keys=(StationKey(station.location.id) for station in stations),
    )


def _parts_plot(title: str, parts: list[StationElement]) -> BarPlot:
    series = (
        Bars("Over the day", tuple(part.day.utilisation for part in parts), colour=4),
        Bars("In the peak", tuple(part.peak.utilisation for part in parts), colour=0),
    )
    names = tuple(part_name(part) or "" for part in parts)
    return BarPlot(title, names, percent("Utilisation"), series, horizontal=True, guides=(FULL,))


def _parts_table(parts: list[StationElement]) -> Table:
    return tabulate(
        "Platform tracks and turnout groups",
        parts,
        (text("Part"), part_name),
        (count("Trains a day"), lambda part: part.day.trains),
        (percent("Utilisation over the day"), lambda part: part.day.utilisation),
        (count("Capacity for the day"), lambda part: part.day.capacity),
        (Measure("Peak from", "clock"), lambda part: part.peak_start // 60 * 60 if part.peak.trains else None),
        (Measure("Trains in the peak", decimals=1), lambda part: part.peak.trains),
        (percent("Utilisation in the peak"), lambda part: part.peak.utilisation),
        (Measure("Capacity in the peak", decimals=1), lambda part: part.peak.capacity),
    )


def _mix(station: StationCapacity) -> Table:
    trains = sum(station.counts)
    kinds = list(zip(StationVisit, station.counts, station.occupations, strict=True))
    rows: list[tuple[Cell, ...]] = [(visit.name.title(), n, n / trains if trains else None, t) for visit, n, t in kinds]
    if trains:
        rows.append(("All", trains, 1.0, sum(n * (time or 0) for _, n, time in kinds) / trains))
    columns = (text("Trains"), count("A day"), percent("Share"), duration("Mean occupation"))
    caption = (
        f"The component times add up to a reoccupation time of {show_duration(station.times.track_gap)}; "
        f"the timetable is checked against {show_duration(station.location.track_gap)}."
    )
    return Table("Traffic mix and track occupation", columns, tuple(rows), caption=caption)

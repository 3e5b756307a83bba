"""Station capacity."""

from collections.abc import Sequence
from dataclasses import dataclass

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
)
from railplanner.analysis.sections.common import BARS_SHOWN, NO_TRAINS, count, duration, percent, remarks, text
from railplanner.analysis.station_capacity import StationCapacity, StationElement, StationVisit
from railplanner.model.clock import show_duration

TITLE = "Station capacity"
FULL = Guide(1.0, "Full")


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
    figures = (
        KeyFigure(qualified("Bottleneck", [worst]), worst.location.label, note=part_name(worst.bottleneck) or ""),
        KeyFigure(qualified("Utilisation", [worst]), worst.utilisation, percent(), _period(worst)),
        KeyFigure(
            "Over capacity",
            over_capacity(stations),
            note=f"of {entered} with times entered" if entered else "needs your component times",
        ),
    )
    plots = [
        BarPlot(
            qualified(title, shown),
            tuple(station.location.label for station in shown),
            percent("Utilisation"),
            (
                Bars("Platform tracks", tuple(each[period] for each in map(_track_loads, shown))),
                Bars("Fullest turnout group", tuple(each[period] for each in map(_throat_loads, shown)), colour=4),
            ),
            horizontal=True,
            guides=(FULL,),
            keys=tuple(StationKey(station.location.id) for station in shown),
        )
        for period, title in enumerate(("The fullest stations over the day", "The fullest stations in the peak"))
    ]
    return Section(TITLE, (*caveat(stations), *remarks(analyses), KeyFigures(figures), *plots, _overview(stations)))


def station_section(analyses: Analyses, location: str) -> Section:
    title = f"{TITLE}: {analyses.plan.location_name(location)}"
    station = next((station for station in analyses.stations if station.location.id == location), None)
    if station is None:
        return Section(title, (Text("No train calls or passes here on this day. Choose another station or day."),))
    tracks, trains = station.tracks, sum(station.counts)
    room = (
        f"on {station.track_count} {'track' if station.track_count == 1 else 'tracks'}" if tracks else "unlimited room"
    )
    figures = (
        KeyFigure("Bottleneck", part_name(station.bottleneck), note=_period(station)),
        KeyFigure(qualified("Utilisation", [station]), station.utilisation if station.parts else None, percent()),
        KeyFigure("Trains a day", trains, count(), f"idle for {show_duration(station.idle_time)}"),
        KeyFigure("Track capacity", tracks.day.capacity if tracks else None, count(), f"trains a day, {room}"),
    )
    blocks: list[Block] = [*caveat([station]), *remarks(analyses), KeyFigures(figures)]
    if parts := sorted(station.parts, key=lambda part: -part.utilisation):
        blocks += [
            _parts_plot(qualified("Utilisation, the fullest first", [station]), parts[:BARS_SHOWN]),
            _parts_table(parts),
        ]
    return Section(title, (*blocks, _mix(station)))


def _period(station: StationCapacity) -> str:
    part = station.bottleneck
    return "" if part is None else "in the peak" if part.peak.utilisation > part.day.utilisation else "over the day"


def _track_loads(station: StationCapacity) -> tuple[float | None, float | None]:
    return (station.tracks.day.utilisation, station.tracks.peak.utilisation) if station.tracks else (None, None)


def _throat_loads(station: StationCapacity) -> tuple[float | None, float | None]:
    return (
        max((group.day.utilisation for group in station.groups), default=None),
        max((group.peak.utilisation for group in station.groups), default=None),
    )


def _overview(stations: list[StationCapacity]) -> Table:
    columns = (
        text("Station"),
        count("Tracks"),
        count("Trains a day"),
        count("Capacity of tracks"),
        percent("Tracks over the day"),
        percent("Tracks in the peak"),
        percent("Throat over the day"),
        percent("Throat in the peak"),
        text("Bottleneck"),
        text("Times"),
    )
    rows: tuple[tuple[Cell, ...], ...] = tuple(
        (
            station.location.label,
            station.track_count or None,
            sum(station.counts),
            station.tracks.day.capacity if station.tracks else None,
            *_track_loads(station),
            *_throat_loads(station),
            part_name(station.bottleneck),
            "Illustrative" if station.is_illustrative else "Entered",
        )
        for station in stations
    )
    return Table("All stations", columns, rows, tuple(StationKey(station.location.id) for station in stations))


def _parts_plot(title: str, parts: list[StationElement]) -> BarPlot:
    series = (
        Bars("Over the day", tuple(part.day.utilisation for part in parts), colour=4),
        Bars("In the peak", tuple(part.peak.utilisation for part in parts), colour=0),
    )
    names = tuple(part_name(part) or "" for part in parts)
    return BarPlot(title, names, percent("Utilisation"), series, horizontal=True, guides=(FULL,))


def _parts_table(parts: list[StationElement]) -> Table:
    columns = (
        text("Part"),
        count("Trains a day"),
        percent("Utilisation over the day"),
        count("Capacity for the day"),
        Measure("Peak from", "clock"),
        Measure("Trains in the peak", decimals=1),
        percent("Utilisation in the peak"),
        Measure("Capacity in the peak", decimals=1),
    )
    rows = tuple(
        (
            part_name(part),
            *(part.day.trains, part.day.utilisation, part.day.capacity),
            part.peak_start // 60 * 60 if part.peak.trains else None,
            *(part.peak.trains, part.peak.utilisation, part.peak.capacity),
        )
        for part in parts
    )
    return Table("Platform tracks and turnout groups", columns, rows)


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

"""From a source to a project, step by step."""

from collections.abc import Iterator, Sequence
from itertools import chain, pairwise

import numpy as np
from msgspec.structs import replace

from railplanner.editing.network.link_sides import neighbour_sides, with_consistent_sides
from railplanner.exchange.importing.inference.assembly import assemble
from railplanner.exchange.importing.inference.lengths import section_lengths
from railplanner.exchange.importing.inference.line_tracks import OPPOSITE_HEADWAY, LineTracks
from railplanner.exchange.importing.inference.passing_times import adjust_passing_times
from railplanner.exchange.importing.inference.running_times import UNOBSERVED_KMH, RunningTimes
from railplanner.exchange.importing.inference.services import EXTRA_DWELL, EXTRA_SUPPLEMENT, ServiceMaker, regrouped
from railplanner.exchange.importing.inference.source_cleanup import usable_trips
from railplanner.exchange.importing.inference.station_tracks import StationTracks
from railplanner.exchange.importing.inference.time_interpolation import complete_times
from railplanner.exchange.importing.inference.traffic import SourceTraffic
from railplanner.exchange.importing.inference.train_routes import route_trips
from railplanner.exchange.importing.source import ImportReport, ImportTask, Place, TimingPoint, Trip
from railplanner.model.clock import show_duration
from railplanner.model.infrastructure import Link, Location, TrainType
from railplanner.model.plan import Plan
from railplanner.model.project import Project
from railplanner.model.services import Call, Service
from railplanner.model.stop_criteria import until_stopped
from railplanner.model.timetable import TrainPath
from railplanner.rules.breach_messages import counted
from railplanner.rules.rulebook import Ints
from railplanner.rules.wished_paths import current_timetable


def derive_project(task: ImportTask) -> Project:
    """The base with the source's trains, and with the infrastructure that they need and it lacks."""
    source, base, assumptions, report = task.source, task.base, task.assumptions, task.report
    trips = usable_trips(source, report)
    network, stated = route_trips(trips, task)
    lengths = section_lengths(network, trips, report)
    requests = [trip for trip in trips if trip.request]
    timed = [trip for trip in trips if not trip.request]
    running = [*timed, *_kept_trips(base, trips)]
    for trip in until_stopped(running):
        complete_times(trip.points, lengths)
    traffic = SourceTraffic(running, network.sections, task)

    lines = LineTracks(traffic, network, stated, task)
    adjust_passing_times(traffic, lines.single_sections(published_only=True), task)
    lines.lay()
    by_section = lines.links(lengths)
    draft = _with_sides(task.places, list(chain(*by_section)), trips, base)
    _stop_to_reverse(trips, draft, report)
    traffic.read_times()
    link_of_row = np.cumsum([0, *map(len, by_section)])[traffic.section] + lines.choice
    links = lines.fitted_links(draft.links, link_of_row) if assumptions.fit_headways else list(draft.links)
    _report_headways(links, draft.links, task)

    stations = StationTracks(traffic, draft, task)
    stations.spread(report, fit_gaps=assumptions.fit_headways)
    new_types = [name for name in dict.fromkeys(trip.type for trip in trips) if name not in base.type_by_id]
    types = (*base.train_types, *(TrainType(id=name, name=source.type_names.get(name, name)) for name in new_types))
    locations = list(stations.new_locations())
    if not source.sections:
        # Such a source names its stations as trains happen to reach them, which is no order for a list.
        position = {at: index for index, at in enumerate(network.along_lines())}
        locations.sort(key=lambda location: position[location.id])
    timed_links = RunningTimes(timed, requests, [train_type.id for train_type in types]).added_to(links, base)
    plan = replace(base, train_types=types, locations=(*base.locations, *locations), links=timed_links)
    maker = ServiceMaker(plan, timed, assumptions.freedom)
    paths = _paths(traffic, stations, links, link_of_row)
    planned = [(maker.timed(trip), next(paths)) for trip in until_stopped(timed)]
    wishes = [maker.requested(trip, trip.request) for trip in requests if trip.request]
    _report_trains(timed, requests, bool(locations), task)
    return assemble(task, plan, regrouped(planned, [trip.group for trip in timed]), wishes)


def _kept_trips(base: Project, trips: Sequence[Trip]) -> Iterator[Trip]:
    """The open project's trains, but for those that are about to take imported times."""
    retimed = {(trip.name, tuple(point.at for point in trip.points)) for trip in trips if not trip.request}
    for path in current_timetable(base).paths:
        service = base.service_by_id.get(path.service)
        if service and service.route == path.locations and (base.train_name(path.train), path.locations) not in retimed:
            calls = path.locations, path.arrivals, path.departures, path.stops, path.tracks, path.links
            yield Trip(path.service, service.type, list(map(TimingPoint, *calls)), days=service.day_mask, is_kept=True)


def _with_sides(places: dict[str, Place], links: list[Link], trips: Sequence[Trip], base: Plan) -> Plan:
    """The bare network, with sides by which as few trains as possible reverse. The base's links keep theirs."""
    routes = {tuple((point.at, point.stop) for point in trip.points) for trip in trips}
    # A train that stops can reverse and one that passes cannot, so passes count for far more.
    triples = (triple for route in routes for triple in zip(route, route[1:], route[2:], strict=False))
    moves = {(came, here, goes, stops) for (came, _), (here, stops), (goes, _) in triples}
    sketches = tuple(
        Service(id="", type="", count=1 if stops else 1000, calls=tuple(Call(at=at) for at in move))
        for *move, stops in sorted(moves)
    )
    locations = tuple(Location(id=at) for at in places)
    sided = with_consistent_sides(Plan(locations=locations, links=tuple(links), services=base.services + sketches))
    return replace(sided, links=tuple(base.link_by_id.get(link.id, link) for link in sided.links))


def _stop_to_reverse(trips: Sequence[Trip], draft: Plan, report: ImportReport) -> None:
    sides, turned = neighbour_sides(draft), []
    for trip in trips:
        for (came, here), goes in zip(pairwise(trip.points), trip.points[2:], strict=False):
            if not here.stop and sides[here.at][came.at] == sides[here.at][goes.at]:
                here.stop = True
                turned.append(f"{trip.name} at {here.at}")
    report.assume("A stop where a train leaves by the side that it came in", turned)


def _paths(
    traffic: SourceTraffic, stations: StationTracks, links: Sequence[Link], link_of_row: Ints
) -> Iterator[list[TrainPath]]:
    """Those of each trip in turn."""
    arrivals, departures = traffic.arr.tolist(), traffic.dep.tolist()
    names = [tracks or [""] for tracks in stations.names]
    tracks = [names[place][choice] for place, choice in np.stack([traffic.place, stations.choice], 1).tolist()]
    link_ids = [*(link.id for link in links), ""]
    taken = [link_ids[index] for index in np.where(traffic.section < 0, -1, link_of_row).tolist()]
    end = 0
    for trip in traffic.trips:
        locations, stops = tuple(point.at for point in trip.points), tuple(point.stop for point in trip.points)
        first, end = end, end + trip.count * len(stops)
        trains = [slice(row, row + len(stops)) for row in range(first, end, len(stops))]
        yield [
            TrainPath(
                service=trip.name,
                number=number,
                locations=locations,
                arrivals=tuple(arrivals[rows]),
                departures=tuple(departures[rows]),
                stops=stops,
                tracks=tuple(tracks[rows]),
                links=tuple(taken[rows]),
            )
            for number, rows in enumerate(trains, 1)
        ]


def _report_headways(links: Sequence[Link], defaults: Sequence[Link], task: ImportTask) -> None:
    if len(links) > len(task.base.links):
        lowered = sum(link != default for link, default in zip(links, defaults, strict=True))
        task.report.assumed.append(
            f"A headway of {show_duration(task.assumptions.headway)}, and {show_duration(OPPOSITE_HEADWAY)} between "
            "opposing trains on single track"
            + (f"; less on {counted(lowered, 'link')}, where the source's trains run closer." if lowered else ".")
        )


def _report_trains(timed: Sequence[Trip], requests: Sequence[Trip], is_built: bool, task: ImportTask) -> None:
    freedom, report = show_duration(task.assumptions.freedom), task.report
    if untimed := sum(trip.count for trip in timed for point in trip.points if not point.times):
        report.assumed.append(
            f"Times at {counted(untimed, 'untimed or skipped point')} are interpolated by distance, "
            "and bent so that trains overtake at stations."
        )
    if timed and is_built:
        report.assumed.append("The least running time on each new link is the fastest seen there for that train type.")
        report.assumed.append("A station whose tracks the source does not give has as many as its trains need.")
    if timed:
        report.assumed.append(
            f"The imported times are wishes: a train may start and end up to {freedom} earlier or later, stop up to "
            f"{show_duration(EXTRA_DWELL)} longer and take up to {show_duration(EXTRA_SUPPLEMENT)} more on a leg."
        )
    if requests:
        report.assumed.append(
            f"A request takes the shortest way. Unless it says otherwise, it stops as long as others of its type, "
            f"or a minute, and may leave {freedom} earlier or later."
        )
    if requests and is_built:
        report.assumed.append(f"Where no timed train runs, running times are those of {UNOBSERVED_KMH} km/h.")

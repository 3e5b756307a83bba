"""Brings a breach or a train into view, on whichever corridor shows it."""

from railplanner.gui.chart.chart_view import ChartView
from railplanner.gui.chart.default_view import corridor_showing, with_margin
from railplanner.model.clock import MINUTE
from railplanner.model.timetable import TrainId
from railplanner.rules.breach import Breach, Rule

_AROUND_A_BREACH = 25 * MINUTE
_SECTION_HEIGHT = 45
"""In pixels: a section that is lower is zoomed into."""


def reveal(view: ChartView, target: Breach | TrainId) -> None:
    state, verdict = view.state, view.document.shown
    plan, trains = verdict.plan, target.trains if isinstance(target, Breach) else (target,)
    services = [plan.service_by_id[train.service] for train in trains if train.service in plan.service_by_id]
    if not services or state.corridor is None:
        return
    breach = target if isinstance(target, Breach) and target.calls else None
    places = services[0].route
    if breach:
        places = places[breach.calls[0] :][: 2 if breach.link else 1]
    if not all(map(state.options.shows, services)):
        state.clear_filters()
    state.choose_corridor(corridor_showing(plan, state.corridors, state.corridor, places))
    if breach:
        state.set_time_range(*with_margin(breach.start, breach.end, 0.5, _AROUND_A_BREACH))
        _zoom_distance(view, places)
        if breach.rule is Rule.TRACK and state.station:
            state.show_station(breach.location)
    else:
        wished = view.wishes.of(plan, services)
        path = verdict.timetable.by_train.get(trains[0]) or wished[min(trains[0].number, len(wished)) - 1]
        state.set_time_range(*with_margin(path.arrivals[0], path.departures[-1], 0.6, 15 * MINUTE))
        view.fit_distance()


def keep_in_view(view: ChartView, time: float) -> None:
    start, end = view.state.time_range
    if not start <= time <= end - (end - start) / 5:
        view.state.set_time_range(time - (end - start) / 3, time + (end - start) * 2 / 3)


def _zoom_distance(view: ChartView, places: tuple[str, ...]) -> None:
    view.fit_distance()
    axis = view.graph.axis if view.graph else None
    indices = [index for index, location in enumerate(axis.locations) if location in places] if axis else []
    if axis and indices:
        first, last = max(indices[0] - 2, 0), min(indices[-1] + 2, len(axis.locations) - 1)
        section = (axis.positions[last] - axis.positions[first]) / max(last - first, 1)
        span = section * view.plot_rect.height() / _SECTION_HEIGHT
        if span < 0.7:
            middle = (axis.positions[indices[0]] + axis.positions[indices[-1]]) / 2
            view.box.setYRange(middle - span / 2, middle + span / 2, padding=0)

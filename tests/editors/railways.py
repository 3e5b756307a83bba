"""Small railways for the editors' tests."""

from msgspec.structs import replace

from railplanner.editing.concept.new_services import add_services, new_service
from railplanner.editing.concept.routes import find_route
from railplanner.editing.network.lines import add_line, read_stations
from railplanner.model.clock import parse_clock
from railplanner.model.project import Project
from railplanner.model.timetable import TrainId
from railplanner.rules.judge import judge
from railplanner.rules.wished_paths import current_timetable


def branching():
    """A–B–C–D–E with one track at C, and a branch B–F–G. All is single track."""
    project = add_line(Project(cycle=86400), read_stations("A, 0, 3\nB, 10, 3\nC, 18, 1\nD, 30\nE, 36"))
    return add_line(project, read_stations("B, 0\nF, 7\nG, 15"))


def with_service(project, name, waypoints, departure="06:00", stops=None, **more):
    route = find_route(project, "Regional", list(waypoints))
    stops = route if stops is None else stops
    return add_services(project, [new_service(project, name, "Regional", route, stops, parse_clock(departure), **more)])


def planned(project):
    """With its wished paths as the stored timetable."""
    return replace(project, timetable=current_timetable(project))


def running():
    """Three hourly trains A–E, one express back and one train to the branch, with no conflict."""
    project = with_service(branching(), "Up", "AE", count=3, period=3600)
    project = with_service(project, "Down", "EA", "10:00", stops="B")
    return planned(with_service(project, "Branch", "AG", "12:00"))


def train(project, service, number=1):
    return current_timetable(project).by_train[TrainId(service, number)]


def moved_by_hand(project, service, number, seconds):
    return replace(project, timetable=project.timetable.with_paths([train(project, service, number).shifted(seconds)]))


def broken_rules(project):
    return {breach.rule.name for breach in judge(project, current_timetable(project)).breaches}

"""What an export shows: one timetable, its plan, and whether it is approved."""

from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property, partial
from typing import NamedTuple

from msgspec.structs import asdict, replace

from railplanner.editing.approval import approval_covering, approval_numbered
from railplanner.editing.feed_details import FeedDetails, with_details
from railplanner.editing.scenarios import active_view, scenario_title
from railplanner.model.approval import Approval
from railplanner.model.clock import DAY, show_clock, show_duration
from railplanner.model.errors import InputError
from railplanner.model.project import Project
from railplanner.model.publishing import Publishing
from railplanner.model.services import Service
from railplanner.model.size_limits import largest_service
from railplanner.model.stop_criteria import until_stopped
from railplanner.model.timetable import Timetable, TrainPath
from railplanner.rules.breach_messages import counted, name_list
from railplanner.rules.judge import Verdict, judge
from railplanner.rules.wished_paths import current_timetable

first_names = partial(name_list, most=8)
_MOST_FEED_CALLS = 2_000_000


class Train(NamedTuple):
    name: str
    service: Service
    path: TrainPath


@dataclass(frozen=True)
class Edition:
    project: Project
    timetable: Timetable
    approval: Approval | None = None
    scenario: str = ""

    @property
    def title(self) -> str:
        return " · ".join(filter(None, [self.project.name or "Timetable", self.scenario]))

    @property
    def publishing(self) -> Publishing:
        return self.project.publishing or Publishing()

    @cached_property
    def verdict(self) -> Verdict:
        return judge(self.project, self.timetable)

    @cached_property
    def trains(self) -> list[Train]:
        """Those whose paths follow their service's route."""
        services = self.project.service_by_id
        return [
            Train(service.train_name(path.number), service, path)
            for path in self.timetable.paths
            if (service := services.get(path.service)) and service.route == path.locations
        ]

    @property
    def has_short_cycle(self) -> bool:
        return (self.project.cycle or DAY) < DAY

    def require_at_most(self, limit: int, medium: str, remedy: str, copies: int = 1) -> None:
        """Raises InputError if the trains, each written so many times, make more calls."""
        if (calls := copies * sum(len(path.locations) for path in self.timetable.paths)) > limit:
            largest = largest_service(self.project, lambda service: copies * service.count * len(service.calls))
            raise InputError(
                f"The trains make {calls:,} calls, and {medium} takes at most {limit:,}. {largest} {remedy}"
            )

    def trains_of_the_day(self) -> Iterator[Train]:
        """For feeds, which know no cycle: with a short one, a copy of each train in each cycle of the stated hours."""
        cycle, hours = self.project.cycle or DAY, self.publishing.hours if self.has_short_cycle else None
        copies = (min(hours[1] - hours[0], DAY) // cycle or 1) if hours else 1
        self.require_at_most(_MOST_FEED_CALLS, "a feed", "Split the project, or shorten the hours of service.", copies)
        for train in until_stopped(self.trains):
            if not hours:
                yield train
                continue
            start = train.path.departures[0]
            for time in range(hours[0] + (start - hours[0]) % cycle, min(hours[1] + 1, hours[0] + DAY), cycle):
                yield Train(f"{train.name} {show_clock(time)}", train.service, train.path.shifted(time - start))

    @property
    def stamp(self) -> str:
        return "APPROVED" if self.approval else "DRAFT"

    @cached_property
    def stamp_lines(self) -> tuple[str, ...]:
        if approval := self.approval:
            waived = [f"{counted(len(approval.waivers), 'breach', 'breaches')} waived"] if approval.waivers else []
            given = f"No. {approval.number} by {approval.approved_by}, {approval.shown_time}"
            return given, f"hash {approval.short_hash}", *waived
        count = self.verdict.breach_count
        kind = "Wished paths, not approved" if self.project.timetable is None else "Not approved"
        return kind, counted(count, "breach", "breaches") if count else "no rule broken"

    @property
    def status(self) -> str:
        """The stamp on one line."""
        return " ".join(f"{self.stamp}: {'; '.join(self.stamp_lines)}".split())

    def off_route_notes(self) -> list[str]:
        """For formats that can only show `trains`."""
        shown = {train.path.train for train in self.trains}
        names = [self.project.train_name(path.train) for path in self.timetable.paths if path.train not in shown]
        return [f"Left out, as their paths do not follow a service's route: {first_names(names)}."] if names else []

    def cycle_notes(self) -> list[str]:
        """For formats that show `trains_of_the_day`."""
        if not self.has_short_cycle or self.publishing.hours:
            return []
        return [
            f"The timetable repeats every {show_duration(self.project.cycle or 0)}, but each train is written once. "
            "Give the hours of service to have it written for every cycle."
        ]


def edition_of(stored: Project, approval: int | None = None, details: FeedDetails | None = None) -> Edition:
    """The approval of that number, or else the current timetable of the active scenario."""
    project = active_view(stored)
    if approval is None:
        timetable = current_timetable(project)
        given, scenario = approval_covering(project, timetable), scenario_title(stored)
    else:
        given = approval_numbered(stored, approval)
        project, timetable, scenario = _approved_project(given, project), given.timetable, given.scenario
    return Edition(with_details(project, details) if details else project, timetable, given, scenario)


def _approved_project(approval: Approval, now: Project) -> Project:
    """Corridors, coordinates and the agency are no part of what was approved, so today's are used."""
    known = approval.plan.location_by_id
    corridors = tuple(corridor for corridor in now.corridors if all(at in known for at in corridor.locations))
    project = Project(**asdict(approval.plan), timetable=approval.timetable, corridors=corridors)
    coordinates = {location.id: location.coordinates for location in now.locations if location.coordinates}
    return replace(with_details(project, FeedDetails(Publishing(), coordinates)), publishing=now.publishing)

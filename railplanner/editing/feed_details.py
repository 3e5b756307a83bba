"""The planner's answers to what a public feed needs."""

from collections.abc import Mapping
from dataclasses import dataclass, field

from msgspec.structs import replace

from railplanner.editing.records import changed, mapped
from railplanner.model.infrastructure import Location
from railplanner.model.project import Project
from railplanner.model.publishing import Publishing

Coordinates = tuple[float, float]
"""Latitude and longitude in degrees, WGS 84."""


@dataclass(frozen=True)
class FeedDetails:
    publishing: Publishing
    coordinates: Mapping[str, Coordinates] = field(default_factory=dict)
    """By location id. Locations that are not named keep theirs."""


def with_details(project: Project, details: FeedDetails) -> Project:
    def located(location: Location) -> Location:
        place = details.coordinates.get(location.id)
        return changed(location, latitude=place[0], longitude=place[1]) if place else location

    return replace(project, publishing=details.publishing, locations=mapped(project.locations, located))

"""The planner's answers to what a public feed needs."""

from collections.abc import Mapping
from dataclasses import dataclass, field

from msgspec.structs import replace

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
    locations = tuple(
        replace(location, latitude=place[0], longitude=place[1])
        if (place := details.coordinates.get(location.id)) and place != (location.latitude, location.longitude)
        else location
        for location in project.locations
    )
    changed = replace(project, publishing=details.publishing)
    return changed if locations == project.locations else replace(changed, locations=locations)

"""Edits to the inputs of the analyses."""

from collections.abc import Iterable

from msgspec.structs import replace

from railplanner.model.capacity import CapacityData, StationInputs, TypeInputs
from railplanner.model.project import Project
from railplanner.model.schema import from_data, to_data


def with_inputs(project: Project, inputs: CapacityData) -> Project:
    """Raises InputError for a value out of range, which would keep the saved file from opening."""
    from_data(to_data(inputs), CapacityData, "Analysis inputs")
    return replace(project, capacity=None if inputs == CapacityData() else inputs)


def with_station(inputs: CapacityData, station: StationInputs) -> CapacityData:
    others = tuple(other for other in inputs.stations if other.location != station.location)
    return replace(
        inputs, stations=others if station == StationInputs(location=station.location) else (*others, station)
    )


def with_type(inputs: CapacityData, own: TypeInputs) -> CapacityData:
    others = tuple(other for other in inputs.types if other.type != own.type)
    return replace(inputs, types=others if own == TypeInputs(type=own.type) else (*others, own))


def take_over_track_gaps(project: Project, locations: Iterable[str]) -> Project:
    """Give each of those locations the track gap that its component times add up to."""
    inputs, chosen = project.capacity or CapacityData(), set(locations)
    return replace(
        project,
        locations=tuple(
            replace(location, track_gap=inputs.times_at(location.id).track_gap) if location.id in chosen else location
            for location in project.locations
        ),
    )

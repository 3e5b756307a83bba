"""Edits to the inputs of the analyses."""

from collections.abc import Iterable

from msgspec.structs import replace

from railplanner.editing.records import changed, mapped
from railplanner.model.capacity import CapacityData, StationInputs, TypeInputs
from railplanner.model.project import Project
from railplanner.model.schema import from_data, to_data


def with_inputs(project: Project, inputs: CapacityData) -> Project:
    """Raises InputError for a value out of range, which would keep the saved file from opening."""
    from_data(to_data(inputs), CapacityData, "Analysis inputs")
    return replace(project, capacity=None if inputs == CapacityData() else inputs)


def with_station(inputs: CapacityData, station: StationInputs) -> CapacityData:
    others = tuple(other for other in inputs.stations if other.location != station.location)
    is_as_usual = station == StationInputs(location=station.location)
    return replace(inputs, stations=others if is_as_usual else (*others, station))


def with_type(inputs: CapacityData, own: TypeInputs) -> CapacityData:
    others = tuple(other for other in inputs.types if other.type != own.type)
    return replace(inputs, types=others if own == TypeInputs(type=own.type) else (*others, own))


def take_over_track_gaps(project: Project, locations: Iterable[str]) -> Project:
    """Give each of those locations the reoccupation time that its component times add up to."""
    inputs = project.capacity or CapacityData()
    gaps = {at: inputs.times_at(at).track_gap for at in locations}
    places = mapped(project.locations, lambda place: changed(place, track_gap=gaps.get(place.id, place.track_gap)))
    return replace(project, locations=places)

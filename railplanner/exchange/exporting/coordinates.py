"""Reads the locations' coordinates from a table, such as the stops.txt of a feed."""

from pathlib import Path

from railplanner.editing.feed_details import Coordinates
from railplanner.exchange.files import read_bytes
from railplanner.exchange.text_tables import Vocabulary, parse_csv
from railplanner.model.errors import InputError
from railplanner.model.plan import Plan

_VOCABULARY: Vocabulary = {
    "id": ("location", "stopid", "code"),
    "name": ("station", "stopname"),
    "latitude": ("lat", "stoplat"),
    "longitude": ("lon", "lng", "long", "stoplon"),
}


def read_coordinates(path: Path, plan: Plan) -> dict[str, Coordinates]:
    """By location id. A row names its location by id or by name; rows of other places are passed over."""
    table = parse_csv(read_bytes(path), str(path))
    records = table.find_header(_VOCABULARY, lambda found: {"latitude", "longitude"} < set(found))
    if records is None:
        raise InputError(f"{path} has no header of coordinates; its first row must be location,latitude,longitude.")
    by_name = {location.label.casefold(): location.id for location in plan.locations}
    found: dict[str, Coordinates] = {}
    for row in records:
        names = [row.text("id"), row.text("name")]
        exact = (name for name in names if name in plan.location_by_id)
        at = next(exact, None) or by_name.get(names[1].casefold()) or by_name.get(names[0].casefold())
        if at and (coordinates := row.coordinates()):
            found.setdefault(at, coordinates)
    if not found:
        raise InputError(f"{path} gives coordinates for none of the project's locations; check their ids or names.")
    return found

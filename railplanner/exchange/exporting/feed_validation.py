"""What a feed needs and a project may lack."""

import re
from collections.abc import Collection, Iterator
from datetime import date
from functools import cache
from typing import NamedTuple
from zoneinfo import available_timezones

from railplanner.exchange.exporting.edition import Edition, first_names
from railplanner.model.errors import InputError
from railplanner.model.infrastructure import Location
from railplanner.model.publishing import Publishing

_URL = re.compile(
    r"https?://([a-z0-9]([a-z0-9-]*[a-z0-9])?\.)+[a-z][a-z0-9-]+(:[0-9]{1,4})?([/?#][!#-;=?-Z_a-z~]*)?", re.I
)
_LANGUAGE = re.compile(r"[a-z]{2,3}(-[a-z]{4})?(-([a-z]{2}|[0-9]{3}))?", re.I | re.A)
_IN_RAILML = ("timezone", "start_date", "end_date", "hours")
_EARLIEST, _LATEST = date(1900, 1, 1), date(2199, 12, 31)


class FeedFault(NamedTuple):
    field: str
    """Of Publishing, or "coordinates"."""
    sentence: str


class FeedDetailsError(InputError):
    def __init__(self, faults: list[FeedFault]) -> None:
        super().__init__("\n".join(["GTFS needs what the project lacks:", *(fault.sentence for fault in faults)]))
        self.faults = faults


@cache
def time_zones() -> list[str]:
    return sorted(name for name in available_timezones() if "/" in name or name == "UTC")


def published_stops(edition: Edition, hidden: Collection[str]) -> list[Location]:
    """The locations where a train stops whose type is not hidden."""
    paths = (path for _, service, path in edition.trains if service.type not in hidden and sum(path.stops) > 1)
    used = {at for path in paths for at, stops in zip(path.locations, path.stops, strict=True) if stops}
    return [location for location in edition.project.locations if location.id in used]


def gtfs_faults(publishing: Publishing, stops: list[Location]) -> list[FeedFault]:
    faults = list(_publishing_faults(publishing))
    if blank := [stop.label for stop in stops if not stop.coordinates]:
        faults.append(FeedFault("coordinates", f"Latitude and longitude are missing for {first_names(blank)}."))
    if odd := [stop.label for stop in stops if stop.coordinates and _is_implausible(*stop.coordinates)]:
        faults.append(FeedFault("coordinates", f"The coordinates of {first_names(odd)} lie at a pole or at 0° 0°."))
    return faults


def railml_faults(publishing: Publishing) -> list[FeedFault]:
    """For railML, which may do without these but must not carry nonsense."""
    faults = _publishing_faults(publishing)
    return [fault for fault in faults if fault.field in _IN_RAILML and getattr(publishing, fault.field)]


def _is_implausible(latitude: float, longitude: float) -> bool:
    return abs(latitude) >= 89 or max(abs(latitude), abs(longitude)) <= 1


def _publishing_faults(publishing: Publishing) -> Iterator[FeedFault]:
    if not publishing.agency_name.strip():
        yield FeedFault("agency_name", "The agency's name is missing.")
    if not (publishing.agency_url.isascii() and _URL.fullmatch(publishing.agency_url)):
        yield _wrong("agency_url", "The agency's web address", publishing.agency_url, "https://example.org")
    if publishing.timezone not in time_zones():
        yield _wrong("timezone", "The time zone", publishing.timezone, "Europe/Oslo")
    if publishing.language and not _LANGUAGE.fullmatch(publishing.language):
        yield _wrong("language", "The language", publishing.language, "en, nb or zh-Hans")
    start, end = publishing.start_date, publishing.end_date
    for field, word, day in (("start_date", "first", start), ("end_date", "last", end)):
        if day is None or not _EARLIEST <= day <= _LATEST:
            yield _wrong(field, f"The {word} day of service", str(day or ""), "2027-01-31")
    if start and end and end < start:
        yield FeedFault("end_date", "The last day of service comes before the first.")
    if publishing.hours and publishing.hours[1] < publishing.hours[0]:
        yield FeedFault("hours", "The hours of service end before they start; write 25:00 for one in the night.")


def _wrong(field: str, what: str, given: str, example: str) -> FeedFault:
    cause = f"“{given}” is not valid; write it like {example}" if given else "is missing"
    return FeedFault(field, f"{what} {cause}.")

"""What public feeds need beyond the timetable."""

from datetime import date

from railplanner.model.record import Id, OfType, Record, Window


class Publishing(Record, frozen=True, kw_only=True):
    """Whatever is not known stays empty, and is asked for when an export needs it."""

    agency_name: str = ""
    agency_url: str = ""
    timezone: str = ""
    """An IANA name such as Europe/Oslo."""
    language: str = ""
    """A BCP 47 tag such as nb or zh-Hans."""
    start_date: date | None = None
    end_date: date | None = None
    """The first and the last service day."""
    hours: Window | None = None
    """Where the cycle is shorter than a day: each train runs again in every cycle in which it starts in these hours."""
    unpublished_types: OfType[tuple[Id, ...]] = ()
    """Train types that carry no passengers and stay out of GTFS."""

"""Fields and their stored values, as planners read them."""

from collections.abc import Callable
from typing import Any

from railplanner.model.clock import parse_clock, show_clock, show_duration
from railplanner.model.record import MAX_SECONDS

Show = Callable[[Any], str]


def _clock(value: str) -> str:
    return show_clock(parse_clock(value))


def _duration(value: Any) -> str:
    if isinstance(value, dict):
        return ", ".join(f"{name} {_duration(seconds)}" for name, seconds in value.items())
    if isinstance(value, list):
        return " / ".join(map(_duration, value))
    return "no limit" if value == MAX_SECONDS else show_duration(value)


def _span(show: Show) -> Show:
    return lambda ends: show(ends[0]) if ends[0] == ends[1] else f"{show(ends[0])}–{show(ends[1])}"


def _rows(noun: str, key: str | None = None) -> Show:
    def show(rows: list[Any]) -> str:
        if key and len(rows) <= 8:
            return ", ".join(str(row[key] if isinstance(row, dict) else row) for row in rows)
        return f"{len(rows)} {noun}{'s' * (len(rows) != 1)}"

    return show


def _words(value: Any) -> str:
    if isinstance(value, bool):
        return "yes" if value else "no"
    if isinstance(value, list):
        return ", ".join(map(_words, value))
    if isinstance(value, dict):
        return ", ".join(f"{field_title(field)} {show_value(field, part)}" for field, part in value.items())
    return f"{value:g}" if isinstance(value, float) else str(value)


# For each field: its title, how to show it, and what its absence means.
_FIELDS: dict[str, tuple[str, Show, str]] = {
    "reverse_time": ("reversal time", _duration, "0:00"),
    "max_overtaken": ("most overtakings at a stop", _words, "no limit"),
    "speed_kmh": ("top speed (km/h)", _words, "none"),
    "x": ("schematic x", _words, "0"),
    "y": ("schematic y", _words, "0"),
    "track_gap": ("reoccupation time", _duration, "1:00"),
    "tracks": ("tracks", _rows("track", "id"), "any"),
    "extra_run": ("extra running time", _duration, "0:00"),
    "km": ("length (km)", _words, "0"),
    "one_way": ("one-way", _words, "no"),
    "sides": ("sides", _words, "b, a"),
    "entry_headway": ("entry headway", _duration, "none"),
    "exit_headway": ("exit headway", _duration, "none"),
    "opposite_headway": ("opposing headway", _duration, "0:00"),
    "stretch": ("headway stretch", _words, "0"),
    "runs": ("running times", _rows("row"), "none"),
    "headways": ("headway exceptions", _rows("exception"), "none"),
    "times": ("running times", _duration, "none"),
    "energy": ("energy (kWh)", _words, "none"),
    "start": ("start", _clock, "none"),
    "end": ("end", _clock, "none"),
    "status": ("status", _words, "movable"),
    "count": ("trains", _words, "1"),
    "period": ("period", _duration, "none"),
    "priority": ("priority", _words, "1"),
    "step": ("departure step", _duration, "0:01"),
    "days": ("days", _words, "every day"),
    "calls": ("route", _rows("call", "at"), "none"),
    "amount": ("fee", _words, "none"),
    "k": ("sensitivity", _words, "none"),
    "margin": ("margin", _duration, "none"),
    "measure": ("penalty measure", _words, "departure"),
    "mode": ("stopping", _words, "stop"),
    "arr": ("arrival window", _span(_clock), "none"),
    "dep": ("departure window", _span(_clock), "none"),
    "wish_arr": ("wished arrival", _clock, "none"),
    "wish_dep": ("wished departure", _clock, "none"),
    "dwell": ("dwell", _span(_duration), "open"),
    "pass_time": ("passing time", _span(_duration), "0:00"),
    "tolerance": ("tolerance", _duration, "0:00"),
    "link": ("link", _words, "any"),
    "run": ("running time", _span(_duration), "open"),
    "max_reserve": ("most supplement", _duration, "no limit"),
    "min": ("least gap", _duration, "none"),
    "max": ("greatest gap", _duration, "none"),
    "offset": ("train offset", _words, "0"),
    "same_stock": ("same stock", _words, "no"),
}


def field_title(field: str) -> str:
    return _FIELDS[field][0] if field in _FIELDS else field.replace("_", " ")


def show_value(field: str, value: Any) -> str:
    _, show, absent = _FIELDS.get(field, ("", _words, "none"))
    try:
        return absent if value is None else show(value)
    except (TypeError, ValueError, LookupError, AttributeError):
        # A file may hold anything in a change; resolving reports it.
        return "(unreadable)"

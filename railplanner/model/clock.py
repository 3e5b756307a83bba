"""Clock times and durations as text: the strict form for files and the short forms for planners."""

import re
from functools import lru_cache

from railplanner.model.errors import InputError

MINUTE = 60
HOUR = 3600
DAY = 86400

_CLOCK = re.compile(r"(-?)([0-9]{1,5}):([0-5][0-9])(?::([0-5][0-9]))?")


@lru_cache(maxsize=1 << 17)
def parse_clock(text: str) -> int:
    """Read HH:MM or HH:MM:SS, which may be negative or past 24:00."""
    match = _CLOCK.fullmatch(text.strip())
    if not match:
        raise InputError(f"“{text[:40]}” is not a clock time; write HH:MM or HH:MM:SS, such as 07:35 or 25:10:00")
    sign, hours, minutes, seconds = match.groups()
    total = int(hours) * HOUR + int(minutes) * MINUTE + int(seconds or 0)
    return -total if sign else total


@lru_cache(maxsize=1 << 17)
def write_clock(time: int) -> str:
    """The form for files: never wrapped, always with seconds."""
    minutes, seconds = divmod(abs(time), MINUTE)
    return f"{'-' if time < 0 else ''}{minutes // 60:02d}:{minutes % 60:02d}:{seconds:02d}"


def show_clock(time: int) -> str:
    """The form for planners: 07:35, 07:35:30 or 00:10 +1."""
    day, rest = divmod(time, DAY)
    text = write_clock(rest)
    return (text if rest % MINUTE else text[:5]) + (f" {day:+d}" if day else "")


def show_duration(duration: float, *, signed: bool = False) -> str:
    """2:30 for two and a half minutes; 1:05:00 from an hour up."""
    whole = round(duration)
    minutes, seconds = divmod(abs(whole), MINUTE)
    text = f"{minutes // 60}:{minutes % 60:02d}:{seconds:02d}" if minutes >= 60 else f"{minutes}:{seconds:02d}"
    return ("-" if whole < 0 else "+" if signed and whole else "") + text


def show_minutes(duration: float, *, signed: bool = False) -> str:
    """2.5 min, which cannot be mistaken for hours."""
    number = f"{abs(duration) / MINUTE:,.2f}".rstrip("0").rstrip(".")
    return ("-" if duration < 0 else "+" if signed and duration else "") + f"{number} min"

"""Clock times and durations as planners type them, in the window or in a spreadsheet."""

import re
import unicodedata

from railplanner.model.clock import DAY, HOUR, MINUTE, parse_clock
from railplanner.model.errors import InputError
from railplanner.model.record import MAX_SECONDS

_BEFORE_MIDNIGHT = re.compile(r"-[0-9]{2}:[0-9]{2}(:[0-9]{2})?")
_CLOCK = re.compile(
    r"(?:(?P<parted>[0-9]{1,3}(?:[:.,h][0-9]{2}){1,2})|(?P<digits>[0-9]{1,6}))"
    r" ?(?P<half>[ap]m)? ?(?P<day>[+-][0-9]{1,3})?"
)
_COLONS = re.compile(r"(?:(\d{1,5}):)?(\d{1,6}):([0-5]\d)")
_THOUSANDS_MARK = re.compile(r"(?<=\d)(?:[ '’](?=\d{3}(?!\d))|,(?=\d{3}\.)|\.(?=\d{3},))")
_NUMBER = r"((?:\d{1,9}(?:\.\d{0,20})?|\.\d{1,20})(?:e[+-]?\d{1,2})?)"
_UNITS = re.compile(rf"(?:{_NUMBER} ?h)? ?(?:{_NUMBER} ?(?:min|m|$))? ?(?:{_NUMBER} ?s)?")


def read_clock(text: str, current: int | None = None, *, after: int | None = None) -> int:
    """Read 735, 7.35, 07:35:30 or 00:10 +1; +2 and -0:30 count from `current`.

    A time of day that lies over half a day before `after` is taken to be past the next midnight.
    """
    typed = _tidied(text)
    if _BEFORE_MIDNIGHT.fullmatch(typed):
        return parse_clock(typed)
    if typed.startswith(("+", "-")):
        if current is None:
            raise InputError(f"There is no time here yet for “{typed[:20]}” to count from. Type one such as 07:35.")
        return _bounded(current + read_duration(typed, signed=True))
    match = _CLOCK.fullmatch(typed)
    hours, minutes, seconds = _clock_parts(match) if match else (0, 60, 60)
    if not match or minutes > 59 or seconds > 59 or (match["half"] and not 1 <= hours <= 12):
        raise InputError(f"“{text.strip()[:40]}” is not a clock time. Type 735, 7.35 or 07:35:30, or +2 for a shift.")
    if match["half"]:
        hours = hours % 12 + (12 if match["half"] == "pm" else 0)
    time = hours * HOUR + minutes * MINUTE + seconds
    if match["day"]:
        return time + int(match["day"]) * DAY
    if after is not None and hours < 24:
        time += max(0, (after - time + DAY // 2 - 1) // DAY) * DAY
    return time


def read_duration(
    text: str, current: int | None = None, *, signed: bool = False, hours_below: int = 0, most: int = MAX_SECONDS
) -> int:
    """Read 2:30, 2.5 (minutes), 150s, 1h30 or 1:30:00. Unless `signed`, +1 and -1 count from `current`.

    Where so few minutes make no sense, 2:30 is hours and minutes if its first number is under `hours_below`.
    """
    typed = _tidied(text)
    sign = {"+": 1, "-": -1}.get(typed[:1])
    length = _length(typed[1:].strip() if sign else typed, hours_below)
    if length is None:
        raise InputError(f"“{text.strip()[:40]}” is not a duration. Type minutes such as 2 or 2:30, or 45s or 1h.")
    duration = (sign or 1) * length + (current or 0 if sign and not signed else 0)
    if duration < 0 and not signed:
        raise InputError("This duration cannot be negative. Type 0 or more.")
    if _bounded(duration) > most:
        raise InputError(f"“{text.strip()[:40]}” is too long. Type at most {most / HOUR:g}h; a bare number is minutes.")
    return duration


def _tidied(text: str) -> str:
    return " ".join(unicodedata.normalize("NFKC", text).lower().replace("−", "-").split())


def _clock_parts(match: re.Match[str]) -> tuple[int, int, int]:
    digits = match["digits"] or ""
    parts = re.findall("..", digits.zfill(len(digits) + len(digits) % 2)) or re.split("[:.,h]", match["parted"])
    hours, minutes, seconds = map(int, [*parts, "0", "0"][:3])
    return hours, minutes, seconds


def _length(typed: str, hours_below: int) -> int | None:
    colons = _COLONS.fullmatch(typed)
    if colons and not colons[1] and int(colons[2]) < hours_below:
        return int(colons[2]) * HOUR + int(colons[3]) * MINUTE
    match = colons or _UNITS.fullmatch(_THOUSANDS_MARK.sub("", typed).replace(",", "."))
    if not match or not any(match.groups()):
        return None
    return round(sum(float(part or 0) * unit for part, unit in zip(match.groups(), (HOUR, MINUTE, 1), strict=True)))


def _bounded(seconds: int) -> int:
    if abs(seconds) > MAX_SECONDS:
        raise InputError("That is over three years. Type a smaller time.")
    return seconds

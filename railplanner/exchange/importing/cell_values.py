"""Times, numbers, flags and weekdays in the spellings that spreadsheets hold."""

import re
import unicodedata
from collections.abc import Iterable
from datetime import date
from functools import cache, lru_cache, partial

from railplanner.model.clock import DAY, HOUR, MINUTE
from railplanner.model.errors import InputError
from railplanner.model.services import WEEK

EVERY_DAY = 0b1111111
MAX_HOURS = 24 * 60

_TIME = re.compile(
    r"(?:(?P<date>\d{4}-\d\d-\d\d)[ t])?(?P<minus>-)?"
    r"(?:(?P<h>\d{1,4}) ?[:.,h] ?(?P<m>[0-5]\d)(?:[:.](?P<s>[0-5]\d(?:[.,]\d{1,9})?))?|(?P<hm>\d{1,2}[0-5]\d))"
    r"(?P<half> ?1⁄2)? ?(?P<noon>[ap])?(?(noon)\.? ?m\.?|(?:uhr|h|z)?)(?: ?\(?(?P<days>[+-]\d{1,2}) ?d?\)?)?",
    re.ASCII,
)
_DECIMAL = re.compile(r"\d{1,2}([.,]\d+)?", re.ASCII)
_LONG_DECIMAL = re.compile(r"\d[.,]\d{4,}", re.ASCII)
_DATED = re.compile(r"(\d{4}-\d\d-\d\d)[ T]", re.ASCII)
_DOTTED_DATE = re.compile(r"\A(\d\d?)\.(\d\d?)\.(\d{4}),? ", re.ASCII)
_YEAR_FIRST = re.compile(r"\A(\d{4})/(\d\d?)/(\d\d?) ", re.ASCII)
_YES = {"yes", "y", "true", "t", "1", "x", "stop", "s", "ja", "j", "oui", "si", "sí", "wahr", "sann", "vrai", "是", "✓"}
_NO = {"no", "n", "false", "f", "0", "pass", "p", "nein", "nei", "nej", "non", "falsch", "usann", "faux", "否", "-"}
_DAY_WORDS = (
    "mo mon monday man",
    "tu tue tues tuesday di tir",
    "we wed wednesday mi ons",
    "th thu thur thurs thursday do tor",
    "fr fri friday fre",
    "sa sat saturday lør",
    "su sun sunday so søn",
)
_DAY_NUMBERS = {word: day for day, words in enumerate(_DAY_WORDS) for word in (*words.split(), str(day + 1))}
_DAY_SETS = {"daily": EVERY_DAY, "all": EVERY_DAY, "täglich": EVERY_DAY, "weekdays": 0b11111, "weekends": 0b1100000}


class TimeReader:
    """Reads the times of one table. The table as a whole settles whether 0.25 is 00:25 or a quarter of a day."""

    def __init__(self, cells: Iterable[str]) -> None:
        distinct = set(cells)
        self._in_days = any(_LONG_DECIMAL.fullmatch(cell) for cell in distinct)
        self._first_date = min((match[1] for cell in distinct if (match := _DATED.match(_iso_dated(cell)))), default="")
        self._read_once = cache(self._read)

    def __call__(self, text: str) -> int:
        return self._read_once(text)

    def _read(self, text: str) -> int:
        if self._in_days and _DECIMAL.fullmatch(text):
            return round(float(text.replace(",", ".")) * DAY)
        plain = unicodedata.normalize("NFKC", _iso_dated(text[:60]).replace("½", " ½")).replace("−", "-").lower()
        match = _TIME.fullmatch(" ".join(plain.split()))
        if match:
            hours, minutes = divmod(int(match["hm"]), 100) if match["hm"] else (int(match["h"]), int(match["m"]))
        if not match or hours > (12 if match["noon"] else MAX_HOURS):
            raise InputError(f"“{text[:40]}” is not a time; write one such as 07:35, 07:35:30 or 25:10")
        if match["noon"]:
            hours = hours % 12 + 12 * (match["noon"] == "p")
        seconds = round(float((match["s"] or "0").replace(",", "."))) + 30 * bool(match["half"])
        time = hours * HOUR + minutes * MINUTE + seconds
        days = int(match["days"] or 0) + (self._days_since_first(match["date"]) if match["date"] else 0)
        return (-time if match["minus"] else time) + days * DAY

    def _days_since_first(self, text: str) -> int:
        # A spreadsheet shows a bare time as one on its day zero, and 25:10 as one on the day after.
        first = "1899-12-31" if text.startswith("1900-01") else self._first_date or text
        try:
            days = (date.fromisoformat(text) - date.fromisoformat(first)).days
        except ValueError:
            raise InputError(f"“{text}” is not a date; write the time alone") from None
        if days > MAX_HOURS // 24:
            raise InputError(f"{text} is months after the table's first date, {first}; import one day at a time")
        return days


def _iso_dated(text: str) -> str:
    """With 2027-01-04 for 4.1.2027 or 2027/1/4. Which month 4/1/2027 is in would be a guess."""
    text = _DOTTED_DATE.sub(r"\3/\2/\1 ", text)
    return _YEAR_FIRST.sub(lambda match: f"{match[1]}-{match[2]:0>2}-{match[3]:0>2} ", text)


@lru_cache(maxsize=1 << 14)
def parse_number(text: str, least: float = -1e9, most: float = 1e9) -> float:
    """With a decimal point or comma. Where both occur, the last one is the decimal mark."""
    plain = re.sub(r"[\s'’]|km$", "", unicodedata.normalize("NFKC", text[:60]).replace("−", "-"))
    if "," in plain and "." in plain:
        plain = plain.replace("," if plain.rindex(",") < plain.rindex(".") else ".", "")
    if not re.fullmatch(r"[+-]?(\d+[.,]?\d*|[.,]\d+)([eE][+-]?\d+)?", plain):
        raise InputError(f"“{text[:40]}” is not a number; write one such as 12.5")
    number = float(plain.replace(",", "."))
    if not least <= number <= most:
        raise InputError(f"{text[:40]} is out of range; give from {least:,.0f} to {most:,.0f}")
    return number


parse_latitude = partial(parse_number, least=-90, most=90)
parse_longitude = partial(parse_number, least=-180, most=180)


def parse_count(text: str, least: int = 1, most: int = 10_000) -> int:
    number = parse_number(text, least, most)
    if number != int(number):
        raise InputError(f"{text[:40]} is not a whole number; round it")
    return int(number)


def parse_flag(text: str) -> bool:
    word = text.casefold().removesuffix(".0")
    if word not in _YES and word not in _NO:
        raise InputError(f"“{text[:40]}” is neither yes nor no; write one of them")
    return word in _YES


def parse_days(text: str) -> int:
    """A mask whose bit 0 is Monday, from “Mon–Fri”, “Sat Sun”, “1111100”, “12345” or “daily”."""
    plain = re.sub(r" ?[-–] ?| (?:to|bis|til) ", "-", text.casefold())
    if plain in _DAY_SETS:
        return _DAY_SETS[plain]
    if re.fullmatch("[01]{7}", plain) and "1" in plain:
        return int(plain[::-1], 2)
    mask = 0
    for part in list(plain) if plain.isdigit() else re.findall(r"[^\s,;+/.]+", plain) or [plain]:
        first, _, last = part.partition("-")
        if first not in _DAY_NUMBERS or (last or first) not in _DAY_NUMBERS:
            raise InputError(f"“{text[:40]}” names no weekdays; write {WEEK[0]}-{WEEK[4]}, Sat Sun or daily")
        start, end = _DAY_NUMBERS[first], _DAY_NUMBERS[last or first]
        for step in range((end - start) % 7 + 1):
            mask |= 1 << (start + step) % 7
    return mask

"""How each kind of value is shown, typed and sorted. Every edit, typed or pasted, arrives as text."""

import math
import re
from collections.abc import Callable, Hashable
from typing import Any, Generic, NamedTuple, TypeVar

import msgspec

from railplanner.gui.phrases import tr
from railplanner.model.clock import show_clock, show_duration, write_clock
from railplanner.model.errors import InputError
from railplanner.model.project import Project
from railplanner.model.record import MAX_SECONDS
from railplanner.model.typed_times import read_clock, read_duration

T = TypeVar("T")
_DASH = re.compile(r"\s*(?:–|—|\.\.+|\bto\b)\s*")
_AROUND = re.compile(r"±|\+/?-")


class Row(NamedTuple, Generic[T]):
    key: Hashable
    record: T
    owner: Any = None
    """The record that holds this one, such as a call's service."""
    position: int = 0
    """Within the owner, or else within the project."""


class Cell(msgspec.Struct, frozen=True, kw_only=True):
    """Plain text."""

    blank: str | None = None
    """What an empty cell means, shown faintly. None if it may not be empty."""
    nothing: Any = None
    """The value of an empty cell."""

    is_figure = False

    def show(self, project: Project, value: Any) -> str:
        return str(value)

    def copy(self, project: Project, value: Any) -> str:
        return self.show(project, value)

    def read(self, project: Project, row: Row[Any] | None, text: str, current: Any) -> Any:
        return " ".join(text.splitlines())

    def order(self, project: Project, value: Any) -> Any:
        if self.is_figure:
            return value
        # Numbers within names count as numbers, so that R2 comes before R10.
        return re.sub(r"[0-9]+", lambda digits: digits[0].zfill(12), self.show(project, value).casefold())


class CheckCell(Cell, frozen=True, kw_only=True):
    blank: str | None = ""
    nothing: Any = False

    def show(self, project: Project, value: Any) -> str:
        return tr("yes") if value else tr("no")

    def read(self, project: Project, row: Row[Any] | None, text: str, current: Any) -> bool:
        if text.lower() not in (*(ayes := (tr("yes"), "y", "true", "1", "x")), tr("no"), "n", "false", "0"):
            raise InputError(tr("“{0}” is neither yes nor no. Type one of the two.").format(text[:40]))
        return text.lower() in ayes


class Number(Cell, frozen=True, kw_only=True):
    least: float = 0
    most: float = 1e9
    whole: bool = False

    is_figure = True

    def show(self, project: Project, value: Any) -> str:
        return f"{value:.10g}"

    def read(self, project: Project, row: Row[Any] | None, text: str, current: Any) -> float:
        try:
            number = float("".join(text.split()).replace(",", "" if "." in text else ".").replace("−", "-"))
        except ValueError:
            number = math.nan
        if not math.isfinite(number) or (self.whole and not number.is_integer()):
            if self.whole:
                raise InputError(tr("“{0}” is not a whole number. Type one such as 3.").format(text[:40]))
            raise InputError(tr("“{0}” is not a number. Type one such as 12.5.").format(text[:40]))
        if number < self.least:
            raise InputError(tr("{0} is too small. Type {1:,.10g} or more.").format(text[:40], self.least))
        if number > self.most:
            raise InputError(tr("{0} is too large. Type {1:,.10g} or less.").format(text[:40], self.most))
        return int(number) if self.whole else number


class Duration(Cell, frozen=True, kw_only=True):
    least: int = 0

    is_figure = True

    def show(self, project: Project, value: Any) -> str:
        return show_duration(value)

    def copy(self, project: Project, value: Any) -> str:
        # A spreadsheet would take 2:30 for two and a half hours.
        return write_clock(value)

    def read(self, project: Project, row: Row[Any] | None, text: str, current: Any) -> int:
        duration = read_duration(text, current, signed=self.least < 0)
        if duration < self.least:
            raise InputError(tr("That is too short. Type {0} or more.").format(show_duration(self.least)))
        return duration


class ClockTime(Cell, frozen=True, kw_only=True):
    after: Callable[[Row[Any]], int | None] = lambda row: None
    """A time that this one follows, so that 0010 after 23:50 means the next day."""

    is_figure = True

    def show(self, project: Project, value: Any) -> str:
        return show_clock(value)

    def read(self, project: Project, row: Row[Any] | None, text: str, current: Any) -> int:
        return read_clock(text, current, after=self.after(row) if row else None)


class ClockWindow(ClockTime, frozen=True, kw_only=True):
    """From one time to another: 600-700, 6:30 ±10, one exact time, or +2 to move both ends."""

    def show(self, project: Project, value: Any) -> str:
        return " – ".join(map(show_clock, dict.fromkeys(value)))

    def read(self, project: Project, row: Row[Any] | None, text: str, current: Any) -> Any:
        after = self.after(row) if row else None
        if len(parts := _AROUND.split(text, maxsplit=1)) == 2:
            middle = read_clock(parts[0], after=after) if parts[0].strip() or not current else sum(current) // 2
            return middle - read_duration(parts[1]), middle + read_duration(parts[1])
        # A hyphen before one digit marks the day before, as in 23:50 -1.
        first, second = _ends(text, r"(?<=[0-9m])(?:-|\s+-\s+|\s+-?(?=[0-9]{2}|[0-9][:.]))")
        low = read_clock(first, current and current[0], after=after)
        return _ordered(low, read_clock(second, current and current[1], after=low))


class DurationRange(Cell, frozen=True, kw_only=True):
    """From one duration to another: 1-5, one exact duration, or 1- for no upper limit."""

    is_figure = True

    def show(self, project: Project, value: Any) -> str:
        if value[1] >= MAX_SECONDS:
            return f"{show_duration(value[0])} –"
        return " – ".join(map(show_duration, dict.fromkeys(value)))

    def copy(self, project: Project, value: Any) -> str:
        return write_clock(value[0]) if value[0] == value[1] else self.show(project, value)

    def read(self, project: Project, row: Row[Any] | None, text: str, current: Any) -> Any:
        first, second = _ends(text, r"(?<=[0-9a-z])\s*-\s*")
        if not second:
            return read_duration(first), MAX_SECONDS
        low, high = current or (None, None)
        keeps_open = high == MAX_SECONDS and second.startswith(("+", "-"))
        return _ordered(read_duration(first or "0", low), MAX_SECONDS if keeps_open else read_duration(second, high))


def _ends(text: str, hyphen: str) -> tuple[str, str]:
    parts = re.split(_DASH if _DASH.search(text) else hyphen, text, maxsplit=1)
    return parts[0], parts[-1]


def _ordered(low: int, high: int) -> tuple[int, int]:
    if low > high:
        raise InputError(tr("The range ends before it starts. Put the smaller value first."))
    return low, high

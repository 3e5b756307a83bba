"""On which dates each service of a feed runs."""

import re
from collections import Counter, defaultdict
from collections.abc import Collection, Mapping
from contextlib import suppress
from datetime import date
from typing import NamedTuple

from railplanner.exchange.importing.cell_values import parse_flag
from railplanner.exchange.importing.gtfs.feed import Feed
from railplanner.model.errors import InputError

_WEEKDAYS = ("monday", "tuesday", "wednesday", "thursday", "friday", "saturday", "sunday")
_WEDNESDAY, _SATURDAY = 2, 5
_WEEKS_TRIED = 4


class _Rule(NamedTuple):
    weekdays: int
    start: date
    end: date

    def holds_on(self, day: date) -> bool:
        return self.start <= day <= self.end and bool(self.weekdays >> day.weekday() & 1)


class FeedCalendar:
    def __init__(self, feed: Feed) -> None:
        self._rules: dict[str, set[_Rule]] = defaultdict(set)
        self._exceptions: dict[str, dict[date, bool]] = defaultdict(dict)
        for row in feed.rows("calendar", f"service_id {' '.join(_WEEKDAYS)} start_date end_date"):
            weekdays = sum(bool(row.value(day, parse_flag)) << number for number, day in enumerate(_WEEKDAYS))
            start, end = (row.needed(column, parse_date) for column in ("start_date", "end_date"))
            self._rules[row.required("service_id")].add(_Rule(weekdays, start, end))
        for row in feed.rows("calendar_dates", "service_id date exception_type"):
            if (kind := row.text("exception_type")) not in ("1", "2"):
                raise row.error("exception_type", "write 1 for an added date or 2 for a removed one")
            self._exceptions[row.required("service_id")][row.needed("date", parse_date)] = kind == "1"

    def runs_on(self, service: str, day: date) -> bool:
        exception = self._exceptions[service].get(day)
        return any(rule.holds_on(day) for rule in self._rules[service]) if exception is None else exception

    def weekdays(self, service: str, day: date) -> int:
        """That day's, and those of the service's weekly pattern; without a pattern, those of its dates."""
        weekdays = 1 << day.weekday()
        for rule in self._rules[service]:
            weekdays |= rule.weekdays
        if not any(rule.weekdays for rule in self._rules[service]):
            added = Counter(added.weekday() for added in self._added(service))
            # A holiday or two does not make a weekday part of the pattern.
            weekdays |= sum(1 << weekday for weekday, times in added.items() if 2 * times >= max(added.values()))
        return weekdays

    def span(self, services: Collection[str]) -> tuple[date, date] | None:
        days = [day for service in services for day in self._added(service)]
        days += [day for service in services for rule in self._rules[service] for day in (rule.start, rule.end)]
        return (min(days), max(days)) if days else None

    def busy_weekday(self, trains: Mapping[str, int]) -> date | None:
        """Of the days from Monday to Friday with most trains, the first Wednesday. `trains` are by service."""
        by_rule: Counter[_Rule] = Counter()
        totals: Counter[date] = Counter()
        for service, number in trains.items():
            by_rule.update(dict.fromkeys(self._rules[service], number))
            for day, runs in self._exceptions[service].items():
                totals[day] += number * (runs - any(rule.holds_on(day) for rule in self._rules[service]))
        # The count changes only where a rule starts or ends, so the weeks after each start are enough to try.
        starts = {rule.start.toordinal() for rule in by_rule}
        tried = {min(start + later, date.max.toordinal()) for start in starts for later in range(7 * _WEEKS_TRIED)}
        for day in {*totals, *map(date.fromordinal, tried)}:
            totals[day] += sum(number for rule, number in by_rule.items() if rule.holds_on(day))
        return max(
            sorted(day for day, number in totals.items() if number > 0),
            key=lambda day: (day.weekday() < _SATURDAY, totals[day], day.weekday() == _WEDNESDAY),
            default=None,
        )

    def _added(self, service: str) -> list[date]:
        return [day for day, runs in self._exceptions[service].items() if runs]


def parse_date(text: str) -> date:
    with suppress(ValueError):
        if re.fullmatch(r"\d{8}|\d{4}-\d\d-\d\d", text):
            return date.fromisoformat(text)
    raise InputError(f"“{text[:40]}” is not a date; write year, month and day, such as 20261213")

"""Operating periods."""

import re
from collections.abc import Iterator
from datetime import date, timedelta
from functools import reduce
from operator import or_

from lxml import etree

from railplanner.exchange.importing.cell_values import EVERY_DAY
from railplanner.exchange.importing.railml.document import Element, fault, number_of, text_of

_Span = tuple[date | None, date | None]


class OperatingPeriod:
    def __init__(self, element: Element, season: _Span) -> None:
        self._element, self._mask = element, text_of(element, "bitMask")
        self._rules, self._specials = element.findall("operatingDay"), element.findall("specialService")
        start, end = _dates(element)
        self.span = start or season[0], end or season[1]
        # A mask covers the timetable period, unless its length shows that it covers the period's own dates.
        self._mask_start = start if start and end and (end - start).days + 1 == len(self._mask) else season[0] or start
        is_never = bool(self._rules) or "1" not in (self._mask or "1")
        coded = reduce(or_, map(_code, self._rules), 0)
        self.weekdays = coded or sum({1 << day for day in self._listed_weekdays()}) or (0 if is_never else EVERY_DAY)

    @property
    def day_offset(self) -> int:
        return int(number_of(self._element, "dayOffset") or 0)

    def is_weekly(self, whole: _Span | None) -> bool:
        """Whether the weekdays say all that there is to say within the whole calendar's span."""
        if self._mask:
            return self._mask[7:] == self._mask[:-7]
        return self.span in ((None, None), whole) and not self._specials

    def runs_on(self, day: date) -> bool:
        if self._mask and (start := self._mask_start):
            return day >= start and self._mask[(day - start).days :][:1] == "1"
        for special in self._specials:
            single = _date(special, "singleDate")
            if day == single or (single is None and _covers(_dates(special), day)):
                return text_of(special, "type") != "exclude"
        holding = (_covers(_dates(rule), day) and _code(rule) >> day.weekday() & 1 for rule in self._rules)
        return _covers(self.span, day) and (not self._rules or any(holding))

    def _listed_weekdays(self) -> Iterator[int]:
        if start := self._mask_start:
            yield from ((start.weekday() + n) % 7 for n, bit in enumerate(self._mask) if bit == "1")
        for special in self._element.iterfind("specialService[@type='include']"):
            if first := _date(special, "singleDate") or _date(special, "startDate"):
                length = min((_date(special, "endDate") or first) - first, timedelta(6)).days
                yield from ((first.weekday() + n) % 7 for n in range(length + 1))


def read_calendar(root: Element) -> tuple[dict[str, OperatingPeriod], tuple[date, date] | None]:
    """The operating periods by id, and the first and last date of all."""
    seasons = {text_of(season, "id"): _dates(season) for season in root.iter("timetablePeriod")}
    usual = next(iter(seasons.values()), (None, None))
    periods = {
        text_of(period, "id"): OperatingPeriod(period, seasons.get(text_of(period, "timetablePeriodRef"), usual))
        for period in root.iter("operatingPeriod")
    }
    spans = [*seasons.values(), *(period.span for period in periods.values())]
    starts, ends = [start for start, _ in spans if start], [end for _, end in spans if end]
    return periods, (min(starts), max(ends)) if starts and ends else None


def _code(rule: Element) -> int:
    code = text_of(rule, "operatingCode")
    if not re.fullmatch("[01]{7}", code):
        raise fault(rule, "operatingCode", "is not seven digits 0 or 1, from Monday to Sunday")
    return int(code[::-1], 2)


def _date(element: Element, attribute: str) -> date | None:
    text = text_of(element, attribute)
    try:
        return date.fromisoformat(text[:10]) if text else None
    except ValueError:
        raise fault(element, attribute, "is not a date such as 2026-12-13") from None


def _dates(element: Element) -> _Span:
    return _date(element, "startDate"), _date(element, "endDate")


def _covers(span: _Span, day: date) -> bool:
    return (span[0] or day) <= day <= (span[1] or day)


DAILY = OperatingPeriod(etree.Element("operatingPeriod"), (None, None))

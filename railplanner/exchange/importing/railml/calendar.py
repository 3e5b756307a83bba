"""Operating periods."""

import re
from collections.abc import Iterator
from datetime import date, timedelta
from functools import reduce
from operator import or_

from railplanner.exchange.importing.cell_values import EVERY_DAY
from railplanner.exchange.importing.railml.document import Element, fault, number_of, text_of


class OperatingPeriods:
    def __init__(self, root: Element) -> None:
        self._seasons = {text_of(season, "id"): season for season in root.iter("timetablePeriod")}
        self._periods = {text_of(period, "id"): period for period in root.iter("operatingPeriod")}
        spans = [self._span(period) for period in (*self._seasons.values(), *self._periods.values())]
        starts, ends = ([span[end] for span in spans if span[end]] for end in (0, 1))
        self.range = (min(filter(None, starts)), max(filter(None, ends))) if starts and ends else None
        self.is_empty = not self._periods
        self._weekdays = {name: self._weekdays_of(period) for name, period in self._periods.items()}

    def weekdays(self, reference: str) -> int:
        return self._weekdays.get(reference, EVERY_DAY)

    def day_offset(self, reference: str) -> int:
        period = self._periods.get(reference)
        return 0 if period is None else int(number_of(period, "dayOffset") or 0)

    def is_weekly(self, reference: str) -> bool:
        """Whether the weekdays say all that there is to say."""
        if (period := self._periods.get(reference)) is None:
            return True
        if mask := text_of(period, "bitMask"):
            return mask[7:] == mask[:-7]
        has_own_dates = self._span(period) not in ((None, None), self.range)
        return not has_own_dates and period.find("specialService") is None

    def runs_on(self, reference: str, day: date) -> bool:
        if (period := self._periods.get(reference)) is None:
            return True
        if (mask := text_of(period, "bitMask")) and (start := self._mask_start(period)):
            return day >= start and mask[(day - start).days :][:1] == "1"
        for special in period.iterfind("specialService"):
            single = _date(special, "singleDate")
            if day == single or (single is None and _covers(_dates(special), day)):
                return text_of(special, "type") != "exclude"
        rules = period.findall("operatingDay")
        return _covers(self._span(period), day) and (
            not rules or any(_covers(_dates(rule), day) and _code(rule) >> day.weekday() & 1 for rule in rules)
        )

    def _season(self, period: Element) -> tuple[date | None, date | None]:
        season = self._seasons.get(text_of(period, "timetablePeriodRef"), next(iter(self._seasons.values()), None))
        return (None, None) if season is None else _dates(season)

    def _span(self, period: Element) -> tuple[date | None, date | None]:
        own, season = _dates(period), self._season(period)
        return own[0] or season[0], own[1] or season[1]

    def _mask_start(self, period: Element) -> date | None:
        """A mask covers the timetable period, unless its length shows that it covers the period's own dates."""
        start, end = _dates(period)
        if start and end and (end - start).days + 1 == len(text_of(period, "bitMask")):
            return start
        return self._season(period)[0] or start

    def _weekdays_of(self, period: Element) -> int:
        rules = period.findall("operatingDay")
        if weekdays := reduce(or_, map(_code, rules), 0):
            return weekdays
        listed = sum({1 << weekday for weekday in self._listed_weekdays(period)})
        is_never = "1" not in (text_of(period, "bitMask") or "1")
        return listed or (0 if rules or is_never else EVERY_DAY)

    def _listed_weekdays(self, period: Element) -> Iterator[int]:
        if start := self._mask_start(period):
            yield from ((start.weekday() + n) % 7 for n, bit in enumerate(text_of(period, "bitMask")) if bit == "1")
        for special in period.iterfind("specialService[@type='include']"):
            if first := _date(special, "singleDate") or _date(special, "startDate"):
                length = min((_date(special, "endDate") or first) - first, timedelta(6)).days
                yield from ((first.weekday() + n) % 7 for n in range(length + 1))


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


def _dates(element: Element) -> tuple[date | None, date | None]:
    return _date(element, "startDate"), _date(element, "endDate")


def _covers(span: tuple[date | None, date | None], day: date) -> bool:
    return (span[0] or day) <= day <= (span[1] or day)

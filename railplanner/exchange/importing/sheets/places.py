"""The stations that sheets name, and the sheet that lists them."""

from collections import defaultdict
from collections.abc import Sequence
from functools import partial
from itertools import pairwise
from typing import NamedTuple

from railplanner.exchange.importing.cell_values import parse_count, parse_number
from railplanner.exchange.importing.source import Place, Source, SourceSection
from railplanner.exchange.text_tables import Records, TextRow

_LINE_TRACKS = {"single": 1, "double": 2, "eingleisig": 1, "zweigleisig": 2, "enkeltspor": 1, "dobbeltspor": 2}


class _Listed(NamedTuple):
    at: str
    km: float | None
    line_tracks: int | None


class Places:
    """Finds a place by its id or its name in any case, and adds one that is new."""

    def __init__(self, source: Source) -> None:
        self._source = source
        self._spellings: dict[str, str] = {}
        self.listed: set[str] = set()

    def find(self, text: str, name: str = "") -> str:
        if text in self._source.places:
            return text
        return self._spellings.get(_spelling(text)) or self._add(Place(text, name))

    def read_stations(self, records: Records, *, is_a_line: bool) -> None:
        """Rows follow each other along a line if they have km or a line's name, or else if `is_a_line`."""
        lines: dict[str, list[_Listed]] = defaultdict(list)
        line = ""
        for row in records:
            at = row.text("id") or self._spellings.get(_spelling(row.required("name")), row.text("name"))
            if at not in self._source.places:
                self._add(Place(at, row.text("name")))
            _describe(self._source.places[at], row)
            self.listed.add(at)
            line = row.text("line") or line
            lines[line].append(_Listed(at, row.value("km", parse_number), row.value("line_tracks", _line_tracks)))
        for name, stations in lines.items():
            if name or is_a_line or any(station.km is not None for station in stations):
                self._join(stations)

    def _add(self, place: Place) -> str:
        self._source.places[place.id] = place
        for spelling in (place.id, place.label):
            self._spellings.setdefault(_spelling(spelling), place.id)
        return place.id

    def _join(self, stations: Sequence[_Listed]) -> None:
        heading, seen, breaks = 0.0, set(), []
        for here, there in pairwise(stations):
            seen.add(here.at)
            km = None if here.km is None or there.km is None else there.km - here.km
            # A branch starts where the km turn back, or where a junction is listed again.
            if (km or 0) * heading < 0 or here.at == there.at or (there.at in seen and there is not stations[-1]):
                heading = 0
                breaks.append(self._source.places[there.at].label)
                continue
            heading, a, b, length = km or heading, here.at, there.at, abs(km) if km else None
            tracks = here.line_tracks or 0
            for track in range(tracks):
                start, end = (b, a) if track % 2 else (a, b)
                name = f"{start}-{end}" + (f" {track // 2 + 1}" if track > 1 else "")
                self._source.sections.append(SourceSection(start, end, length, name, one_way=track < tracks // 2 * 2))
            if not tracks:
                self._source.sections.append(SourceSection(a, b, length))
        self._source.report.assume("A new line starts where the km turn back or a station comes again", breaks)


def _spelling(text: str) -> str:
    return " ".join(text.casefold().split())


def _describe(place: Place, row: TextRow) -> None:
    place.coordinates = row.coordinates() or place.coordinates
    if len(empty := [column for column in ("latitude", "longitude") if not row.text(column)]) == 1:
        raise row.error(empty[0], "it is empty; give both coordinates or none")
    if tracks := row.value("tracks", partial(parse_count, least=0, most=200)):
        place.tracks, place.has_no_more_tracks = tuple(str(number + 1) for number in range(tracks)), True
        place.allows_overtaking = tracks > 1


def _line_tracks(text: str) -> int:
    return _LINE_TRACKS.get(text.casefold().removesuffix(" track")) or parse_count(text, most=8)

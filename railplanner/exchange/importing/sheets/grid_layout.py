"""Finds the header and the side columns of a printed timetable."""

import re
from collections.abc import Collection, Sequence
from itertools import islice, pairwise
from statistics import median
from typing import NamedTuple

from railplanner.exchange.importing.sheets.headings import ATTRIBUTES, EVENTS, HEADS, KM, STATION, TRAIN_WORDS
from railplanner.exchange.text_tables import HEADER_SEARCH_ROWS, TextTable, header_key, require_few_cells

BLANK = re.compile(r"[-–—.…·<>‖= ]*")
CLOCKLIKE = re.compile(r"\d[:：.,h][0-5]\d|^\d{3,4}$|^\d[.,]\d{3}")
_CLOCK = re.compile(r"(\d\d?)[:.](\d\d)", re.ASCII)
_LABELS = HEADS.union(ATTRIBUTES)
_MOST_SIDE_COLUMNS = 5


class GridLayout(NamedTuple):
    table: TextTable
    header: int
    """The row that names the trains."""
    side: int
    """How many columns come before those of the trains."""
    station: int
    km: int | None
    event: int | None
    """The column that says arr or dep."""
    event_row: int | None
    """The row that says so, where each train has two columns."""


def find_layout(table: TextTable) -> GridLayout | None:
    """None if the table is no grid. One with a row for each train is turned round."""
    layout = _layout(table)
    if layout and _has_trains_in_rows(layout):
        return _layout(table.transposed(layout.header))
    return layout


def has_word(table: TextTable, row: int, words: Collection[str]) -> bool:
    return any(header_key(cell) in words for cell in [cell for cell in table.rows[row] if cell][:2])


def _header(table: TextTable) -> int | None:
    """A row labelled “Train” or “Station”, else the widest above the times."""
    top = list(islice((index for index, row in enumerate(table.rows) if any(row)), HEADER_SEARCH_ROWS))
    widths = {index: sum(map(bool, table.rows[index])) for index in top}
    timed = [index for index in top if any(":" in cell and CLOCKLIKE.search(cell) for cell in table.rows[index][1:])]
    above = [index for index in top if not timed or index < timed[0]]
    for words in (TRAIN_WORDS, HEADS):
        if named := [index for index in above if widths[index] > 1 and has_word(table, index, words)]:
            return named[0]
    # Times such as 0735 look like train numbers, so the header is then the first row that is nearly full.
    least = max((widths[index] for index in above), default=0) - (0 if timed else 2)
    return next((index for index in above if widths[index] >= least and any(table.rows[index][1:])), None)


def _layout(table: TextTable) -> GridLayout | None:
    if (header := _header(table)) is None:
        return None
    if any(header_key(cell) in EVENTS for cell in table.rows[header] if len(cell) > 2) or _lists_calls(table, header):
        return None
    event_row = next((row for row in range(header + 1, len(table.rows))[:4] if _names_events(table.rows[row])), None)
    rows = [row for row in range(header + 1, len(table.rows)) if row != event_row and not has_word(table, row, _LABELS)]
    first = min(next(column for column, cell in enumerate(row) if cell) for row in table.rows[header:] if any(row))
    side, station, km, event = 0, None, None, None
    for column in range(first, first + _MOST_SIDE_COLUMNS):
        if not (cells := [cell for row in rows if (cell := table.cell(row, column))]):
            continue
        titles = {header_key(table.cell(row, column)) for row in range(header, rows[0] + 1)}
        if km is None and not titles.isdisjoint(KM):
            km = column
        elif station is None:
            station = column
        elif all(header_key(cell) in EVENTS for cell in cells):
            event = column
        else:
            break
        side = column + 1
    filled = [cell for row in rows for cell in table.rows[row][side:] if not BLANK.fullmatch(cell)]
    times = sum(bool(CLOCKLIKE.search(cell)) for cell in filled)
    if station is None or times < 2 or 4 * times < len(filled):
        return None
    require_few_cells(table.name, len(rows) * max(map(len, table.rows)))
    return GridLayout(table, header, side, station, km, event, event_row)


def _lists_calls(table: TextTable, header: int) -> bool:
    """A column of trains beside one of stations means one row a call, whatever the times are headed."""
    trains, stations = (
        [column for column, cell in enumerate(table.rows[header]) if header_key(cell) in words]
        for words in (TRAIN_WORDS - {"no", "nr", "number"}, STATION)
    )
    below = next((row for row in range(header + 1, len(table.rows)) if any(table.rows[row])), header)
    return len(trains) == len(stations) == 1 and all(table.cell(below, column) for column in trains + stations)


def split_event(name: str) -> tuple[str, str]:
    """Splits “Voss arr.” or “101 (dep)”. A capital A or D is part of the name."""
    rest, _, word = name.rpartition(" ")
    key = word.strip("().")
    event = EVENTS.get(key if len(key) == 1 else key.casefold(), "")
    return rest.strip() if event else name, event


def _names_events(cells: Sequence[str]) -> bool:
    return {"arr", "dep"} <= {EVENTS.get(header_key(cell)) for cell in cells} and not any(map(CLOCKLIKE.search, cells))


def _has_trains_in_rows(layout: GridLayout) -> bool:
    """Trains have numbers, and stations seldom do. With no numbers, the heading and the gaps between times tell."""
    table, header = layout.table, layout.header
    across = [cell for cell in table.rows[header][layout.side :] if cell]
    down = [cell for row in range(header + 1, len(table.rows)) if (cell := table.cell(row, layout.station))]
    numbered_across, numbered_down = (sum(bool(re.search(r"\d", name)) for name in names) for names in (across, down))
    if len(across) < 2 or 2 * numbered_across >= len(across):
        return False
    is_headed_train = header_key(table.cell(header, layout.station)) in TRAIN_WORDS
    return numbered_down == len(down) or (is_headed_train and _is_quicker_across(layout))


def _is_quicker_across(layout: GridLayout) -> bool:
    """Whether times lie closer along the rows than down the columns, as a train's stops do."""
    rows = [
        {column: int(time[1]) * 60 + int(time[2]) for column, cell in enumerate(row) if (time := _CLOCK.match(cell))}
        for row in layout.table.rows[layout.header + 1 :]
    ]
    across = [abs(b - a) for row in rows for a, b in pairwise(row.values())]
    down = [abs(lower[column] - upper[column]) for upper, lower in pairwise(rows) for column in upper.keys() & lower]
    return bool(across) and (not down or 2 * median(across) < median(down))

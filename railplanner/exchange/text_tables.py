"""Tables of text as people save them: any delimiter, a title above the header, blank rows, headers in any case."""

import csv
import io
import re
import unicodedata
from collections import Counter
from collections.abc import Callable, Collection, Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from itertools import islice, zip_longest
from typing import NamedTuple, TypeVar

from railplanner.exchange.importing.cell_values import parse_latitude, parse_longitude
from railplanner.exchange.importing.text_encoding import decode
from railplanner.exchange.safe_cells import unguard_text
from railplanner.model.errors import InputError, naming_place
from railplanner.model.stop_criteria import until_stopped

T = TypeVar("T")
Vocabulary = Mapping[str, Collection[str]]
"""For each column, its other spellings as `header_key` gives them."""

MAX_CELLS = 10_000_000
HEADER_SEARCH_ROWS = 30
_DELIMITERS = ",;\t|"


class Selection(NamedTuple):
    """Rows with another value in that column are read as blank, which spares the memory for huge tables."""

    column: str
    values: Collection[str]


def header_key(text: str) -> str:
    """Letters and digits only, in lower case, without a unit in brackets."""
    plain = unicodedata.normalize("NFKC", text[:200]).casefold()
    return "".join(filter(str.isalnum, re.sub(r"[(\[][^()\[\]]*[)\]]", "", plain)))


def tidy(cell: str) -> str:
    if cell.isascii():
        return cell.strip()
    return unicodedata.normalize("NFC", cell).replace("\xa0", " ").strip().strip("\u200b\ufeff").strip()


def column_letter(index: int) -> str:
    return (column_letter(index // 26 - 1) if index >= 26 else "") + chr(ord("A") + index % 26)


@dataclass(frozen=True)
class TextTable:
    name: str
    """The file, and the sheet if it has several: what an error calls it."""
    rows: Sequence[Sequence[str]]
    """Blank ones too, so that row numbers are those of a spreadsheet."""
    guessed_encoding: str | None = None
    is_transposed: bool = False
    """Errors then name the cell where the file has it."""

    def transposed(self, first_row: int) -> "TextTable":
        """Without what stands above `first_row`."""
        rows = [row if index >= first_row else () for index, row in enumerate(self.rows)]
        require_few_cells(self.name, len(rows) * max(map(len, rows)))
        return replace(self, rows=list(zip_longest(*rows, fillvalue="")), is_transposed=not self.is_transposed)

    def cell(self, row: int, column: int) -> str:
        cells = self.rows[row]
        return cells[column] if column < len(cells) else ""

    def parsed(self, row: int, column: int, parse: Callable[[str], T]) -> T:
        try:
            return parse(self.cell(row, column))
        except InputError as error:
            raise self.error(row, column, str(error)) from None

    def error(self, row: int, column: int, cause: str, title: str = "") -> InputError:
        row, column = (column, row) if self.is_transposed else (row, column)
        named = f"{column_letter(column)} (“{title}”)" if title else column_letter(column)
        return InputError(f"{self.name}, row {row + 1}, column {named}: {cause.rstrip('.')}.")

    def find_header(self, vocabulary: Vocabulary, is_enough: Callable[[Collection[str]], bool]) -> "Records | None":
        """The records below the first row whose known columns are enough."""
        meanings = {word: name for name, words in vocabulary.items() for word in (*words, header_key(name))}
        for index in islice((i for i, row in enumerate(self.rows) if any(row)), HEADER_SEARCH_ROWS):
            keys = [header_key(cell) for cell in self.rows[index]]
            if is_enough({meanings[key] for key in keys if key in meanings}):
                return Records(self, index, self._columns(index, keys, meanings))
        return None

    def _columns(self, row: int, keys: list[str], meanings: Mapping[str, str]) -> dict[str, int]:
        columns: dict[str, int] = {}
        for index, key in enumerate(keys):
            if key in meanings and key in keys[:index]:
                raise self.error(row, index, "this heading occurs twice; remove one", self.rows[row][index])
            if key in meanings and (meanings[key] not in columns or key == header_key(meanings[key])):
                columns[meanings[key]] = index
        return columns


@dataclass(frozen=True)
class Records:
    """The rows below a header."""

    table: TextTable
    header: int
    columns: Mapping[str, int]

    def __iter__(self) -> Iterator["TextRow"]:
        rows, titles = self.table.rows, self.table.rows[self.header]
        for index in range(self.header + 1, len(rows)):
            cells = rows[index]
            if any(cells) and cells != titles:
                if any(cells[len(titles) :]):
                    cause = "the row has more cells than the header; put quotes round text that holds the separator"
                    raise self.table.error(index, len(titles), cause)
                yield TextRow(self, index, cells)

    def values(self, *columns: str) -> Iterator[str]:
        return (row.text(column) for row in self for column in columns)

    @property
    def unused_titles(self) -> list[str]:
        used = set(self.columns.values())
        return [title for index, title in enumerate(self.table.rows[self.header]) if title and index not in used]


@dataclass(slots=True, eq=False)
class TextRow:
    records: Records
    index: int
    cells: Sequence[str]

    def text(self, column: str) -> str:
        """Empty where the table has no such column."""
        position = self.records.columns.get(column, len(self.cells))
        return self.cells[position] if position < len(self.cells) else ""

    def number_name(self, column: str) -> str:
        """For trains and tracks, whose numbers a program that took them for quantities writes as 12.0."""
        text = self.text(column)
        return text[:-2] if text.endswith((".0", ",0")) and text[:-2].isdigit() else text

    def required(self, column: str) -> str:
        if text := self.text(column):
            return text
        raise self.error(column, "it is empty; fill it in or remove the row")

    def value(self, column: str, parse: Callable[[str], T]) -> T | None:
        return self.needed(column, parse) if self.text(column) else None

    def needed(self, column: str, parse: Callable[[str], T]) -> T:
        text = self.required(column)
        try:
            return parse(text)
        except InputError as error:
            raise self.error(column, str(error)) from None

    def coordinates(self, north: str = "latitude", east: str = "longitude") -> tuple[float, float] | None:
        latitude, longitude = self.value(north, parse_latitude), self.value(east, parse_longitude)
        return None if latitude is None or longitude is None else (latitude, longitude)

    def error(self, column: str, cause: str) -> InputError:
        table, position = self.records.table, self.records.columns.get(column)
        if position is None:
            return InputError(f"{table.name}, row {self.index + 1}: the column “{column}” is missing; add it.")
        return table.error(self.index, position, cause, table.cell(self.records.header, position))


def parse_csv(content: bytes, name: str, encoding: str | None = None, only: Selection | None = None) -> TextTable:
    with naming_place(name):
        text, guessed = decode(content, encoding)
    text = text.replace("\r\r\n", "\n")
    if declared := re.match(r'"?sep=([^\r\n" ])"?(?=[\r\n])', text):
        delimiter, text = declared[1], text[declared.end() :]
    else:
        delimiter = max(_DELIMITERS, key=lambda candidate: _regularity(text[:50_000], candidate))
    rows: list[Sequence[str]] = []
    size, position = 0, None
    for cells in until_stopped(_split(text, delimiter, name)):
        if only and position is not None and position < len(cells) and tidy(cells[position]) not in only.values:
            rows.append(())
            continue
        if only and position is None and header_key(only.column) in (keys := [header_key(cell) for cell in cells]):
            position = keys.index(header_key(only.column))
        require_few_cells(name, size := size + len(cells) + 1)
        rows.append([unguard_text(tidy(cell)) for cell in cells])
    return TextTable(name, rows, guessed)


def require_few_cells(name: str, cells: int) -> None:
    if cells > MAX_CELLS:
        raise InputError(f"{name} has more than the limit of {MAX_CELLS:,} cells; split it.")


def _split(text: str, delimiter: str, name: str) -> Iterator[list[str]]:
    reader = csv.reader(io.StringIO(text, newline=""), delimiter=delimiter, skipinitialspace=True)
    row = line = 0
    try:
        for cells in reader:
            # A cell may hold a line break, but one that holds whole rows has swallowed them.
            if reader.line_num > line + 1 and any("\n" in cell and cell.count(delimiter) > 2 for cell in cells):
                raise csv.Error
            row, line = row + 1, reader.line_num
            yield cells
    except csv.Error:
        cause = "a cell runs on and on; look for a quotation mark that is never closed"
        raise InputError(f"{name}, row {row + 1}: {cause}.") from None


def _regularity(sample: str, delimiter: str) -> int:
    """How many cells the delimiter gives in rows of the commonest width."""
    lines = re.sub(r'"[^"]*"', "", sample).splitlines()[:100]
    widths = Counter(line.count(delimiter) for line in lines)
    return max((width * rows * rows for width, rows in widths.items()), default=0)

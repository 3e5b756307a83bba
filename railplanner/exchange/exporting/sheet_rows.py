"""Writes a worksheet's cells as XML. openpyxl makes the rest of the workbook, but is slow for a million cells."""

import io
import zipfile
from collections.abc import Iterable, Mapping
from xml.sax.saxutils import escape

from openpyxl.cell import WriteOnlyCell
from openpyxl.utils import get_column_letter
from openpyxl.worksheet.worksheet import Worksheet

from railplanner.exchange.safe_cells import put_text

_EMPTY_ROWS = (b"<sheetData></sheetData>", b"<sheetData/>", b"<sheetData />")


class SheetRows:
    """A cell is the rest of its XML element after the reference, or empty if the cell is."""

    def __init__(self, sheet: Worksheet) -> None:
        self.sheet = sheet
        self._rows: list[str] = []
        self._style_ids: dict[str, int] = {}
        self._letters: list[str] = []

    def text(self, text: str, style: str = "Normal") -> str:
        cell = WriteOnlyCell(self.sheet)
        cell.style = style
        kept = escape(str(put_text(cell, text).value), {"\r": "&#13;"})
        return f' s="{cell.style_id}" t="inlineStr"><is><t xml:space="preserve">{kept}</t></is></c>'

    def number(self, number: float, style: str = "Normal") -> str:
        if style not in self._style_ids:
            cell = WriteOnlyCell(self.sheet)
            cell.style = style
            self._style_ids[style] = cell.style_id
        return f' s="{self._style_ids[style]}"><v>{number}</v></c>'

    def append(self, *cells: str) -> None:
        row = len(self._rows) + 1
        self._letters += map(get_column_letter, range(len(self._letters) + 1, len(cells) + 1))
        filled = [f'<c r="{letter}{row}"{cell}' for letter, cell in zip(self._letters, cells, strict=False) if cell]
        self._rows.append(f'<row r="{row}">{"".join(filled)}</row>')

    def put_into(self, empty_sheet: bytes) -> bytes:
        (gap,) = (tag for tag in _EMPTY_ROWS if tag in empty_sheet)
        return empty_sheet.replace(gap, f"<sheetData>{''.join(self._rows)}</sheetData>".encode())


def with_rows(empty_workbook: bytes, sheets: Iterable[SheetRows]) -> bytes:
    """The saved workbook, with the rows in its sheets."""
    by_member: Mapping[str, SheetRows] = {rows.sheet.path.lstrip("/"): rows for rows in sheets}
    stream = io.BytesIO()
    with (
        zipfile.ZipFile(io.BytesIO(empty_workbook)) as empty,
        zipfile.ZipFile(stream, "w", zipfile.ZIP_DEFLATED, compresslevel=3) as filled,
    ):
        for member in empty.namelist():
            content = empty.read(member)
            filled.writestr(member, by_member[member].put_into(content) if member in by_member else content)
    return stream.getvalue()

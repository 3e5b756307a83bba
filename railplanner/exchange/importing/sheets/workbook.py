"""The sheets of an XLSX workbook as tables of text."""

import datetime
import io
import re
import warnings
from collections.abc import Iterator
from typing import Any

import openpyxl

from railplanner.exchange.importing.archives import ZipArchive
from railplanner.exchange.text_tables import TextTable, require_few_cells, tidy
from railplanner.model.clock import write_clock
from railplanner.model.errors import InputError

_FORMULA = re.compile(rb"<(\w+:)?f[ >]")
_HALF_SECOND = datetime.timedelta(milliseconds=500)


def read_workbook(content: bytes, archive: ZipArchive) -> dict[str, TextTable]:
    """By sheet name."""
    archive.require_within_limits(*archive.members)
    has_formulas = False
    for member in archive.members:
        part = archive.read(member)
        if b"<!ENTITY" in part.replace(b"\0", b""):
            raise InputError(f"{archive.name} declares XML entities, which no spreadsheet program writes.")
        has_formulas |= "worksheets/" in member and bool(_FORMULA.search(part))
    try:
        with warnings.catch_warnings(action="ignore"):
            values = dict(_sheets(content, archive.name, data_only=True))
            formulas = dict(_sheets(content, archive.name, data_only=False)) if has_formulas else {}
    except InputError:
        raise
    # A damaged workbook makes openpyxl raise nearly any kind of exception.
    except Exception:
        raise InputError(f"{archive.name} is a damaged workbook; open it in a spreadsheet and save it again.") from None
    tables = {
        title: TextTable(f"{archive.name}, sheet “{title}”", [[text or "" for text in row] for row in rows])
        for title, rows in values.items()
    }
    for title, rows in formulas.items():
        for row, (results, written) in enumerate(zip(values[title], rows, strict=True)):
            for column, (result, formula) in enumerate(zip(results, written, strict=True)):
                if result is None and formula:
                    cause = "its formula has no stored result; open the file in a spreadsheet and save it again"
                    raise tables[title].error(row, column, cause)
    return tables


def _sheets(content: bytes, name: str, *, data_only: bool) -> Iterator[tuple[str, list[list[str | None]]]]:
    size = 0
    workbook = openpyxl.load_workbook(io.BytesIO(content), read_only=True, data_only=data_only, keep_links=False)
    for sheet in workbook.worksheets:
        # Programs often state a wrong size, which would cut the sheet short or pad it with millions of cells.
        sheet.reset_dimensions()
        rows = []
        for cells in sheet.iter_rows():
            require_few_cells(name, size := size + len(cells) + 1)
            rows.append([_text(cell) for cell in cells])
        yield sheet.title, rows


def _text(cell: Any) -> str | None:
    """None for a cell with no value, not even an empty text."""
    match value := cell.value:
        case None:
            return "" if cell.data_type in ("s", "str") else None
        case str():
            return tidy(value)
        case bool():
            return "yes" if value else "no"
        case datetime.datetime():
            return (value + _HALF_SECOND).isoformat(" ", "seconds")
        case datetime.time():
            return write_clock(round(value.hour * 3600 + value.minute * 60 + value.second + value.microsecond / 1e6))
        case datetime.timedelta():
            return write_clock(round(value.total_seconds()))
        case int() | float():
            return _number(value, cell.number_format or "")
    return str(value)


def _number(value: float, number_format: str) -> str:
    """Keeps the zeros that make 7.30 and 0005 times."""
    if number_format.endswith("0.00") and round(value, 2) == value:
        return f"{value:.2f}"
    if value != int(value):
        return f"{value:.12f}".rstrip("0")
    return str(int(value)).zfill(4 if re.fullmatch(r'00\\?"?[:.]?"?00', number_format) else 1)

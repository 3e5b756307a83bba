"""Keeps users' text as text in CSV, XLSX and XML."""

import csv
import io
import re
from collections.abc import Iterable

SHEET_NAME_LENGTH = 31
# Leading apostrophes count too, so that guarding can always be undone. Signed numbers and times start no formula.
FORMULA_LIKE = re.compile(r"'*(?![+-][0-9.,:]*\Z)(\s*[=+\-@＝＋－＠]|[\t\r])")
_NOT_IN_XML = re.compile("[\x00-\x08\x0b\x0c\x0e-\x1f\ud800-\udfff\ufffe\uffff]")


def guard_text(text: str) -> str:
    """For a CSV cell: an apostrophe before anything that a spreadsheet would run as a formula."""
    return "'" + text if FORMULA_LIKE.match(text) else text


def guarded_csv(rows: Iterable[Iterable[str]], line_end: str = "\r\n") -> str:
    """With the default line end, a cell is quoted if it holds either of its two characters."""
    text = io.StringIO()
    csv.writer(text, lineterminator=line_end).writerows(map(guard_text, row) for row in rows)
    return text.getvalue()


def unguard_text(cell: str) -> str:
    """The inverse of `guard_text`, for readers of CSV. XLSX cells need none."""
    return cell[1:] if cell.startswith("'") and FORMULA_LIKE.match(cell, 1) else cell


def xml_text(text: str) -> str:
    """With a replacement mark for each character that XML, and so XLSX and SVG, cannot hold."""
    return _NOT_IN_XML.sub("\ufffd", text)


def sheet_name(title: str, taken: Iterable[str]) -> str:
    """As near to the title as Excel allows, and unlike those taken."""
    stem = " ".join(re.sub(r"[\\/*?:\[\]']", " ", xml_text(title)).split()) or "Sheet"
    # Excel keeps one name for itself.
    used = {"history", *map(str.lower, taken)}
    name, copy = stem[:SHEET_NAME_LENGTH], 1
    while name.lower() in used:
        copy += 1
        name = f"{stem[: SHEET_NAME_LENGTH - 5]} {copy}"
    return name

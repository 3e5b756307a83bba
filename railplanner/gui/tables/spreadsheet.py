"""Blocks of cells on the clipboard, as spreadsheets write and read them."""

import csv
import io
from collections.abc import Iterable, Sequence

from railplanner.exchange.safe_cells import guard_text, unguard_text
from railplanner.gui.phrases import tr
from railplanner.model.errors import InputError


def block_text(rows: Iterable[Sequence[str]]) -> str:
    text = io.StringIO()
    writer = csv.writer(text, dialect="excel-tab", lineterminator="\n")
    for row in rows:
        writer.writerow([guard_text(cell) for cell in row] if any(row) or len(row) > 1 else [])
    return text.getvalue()


def read_block(text: str) -> list[list[str]]:
    try:
        rows = list(csv.reader(io.StringIO(text, newline=""), dialect="excel-tab"))
    except csv.Error:
        raise InputError(tr("The clipboard holds no table. Copy some cells, then paste again.")) from None
    if not rows:
        raise InputError(tr("The clipboard holds no text. Copy some cells, then paste again."))
    return [[unguard_text(cell) for cell in row] or [""] for row in rows]

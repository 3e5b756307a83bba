"""What can be done in every table, for its own menu and for the window's."""

from typing import NamedTuple

from PySide6.QtGui import QKeySequence

from railplanner.gui.phrases import tr


class Command(NamedTuple):
    text: str
    keys: QKeySequence

    @property
    def menu_text(self) -> str:
        """The keys work in the table that has the focus, so a menu only names them."""
        return f"{self.text}\t{self.keys.toString(QKeySequence.SequenceFormat.NativeText)}"


def table_commands() -> dict[str, Command]:
    return {
        "copy": Command(tr("Copy"), QKeySequence("Ctrl+C")),
        "copy_with_headings": Command(tr("Copy with headings"), QKeySequence("Ctrl+Shift+C")),
        "paste": Command(tr("Paste"), QKeySequence("Ctrl+V")),
        "paste_as_new": Command(tr("Paste as new rows"), QKeySequence("Ctrl+Shift+V")),
        "add": Command(tr("Add a row"), QKeySequence("Ins")),
        "clear": Command(tr("Clear"), QKeySequence("Del")),
        "delete": Command(tr("Delete rows"), QKeySequence("Ctrl+Del")),
    }

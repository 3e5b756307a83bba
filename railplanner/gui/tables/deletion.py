"""Asks before a deletion that takes other things with it."""

from collections.abc import Collection

from PySide6.QtWidgets import QWidget

from railplanner.editing.consequences import consequences
from railplanner.gui.document import Document
from railplanner.gui.widgets.questions import ask, tell
from railplanner.gui.wording import tr
from railplanner.model.integrity import require_sound
from railplanner.model.project import Project


def confirm_deletion(
    parent: QWidget, document: Document, what: str, after: Project, records: Collection[object]
) -> None:
    """`after` is the project without `records`, which `what` names."""
    before, label = document.project, tr("Delete {0}").format(what)
    require_sound(after, before)

    def delete() -> None:
        if document.project is before:
            document.edit(label, after)
        else:
            tell(parent, tr("Nothing was deleted, because the project has changed meanwhile."), tr("Delete it again."))

    if lines := consequences(before, after, records):
        ask(
            parent,
            tr("Delete {0}? Other things depend on it.").format(what),
            "\n\n".join(lines),
            {tr("Delete"): delete},
        )
    else:
        delete()

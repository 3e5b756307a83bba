"""Asks before a deletion that takes other things with it."""

from collections.abc import Callable, Collection

from PySide6.QtWidgets import QWidget

from railplanner.editing.edit_impact import consequences
from railplanner.gui.document import Document
from railplanner.gui.phrases import tr
from railplanner.gui.tables.long_edits import make_edit, waited_for
from railplanner.gui.widgets.questions import ask, tell
from railplanner.model.integrity import require_valid
from railplanner.model.project import Project


def confirm_deletion(
    parent: QWidget, document: Document, what: str, without: Callable[[Project], Project], records: Collection[object]
) -> None:
    """`without` gives the project without `records`, which `what` names."""
    before, label = document.project, tr("Delete {0}").format(what)

    def work() -> tuple[Project, list[str]]:
        after = without(before)
        require_valid(after, before)
        return after, consequences(before, after, records)

    after, lines = waited_for(parent, label, work)

    def delete() -> None:
        if document.project is before:
            make_edit(parent, document, label, lambda _: after)
        else:
            tell(parent, tr("Nothing was deleted, because the project has changed meanwhile."), tr("Delete it again."))

    if lines:
        question = tr("Delete {0}? Other things depend on it.").format(what)
        ask(parent, question, "\n\n".join(lines), {tr("Delete"): delete})
    else:
        delete()

"""The open project with its undo stack, its verdict and the selection that all views share."""

from collections.abc import Iterable
from dataclasses import dataclass
from pathlib import Path

from msgspec.structs import replace
from PySide6.QtCore import QObject, Signal
from PySide6.QtGui import QUndoCommand, QUndoStack

from railplanner.editing.scenarios import absorb, active_view
from railplanner.model.integrity import require_sound
from railplanner.model.project import Project
from railplanner.model.timetable import Timetable, TrainId
from railplanner.rules.judge import Verdict, judge
from railplanner.rules.wished import current_timetable


@dataclass(frozen=True)
class Preview:
    """A timetable on show in place of the current one, read-only. Its verdict may be of another plan."""

    verdict: Verdict
    label: str
    owner: object = None
    """Who put it up, so that nobody takes down another's."""


class Document(QObject):
    opened = Signal()
    """Another project has taken the place of the last; `changed` follows."""
    changed = Signal()
    """Once for each edit, undo or redo; `shown_changed` follows."""
    shown_changed = Signal()
    """`shown`, `preview` or `ghost` is new."""
    dragged = Signal(object)
    """The Verdict of a drag in progress, or None when the drag has ended."""
    selection_changed = Signal()
    reveal_requested = Signal(object)
    """A Breach or a TrainId that the chart should bring into view."""

    def __init__(self, parent: QObject | None = None) -> None:
        super().__init__(parent)
        self.undo_stack = QUndoStack(self)
        self.path: Path | None = None
        self.stored = Project()
        """As it is saved: the base with all its variants."""
        self.project = self.stored
        """The active scenario. Views read this one and editors change it."""
        self.verdict = judge(self.project, Timetable())
        self.preview: Preview | None = None
        self.ghost: Timetable | None = None
        """Drawn faintly under the shown timetable, for comparison."""
        self.selection: frozenset[TrainId] = frozenset()

    @property
    def timetable(self) -> Timetable:
        """The current one, or else the wished paths."""
        return self.verdict.timetable

    @property
    def shown(self) -> Verdict:
        return self.preview.verdict if self.preview else self.verdict

    def open(self, stored: Project, path: Path | None = None) -> None:
        self.undo_stack.clear()
        self.path, self.preview, self.ghost, self.selection = path, None, None, frozenset()
        self._take(stored)
        self.opened.emit()
        self._announce()

    def edit(self, label: str, project: Project) -> None:
        """One undoable step from `self.project`. Raises InputError, and changes nothing, if the result is faulty."""
        require_sound(project, self.project)
        self.edit_stored(label, absorb(self.stored, project))

    def edit_timetable(self, label: str, timetable: Timetable) -> None:
        self.edit(label, replace(self.project, timetable=timetable))

    def edit_stored(self, label: str, stored: Project) -> None:
        """For edits to the variants themselves."""
        if stored != self.stored:
            self.undo_stack.push(_Step(label, self, stored))

    def set_preview(self, preview: Preview | None) -> None:
        self.preview = preview
        self.shown_changed.emit()

    def set_ghost(self, ghost: Timetable | None) -> None:
        self.ghost = ghost
        self.shown_changed.emit()

    def select(self, trains: Iterable[TrainId]) -> None:
        if (selection := frozenset(trains)) != self.selection:
            self.selection = selection
            self.selection_changed.emit()

    def restore(self, stored: Project) -> None:
        """For the undo stack."""
        self._take(stored)
        self._announce()

    def _take(self, stored: Project) -> None:
        project = active_view(stored)
        self.verdict = judge(project, current_timetable(project))
        self.stored, self.project = stored, project

    def _announce(self) -> None:
        services = self.project.service_by_id
        self.select(t for t in self.selection if t.service in services and t.number <= services[t.service].count)
        self.changed.emit()
        self.shown_changed.emit()


class _Step(QUndoCommand):
    def __init__(self, label: str, document: Document, after: Project) -> None:
        super().__init__(label)
        self._document, self._before, self._after = document, document.stored, after

    def redo(self) -> None:
        self._document.restore(self._after)

    def undo(self) -> None:
        self._document.restore(self._before)

"""The open project with its undo stack, its verdict and the selection that all views share."""

import copy
from collections.abc import Callable, Iterable
from dataclasses import dataclass
from functools import partial
from pathlib import Path

from msgspec.structs import replace
from PySide6.QtCore import QObject, QTimer, Signal
from PySide6.QtGui import QUndoCommand, QUndoStack

from railplanner.analysis.comparison import Comparison, compare_timetables
from railplanner.editing.operations import Edit, as_edit
from railplanner.editing.published import new_trains
from railplanner.editing.scenarios import active_view, scenario_title, store_edit
from railplanner.editing.variants.scenario_edits import switch
from railplanner.gui.incremental_check import Rejudge
from railplanner.gui.widgets.busy import busy_cursor
from railplanner.model.integrity import require_valid
from railplanner.model.project import Project
from railplanner.model.scenarios import ScenarioId
from railplanner.model.services import Service
from railplanner.model.timetable import Timetable, TrainId
from railplanner.rules.judge import Verdict

_MANY_CALLS = 10_000
_GESTURE_POLL_MS = 50


@dataclass(frozen=True)
class Preview:
    """A timetable on show in place of the current one, read-only. Its verdict may be of another plan."""

    verdict: Verdict
    label: str
    owner: object = None
    """Who put it up, so that nobody takes down another's."""
    accept: Callable[[], object] | None = None
    """If given, the bar above the chart offers Accept."""
    changes: Comparison | None = None
    """By default, against the current timetable."""


class JudgedProject:
    """A stored project with its verdict. Making one is slow and needs no GUI thread."""

    def __init__(self, stored: Project, rejudge: Rejudge | None = None) -> None:
        self.stored, self.project, self.rejudge = stored, active_view(stored), rejudge or Rejudge()
        self.verdict = self.rejudge(self.project)


class Document(QObject):
    opened = Signal()
    """Another project has taken the place of the last; `changed` follows."""
    changed = Signal()
    """Once for each edit, undo or redo; `shown_changed` follows. Any preview has been taken down."""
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
        self.is_open = False
        """False until the first project opens; an empty one stands in."""
        self.path: Path | None = None
        self.stored = Project()
        """As it is saved: the base with all its variants."""
        self.project = self.stored
        """The active scenario. Views read this one and editors change it."""
        self._rejudge = Rejudge()
        self.verdict = self._rejudge(self.project)
        self.preview: Preview | None = None
        self._next_preview: Preview | None = None
        self.changes = Comparison()
        """What the preview changes; nothing without one."""
        self.gesture_checks: list[Callable[[], bool]] = []
        """Each tells whether the planner is in the middle of a drag, a drawing or an entry in one view."""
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

    @property
    def scored(self) -> Verdict:
        """As `shown`, but a preview that cannot be accepted only illustrates something, and its scores mislead."""
        return self.preview.verdict if self.preview and self.preview.accept else self.verdict

    @property
    def selected_services(self) -> list[Service]:
        names = {train.service for train in self.selection}
        return [service for service in self.project.services if service.id in names]

    @property
    def is_large(self) -> bool:
        """So large that going through it all is felt."""
        return len(self.verdict.table.rows) > _MANY_CALLS

    @property
    def is_modified(self) -> bool:
        return not self.undo_stack.isClean()

    def open(self, stored: Project | JudgedProject, path: Path | None = None) -> None:
        judged = stored if isinstance(stored, JudgedProject) else JudgedProject(stored)
        self.is_open, self.path, self.ghost = True, path, None
        self._forget_preview()
        self.stored, self.project, self.verdict = judged.stored, judged.project, judged.verdict
        self._rejudge = judged.rejudge
        had_selection, self.selection = bool(self.selection), frozenset()
        self.undo_stack.clear()
        # Clearing an empty stack does not make it clean.
        self.undo_stack.setClean()
        self.opened.emit()
        self._announce(had_selection)

    def edit(self, label: str, edit: Edit | Project, *, amends: bool = False) -> None:
        """One undoable step from `self.project`. Raises InputError, and changes nothing, if the result is faulty.

        With `amends` it is folded into the last step, unless the project has been saved since.
        """
        with busy_cursor(self.is_large):
            require_valid(as_edit(edit).project, self.project)
            self.edit_stored(label, store_edit(self.stored, as_edit(edit)), amends=amends)

    def edit_timetable(self, label: str, timetable: Timetable) -> None:
        self.edit(label, replace(self.project, timetable=timetable))

    def judging(self) -> Callable[[Project], JudgedProject]:
        """For another thread: judges an edited `stored`, so that `edit_stored` need not."""
        return partial(JudgedProject, rejudge=copy.copy(self._rejudge))

    def edit_stored(self, label: str, edited: Project | JudgedProject, *, amends: bool = False) -> None:
        """For edits to the variants themselves, and for those that were worked out on another thread."""
        with busy_cursor(self.is_large):
            # Edits share their unchanged records, and the comparison skips those by identity.
            if (edited.stored if isinstance(edited, JudgedProject) else edited) == self.stored:
                return
            # Judging comes first, so that a project which cannot be judged never reaches the undo stack.
            judged = edited if isinstance(edited, JudgedProject) else self.judging()(edited)
            self._rejudge = judged.rejudge
            self.undo_stack.push(_Step(label, self, (judged.stored, judged.project), amends))

    def switch_to(self, scenario: ScenarioId) -> None:
        label = self.tr("Switch to {0}").format(scenario_title(self.stored, scenario))
        self.edit_stored(label, switch(self.stored, scenario))

    def after_gesture(self, action: Callable[[], object]) -> None:
        """For what arrives in the background: at once, or else when the planner has let go."""
        if any(is_under_way() for is_under_way in self.gesture_checks):
            QTimer.singleShot(_GESTURE_POLL_MS, self, partial(self.after_gesture, action))
        else:
            action()

    def set_preview(self, preview: Preview | None) -> None:
        """It waits for the end of a gesture, and never comes if that gesture makes an edit."""
        self._next_preview = preview
        if preview:
            self.after_gesture(self._show_next_preview)
        else:
            self._show_next_preview()

    def is_previewing(self, owner: object) -> bool:
        return self.preview is not None and self.preview.owner is owner

    def end_preview(self, owner: object) -> None:
        """Take the preview down if it is that owner's."""
        if self._next_preview is not None and self._next_preview.owner is owner:
            self.set_preview(None)

    def set_ghost(self, ghost: Timetable | None) -> None:
        self.ghost = ghost
        self.shown_changed.emit()

    def select(self, trains: Iterable[TrainId]) -> None:
        if (selection := frozenset(trains)) != self.selection:
            self.selection = selection
            self.selection_changed.emit()

    def select_services(self, services: Iterable[Service]) -> None:
        self.select(TrainId(service.id, number + 1) for service in services for number in range(service.count))

    def reveal(self, *trains: TrainId) -> None:
        """Select them, and have the chart bring the first into view."""
        self.select(trains)
        if trains:
            self.reveal_requested.emit(trains[0])

    def restore(self, stored: Project, project: Project) -> None:
        """For the undo stack."""
        self.verdict = self._rejudge(project)
        self.stored, self.project = stored, project
        self._forget_preview()
        services, before = project.service_by_id, self.selection
        self.selection = frozenset(t for t in before if t.service in services and t.number <= services[t.service].count)
        self._announce(self.selection != before)

    def _forget_preview(self) -> None:
        self.preview, self._next_preview, self.changes = None, None, Comparison()

    def _show_next_preview(self) -> None:
        if (preview := self._next_preview) is self.preview:
            return
        self._forget_preview()
        if preview:
            self.preview = self._next_preview = preview
            shown = preview.verdict.timetable
            self.changes = preview.changes or compare_timetables(self.timetable, shown, new_trains(self.stored))
        self.shown_changed.emit()

    def _announce(self, selection_changed: bool) -> None:
        self.changed.emit()
        self.shown_changed.emit()
        if selection_changed:
            self.selection_changed.emit()


class _Step(QUndoCommand):
    def __init__(self, label: str, document: Document, after: tuple[Project, Project], amends: bool) -> None:
        super().__init__(label)
        self._document, self._before = document, (document.stored, document.project)
        self.after, self.amends = after, amends

    def id(self) -> int:
        """Qt offers steps with the same id for merging."""
        return 1

    def mergeWith(self, other: QUndoCommand) -> bool:
        if not (isinstance(other, _Step) and other.amends):
            return False
        self.after = other.after
        self.setText(other.text())
        return True

    def redo(self) -> None:
        with busy_cursor(self._document.is_large):
            self._document.restore(*self.after)

    def undo(self) -> None:
        with busy_cursor(self._document.is_large):
            self._document.restore(*self._before)

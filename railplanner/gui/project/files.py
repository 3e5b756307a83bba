"""Opens and saves the project, off the GUI thread and without ever losing work unasked."""

from collections.abc import Callable
from datetime import datetime
from functools import partial
from pathlib import Path
from typing import NamedTuple

from PySide6.QtCore import QObject, Signal
from PySide6.QtWidgets import QWidget

from railplanner.editing.breach_groups import group_counts
from railplanner.exchange.project_file import load_project, save_project
from railplanner.gui.document import Document, JudgedProject
from railplanner.gui.phrases import tr
from railplanner.gui.project.autosave import Autosave
from railplanner.gui.project.catalogue import is_sample, new_project, recent_files, set_recent_files
from railplanner.gui.project.disk_watch import DiskWatch, Stamp, stamp_of
from railplanner.gui.project.recovery import RecoveryCopy, abandoned_copies
from railplanner.gui.solving.runs import Runs
from railplanner.gui.tables.open_cell import enter_open_cell
from railplanner.gui.widgets.file_dialogs import choose_file, choose_save_file, file_stem
from railplanner.gui.widgets.questions import ask, tell
from railplanner.gui.workers.background import Background
from railplanner.model.errors import InputError
from railplanner.model.project import Project

Then = Callable[[], object]


class _Save(NamedTuple):
    path: Path
    stored: Project
    opening: int
    """Which of the projects opened in this window it is of."""
    then: list[Then]


def is_project_file(path: Path) -> bool:
    """Other programs write JSON too, so this looks for the format's name."""
    try:
        if not path.is_file():
            return False
        with path.open("rb") as stream:
            content = stream.read(2**20)
    except OSError:
        return False
    return content.lstrip(b"\xef\xbb\xbf \t\r\n").startswith(b"{") and b'"railplanner"' in content


class ProjectFiles(QObject):
    saved = Signal()
    announced = Signal(str)
    loading = Signal(bool)
    """True as a project starts to load, and False once that has ended either way."""

    def __init__(self, window: QWidget, document: Document, background: Background, runs: Runs) -> None:
        super().__init__(window)
        self._window, self._document, self._background = window, document, background
        self._runs = runs
        self._watch = DiskWatch(self)
        self.autosave = Autosave(document, background, self._watch)
        self._saves: list[_Save] = []
        self._openings = 0
        self.autosave.failed.connect(self.announced)
        self._watch.changed.connect(self._warn_of_change)
        document.opened.connect(self._follow_opening)

    @property
    def name(self) -> str:
        path = self._document.path
        return self._document.stored.name or (path.stem if path else self.tr("Untitled"))

    def has_unsaved_work(self) -> bool:
        """That includes a value still being typed, which this enters, and a save that may yet fail."""
        enter_open_cell(self._window)
        return self._document.is_modified or bool(self._saves)

    def new(self) -> None:
        self.confirm_leaving(lambda: self._load(new_project))

    def choose(self) -> None:
        choose_file(self._window, self.tr("Open a project"), self._kinds() + self.tr(";;All files (*)"), self.open)

    def open(self, path: Path, then: Then | None = None) -> None:
        """A sample opens with no path, so that Save asks for one."""
        self.confirm_leaving(partial(self._open_now, path.absolute(), then))

    def open_unsaved(self, project: Project, then: Then | None = None) -> None:
        self._load(lambda: project, None, self._document.undo_stack.resetClean, then)

    def save(self, then: Then | None = None) -> None:
        """`then` is called only if the project reaches the disk."""
        path = self._document.path
        if path is None:
            self.save_as(then)
        elif not self._saves and self._watch.has_changed:
            answers = {
                self.tr("Save as…"): partial(self.save_as, then),
                self.tr("Overwrite"): partial(self.save_to, path, then),
            }
            question = self.tr("{0} has been changed by another program.").format(path.name)
            ask(self._window, question, self.tr("Overwriting it loses those changes."), answers)
        else:
            self.save_to(path, then)

    def save_as(self, then: Then | None = None) -> None:
        suggestion = self._document.path or f"{file_stem(self.name)}.json"
        title = self.tr("Save the project")
        choose_save_file(self._window, title, self._kinds(), suggestion, lambda path: self.save_to(path, then))

    def save_to(self, path: Path, then: Then | None = None) -> None:
        """Saves go one at a time, so that an older state never lands on a newer."""
        enter_open_cell(self._window)
        self._saves.append(_Save(path.absolute(), self._document.stored, self._openings, [then] if then else []))
        if len(self._saves) == 1:
            self._write_next()

    def confirm_leaving(self, then: Then) -> None:
        self._runs.confirm_leaving(partial(self._confirm_saved, then))

    def _confirm_saved(self, then: Then) -> None:
        again = partial(self._confirm_saved, then)
        if not self.has_unsaved_work():
            then()
        elif self._saves:
            self._saves[-1].then.append(again)
        else:
            question = self.tr("Save the changes to “{0}”?").format(self.name)
            answers: dict[str, Then] = {self.tr("Save"): partial(self.save, again), self.tr("Don’t save"): then}
            ask(self._window, question, self.tr("They are lost if you do not."), answers)

    def offer_recovery(self) -> bool:
        """Whether there was anything to offer."""
        copies = abandoned_copies()
        self._offer_first_of(copies)
        return bool(copies)

    def _offer_first_of(self, copies: list[RecoveryCopy]) -> None:
        if not copies:
            return
        copy, offer_next = copies[0], partial(self._offer_first_of, copies[1:])

        def discard() -> None:
            if copy.claim():
                copy.remove()
            offer_next()

        when = datetime.fromtimestamp(copy.written_at)
        question = self.tr("Recover the unsaved changes to “{0}”?").format(copy.origin.name or self.tr("Untitled"))
        detail = self.tr("RailPlanner ended before they were saved. The copy is from {0:%H:%M on %d %B %Y}.")
        recover = partial(self.confirm_leaving, partial(self._recover, copy))
        answers: dict[str, Then] = {self.tr("Recover"): recover, self.tr("Discard"): discard}
        ask(self._window, question, detail.format(when), answers, cancelled=offer_next, cancel_text=self.tr("Later"))

    def shut_down(self) -> None:
        self._watch.follow(None)
        self.autosave.withdraw()

    def _kinds(self) -> str:
        return self.tr("RailPlanner projects (*.json)")

    def _open_now(self, path: Path, then: Then | None = None) -> None:
        stamp, own_path = stamp_of(path), None if is_sample(path) else path
        if stamp is None:
            set_recent_files([file for file in recent_files() if file != path])

        def opened() -> None:
            self._watch.follow(path, stamp)
            set_recent_files([path, *recent_files()])

        self._load(partial(load_project, path), own_path, opened if own_path else None, then)

    def _recover(self, copy: RecoveryCopy) -> None:
        origin = copy.origin
        path = Path(origin.path) if origin.path else None

        def opened() -> None:
            self._watch.follow(path, origin.stamp)
            if self._watch.has_changed:
                heading = self.tr("{0} has been saved again since this copy was made.").format(path and path.name)
                tell(self._window, heading, self.tr("To keep both versions, use Save as."))
            self._document.undo_stack.resetClean()
            self.autosave.copy = copy if copy.claim() else None

        self._load(partial(load_project, copy.file), path, opened)

    def _load(self, read: Callable[[], Project], path: Path | None = None, *then: Then | None) -> None:
        left = self._document.stored

        def show(judged: JudgedProject) -> None:
            self._document.open(judged, path)
            for step in filter(None, then):
                step()

        def loaded(judged: JudgedProject) -> None:
            try:
                enter_open_cell(self._window)
                if self._document.stored is left:
                    show(judged)
                else:
                    self._confirm_saved(partial(show, judged))
            finally:
                self.loading.emit(False)

        def failed(error: Exception) -> None:
            self.loading.emit(False)
            self._report(self.tr("The project could not be opened."), error)

        def judge() -> JudgedProject:
            judged = JudgedProject(read())
            # The status bar asks for these at once, and millions of breaches take seconds to count.
            group_counts(judged.verdict)
            return judged

        self.loading.emit(True)
        self._background.run(judge, loaded, failed, key="open")

    def _follow_opening(self) -> None:
        self._openings += 1
        path = self._document.path
        self._watch.follow(path, stamp_of(path) if path else None)

    def _write_next(self) -> None:
        self._watch.is_paused = bool(self._saves)
        if self._saves:
            self._background.run(partial(_write, self._saves[0]), self._finish_save, self._fail_save)

    def _finish_save(self, stamp: Stamp | None) -> None:
        path, stored, opening, then = self._saves.pop(0)
        self._write_next()
        set_recent_files([path, *recent_files()])
        self.announced.emit(self.tr("Saved {0}").format(path))
        if opening == self._openings:
            self._document.path = path
            self._watch.follow(path, stamp)
            stack = self._document.undo_stack
            (stack.setClean if self._document.stored is stored else stack.resetClean)()
            self.saved.emit()
            for step in then:
                step()

    def _fail_save(self, error: Exception) -> None:
        self._saves.pop(0)
        self._write_next()
        self._report(self.tr("The project was not saved. It is still open: try Save as in another place."), error)

    def _report(self, heading: str, error: Exception) -> None:
        if isinstance(error, InputError):
            tell(self._window, heading, str(error), warning=True)
        else:
            self._background.failed.emit(error)

    def _warn_of_change(self) -> None:
        if (path := self._document.path) is None:
            return
        had_changes = self._document.is_modified
        # What is open here is on disk no longer, so closing must ask.
        self._document.undo_stack.resetClean()
        if not path.exists():
            self.announced.emit(self.tr("{0} has been moved or deleted. Save to write it again.").format(path))
            return
        question = self.tr("{0} has been changed by another program.").format(path.name)
        detail = tr("Reloading it loses your unsaved changes.") if had_changes else tr("Reload it to see how.")
        answers = {self.tr("Reload"): partial(self._open_now, path)}
        ask(self._window, question, detail, answers, cancel_text=self.tr("Keep my version"))


def _write(save: _Save) -> Stamp | None:
    save_project(save.stored, save.path)
    return stamp_of(save.path)

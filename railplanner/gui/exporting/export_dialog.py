"""Chooses a timetable and a format, shows what will be written, and writes or prints it."""

import threading
from collections.abc import Callable
from dataclasses import replace
from functools import partial
from pathlib import Path
from typing import TypeVar

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QPushButton, QStackedWidget, QTabBar

from railplanner.exchange.exporting.edition import Edition, edition_of
from railplanner.exchange.exporting.formats import FORMATS, Exported, Format, export_timetable
from railplanner.gui.exporting.feed_panel import FeedPanel
from railplanner.gui.exporting.pages_panel import PagesPanel
from railplanner.gui.exporting.panel import ExportPanel
from railplanner.gui.exporting.print_dialog import ask_and_print
from railplanner.gui.exporting.tables_panel import TablesPanel
from railplanner.gui.main_window import MainWindow
from railplanner.gui.phrases import tr
from railplanner.gui.preferences import preferences
from railplanner.gui.widgets.buttons import push_button
from railplanner.gui.widgets.dialog import Dialog
from railplanner.gui.widgets.fields import ValueComboBox
from railplanner.gui.widgets.file_dialogs import choose_save_file, file_stem
from railplanner.gui.widgets.labels import ElidedLabel, plain_label
from railplanner.gui.widgets.layouts import hbox, vbox
from railplanner.gui.widgets.questions import tell
from railplanner.model.errors import InputError
from railplanner.model.stop_criteria import Abandoned, AnyOf, Cancelled, current_stop, stopping_on

T = TypeVar("T")
_LAST_FORMAT = "export/format"
_PANELS: dict[str, type[PagesPanel | TablesPanel | FeedPanel]] = {
    "pages": PagesPanel,
    "one page": PagesPanel,
    "tables": TablesPanel,
    "one table": TablesPanel,
    "feed": FeedPanel,
    "public feed": FeedPanel,
}


class ExportDialog(Dialog):
    def __init__(
        self, window: MainWindow, format_name: str | None = None, approval: int | None = None, *, to_print: bool = False
    ) -> None:
        super().__init__(window, tr("Print") if to_print else tr("Export"))
        self._window, self._stored = window, window.document.stored
        self._edition: Edition | None = None
        self._panels: dict[type[ExportPanel], ExportPanel] = {}
        self._stopped = threading.Event()
        self.is_writing = False
        self.source = ValueComboBox(self._sources(), letters=34, chosen=approval or self._approval_on_show())
        self.formats = QTabBar(expanding=False, drawBase=False)
        for kind in FORMATS.values():
            self.formats.addTab(self.tr(kind.title))
        name = format_name or preferences().value(_LAST_FORMAT)
        self.formats.setCurrentIndex(list(FORMATS).index(name) if name in FORMATS else 0)
        self.status, self.message = ElidedLabel(role="muted"), plain_label(wrap=True)
        self._stack = QStackedWidget()
        self.print_button = push_button(self.tr("Print…"), lambda: window.errors.guarded(self._print))
        self.export_button = push_button(self.tr("Export…"), lambda: window.errors.guarded(self._choose_file))
        self.close_button = push_button(self.tr("Close"), self.reject)
        self._lay_out(self.print_button if to_print else self.export_button)
        self.source.currentIndexChanged.connect(self._load)
        self.formats.currentChanged.connect(lambda: self._present() if self._edition else self._load())
        self.finished.connect(self._on_close)
        self.resize(min(1180, window.width() - 40), min(680, window.height() - 40))
        self._load()

    @property
    def kind(self) -> Format:
        return list(FORMATS.values())[self.formats.currentIndex()]

    @property
    def panel(self) -> ExportPanel:
        build = _PANELS[self.kind.holds]
        if build not in self._panels:
            panel = self._panels[build] = build(self._window)
            panel.reported.connect(self._report)
            self._stack.addWidget(panel)
        return self._panels[build]

    def _sources(self) -> dict[int | None, str]:
        entry = self.tr("Approval {0}: {1}, {2}")
        approvals: dict[int | None, str] = {
            a.number: entry.format(a.number, a.shown_time, a.approved_by) for a in self._stored.approvals[::-1]
        }
        has_timetable = self._window.document.project.timetable is not None
        return {None: self.tr("Current timetable") if has_timetable else self.tr("Wished paths"), **approvals}

    def _approval_on_show(self) -> int | None:
        shown = self._window.document.shown.timetable if self._window.document.preview else None
        return next((approval.number for approval in self._stored.approvals if approval.timetable is shown), None)

    def _lay_out(self, main_button: QPushButton) -> None:
        top = hbox(plain_label(self.tr("Timetable")), self.source, self.status, grow=[self.status])
        bottom = hbox(self.message, grow=[self.message])
        for button in (self.close_button, self.print_button, self.export_button):
            button.setAutoDefault(True)
            bottom.addWidget(button, 0, Qt.AlignmentFlag.AlignBottom)
        main_button.setProperty("primary", True)
        main_button.setDefault(True)
        layout = vbox(top, self.formats, self._stack, bottom, grow=[self._stack], spacing=10, into=self)
        if self._window.document.preview and not self._approval_on_show():
            layout.insertWidget(1, plain_label(self.tr("The preview on the chart is not exported; accept it first.")))

    def _load(self) -> None:
        number, self._edition = self.source.value, None
        self._present()

        def load() -> tuple[Edition, str]:
            edition = edition_of(self._stored, number)
            return edition, edition.status

        def take(loaded: tuple[Edition, str]) -> None:
            self._edition = loaded[0]
            self.status.setText(loaded[1])
            self._present()

        self.status.setText("")
        self._window.background.run(load, take, self.panel.report_failure, self)

    def _present(self) -> None:
        for panel in self._panels.values():
            panel.cancel_jobs()
        self._stack.setCurrentWidget(self.panel)
        self._stack.setEnabled(self._edition is not None)
        self.print_button.setVisible(self.kind.holds == "pages")
        self._report(self.tr("Preparing…"), True)
        if self._edition:
            self.panel.present(self.kind, self._edition)

    def _report(self, text: str, blocks: bool) -> None:
        self.message.setText(text)
        for button in (self.export_button, self.print_button):
            button.setEnabled(not blocks and not self.is_writing)

    def _choose_file(self) -> None:
        assert self._edition
        kind, approval = self.kind, self._edition.approval
        mark = f"approval-{approval.number}" if approval else "draft"
        kinds = f"{self.tr(kind.title)} ({' '.join('*' + suffix for suffix in kind.suffixes)})"
        name = f"{file_stem(self._edition.title)}-{mark}{kind.suffixes[0]}"
        choose_save_file(self, self.tr("Export"), kinds, name, self.export_to)

    def export_to(self, path: Path) -> None:
        window, own_file = self._window, self._window.document.path
        if own_file and path.resolve() == own_file.resolve():
            tell(self, self.tr("That file is the project itself."), self.tr("Choose another name."), warning=True)
            return
        options = replace(self.panel.options(), approval=self.source.value)
        work = partial(export_timetable, self._stored, path, self.kind.name, options)

        def done(exported: Exported) -> None:
            self.accept()
            window.show_status(self.tr("Exported {0}. {1}.").format(path.name, exported.status))
            if exported.notes:
                tell(window, self.tr("{0} is written.").format(path.name), "\n\n".join(exported.notes))

        self._write(self.tr("Writing {0}…").format(path.name), work, done)

    def _print(self) -> None:
        def done(_: object) -> None:
            self.accept()
            self._window.show_status(self.tr("Sent to the printer."))

        panel = self.panel
        if isinstance(panel, PagesPanel) and panel.preview.booklet:
            booklet, page = panel.preview.booklet, panel.preview.number.value()
            ask_and_print(self, booklet, page, lambda work: self._write(self.tr("Printing…"), work, done))

    def _write(self, text: str, work: Callable[[], T], done: Callable[[T], None]) -> None:
        def stoppable() -> T:
            with stopping_on(AnyOf(current_stop(), Cancelled(self._stopped))):
                return work()

        self._stopped.clear()
        self._set_writing(True, text)
        self._window.background.run(stoppable, done, self._fail)

    def _set_writing(self, is_writing: bool, text: str) -> None:
        self.is_writing = is_writing
        self._report(text, is_writing)
        self.close_button.setText(self.tr("Stop") if is_writing else self.tr("Close"))
        for choice in (self.source, self.formats, self._stack):
            choice.setEnabled(not is_writing)

    def _fail(self, error: Exception) -> None:
        self._set_writing(False, self.tr("Stopped before the end.") if isinstance(error, Abandoned) else "")
        if isinstance(error, InputError):
            tell(self, self.tr("Nothing was written."), str(error), warning=True)
        elif not isinstance(error, Abandoned):
            self._window.errors.show(error)

    def reject(self) -> None:
        """While a file is being written this only asks for a stop, since the planner must learn the outcome."""
        if self.is_writing:
            self._stopped.set()
        else:
            super().reject()

    def _on_close(self) -> None:
        self._window.background.cancel(self)
        preferences().setValue(_LAST_FORMAT, self.kind.name)
        for panel in self._panels.values():
            self._window.errors.guarded(panel.keep_choices)
            panel.cancel_jobs()

"""The Studies pane: the form on the left, and the queue and the report on the right."""

from functools import partial

from msgspec.structs import replace
from PySide6.QtGui import QShowEvent
from PySide6.QtWidgets import QApplication, QMenu, QProgressBar, QTabWidget, QWidget

from railplanner.analysis.report_items import Report
from railplanner.gui.main_window import MainWindow
from railplanner.gui.reports.report_view import ReportView
from railplanner.gui.studies.queue_view import QueueView
from railplanner.gui.studies.results import Results
from railplanner.gui.studies.session import StudySession, Workload, workload_of
from railplanner.gui.studies.setup_form import SetupForm
from railplanner.gui.studies.status import progress_share, progress_text, workload_text
from railplanner.gui.widgets.buttons import push_button
from railplanner.gui.widgets.empty_state import EmptyState
from railplanner.gui.widgets.labels import plain_label
from railplanner.gui.widgets.layouts import as_widget, hbox, in_column, split, stack, vbox
from railplanner.gui.widgets.timers import timer
from railplanner.model.study import Study, StudyKind
from railplanner.studies.presets import ready_made
from railplanner.studies.result_adoption import cases_with_fronts
from railplanner.studies.study_runner import StudyResult

_TICK_MS = 250
_SETTLE_MS = 200
_BAR_STEPS = 1000
_SAVE_ACTIONS = ("save_study_pdf", "save_study_xlsx", "save_study_folder")


class StudyPane(QWidget):
    def __init__(self, window: MainWindow) -> None:
        super().__init__()
        self._window, self._document = window, window.document
        self.session = StudySession(self)
        self.results = Results(window, self.session)
        self.form, self.queue, self.report = SetupForm(), QueueView(), ReportView()
        self._workload: Workload | Exception | None = None
        self._reported: StudyResult | None = None
        self._ticker = timer(self, _TICK_MS, self._show_status, repeats=True)
        self._settler = timer(self, _SETTLE_MS, self._look_ahead)
        splitter = split(self.form, self._right_side(), sizes=[300, 1060], collapsible=False)
        splitter.setStretchFactor(1, 1)
        in_column(splitter, into=self)
        self._connect()
        self._follow_session()

    @property
    def study(self) -> Study:
        return self._document.stored.study or Study()

    def set_up(self, kind: StudyKind) -> None:
        self._store(ready_made(self._document.stored, kind))

    def run(self, *, afresh: bool = False) -> None:
        # What is still being typed counts.
        if (field := QApplication.focusWidget()) and self.form.isAncestorOf(field):
            field.clearFocus()
        machines = self.form.machines
        self.session.start(
            self._document.stored, self.study, machines.scheduler, machines.workers.value(), afresh=afresh
        )

    def showEvent(self, event: QShowEvent) -> None:
        self._follow_project()
        self._show_status()

    def _right_side(self) -> QWidget:
        self.run_button = push_button("", self.run, icon="mdi6.play", primary=True)
        self.stop_button = push_button(self.tr("Stop"), self.session.stop, icon="mdi6.stop")
        tip = self.tr("Store each scenario's front in the project, and open the Pareto explorer")
        self.keep_button = push_button(self.tr("Keep fronts"), self.results.keep_fronts, tip=tip)
        self.save_button = push_button(self.tr("Save report"))
        self.save_button.setMenu(QMenu(self.save_button))
        self.save_button.menu().addActions([self._window.action(name) for name in _SAVE_ACTIONS])
        self.status, self.bar = plain_label("", wrap=True), QProgressBar(maximum=_BAR_STEPS, textVisible=False)
        self.bar.setFixedHeight(6)
        self.tabs = QTabWidget(documentMode=True)
        self.tabs.addTab(self.queue, self.tr("Runs"))
        self.tabs.addTab(self.report, self.tr("Report"))
        hint = self.tr(
            "Choose a kind of study and its scenarios on the left, then press Run study.\n"
            "Each finished run is saved, so you can stop and resume."
        )
        self._stack = stack(EmptyState(self.tr("Answer a what-if question"), hint), self.tabs)
        buttons = self.run_button, self.stop_button
        top = hbox(*buttons, self.status, self.keep_button, self.save_button, grow=[self.status])
        return as_widget(vbox(top, self.bar, self._stack, grow=[self._stack]))

    def _connect(self) -> None:
        window = self._window
        window.closing.connect(self.session.abandon)
        window.closing.connect(self._settler.stop)
        self._document.opened.connect(self.session.abandon)
        self._document.changed.connect(self._follow_project)
        self.session.state_changed.connect(self._follow_session)
        self.session.failed.connect(window.errors.show)
        for part in self.form.parts:
            part.edited.connect(self._store)
            part.refused.connect(window.errors.show)
        self.form.machines.changed.connect(self._show_status)
        self.queue.chosen.connect(lambda found: self.results.show_timetable(found))
        self.report.clicked.connect(lambda key: self.results.show_timetable(key))

    def _store(self, study: Study) -> None:
        if study != self.study:
            self._document.edit_stored(self.tr("Change the study"), replace(self._document.stored, study=study))

    def _follow_project(self) -> None:
        if self.isVisible():
            self.form.show_study(self._document.stored, self.study)
            self._settler.start()

    def _look_ahead(self) -> None:
        def show(workload: Workload | Exception) -> None:
            self._workload = workload
            self._show_status()

        work = partial(workload_of, self._document.stored, self.study)
        self._window.background.run(work, show, show, key="study-workload")

    def _follow_session(self) -> None:
        running, result = self.session.is_running, self.session.result
        has_fronts = bool(result and cases_with_fronts(result.found))
        enabled = {"run_study": not running, "stop_study": running, "keep_study_fronts": has_fronts}
        for name, is_enabled in (enabled | dict.fromkeys((*_SAVE_ACTIONS, "run_study_afresh"), bool(result))).items():
            self._window.action(name).setEnabled(is_enabled)
        self.run_button.setVisible(not running)
        self.stop_button.setVisible(running)
        self.stop_button.setEnabled(not self.session.is_stopping)
        self.bar.setVisible(running)
        self.keep_button.setVisible(has_fronts)
        self.save_button.setVisible(bool(result))
        self.tabs.setTabEnabled(1, bool(result))
        if result is not self._reported:
            self._reported = result
            report = result.report if result else Report("", ())
            self.report.set_sections(report.sections, report.title, report.subtitle)
            self.tabs.setCurrentIndex(bool(result and result.found))
            if result and result.is_complete:
                self._window.show_status(self.tr("The study is done; its report is under Compare › Studies."))
        self._workload = None
        self._ticker.start() if running else self._ticker.stop()
        self._follow_project()
        self._show_status()

    def _show_status(self) -> None:
        if not self.isVisible():
            return
        session, workload = self.session, self._workload
        self.queue.runs.set_entries(session.progress.entries if session.progress else ())
        self._stack.setCurrentIndex(bool(session.progress))
        if session.is_running:
            self.status.setText(self.tr("Stopping…") if session.is_stopping else progress_text(session.progress))
            self.bar.setValue(round(_BAR_STEPS * progress_share(session.progress)))
            return
        workers = self.form.machines.workers.value() if self.form.machines.scheduler is None else None
        button, text = workload_text(workload, self.study, session, workers)
        self.run_button.setText(button)
        self.run_button.setEnabled(not isinstance(workload, Exception))
        self.status.setText(text)

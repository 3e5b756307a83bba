"""Lists the approvals, and for the chosen one its waivers and what has changed since."""

from typing import cast

from PySide6.QtWidgets import QAbstractItemView, QPlainTextEdit

from railplanner.analysis.report_items import Measure, Table
from railplanner.analysis.since_approval import changes_since
from railplanner.editing.approval import approval_numbered, covers, is_intact
from railplanner.exchange.exporting.edition import edition_of
from railplanner.gui.document import Preview
from railplanner.gui.frame.refreshing_pane import RefreshingPane
from railplanner.gui.main_window import MainWindow
from railplanner.gui.phrases import tr
from railplanner.gui.reports.table_view import ReportTableView
from railplanner.gui.widgets.buttons import push_button
from railplanner.gui.widgets.empty_state import EmptyState
from railplanner.gui.widgets.layouts import STRETCH, as_widget, hbox, in_column, split, stack, vbox
from railplanner.model.approval import Approval
from railplanner.model.project import Project
from railplanner.rules.wished_paths import current_timetable


class ApprovalsPane(RefreshingPane):
    def __init__(self, window: MainWindow) -> None:
        super().__init__(window)
        self._approvals: tuple[Approval, ...] | None = None
        self._described: tuple[Approval, Project] | None = None
        self._number: int | None = None
        hint = self.tr("Approving freezes the timetable, and takes the draft mark off its exports.")
        empty, approve = EmptyState(self.tr("Nothing has been approved yet"), hint), window.action("approve").trigger
        empty.add_button(self.tr("Approve…"), approve)
        self.table, self.details = ReportTableView(), QPlainTextEdit(readOnly=True)
        self.table.setSelectionMode(QAbstractItemView.SelectionMode.SingleSelection)
        self.table.setSortingEnabled(False)
        self.details.setAccessibleName(self.tr("Details of the approval"))
        self.show_button = push_button(self.tr("Show on the chart"), self._show_on_chart)
        self.export_button = push_button(self.tr("Export…"), self._export)
        buttons = vbox(self.show_button, self.export_button, STRETCH, push_button(self.tr("Approve…"), approve))
        splitter = split(self.table, self.details, sizes=[1000, 1000])
        self._pages = stack(empty, as_widget(hbox(splitter, buttons, grow=[splitter], margins=(6, 6, 6, 6))))
        in_column(self._pages, into=self)
        self.table.selectionModel().selectionChanged.connect(self._chosen)
        self.table.row_activated.connect(self._show_on_chart)
        self._document.changed.connect(self.invalidate)

    def refresh(self) -> None:
        approvals = self._document.stored.approvals
        if approvals is not self._approvals:
            self._approvals = approvals
            self._pages.setCurrentIndex(1 if approvals else 0)
            self.table.set_table(_listing(approvals))
            self._number = approvals[-1].number if approvals else None
            self.table.select_key(self._number)
        self._describe()

    def _chosen(self) -> None:
        if rows := self.table.selectionModel().selectedRows():
            self._number = cast(int, self.table.table.keys[rows[0].row()])
            self._describe()

    def _describe(self) -> None:
        project = self._document.project
        approval = next((given for given in self._approvals or () if given.number == self._number), None)
        if approval and not (self._described and self._described[0] is approval and self._described[1] is project):
            self._described = approval, project
            self._window.background.run(lambda: _description(approval, project), self.details.setPlainText, key=self)

    def _show_on_chart(self) -> None:
        stored, number = self._document.stored, self._number
        if number is None:
            return

        def preview() -> Preview:
            approval = approval_numbered(stored, number)
            label = tr("Approval {0} by {1}, {2}").format(number, approval.approved_by, approval.shown_time)
            return Preview(edition_of(stored, number).verdict, label, self)

        def show(ready: Preview) -> None:
            if self._document.stored is stored:
                self._document.set_preview(ready)

        self._window.background.run(preview, show, key="approval preview")

    def _export(self) -> None:
        from railplanner.gui.exporting.export_dialog import ExportDialog

        ExportDialog(self._window, approval=self._number).open()


def _listing(approvals: tuple[Approval, ...]) -> Table:
    texts = (Measure(tr(title), "text") for title in ("When", "Approved by", "Comment"))
    columns = (Measure(tr("No."), "count"), *texts, Measure(tr("Waivers"), "count"))
    rows = [(a.number, a.shown_time, a.approved_by, " ".join(a.comment.split()), len(a.waivers)) for a in approvals]
    return Table(tr("Approvals"), columns, tuple(rows[::-1]), keys=tuple(row[0] for row in rows[::-1]))


def _description(approval: Approval, project: Project) -> str:
    if not is_intact(approval):
        return tr(
            "This approval does not match its content hash: the project file was altered outside RailPlanner. "
            "It can be neither shown nor exported. Restore the file from a copy, or approve again."
        )
    changes = [f"• {change}" for change in changes_since(approval, project)]
    if covers(approval, project, current_timetable(project)):
        lines = [tr("The current timetable is this approved one.")]
        lines += [tr("These changes since do not affect the approval:"), *changes] if changes else []
    else:
        lines = [tr("The current timetable is a draft. Changed since this approval:"), *changes]
    if approval.waivers:
        lines += ["", tr("Waived:"), *(f"• {w.breach} {tr('Reason:')} {w.reason}" for w in approval.waivers)]
    about = (
        (tr("Comment:"), approval.comment),
        (tr("Variant:"), approval.scenario),
        (tr("Hash:"), approval.content_hash),
    )
    return "\n".join([*lines, "", *(f"{label} {text}" for label, text in about if text)])

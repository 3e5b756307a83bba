"""Asks who approves and why, and for a reason for each breach."""

from functools import partial
from typing import Any

from PySide6.QtCore import QObject, Qt
from PySide6.QtWidgets import QAbstractItemView, QHeaderView, QLineEdit, QPlainTextEdit, QTableView

from railplanner.editing.approval import login_name, make_approval, with_approval
from railplanner.editing.scenarios import scenario_title
from railplanner.gui.exporting.live_delegate import LiveDelegate
from railplanner.gui.main_window import MainWindow
from railplanner.gui.phrases import breach_summary, tr
from railplanner.gui.preferences import preferences
from railplanner.gui.widgets.buttons import push_button
from railplanner.gui.widgets.dialog import Dialog
from railplanner.gui.widgets.labels import plain_label, plain_tooltip
from railplanner.gui.widgets.layouts import form_layout, hbox, vbox
from railplanner.gui.widgets.table_model import Index, ItemRole, TableModel
from railplanner.model.approval import Approval
from railplanner.model.errors import InputError
from railplanner.model.plan import Plan
from railplanner.rules.breach import Breach
from railplanner.rules.breach_messages import counted, explain
from railplanner.rules.judge import Verdict, judge
from railplanner.rules.wished_paths import current_timetable

_REASON = 1
_APPROVER = "approval/name"


class WaiverModel(TableModel):
    def __init__(self, plan: Plan, breaches: list[Breach], parent: QObject) -> None:
        super().__init__(parent)
        self.headings = self.tr("Breach"), self.tr("Reason for waiving it")
        self._plan, self._breaches = plan, breaches
        self._reasons = [""] * len(breaches)

    @property
    def unwaived(self) -> int:
        return sum(not reason.strip() for reason in self._reasons)

    def reasons(self) -> dict[Breach, str]:
        return dict(zip(self._breaches, self._reasons, strict=True))

    def waive_the_rest(self, reason: str) -> None:
        self._reasons = [own.strip() or reason.strip() for own in self._reasons]
        self.dataChanged.emit(self.index(0, _REASON), self.index(len(self._reasons) - 1, _REASON))

    def row_count(self) -> int:
        return len(self._breaches)

    def flags(self, index: Index) -> Qt.ItemFlag:
        if index.column() == _REASON:
            return super().flags(index) | Qt.ItemFlag.ItemIsEditable
        return Qt.ItemFlag.ItemIsEnabled

    def data(self, index: Index, role: int = ItemRole.DisplayRole) -> Any:
        if role not in (ItemRole.DisplayRole, ItemRole.EditRole, ItemRole.ToolTipRole):
            return None
        row = index.row()
        text = self._reasons[row] if index.column() == _REASON else explain(self._plan, self._breaches[row])
        return plain_tooltip(text) if role == ItemRole.ToolTipRole else text

    def setData(self, index: Index, value: Any, role: int = ItemRole.EditRole) -> bool:
        self._reasons[index.row()] = str(value)
        self.dataChanged.emit(index, index)
        return True


class ApproveDialog(Dialog):
    def __init__(self, window: MainWindow) -> None:
        if not window.document.timetable.paths:
            raise InputError(window.tr("No train runs, so there is nothing to approve. Add a service, or solve first."))
        super().__init__(window, tr("Approve the timetable"))
        self._window = window
        self._project, self._scenario = window.document.project, scenario_title(window.document.stored)
        self.waivers: WaiverModel | None = None
        self.name = QLineEdit(str(preferences().value(_APPROVER, login_name())))
        self.name.selectAll()
        self.comment = QPlainTextEdit(tabChangesFocus=True)
        self.comment.setFixedHeight(4 * self.fontMetrics().lineSpacing())
        self.summary, self.message = plain_label(self.tr("Checking…"), "heading"), plain_label(role="muted", wrap=True)
        self.table, self.common_reason = QTableView(), QLineEdit()
        self._lay_out()
        self.name.textChanged.connect(self._check)
        self.finished.connect(lambda: window.background.cancel(self))
        self._check()
        window.background.run(self._judge, self._show_verdict, key=self)

    def _lay_out(self) -> None:
        form = form_layout((self.tr("Approved by"), self.name), (self.tr("Comment"), self.comment))
        bottom = hbox(self.message, self.ok_cancel(self.tr("Approve"), self._approve), grow=[self.message])
        self.ok_button.setProperty("primary", True)
        hint = self.tr(
            "Approving keeps a frozen copy of the current timetable, with the infrastructure and services that it "
            "was checked against. Later edits do not alter the copy."
        )
        if self._window.document.preview:
            hint += " " + self.tr("The preview on the chart is not the current timetable until you accept it.")
        self._layout = vbox(self.summary, plain_label(hint, "muted", wrap=True), form, bottom, spacing=10, into=self)
        self.ok_button.setDefault(True)
        self.setMinimumWidth(560)

    def _judge(self) -> tuple[Verdict, list[Breach]]:
        verdict = judge(self._project, current_timetable(self._project))
        return verdict, verdict.breaches

    def _show_verdict(self, judged: tuple[Verdict, list[Breach]]) -> None:
        verdict, breaches = judged
        trains = counted(len(verdict.timetable.paths), self.tr("train"), self.tr("trains"))
        self.summary.setText(" · ".join(filter(None, [self._scenario, trains, breach_summary(verdict)])))
        self.waivers = WaiverModel(self._project, breaches, self)
        self.waivers.dataChanged.connect(self._check)
        if breaches:
            self._add_waivers(self.waivers)
        self._check()

    def _add_waivers(self, model: WaiverModel) -> None:
        self.table.setModel(model)
        self.table.setItemDelegate(LiveDelegate(self.table))
        self.table.setEditTriggers(QAbstractItemView.EditTrigger.AllEditTriggers)
        self.table.setAlternatingRowColors(True)
        self.table.verticalHeader().hide()
        self.table.verticalHeader().setDefaultSectionSize(2 * self.fontMetrics().lineSpacing() + 10)
        self.table.horizontalHeader().setSectionResizeMode(0, QHeaderView.ResizeMode.Stretch)
        self.table.setColumnWidth(1, 320)
        self.common_reason.setPlaceholderText(self.tr("One reason for all that have none yet"))
        waive = push_button(self.tr("Waive the rest"), lambda: model.waive_the_rest(self.common_reason.text()))
        self._layout.insertWidget(3, self.table, 1)
        self._layout.insertLayout(4, hbox(self.common_reason, waive, grow=[self.common_reason]))
        self.resize(900, 560)
        self.move(self._window.geometry().center() - self.rect().center())

    def _check(self) -> None:
        left = self.waivers.unwaived if self.waivers else 0
        if left:
            text = self.tr("Still to be mended, or waived with a reason: {0}.")
            self.message.setText(text.format(counted(left, self.tr("breach"), self.tr("breaches"))))
        else:
            self.message.setText("" if self.name.text().strip() else self.tr("Enter who approves."))
        self.ok_button.setEnabled(self.waivers is not None and not self.message.text())

    def _approve(self) -> None:
        assert self.waivers
        name, comment = self.name.text(), self.comment.toPlainText()
        work = partial(make_approval, self._project, name, comment, self.waivers.reasons(), scenario=self._scenario)
        self.ok_button.setEnabled(False)
        self._window.background.run(work, self._store, key=self)

    def _store(self, approval: Approval) -> None:
        window = self._window
        preferences().setValue(_APPROVER, approval.approved_by)
        window.document.edit_stored(self.tr("Approve"), with_approval(window.document.stored, approval))
        window.show_pane("approvals")
        window.show_status(self.tr("Approval {0} is recorded. Save the project to keep it.").format(approval.number))
        self.accept()

"""The ranked fixes for one breach, each previewed on the chart when it is chosen."""

from functools import partial

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QListWidget, QListWidgetItem, QWidget

from railplanner.analysis.comparison import Comparison, compare_timetables
from railplanner.editing.breach_groups import first_of_each_group
from railplanner.editing.fixes import Fix, fixes_for
from railplanner.editing.published import released_timetable
from railplanner.gui.document import Preview
from railplanner.gui.main_window import MainWindow
from railplanner.gui.phrases import change_text, counts_text, tr
from railplanner.gui.widgets.buttons import push_button
from railplanner.gui.widgets.labels import CENTRE, ElidedLabel, plain_label, plain_tooltip
from railplanner.gui.widgets.layouts import hbox, in_column
from railplanner.model.clock import show_minutes
from railplanner.model.timetable import Timetable
from railplanner.rules.breach import Breach
from railplanner.rules.breach_messages import counted
from railplanner.rules.scores import TITLES, show_score


def changes_of(fix: Fix) -> Comparison:
    old, paths = fix.before.timetable.by_train, fix.after.timetable.by_train
    trains = [path.train for path in fix.proposal.paths]
    before, after = (Timetable(paths=tuple(side[t] for t in trains if t in side)) for side in (old, paths))
    return compare_timetables(before, after)


def cost_of(fix: Fix) -> str:
    """Deviation adds up over a train's calls, so the train's own shift stands in its place."""
    trains, changes = [path.train for path in fix.proposal.paths], changes_of(fix).changes
    old, new = (
        first_of_each_group(b for b in verdict.involving(trains) if not b.inherited)
        for verdict in (fix.before, fix.after)
    )
    caused, mended = [new[key] for key in new.keys() - old], [old[key] for key in old.keys() - new]
    parts = [tr("Causes {0}").format(_counted(caused))] if caused else []
    if fix.only_displaces or not mended:
        parts.append(tr("It remains at another place"))
    elif len(mended) > 1:
        parts.append(tr("Mends {0}").format(_counted(mended)))
    if fix.seconds_outside:
        parts.append(tr("{0} beyond its limits").format(show_minutes(fix.seconds_outside)))
    if retimed := [change for change in changes if change.largest_shift]:
        most = max(retimed, key=lambda change: abs(change.largest_shift))
        pattern = tr("{0} runs {2}") if len(retimed) == 1 else tr("{1} trains run {2}")
        parts.append(pattern.format(fix.after.plan.train_name(most.train), len(retimed), change_text(most)))
    for name, change in fix.changes.items():
        if name != "deviation":
            parts.append(f"{TITLES[name]} {'+' if change > 0 else '−'}{show_score(name, abs(change))}")
    return " · ".join(parts) or tr("Costs nothing")


def _counted(breaches: list[Breach]) -> str:
    conflicts = sum(breach.rule.is_conflict for breach in breaches)
    return counts_text(conflicts, len(breaches) - conflicts)


class FixList(QWidget):
    def __init__(self, window: MainWindow) -> None:
        super().__init__()
        self._document, self._background = window.document, window.background
        self.fixes: list[Fix] = []
        self.heading, self.note = ElidedLabel(), plain_label(role="muted", wrap=True, align=CENTRE)
        self.list = QListWidget()
        self.list.setObjectName("fixes")
        self.list.setHorizontalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
        self.apply_button = push_button(self.tr("Apply"), self.apply, primary=True)
        close_button = push_button(self.tr("Close"), self.dismiss)
        top = hbox(self.heading, self.apply_button, close_button, grow=[self.heading], margins=(8, 4, 6, 4), spacing=4)
        in_column(top, self.list, self.note, into=self)
        self.hide()
        self.list.currentRowChanged.connect(self._preview)
        self.list.itemDoubleClicked.connect(self.apply)
        self._document.shown_changed.connect(self._notice_other_timetable)
        self._document.changed.connect(self.dismiss)

    def offer(self, breach: Breach) -> None:
        self._fill([], self.tr("Looking for fixes…"))
        self._document.end_preview(self)
        self.show()
        work = partial(fixes_for, self._document.verdict, breach, published=released_timetable(self._document.stored))
        self._background.run(work, self._show_found, key="fixes")

    def apply(self) -> None:
        if self.fixes:
            fix = self.fixes[self.list.currentRow()]
            self._document.edit_timetable(fix.proposal.sentence, fix.after.timetable)

    def dismiss(self) -> None:
        self._background.cancel("fixes")
        self._fill([], "")
        self.hide()
        self._document.end_preview(self)

    def _show_found(self, fixes: list[Fix]) -> None:
        self._fill(fixes, self.tr("No single change mends this. Unpin a train, widen a window, or use Solve."))
        self.list.setCurrentRow(0)
        self.list.setFocus()

    def _fill(self, fixes: list[Fix], note: str) -> None:
        self.fixes = []
        self.list.clear()
        self.fixes = fixes
        for fix in fixes:
            item = QListWidgetItem(f"{fix.proposal.sentence}\n    {cost_of(fix)}", self.list)
            item.setToolTip(plain_tooltip(item.text()))
        self.heading.setText(counted(len(fixes), self.tr("fix"), self.tr("fixes, best first")) if fixes else "")
        self.note.setText(note)
        self.note.setVisible(not fixes)
        self.list.setVisible(bool(fixes))
        self.apply_button.setEnabled(bool(fixes))

    def _preview(self, row: int) -> None:
        if 0 <= row < len(self.fixes):
            fix = self.fixes[row]
            self._document.set_preview(Preview(fix.after, fix.proposal.sentence, self, self.apply, changes_of(fix)))

    def _notice_other_timetable(self) -> None:
        if self.fixes and not self._document.is_previewing(self):
            self.dismiss()

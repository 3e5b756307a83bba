"""The judge's state and the project's scores, at the foot of the window."""

import qtawesome
from PySide6.QtGui import QIcon
from PySide6.QtWidgets import QStatusBar

from railplanner.drawing.palette import current_palette
from railplanner.editing.breach_groups import group_counts
from railplanner.gui.document import Document
from railplanner.gui.frame.live_scores import ShownScores
from railplanner.gui.phrases import breach_summary, largest_shift_from_wish, score_phrase
from railplanner.gui.widgets.buttons import tool_button
from railplanner.gui.widgets.labels import plain_label
from railplanner.model.clock import show_minutes
from railplanner.rules.breach_messages import counted
from railplanner.rules.judge import Verdict

_SCORES_SHOWN = 3


def verdict_icon(verdict: Verdict) -> QIcon:
    palette = current_palette()
    if verdict.is_conflict_free:
        name, colour = "mdi6.check-circle", palette.good
    elif group_counts(verdict).conflicts:
        name, colour = "mdi6.rhombus", palette.conflict
    else:
        name, colour = "mdi6.alert", palette.warning
    icon: QIcon = qtawesome.icon(name, color=colour)
    return icon


class StatusBar(QStatusBar):
    def __init__(self, document: Document, scores: ShownScores) -> None:
        super().__init__(sizeGripEnabled=False)
        self._document, self._scores = document, scores
        self.score_label = plain_label(role="muted")
        self.compiling_label = plain_label(self.tr("Preparing the solver; this happens only once…") + "  ", "muted")
        self.solving_button = tool_button(icon="mdi6.progress-clock")
        self.verdict_button = tool_button(tip=self.tr("Show the list of conflicts"))
        for widget in (self.compiling_label, self.solving_button, self.score_label, self.verdict_button):
            self.addPermanentWidget(widget)
            widget.setVisible(widget is self.score_label)
        document.shown_changed.connect(self.show_verdict)
        document.dragged.connect(self.show_verdict)
        scores.changed.connect(self._show_scores)

    def show_verdict(self, dragged: Verdict | None = None) -> None:
        verdict = dragged or self._document.scored
        self.verdict_button.setVisible(bool(verdict.plan.services))
        if (text := breach_summary(verdict)) != self.verdict_button.text() or dragged is None:
            self.verdict_button.setText(text)
            self.verdict_button.setIcon(verdict_icon(verdict))

    def show_runs(self, active: int) -> None:
        self.solving_button.setVisible(active > 0)
        self.solving_button.setText(counted(active, self.tr("run under way"), self.tr("runs under way")))

    def _show_scores(self) -> None:
        plan, scores = self._document.scored.plan, self._scores.scores
        self.score_label.setEnabled(scores is not None)
        if scores is not None:
            parts = [counted(scores.scheduled, self.tr("train"), self.tr("trains"))]
            for name in plan.objectives[:_SCORES_SHOWN]:
                parts.append(score_phrase(name, scores))
                if name == "deviation" and (shift := largest_shift_from_wish(self._document.scored.table)):
                    parts[-1] += self.tr(" (largest shift {0})").format(show_minutes(shift, signed=True))
            if preview := self._document.preview:
                whose = self.tr("Preview: {0}") if preview.accept else self.tr("Your timetable: {0}")
                parts[0] = whose.format(parts[0])
            self.score_label.setText("   ·   ".join(parts) + "  " if plan.services else "")

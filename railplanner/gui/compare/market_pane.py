"""The path market: requests, decisions and revenue, of the timetable on the chart."""

from dataclasses import replace
from functools import partial

from railplanner.analysis.market import market_requests
from railplanner.gui.compare.live_pane import LivePane, shared_out
from railplanner.gui.compare.market_figures import MarketFigures
from railplanner.gui.main_window import MainWindow
from railplanner.gui.phrases import tr
from railplanner.gui.reports.plot_view import PlotView
from railplanner.gui.reports.saving import ask_to_save_report
from railplanner.gui.reports.table_view import ChoiceTable, ReportTableView
from railplanner.gui.widgets.labels import ElidedLabel, plain_label
from railplanner.gui.widgets.layouts import in_column
from railplanner.gui.workers.messages import Failure, Reasons
from railplanner.gui.workers.pool import is_last
from railplanner.model.timetable import TrainId
from railplanner.rules.judge import Verdict


class MarketPane(LivePane):
    def __init__(self, window: MainWindow) -> None:
        hint = tr("Give optional services a value in the Services table, or generate requests to try out a market.")
        super().__init__(window, tr("No service offers a fee"), hint)
        self.figures: MarketFigures | None = None
        self._verdict: Verdict | None = None
        self._chosen = ""
        self._is_explaining = False
        self.requests, self.operators = ChoiceTable(), ReportTableView()
        self.curve, self.shares = PlotView(), PlotView()
        self.headline, self._note = ElidedLabel(role="heading", margins=(0, 0, 8, 0)), ElidedLabel(role="muted")
        self.detail = plain_label(wrap=True, margins=(10, 0, 10, 0))
        generate = window.action("generate_requests").trigger
        self.empty.add_button(self.tr("Generate requests…"), generate)
        self.detail.setFixedHeight(2 * self.detail.fontMetrics().lineSpacing() + 10)
        more = self.button(self.tr("Generate requests…"), "mdi6.dice-multiple-outline", generate)
        save = self.button(self.tr("Save report…"), "mdi6.file-chart-outline", self._save)
        tables = shared_out(in_column(self.requests, self.detail, stretching=0), self.operators, 66, vertical=True)
        plots = shared_out(self.curve, self.shares, 52, vertical=True)
        self.lay_out([self.headline, self._note, more, save], shared_out(tables, plots, 70), grow=[self._note])
        self.requests.row_clicked.connect(self.choose)
        self.requests.row_activated.connect(self._reveal)
        window.document.shown_changed.connect(self.invalidate)

    def refresh(self) -> None:
        verdict = self._document.shown
        if verdict is self._verdict:
            return
        self._verdict = verdict
        self.set_empty(not any(service.value for service in verdict.plan.services))
        if self.is_empty:
            self.figures = None
            self._window.background.cancel("market")
            return
        work = partial(market_requests, verdict.plan, verdict.timetable)
        self._window.background.run(work, lambda found: self._show(MarketFigures(verdict, found)), key="market")

    def choose(self, service: str) -> None:
        if self.figures is None:
            return
        figures, plan = self.figures, self.figures.verdict.plan
        request = next((each for each in figures.requests if each.service.id == service), figures.requests[0])
        self._chosen, calls = request.service.id, request.service.calls
        self.requests.select_key(self._chosen)
        self.curve.set_plot(figures.curve(request))
        stops = " – ".join(plan.location_name(call.at) for call in calls if call.mode == "stop")
        reason = "" if request.is_granted else figures.reasons.get(self._chosen, "")
        self.detail.setText(reason or f"{self._chosen}: {stops}")

    def _show(self, figures: MarketFigures) -> None:
        self.figures = figures
        revenue, granted, *others = figures.key_figures().figures
        self.headline.setText(f"{revenue.label} {revenue.text}  ·  {granted.label} {granted.text}")
        preview = self._document.preview
        facts = [revenue.note, *(f"{figure.label.lower()} {figure.text}" for figure in others)]
        note = figures.caution() or "  ·  ".join(facts)
        self._note.setText(self.tr("Preview: {0}  ·  {1}").format(preview.label, note) if preview else note)
        scrolled = self.requests.verticalScrollBar().value()
        self.requests.set_table(figures.request_table())
        self.operators.set_table(figures.operator_table())
        self.shares.set_plot(figures.operator_plot())
        self.choose(self._chosen)
        self.requests.verticalScrollBar().setValue(scrolled)
        self._explain()

    def _explain(self) -> None:
        """One search at a time: while a solver improves the timetable, only its latest is explained next."""
        figures = self.figures
        if figures is None or figures.reasons or self._is_explaining or figures.total.granted == len(figures.requests):
            return
        self._is_explaining = True
        verdict = figures.verdict
        self._window.runs.explain_rejections(verdict.plan, verdict.timetable, partial(self._on_message, figures))

    def _on_message(self, figures: MarketFigures, message: object) -> None:
        if not is_last(message):
            return
        self._is_explaining = False
        if self.figures is not figures:
            self._explain()
            return
        found = message.found if isinstance(message, Reasons) else []
        unexplained = message.message if isinstance(message, Failure) else ""
        reasons = {request.service.id: unexplained for request in figures.requests if not request.is_granted}
        self._show(replace(figures, reasons=reasons | {reason.service: reason.sentence for reason in found}))

    def _reveal(self, service: str) -> None:
        self._window.workspaces.setCurrentIndex(0)
        self._document.reveal(TrainId(service, 1))

    def _save(self) -> None:
        if self.figures:
            ask_to_save_report(self._window, self.figures.report())

"""The path market as tables and plots."""

from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from functools import cached_property

from railplanner.analysis.market import Account, Request, operator_accounts, sensitivity_curve
from railplanner.analysis.report_items import (
    BarPlot,
    Bars,
    KeyFigure,
    KeyFigures,
    Measure,
    Point,
    Report,
    Section,
    Series,
    Table,
    Text,
    XYPlot,
    tabulate,
)
from railplanner.gui.phrases import breach_summary, tr
from railplanner.model.clock import MINUTE
from railplanner.model.project import Project
from railplanner.rules.judge import Verdict


def _money(title: str, decimals: int = 2) -> Measure:
    return Measure(title, decimals=decimals)


def _operator(name: str) -> str:
    return name or tr("No operator")


def _share(part: float, whole: float) -> float | None:
    return part / whole if whole else None


@dataclass(frozen=True)
class MarketFigures:
    verdict: Verdict
    requests: list[Request]
    reasons: Mapping[str, str] = field(default_factory=dict)
    """Why each rejected service is rejected."""

    @cached_property
    def total(self) -> Account:
        return Account(self.requests, tr("All"))

    def caution(self) -> str:
        """Empty for an allocation that can be granted as it is."""
        if self.verdict.is_conflict_free:
            return ""
        plan, breaches = self.verdict.plan, breach_summary(self.verdict)
        if isinstance(plan, Project) and plan.timetable is None and len(self.requests) == self.total.granted:
            return tr("These are the requests as they were made, with {0}. Solve to allocate them.").format(breaches)
        return tr("This timetable has {0}, so it cannot be granted as it is. Solve it first.").format(breaches)

    def key_figures(self) -> KeyFigures:
        total = self.total
        share = Measure(kind="percent").show(_share(total.revenue, total.offered))
        granted = tr("Granted") if self.verdict.is_conflict_free else tr("On the chart")
        return KeyFigures(
            (
                KeyFigure(tr("Revenue"), total.revenue, _money(""), tr("{0} of the fees offered").format(share)),
                KeyFigure(granted, tr("{0:,} of {1:,}").format(total.granted, total.requests)),
                KeyFigure(tr("Penalties"), total.penalties, _money("")),
                KeyFigure(tr("Fees of rejected requests"), total.forgone, _money("")),
                KeyFigure(tr("Mean shift"), total.mean_shift, Measure(kind="duration")),
            )
        )

    def request_table(self) -> Table:
        reason = self.reasons.get
        return tabulate(
            tr("Requests"),
            self.requests,
            (Measure(tr("Operator"), "text"), lambda each: _operator(each.service.operator)),
            (Measure(tr("Request"), "text"), lambda each: each.service.id),
            (Measure(tr("Wish"), "clock"), lambda each: each.wished_departure),
            (_money(tr("Fee")), lambda each: each.fee),
            (Measure(tr("Decision"), "text"), lambda each: self._running if each.is_granted else tr("Rejected")),
            (Measure(tr("Shift"), "duration", signed=True), lambda each: each.shift),
            (_money(tr("Penalty")), lambda each: each.penalty if each.is_granted else None),
            (_money(tr("Revenue")), lambda each: each.revenue if each.is_granted else None),
            (Measure(tr("Reason"), "text"), lambda each: "" if each.is_granted else reason(each.service.id, "…")),
            keys=(request.service.id for request in self.requests),
            emphasised=((row, 4) for row, request in enumerate(self.requests) if not request.is_granted),
        )

    def operator_table(self) -> Table:
        table = tabulate(
            tr("Operators"),
            (*operator_accounts(self.requests), self.total),
            (Measure(tr("Operator"), "text"), lambda each: _operator(each.operator)),
            (Measure(tr("Requests"), "count"), lambda each: each.requests),
            (Measure(self._running, "count"), lambda each: each.granted),
            (Measure(tr("Rate"), "percent"), lambda each: each.granted / each.requests),
            (_money(tr("Offered")), lambda each: each.offered),
            (_money(tr("Penalties")), lambda each: each.penalties),
            (_money(tr("Revenue")), lambda each: each.revenue),
            (Measure(tr("Share of paths"), "percent"), lambda each: _share(each.granted, self.total.granted)),
            (Measure(tr("Share of revenue"), "percent"), lambda each: _share(each.revenue, self.total.revenue)),
            (Measure(tr("Mean shift"), "duration"), lambda each: each.mean_shift),
        )
        totals = frozenset((len(table.rows) - 1, column) for column in range(len(table.columns)))
        return replace(table, emphasised=totals)

    def operator_plot(self) -> BarPlot:
        accounts = operator_accounts(self.requests)
        series = (
            Bars(tr("Revenue"), tuple(account.revenue for account in accounts), 0),
            Bars(tr("Penalties"), tuple(account.penalties for account in accounts), 1),
            Bars(tr("Rejected"), tuple(account.forgone for account in accounts), 7),
        )
        names = tuple(_operator(account.operator) for account in accounts)
        return BarPlot(tr("What becomes of the fees offered"), names, _money("", 0), series, stacked=True)

    def curve(self, request: Request) -> XYPlot:
        line = tuple(Point(shift / MINUTE, value) for shift, value in sensitivity_curve(self.verdict.plan, request))
        series = [Series(tr("Whole path shifted"), line)]
        if request.shift is not None:
            granted = Point(request.shift / MINUTE, request.revenue, marked=True)
            series.append(Series(tr("As planned"), (granted,), "points"))
        title = tr("Sensitivity of {0}").format(request.service.id)
        return XYPlot(title, Measure(tr("Shift"), unit="min"), Measure(tr("Revenue")), tuple(series))

    def report(self) -> Report:
        caution = (Text(self.caution()),) if self.caution() else ()
        overview = Section(tr("Operators"), (*caution, self.key_figures(), self.operator_plot(), self.operator_table()))
        requests = Section(tr("Requests"), (self.request_table(),))
        return Report(tr("Path market"), (overview, requests), self.verdict.plan.name)

    @property
    def _running(self) -> str:
        return tr("Granted") if self.verdict.is_conflict_free else tr("Open")

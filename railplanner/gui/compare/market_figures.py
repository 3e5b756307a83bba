"""The path market as tables and plots."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from functools import cached_property

from railplanner.analysis.market import Account, Request, account_of, operator_accounts, sensitivity_curve
from railplanner.analysis.report_items import (
    BarPlot,
    Bars,
    Cell,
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
)
from railplanner.gui.phrases import breach_summary, tr
from railplanner.model.clock import MINUTE
from railplanner.model.project import Project
from railplanner.rules.judge import Verdict


def _money(title: str, decimals: int = 2) -> Measure:
    return Measure(title, decimals=decimals)


def _operator(name: str) -> str:
    return name or tr("No operator")


@dataclass(frozen=True)
class MarketFigures:
    verdict: Verdict
    requests: list[Request]
    reasons: Mapping[str, str] = field(default_factory=dict)
    """Why each rejected service is rejected."""

    @cached_property
    def total(self) -> Account:
        return account_of(self.requests, tr("All"))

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
        share = Measure(kind="percent").show(total.revenue / total.offered if total.offered else None)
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
        columns = (
            Measure(tr("Operator"), "text"),
            Measure(tr("Request"), "text"),
            Measure(tr("Wish"), "clock"),
            _money(tr("Fee")),
            Measure(tr("Decision"), "text"),
            Measure(tr("Shift"), "duration", signed=True),
            _money(tr("Penalty")),
            _money(tr("Revenue")),
            Measure(tr("Reason"), "text"),
        )
        rejected = frozenset((row, 4) for row, request in enumerate(self.requests) if not request.is_granted)
        keys = tuple(request.service.id for request in self.requests)
        return Table(tr("Requests"), columns, tuple(map(self._request_row, self.requests)), keys, rejected)

    def operator_table(self) -> Table:
        columns = (
            Measure(tr("Operator"), "text"),
            Measure(tr("Requests"), "count"),
            Measure(tr("Granted") if self.verdict.is_conflict_free else tr("Open"), "count"),
            Measure(tr("Rate"), "percent"),
            _money(tr("Offered")),
            _money(tr("Penalties")),
            _money(tr("Revenue")),
            Measure(tr("Share of paths"), "percent"),
            Measure(tr("Share of revenue"), "percent"),
            Measure(tr("Mean shift"), "duration"),
        )
        rows = tuple(map(self._account_row, (*operator_accounts(self.requests), self.total)))
        bold = frozenset((len(rows) - 1, column) for column in range(len(columns)))
        return Table(tr("Operators"), columns, rows, emphasised=bold)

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
        return Report(
            tr("Path market"), (overview, Section(tr("Requests"), (self.request_table(),))), self.verdict.plan.name
        )

    def _request_row(self, request: Request) -> tuple[Cell, ...]:
        service, is_granted = request.service, request.is_granted
        running = tr("Granted") if self.verdict.is_conflict_free else tr("Open")
        return (
            _operator(service.operator),
            service.id,
            request.wished_departure,
            request.fee,
            running if is_granted else tr("Rejected"),
            request.shift,
            request.penalty if is_granted else None,
            request.revenue if is_granted else None,
            "" if is_granted else self.reasons.get(service.id, "…"),
        )

    def _account_row(self, account: Account) -> tuple[Cell, ...]:
        total = self.total
        return (
            _operator(account.operator),
            account.requests,
            account.granted,
            account.granted / account.requests,
            account.offered,
            account.penalties,
            account.revenue,
            account.granted / total.granted if total.granted else None,
            account.revenue / total.revenue if total.revenue else None,
            account.mean_shift,
        )

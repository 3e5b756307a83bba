"""The path market's accounts: what each request offers, what it is granted and what that earns."""

import math
from collections.abc import Iterable

from railplanner.model.clock import HOUR
from railplanner.model.grouping import grouped
from railplanner.model.plan import Plan
from railplanner.model.services import Service
from railplanner.model.timetable import Timetable, TrainPath
from railplanner.rules.scores import revenue
from railplanner.rules.wished_paths import wished_paths


class Request:
    """A service that offers a fee. The sums cover all its trains."""

    def __init__(self, plan: Plan, service: Service, paths: list[TrainPath]) -> None:
        assert service.value is not None
        wish = service.calls[0].wish_dep
        self.wished_departure = wished_paths(plan, service)[0].departures[0] if wish is None else wish
        running = [path for path in paths if path.locations == service.route and 1 <= path.number <= service.count]
        self.service, self.is_granted = service, bool(running)
        shifts = [path.departures[0] - self.wished_departure - (path.number - 1) * service.period for path in running]
        self.shift = max(shifts, key=abs, default=None)
        """At the origin, of the train that is shifted furthest."""
        self.fee = service.count * service.value.amount
        self.revenue = math.fsum(revenue(service, path) for path in running)
        self.penalty = self.fee - self.revenue if running else 0.0


class Account:
    """Of one operator, or of all."""

    def __init__(self, requests: list[Request], operator: str = "") -> None:
        self.operator, self.requests = operator, len(requests)
        self.granted = sum(request.is_granted for request in requests)
        self.offered = math.fsum(request.fee for request in requests)
        self.penalties = math.fsum(request.penalty for request in requests)
        self.revenue = math.fsum(request.revenue for request in requests)
        self.forgone = self.offered - self.penalties - self.revenue
        """The fees of the rejected requests."""
        shifts = [abs(request.shift) for request in requests if request.shift is not None]
        self.mean_shift = sum(shifts) / len(shifts) if shifts else None
        """Early and late alike, over the granted requests."""


def market_requests(plan: Plan, timetable: Timetable) -> list[Request]:
    """By operator, then by wished departure."""
    paths = grouped((path.service, path) for path in timetable.paths)
    requests = [Request(plan, service, paths[service.id]) for service in plan.services if service.value]
    return sorted(requests, key=lambda request: (request.service.operator, request.wished_departure))


def operator_accounts(requests: Iterable[Request]) -> list[Account]:
    by_operator = grouped((request.service.operator, request) for request in requests)
    return [Account(own, operator) for operator, own in sorted(by_operator.items())]


def sensitivity_curve(plan: Plan, request: Request, steps: int = 60) -> list[tuple[int, float]]:
    """What the request earns if its wished path is shifted as a whole, for shifts over its departure window."""
    service = request.service
    wish, window = wished_paths(plan, service)[0], service.calls[0].dep
    margin = (service.value and service.value.margin) or HOUR
    low, high = (end - wish.departures[0] for end in window) if window and window[0] < window[1] else (-margin, margin)
    low, high = min(low, request.shift or 0, 0), max(high, request.shift or 0, 0)
    # A sensitive request loses most within the first minutes, so the steps are finest near the wish.
    shifts = {round(end * (step / steps) ** 2) for end in (low, high) for step in range(steps + 1)}
    return [(shift, service.count * revenue(service, wish.shifted(shift))) for shift in sorted(shifts)]

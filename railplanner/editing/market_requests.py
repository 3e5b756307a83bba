"""Generates requests for trying out a path market, after the recipe of Muñoz-Valero et al."""

from dataclasses import dataclass
from random import Random

from msgspec.structs import replace

from railplanner.editing.concept.new_services import new_service
from railplanner.editing.concept.routes import find_route
from railplanner.editing.deletion import delete_services
from railplanner.editing.path_migration import first_wish
from railplanner.editing.records import changed
from railplanner.editing.timetable_sync import fit_timetable
from railplanner.editing.unique_names import unused_name
from railplanner.model.clock import HOUR, MINUTE
from railplanner.model.errors import InputError
from railplanner.model.plan import Plan
from railplanner.model.project import Project
from railplanner.model.services import Service, Value

_FEE_FACTORS = (1.1, 1.2, 1.35)
_DEPARTURE_SHARE = 0.35
"""Of the greatest penalty; the rest is spread over the legs between stops."""
_DWELL = 2 * MINUTE


@dataclass(frozen=True)
class MarketRecipe:
    train_type: str
    origin: str
    destination: str
    both_ways: bool = False
    requests: int = 25
    operators: int = 5
    first: int = 5 * HOUR
    last: int = 22 * HOUR
    """The span of the wished departures."""
    margin: int = HOUR
    """How far a departure may be shifted either way."""
    stop_share: float = 0.5
    """The chance that a request stops at a station on its way."""
    fee_per_stop: float = 55.0
    greatest_penalty: float = 0.4
    """As a share of the fee."""
    seed: int = 0


def with_requests(project: Project, recipe: MarketRecipe, *, replacing: bool = False) -> Project:
    """Revenue becomes the first objective. `replacing` removes the services that offer a fee now."""
    if replacing:
        project = delete_services(project, {service.id for service in project.services if service.value})
    objectives = ("revenue", *(objective for objective in project.objectives if objective != "revenue"))
    services = (*project.services, *generate_requests(project, recipe))
    return fit_timetable(project, changed(project, services=services, objectives=objectives))


def generate_requests(plan: Plan, recipe: MarketRecipe) -> list[Service]:
    """The same recipe on the same network gives the same requests."""
    if recipe.last < recipe.first:
        raise InputError("The last departure lies before the first. Past midnight, write a time such as 25:00.")
    ends = (recipe.origin, recipe.destination)
    routes = [find_route(plan, recipe.train_type, way) for way in (ends, ends[::-1])[: 1 + recipe.both_ways]]
    chance, taken, name, requests = Random(recipe.seed), set(plan.service_by_id), "P1", []
    for number in range(recipe.requests):
        taken.add(name := unused_name(name, taken))
        requests.append(_request(plan, recipe, name, routes[number % len(routes)], chance))
    return requests


def _request(plan: Plan, recipe: MarketRecipe, name: str, route: tuple[str, ...], chance: Random) -> Service:
    # Only `random()` is promised to give the same numbers in every version of Python.
    def pick(options: int) -> int:
        return int(chance.random() * options)

    # A place with a single track is a block post, not a station.
    stations = [at for at in route[1:-1] if len(plan.location_by_id[at].tracks) != 1]
    stops = {at for at in stations if chance.random() < recipe.stop_share}
    departure = (recipe.first // MINUTE + pick((recipe.last - recipe.first) // MINUTE + 1)) * MINUTE
    service = new_service(plan, name, recipe.train_type, route, stops, departure, slack=recipe.margin, dwell=_DWELL)
    service = replace(service, step=MINUTE)
    wish, (origin, *between, end) = first_wish(plan, service), service.calls
    between = [
        replace(call, wish_dep=time) if call.mode == "stop" else call
        for call, time in zip(between, wish.departures[1:], strict=False)
    ]
    legs = 1 + sum(call.mode == "stop" for call in between)
    fee = recipe.fee_per_stop * (legs + 1) * _FEE_FACTORS[pick(len(_FEE_FACTORS))]
    penalty = fee * recipe.greatest_penalty
    value = Value(
        model="curve",
        amount=round(fee, 2),
        k=round(10 ** (4 * chance.random() - 2), 2),
        margin=max(recipe.margin, 1),
        departure_penalty=round(penalty * _DEPARTURE_SHARE, 2),
        stop_penalty=round(penalty * (1 - _DEPARTURE_SHARE) / legs, 2),
    )
    # A request is for a path at its own speed: time is gained or lost only at stations.
    legs_from = (replace(call, max_reserve=0) for call in (origin, *between))
    operator = f"RU{1 + pick(recipe.operators)}"
    return replace(service, operator=operator, status="optional", value=value, calls=(*legs_from, end))

"""Describes each service's graph: its calls, the options at each, and the ways between them."""

from collections import defaultdict
from collections.abc import Collection
from itertools import product

from railplanner.model.plan import Plan, Way
from railplanner.model.services import Service
from railplanner.model.timetable import TrainId
from railplanner.rules.resource_table import resource_table
from railplanner.rules.rulebook import rulebook_for
from railplanner.solvers.envelope import CallChoices, Envelope
from railplanner.solvers.path_search import records
from railplanner.solvers.path_search.records import FAR, NONE, CallOption, CallRecord, ServiceRecord, WayRecord
from railplanner.solvers.path_search.time_grid import TimeGrid

# Where a reserve has no limit, each further step of it costs a sweep of the leg, and waiting at a stop serves as well.
_RESERVE_STEPS = 20


class ServiceRecords:
    """Grows by one service at a time. Calls that are alike share their options and ways."""

    def __init__(
        self, plan: Plan, held: Collection[TrainId], opened: Collection[str], required: Collection[str]
    ) -> None:
        self.plan, self._opened, self._required = plan, opened, required
        self._network = rulebook_for(plan).network
        self._resources = resource_table(self._network)
        self._held_services = {train.service for train in held}
        self._claims_naming: dict[int, list[int]] = defaultdict(list)
        for claim, track in self._resources.claimed_tracks.tolist():
            self._claims_naming[track].append(claim)
        self._longest_journeys = _longest_journeys(plan)
        self.services: list[ServiceRecord] = []
        self.calls: list[CallRecord] = []
        self.options: list[CallOption] = []
        self.ways: list[WayRecord] = []
        self.tracks: list[int] = []
        self.losses: list[float] = []
        self._known: dict[object, tuple[int, int]] = {}
        self._trains = self._nodes = 0

    def add(self, envelope: Envelope, grid: TimeGrid) -> None:
        service, first_call, labels = envelope.service, len(self.calls), 0
        for index in range(len(service.calls)):
            self.calls.append(call := self._call(envelope, grid, index, labels))
            labels += (call.arr_count + call.dep_count) * (call.options_end - call.options)
        value, is_open, pinned = service.value, service.id in self._opened, service.id in self._held_services
        optional = service.status == "optional" and not pinned and service.id not in self._required
        curve = records.TRAVEL_CURVE if value and value.measure == "travel" else records.DEPARTURE_CURVE
        longest = self._longest_journeys.get(service.id, FAR)
        if self.plan.cycle and longest < envelope.least_travel:
            longest -= (longest - envelope.least_travel) // self.plan.cycle * self.plan.cycle
        self.services.append(
            ServiceRecord(
                calls=first_call,
                calls_end=len(self.calls),
                first_train=self._trains,
                train_count=service.count,
                period=service.period,
                step=service.step,
                grid=grid.step,
                days=service.day_mask,
                earliest=envelope.times[0][0],
                latest=envelope.times[-1][1],
                longest_journey=longest,
                first_node=self._nodes,
                is_open=is_open,
                may_be_dropped=optional or not is_open,
                counts_as_optional=service.status == "optional",
                moves_whole=not pinned and service.period % service.step == 0,
                has_tolerance=service.count > 1 and any(call.tolerance for call in service.calls),
                priority=service.priority,
                value_model=records.NO_VALUE if not value else records.LINEAR if value.model == "linear" else curve,
                amount=value.amount if value else 0,
                per_second=((value and value.per_minute) or 0) / 60,
                margin=(value and value.margin) or 1,
                k=(value and value.k) or 0,
                departure_penalty=(value and value.departure_penalty) or 0,
                stop_penalty=(value and value.stop_penalty) or 0,
            )
        )
        self._trains, self._nodes = self._trains + service.count, self._nodes + labels

    def _call(self, envelope: Envelope, grid: TimeGrid, index: int, first_label: int) -> CallRecord:
        service, choices = envelope.service, envelope.calls[index]
        call, limit = choices.call, self.plan.type_by_id[choices.type].max_overtaken
        options, ways = self._options(envelope.calls[index - 1] if index else None, choices), self._ways(choices)
        run_min, run_max = envelope.gaps[2 * index + 1] if choices.ways else (0, 0)
        if choices.ways:
            (dep_low, dep_high), (arr_low, arr_high) = envelope.times[2 * index + 1 : 2 * index + 3]
            wished = service.calls[index + 1].wish_arr or service.calls[index + 1].wish_dep
            wanted = wished - call.wish_dep if wished is not None and call.wish_dep is not None else 0
            slowest = max([max(way.run.times) for way in choices.ways])
            usual = max(slowest, run_min, arr_low - dep_high, wanted) + max(300, _RESERVE_STEPS * grid.step)
            run_max = min(run_max, arr_high - dep_low, usual)
        return CallRecord(
            location=self._network.location_index[call.at],
            train_type=self._network.type_index[choices.type],
            must_stop=call.mode == "stop",
            least_stay=service.needed_stay(index),
            wish_arr=-FAR if call.wish_arr is None else call.wish_arr,
            wish_dep=-FAR if call.wish_dep is None else call.wish_dep,
            tolerance=call.tolerance,
            options=options[0],
            options_end=options[1],
            ways=ways[0],
            ways_end=ways[1],
            run_min=run_min,
            run_max=run_max,
            least_run=call.least_run,
            max_reserve=choices.max_reserve,
            max_overtaken=FAR if limit is None else limit,
            arr_first=grid.first[2 * index],
            arr_count=grid.size[2 * index],
            dep_first=grid.first[2 * index + 1],
            dep_count=grid.size[2 * index + 1],
            first_label=first_label,
            losses=self._losses(service, grid, index) if service.value else NONE,
            free_stay=_free_stay(envelope, index) if service.value else -FAR,
        )

    def _losses(self, service: Service, grid: TimeGrid, index: int) -> int:
        value, wish = service.value, service.calls[index].wish_dep
        if not value or value.model != "curve" or wish is None or (index and value.measure == "travel"):
            return NONE
        start, penalty = grid.first[2 * index + 1] - wish, (value.stop_penalty if index else value.departure_penalty)
        shifts = range(start, start + grid.size[2 * index + 1] * grid.step, grid.step)
        first = len(self.losses)
        self.losses += [(penalty or 0) * value.sensitivity(shift) for shift in shifts]
        return first

    def _options(self, before: CallChoices | None, here: CallChoices) -> tuple[int, int]:
        sides_in = frozenset([way.sides[1] for way in before.ways] if before else ["origin"])
        sides_out = frozenset([way.sides[0] for way in here.ways] or ["terminus"])
        call = here.call
        key = (call.at, call.tracks, before and before.type, here.type, sides_in, sides_out, *here.stays.items())
        if key in self._known:
            return self._known[key]
        alike = defaultdict(list)
        for track in here.tracks:
            number = self._network.track_index[call.at, track.id]
            extras = track.extra_for(before.type) if before else 0, track.extra_for(here.type) if here.ways else 0
            alike[*extras, *self._claims_naming.get(number, ())].append(number)
        first = len(self.options)
        for (extra_in, extra_out, *_), tracks in (alike or {(0, 0): [NONE]}).items():
            span = len(self.tracks), len(self.tracks) + len(tracks)
            self.tracks += tracks
            for (stop, (low, high)), came, goes in product(here.stays.items(), sorted(sides_in), sorted(sides_out)):
                low = max(low, self.plan.type_by_id[here.type].reverse_time) if came == goes else low
                if low <= high and (stop or came != goes):
                    self.options.append(
                        CallOption(stop, low, high, extra_in, extra_out, came == "b", goes == "b", *span)
                    )
        return self._known.setdefault(key, (first, len(self.options)))

    def _ways(self, choices: CallChoices) -> tuple[int, int]:
        key = (choices.call.at, choices.type, *[way.link.id for way in choices.ways])
        if key not in self._known:
            self._known[key] = len(self.ways), len(self.ways) + len(choices.ways)
            self.ways += map(self._way, sorted(choices.ways, key=lambda way: way.direction == "backward"))
        return self._known[key]

    def _way(self, way: Way) -> WayRecord:
        resources, link = self._resources, self._network.link_index[way.link.id]
        claims = resources.claims_by(link, way.direction == "backward")
        kind = 4 * self._network.type_index[way.run.type]
        by_modes = (resources.categories[resources.category_row[claim], kind : kind + 4].tolist() for claim in claims)
        return WayRecord(
            link=link,
            out_by_side_b=way.sides[0] == "b",
            in_by_side_b=way.sides[1] == "b",
            claim_rules=claims.start,
            claim_rules_end=claims.stop,
            depends_on_modes=any(len(set(categories)) > 1 for categories in by_modes),
            depends_on_tracks=any(resources.claims[claim].tracks is not None for claim in claims),
            times=way.run.times,
            energy=way.run.energy or (0,) * 4,
            energy_slope=way.run.energy_slope,
        )


def _longest_journeys(plan: Plan) -> dict[str, int]:
    """From the ties of a service's first departure to its own last arrival."""
    longest: dict[str, int] = {}
    for tie in plan.ties:
        service = plan.service_by_id[tie.source.service]
        ends = (tie.source.at, tie.source.event, tie.target.service, tie.target.at, tie.target.event)
        is_own = all(source == target for source, target in tie.pairs(service.count, service.count))
        if ends == (service.calls[0].at, "dep", service.id, service.calls[-1].at, "arr") and is_own:
            longest[service.id] = min(tie.max, longest.get(service.id, FAR))
    return longest


def _free_stay(envelope: Envelope, index: int) -> int:
    """The stay that keeps the wished travel time since the last wished departure, if the train runs its fastest."""
    value, calls = envelope.service.value, envelope.service.calls
    wish = calls[index].wish_dep
    if not value or value.model != "curve" or value.measure != "travel" or not index or wish is None:
        return -FAR
    before = max(earlier for earlier in range(index) if calls[earlier].wish_dep is not None)
    return wish - (calls[before].wish_dep or 0) - sum(low for low, _ in envelope.gaps[2 * before + 1 : 2 * index])

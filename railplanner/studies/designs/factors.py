"""What a sensitivity study can vary: planning rules, and the numeric settings of its methods."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass

from msgspec.structs import replace

from railplanner.analysis.report_items import Measure
from railplanner.model.errors import InputError
from railplanner.model.infrastructure import Run
from railplanner.model.project import Project
from railplanner.model.services import Call, Service
from railplanner.solvers.methods import method_named
from railplanner.solvers.settings import Setting

_SETTING_PREFIX = "setting:"


@dataclass(frozen=True)
class Parameter:
    name: str
    measure: Measure
    help: str
    suggested: tuple[float, ...]
    """Levels to begin with."""
    apply: Callable[[Project, int], Project] | None = None
    setting: Setting | None = None
    """For a parameter that leaves the plan alone."""

    def show(self, level: float) -> str:
        return self.measure.show_with_unit(level) if self.apply or self.measure.kind == "duration" else f"{level:g}"


def _setting_all(table: str, *fields: str, **fixed: object) -> Callable[[Project, int], Project]:
    """Gives those fields of every record in the table the level."""

    def apply(plan: Project, level: int) -> Project:
        values = dict.fromkeys(fields, level) | fixed
        return replace(plan, **{table: tuple(replace(record, **values) for record in getattr(plan, table))})

    return apply


def _with_supplement(plan: Project, percent: int) -> Project:
    def slower(run: Run) -> Run:
        return replace(run, times=tuple(round(time * (100 + percent) / 100) for time in run.times))

    return replace(plan, links=tuple(replace(link, runs=tuple(map(slower, link.runs))) for link in plan.links))


def _with_calls(plan: Project, change: Callable[[Call, int], Call]) -> Project:
    """`change` gets each call of the services that may move, and its place."""

    def altered(service: Service) -> Service:
        return replace(service, calls=tuple(change(call, place) for place, call in enumerate(service.calls)))

    return replace(plan, services=tuple(each if each.status == "fixed" else altered(each) for each in plan.services))


def _with_shift(plan: Project, seconds: int) -> Project:
    def around(window: tuple[int, int] | None, wish: int | None) -> tuple[int, int] | None:
        return (wish - seconds, wish + seconds) if window and wish is not None else window

    def shifted(call: Call, place: int) -> Call:
        wish = sum(call.dep) // 2 if place == 0 and call.dep and call.wish_dep is None else call.wish_dep
        return replace(call, arr=around(call.arr, call.wish_arr), dep=around(call.dep, wish))

    return _with_calls(plan, shifted)


_RULE_PARAMETERS = (
    Parameter(
        "headway",
        Measure("Headway", "duration"),
        "The entry and exit headway of every link, in place of its exceptions too.",
        (120, 180, 240),
        _setting_all("links", "entry_headway", "exit_headway", headways=()),
    ),
    Parameter(
        "shift",
        Measure("Allowed shift", "duration"),
        "How far a time with a window may lie from its wish; with no wish, the departure from the window's middle.",
        (300, 600, 1200),
        _with_shift,
    ),
    Parameter(
        "tolerance",
        Measure("Period tolerance", "duration"),
        "How far a train may stray from the period of its service.",
        (0, 120, 300),
        lambda plan, seconds: _with_calls(plan, lambda call, _: replace(call, tolerance=seconds)),
    ),
    Parameter(
        "reserve",
        Measure("Most supplement", "duration"),
        "How much longer than the least running time a leg may take.",
        (0, 60, 180),
        lambda plan, seconds: _with_calls(plan, lambda call, _: replace(call, max_reserve=seconds)),
    ),
    Parameter(
        "opposite_headway",
        Measure("Crossing time", "duration"),
        "The wait before an opposing train may enter a single track.",
        (30, 60, 120),
        _setting_all("links", "opposite_headway"),
    ),
    Parameter(
        "track_gap",
        Measure("Reoccupation time", "duration"),
        "The time between two trains on one station track.",
        (60, 120, 180),
        _setting_all("locations", "track_gap"),
    ),
    Parameter(
        "supplement",
        Measure("Running time supplement", unit="%"),
        "Added to every least running time.",
        (0, 5, 10),
        _with_supplement,
    ),
)


def parameters_for(methods: Sequence[str]) -> dict[str, Parameter]:
    """By name: the planning rules, then the numeric settings that all those methods have."""
    each = [{setting.name: setting for setting in method_named(name).settings} for name in methods] or [{}]
    shared = [setting for name, setting in each[0].items() if all(name in others for others in each)]
    numeric = [_setting_parameter(setting) for setting in shared if not isinstance(setting.default, bool | str)]
    return {parameter.name: parameter for parameter in (*_RULE_PARAMETERS, *numeric)}


def parameter_named(name: str, parameters: Mapping[str, Parameter]) -> Parameter:
    if name not in parameters:
        raise InputError(f"The sensitivity study cannot vary “{name}”; choose from {', '.join(parameters)}.")
    return parameters[name]


def _setting_parameter(setting: Setting) -> Parameter:
    levels = tuple(sorted({float(setting.default), *(setting.tunable or ())}))
    measure = Measure(setting.title, "duration" if setting.is_duration else "number")
    return Parameter(_SETTING_PREFIX + setting.name, measure, setting.help, levels, setting=setting)

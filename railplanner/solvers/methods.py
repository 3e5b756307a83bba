"""The list of methods. Importing it loads none of them."""

from dataclasses import dataclass

from railplanner.model.clock import DAY
from railplanner.model.errors import InputError
from railplanner.solvers.settings import Setting


@dataclass(frozen=True)
class Method:
    name: str
    title: str
    summary: str
    entry: str
    """`module:function`; the function takes a Search."""
    settings: tuple[Setting, ...] = ()
    kernels: tuple[str, ...] = ()
    """`module:function` of each function that loads compiled code for it, given a Router."""
    needs_start: bool = False
    """It is meant for working on a given timetable, not for making one."""


MAX_WAIT = Setting(
    "max_wait",
    "Longest wait",
    7200,
    "The most that a train waits in all, in seconds, where its service sets no limit.",
    maximum=7 * DAY,
    is_duration=True,
)
_ANNEALING = ("railplanner.solvers.pathing.warming:annealing",)

_AUTO = Method(
    "auto",
    "Automatic",
    "Annealing over a compiled path search, with CP-SAT for proofs. The best choice for most projects.",
    "railplanner.solvers.auto:run",
    (MAX_WAIT,),
    _ANNEALING,
)
_CPSAT = Method(
    "cpsat",
    "Exact (CP-SAT)",
    "One exact model of all the rules. It proves small projects optimal or impossible.",
    "railplanner.solvers.exact.whole:run",
    (Setting("workers", "Workers", 8, "CP-SAT's workers; each has its own strategy.", minimum=1, maximum=64), MAX_WAIT),
)
_REFINE = Method(
    "refine",
    "Refine (CP-SAT)",
    "Makes the starting timetable conflict-free by small moves, then improves it.",
    "railplanner.solvers.exact.refining:run",
    (
        Setting("freedom", "Freedom", 300, "How many seconds each time may move.", maximum=DAY, is_duration=True),
        Setting(
            "goal",
            "Goal",
            "objectives",
            "Serve the project's objectives, or change as little as possible.",
            choices=("objectives", "least_change"),
        ),
        Setting("widen", "Widen the freedom", True, "Allow larger moves where conflicts need them."),
        MAX_WAIT,
    ),
    _ANNEALING,
    needs_start=True,
)
_INSERT = Method(
    "insert",
    "Find a path",
    "Places the trains one by one around all others, in a fraction of a second.",
    "railplanner.solvers.auto:insert",
    (MAX_WAIT,),
    _ANNEALING,
    needs_start=True,
)

METHODS: dict[str, Method] = {method.name: method for method in (_AUTO, _CPSAT, _REFINE, _INSERT)}
DEFAULT_METHOD = _AUTO.name


def method_named(name: str) -> Method:
    if name not in METHODS:
        raise InputError(f"There is no method “{name}”; choose from {', '.join(METHODS)}.")
    return METHODS[name]

"""The list of methods. Importing it loads none of them."""

from dataclasses import dataclass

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


MAX_WAIT = Setting(
    "max_wait",
    "Longest wait",
    7200,
    "The most that a train waits in all where its service sets no limit.",
    maximum=7 * 86400,
    is_duration=True,
)
WORKERS = Setting("workers", "Workers", 8, "CP-SAT's workers; each has its own strategy.", minimum=1, maximum=64)


def _first(name: str, title: str) -> Method:
    return Method(name, title, title, "railplanner.solvers.exact.whole:run", (MAX_WAIT, WORKERS))


METHODS: dict[str, Method] = {
    method.name: method
    for method in (
        _first("auto", "Automatic"),
        _first("cpsat", "Exact (CP-SAT)"),
        _first("refine", "Refine"),
        _first("insert", "Find a path"),
    )
}
DEFAULT_METHOD = "auto"


def method_named(name: str) -> Method:
    if name not in METHODS:
        raise InputError(f"There is no method “{name}”; choose from {', '.join(METHODS)}.")
    return METHODS[name]

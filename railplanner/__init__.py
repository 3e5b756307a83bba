"""Railway timetable planning. The names in `__all__` are the public API; every module in the package is internal."""

import importlib
from typing import TYPE_CHECKING

from railplanner.version import __version__

if TYPE_CHECKING:
    from railplanner.api import Checked, Finding, check, export, load, save, solve
    from railplanner.exchange.exporting.formats import Exported
    from railplanner.model.errors import InputError
    from railplanner.model.project import Project
    from railplanner.model.timetable import Timetable
    from railplanner.rules.scores import Scores
    from railplanner.solvers.contract import Progress, Result, Solution

__all__ = [
    "Checked",
    "Exported",
    "Finding",
    "InputError",
    "Progress",
    "Project",
    "Result",
    "Scores",
    "Solution",
    "Timetable",
    "__version__",
    "check",
    "export",
    "load",
    "save",
    "solve",
]

# Hidden from type checkers, which would otherwise let any misspelt name pass.
if not TYPE_CHECKING:

    def __getattr__(name: str) -> object:
        """Every module's import passes through this file, so the API is loaded only when it is asked for."""
        if name not in __all__:
            raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
        home = "solvers.contract" if name == "Solution" else "api"
        return getattr(importlib.import_module(f"{__name__}.{home}"), name)

    def __dir__() -> list[str]:
        return __all__

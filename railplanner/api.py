"""The functions behind `import railplanner`. Each works on the project's active scenario."""

import dataclasses
import threading
from collections.abc import Callable, Collection, Mapping
from dataclasses import dataclass
from os import PathLike
from pathlib import Path

from msgspec.structs import replace

from railplanner.editing.scenarios import active_scenario, active_view, settled_view, store_edit
from railplanner.editing.variants.clash import Axis
from railplanner.editing.variants.scenario_edits import names_on, switch
from railplanner.exchange.exporting.formats import Exported, ExportOptions, export_timetable
from railplanner.exchange.project_file import load_project, save_project
from railplanner.exchange.timetable_csv import read_timetable_csv
from railplanner.model.errors import InputError
from railplanner.model.integrity import require_valid
from railplanner.model.plan import Plan
from railplanner.model.project import Project
from railplanner.model.scenarios import BASE, ScenarioId
from railplanner.model.stop_criteria import AnyOf, Cancelled, TimeLimit
from railplanner.model.timetable import Timetable, TrainId
from railplanner.rules.breach import Breach
from railplanner.rules.breach_messages import explain
from railplanner.rules.judge import judge
from railplanner.rules.scores import Scores
from railplanner.rules.wished_paths import current_timetable
from railplanner.solvers.contract import Progress, Result, SettingValue
from railplanner.solvers.methods import DEFAULT_METHOD
from railplanner.solvers.problems import problem_of

File = str | PathLike[str]


@dataclass(frozen=True)
class Finding:
    """One rule broken at one place. Times are seconds from midnight; a train with no path has none."""

    rule: str
    trains: tuple[TrainId, ...]
    location: str | None
    track: str | None
    link: str | None
    start: int | None
    end: int | None
    missing: int
    message: str


@dataclass(frozen=True)
class Checked:
    breaches: tuple[Finding, ...]
    inherited: tuple[Finding, ...]
    """Conflicts among fixed trains alone, which are not breaches."""
    scores: Scores

    @property
    def is_sound(self) -> bool:
        return not self.breaches


def load(path: File, *, variant: str | None = None, concept: str | None = None) -> Project:
    """Read a project file. A variant or a concept, by id or by name, becomes the active one."""
    project = load_project(Path(path))
    if variant is None and concept is None:
        return project
    return switch(project, ScenarioId(_named(project, "variant", variant), _named(project, "concept", concept)))


def save(project: Project, path: File, timetable: Timetable | File | None = None) -> None:
    """Write a project file, with that timetable as the current one. If it fails, an old file stays as it was."""
    project = _with_timetable(project, timetable)
    require_valid(project)
    save_project(project, Path(path))


def check(project: Project, timetable: Timetable | File | None = None) -> Checked:
    """Judge that timetable or timetable CSV, else the current timetable, else the wished paths."""
    view = _view(project)
    verdict = judge(view, current_timetable(view) if timetable is None else _timetable(view, timetable))
    return Checked(
        breaches=tuple(_finding(view, breach) for breach in verdict.breaches),
        inherited=tuple(_finding(view, breach) for breach in verdict.inherited),
        scores=verdict.scores,
    )


def solve(
    project: Project,
    method: str = DEFAULT_METHOD,
    *,
    time_limit: float = 60,
    seed: int = 0,
    start: Timetable | File | None = None,
    settings: Mapping[str, SettingValue] | None = None,
    threads: int | None = None,
    on_progress: Callable[[Progress], None] | None = None,
    cancel: threading.Event | None = None,
    only_new: bool = False,
    move: Collection[str] = (),
    never_earlier: bool = False,
) -> Result:
    """Search for `time_limit` seconds, one-off compilation aside. Setting `cancel` ends it with the best so far.

    With `only_new` or `move`, only the new services and those in `move` may change.
    """
    from railplanner.solvers import runner

    if not time_limit > 0:
        raise InputError("The time limit must be a number of seconds above 0.")
    if not 0 <= seed < 2**31 or (threads is not None and threads < 1):
        raise InputError(f"The seed must be from 0 to {2**31 - 1}, and the number of threads at least 1.")
    first = None if start is None else _timetable(_view(project), start)
    problem = problem_of(project, first, only_new=only_new, move=move, never_earlier=never_earlier)
    problem = dataclasses.replace(problem, settings=settings or {}, threads=threads)
    runner.warm_up(method, problem=problem)
    stop = AnyOf(TimeLimit(time_limit), Cancelled(cancel or threading.Event()))
    return runner.solve(problem, stop, seed, method, on_progress)


def export(
    project: Project,
    path: File,
    timetable: Timetable | File | None = None,
    *,
    format: str | None = None,
    approval: int | None = None,
) -> Exported:
    """Write that timetable, else that approval, else the current timetable. The suffix tells the format."""
    if timetable is not None and approval is not None:
        raise InputError("An approval has its own timetable; give either a timetable or an approval.")
    return export_timetable(_with_timetable(project, timetable), Path(path), format, ExportOptions(approval=approval))


def _named(project: Project, axis: Axis, name: str | None) -> str:
    if name is None:
        return str(getattr(active_scenario(project), axis))
    names = names_on(project, axis)
    owners = {"base": BASE} | {label: owner for owner, label in names.items()} | {owner: owner for owner in names}
    if name not in owners:
        choices = ", ".join(f"“{label}”" for label in names.values())
        raise InputError(f"The project has no {axis} “{name}”; choose from {choices}.")
    return owners[name]


def _view(project: Project) -> Project:
    return settled_view(project, active_scenario(project))


def _timetable(view: Project, given: Timetable | File) -> Timetable:
    return given if isinstance(given, Timetable) else read_timetable_csv(Path(given), view)


def _with_timetable(project: Project, given: Timetable | File | None) -> Project:
    if given is None:
        return project
    view = active_view(project)
    return store_edit(project, replace(view, timetable=_timetable(view, given)))


def _finding(plan: Plan, breach: Breach) -> Finding:
    start, end = (breach.start, breach.end) if breach.calls else (None, None)
    place = breach.location, breach.track, breach.link
    return Finding(breach.rule.value, breach.trains, *place, start, end, breach.missing, explain(plan, breach))

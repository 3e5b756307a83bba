"""The timetables and fronts of all scenarios, kept or fresh from a run, and what the planner can do with one."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import partial

from msgspec.structs import replace
from PySide6.QtCore import QObject, Signal

from railplanner.analysis.comparison import Comparison
from railplanner.analysis.timetable_choices import Pick
from railplanner.editing.scenarios import active_scenario, all_scenarios, clashes_in, scenario_title, scenario_view
from railplanner.editing.unique_names import unused_name
from railplanner.editing.variants import saved_timetables
from railplanner.editing.variants.change_sets import with_timetable
from railplanner.editing.variants.resolution import scenarios_of
from railplanner.editing.variants.scenario_edits import switch
from railplanner.editing.variants.tables import tables_of
from railplanner.editing.variants.timetable_codec import pack
from railplanner.gui.document import Preview
from railplanner.gui.main_window import MainWindow
from railplanner.gui.solving.run import SolverRun
from railplanner.gui.widgets.questions import ask_text
from railplanner.model.errors import InputError
from railplanner.model.fingerprint import plan_fingerprint
from railplanner.model.project import Project
from railplanner.model.scenarios import Origin, SavedTimetables, ScenarioId
from railplanner.model.timetable import Timetable
from railplanner.rules.judge import Verdict, judge
from railplanner.rules.wished_paths import current_timetable
from railplanner.solvers.contract import Solution

_REFINE_SECONDS = 30


@dataclass(frozen=True)
class SavedResult:
    """A named timetable or a front."""

    scenario: ScenarioId
    kept: SavedTimetables
    unsaved: tuple[Solution, ...] = ()
    """The timetables of a run that the project does not hold yet; `kept.packed` is empty then."""

    def pick(self, place: int = 0) -> Pick:
        return Pick(self.scenario, self.kept.name, place)

    def timetable(self, place: int) -> Timetable:
        return self.unsaved[place].timetable if self.unsaved else saved_timetables.timetable_in(self.kept, place)

    def kept_in(self, stored: Project) -> Project:
        if not self.unsaved:
            return stored
        packed = pack(solution.timetable for solution in self.unsaved)
        return saved_timetables.keep(stored, self.scenario, replace(self.kept, packed=packed))


class TimetableStore(QObject):
    changed = Signal()
    """The sources, `stale` or `clashing` are new."""

    def __init__(self, window: MainWindow) -> None:
        super().__init__(window)
        self._window, self._document = window, window.document
        self.stale: set[Pick] = set()
        """The first pick of each source whose inputs have changed."""
        self.clashing: set[tuple[str, str]] = set()
        """The axis and id of each variant and concept with a clash."""
        self._previewed: Pick | None = None
        self._found: dict[SolverRun, SavedResult] = {}
        self._checked: object = None
        window.runs.added.connect(self._note_start)
        window.runs.finished.connect(self._note_result)
        window.runs.accepted.connect(self._store_result)
        window.runs.removed.connect(self._forget)
        self._document.opened.connect(self._reset)
        self._document.changed.connect(self._check_sources)

    def sources(self) -> list[SavedResult]:
        """By scenario, the oldest first."""
        stored = self._document.stored
        sources = []
        for scenario in all_scenarios(stored):
            kept = saved_timetables.kept_in(stored, scenario)
            sources += [SavedResult(scenario, each) for each in kept]
            for found in (found for found in self._found.values() if found.scenario == scenario):
                if not any(each.name == found.kept.name or _same_content(each, found.kept) for each in kept):
                    sources.append(found)
        return sources

    def source_of(self, pick: Pick) -> SavedResult:
        for source in self.sources():
            if source.pick(pick.place) == pick and pick.place < len(source.kept.outcomes):
                return source
        raise InputError(self.tr("“{0}” is no longer kept. Choose another timetable.").format(pick.name))

    def title(self, pick: Pick) -> str:
        name = pick.name or self.tr("Current timetable")
        if pick.name and self.source_of(pick).kept.is_front:
            name = self.tr("{0}, point {1}").format(name, pick.place + 1)
        return " · ".join(filter(None, (scenario_title(self._document.stored, pick.scenario), name)))

    def judging(self, pick: Pick) -> Callable[[], Verdict]:
        """The work of judging it against its scenario as that is now, for a background job."""
        stored, source = self._document.stored, self.source_of(pick) if pick.name else None

        def work() -> Verdict:
            view = scenario_view(stored, pick.scenario)
            verdict = judge(view, source.timetable(pick.place) if source else current_timetable(view))
            verdict.scores  # noqa: B018 - worked out here, off the GUI thread
            return verdict

        return work

    def show(self, pick: Pick, then: Callable[[Verdict], object] | None = None) -> None:
        """On the chart, as a preview."""
        stored = self._document.stored

        def show_preview(verdict: Verdict) -> None:
            if stored is self._document.stored:
                self.preview(pick, verdict)
                if then:
                    then(verdict)

        self._window.background.run(self.judging(pick), show_preview, key="saved-preview")

    @property
    def previewed(self) -> Pick | None:
        """The named timetable or point that the chart previews."""
        pick = self._previewed
        return pick if self._document.is_previewing(self) and pick and pick.name else None

    def preview(self, pick: Pick, verdict: Verdict, against: tuple[str, Comparison] | None = None) -> None:
        """`against` names another timetable than the current one, and gives the changes from it."""
        self._previewed = pick
        if pick == Pick(active_scenario(self._document.stored)):
            self._document.set_preview(None)
        else:
            label = self.tr("{0}, against {1}").format(self.title(pick), against[0]) if against else self.title(pick)
            changes = against[1] if against else None
            self._document.set_preview(Preview(verdict, label, self, partial(self.adopt, pick), changes))

    def adopt(self, pick: Pick) -> None:
        """Switch to its scenario and make it the current timetable there."""
        stored = switch(self._document.stored, pick.scenario)
        if pick.name:
            source = self.source_of(pick)
            stored = with_timetable(source.kept_in(stored), pick.scenario, source.timetable(pick.place))
        self._document.edit_stored(self.tr("Use {0}").format(self.title(pick)), stored)
        self._document.end_preview(self)

    def ask_to_keep(self, pick: Pick) -> None:
        name = self._unused_name(pick.scenario)
        ask_text(self._window, self.tr("Keep timetable"), self.tr("Name:"), name, partial(self.keep, pick))

    def keep(self, pick: Pick, name: str) -> None:
        """As a named timetable of its scenario."""
        work = self.judging(pick)
        # A current timetable that is just what a solver made keeps that solver's method and seed.
        sources = [self.source_of(pick)] if pick.name else self.sources()
        sources = [each for each in sources if each.scenario == pick.scenario]

        def make() -> SavedTimetables:
            verdict = work()
            origin = saved_timetables.origin_for(verdict.plan)
            kept = saved_timetables.kept_timetable(name, Solution.of(verdict), origin)
            twins = (each.kept for each in sources if pick.name or each.kept.packed == kept.packed)
            return replace(kept, origin=next(twins, kept).origin)

        def store(kept: SavedTimetables) -> None:
            if pick.scenario in all_scenarios(self._document.stored):
                stored = saved_timetables.keep(self._document.stored, pick.scenario, kept)
                self._document.edit_stored(self.tr("Keep {0}").format(name), stored)

        self._window.background.run(make, store, key=f"saved-keep {name}")

    def keep_result(self, source: SavedResult) -> None:
        self._document.edit_stored(self.tr("Keep {0}").format(source.kept.name), source.kept_in(self._document.stored))

    def refine(self, pick: Pick) -> SolverRun:
        start = self.source_of(pick).timetable(pick.place)
        self._document.switch_to(pick.scenario)
        return self._window.runs.start("refine", time_limit=_REFINE_SECONDS, start=start)

    def _unused_name(self, scenario: ScenarioId, is_front: bool = False) -> str:
        taken = {source.kept.name for source in self.sources() if source.scenario == scenario}
        return unused_name(self.tr("Front 1") if is_front else self.tr("Timetable 1"), taken)

    def _note_start(self, run: SolverRun) -> None:
        if run.problem.free is None:
            # The fingerprint is remembered, and so is at hand when the run ends.
            self._window.background.run(partial(plan_fingerprint, run.problem.plan), lambda _: None)

    def _note_result(self, run: SolverRun) -> None:
        if run.problem.free is None and run.result and run.result.front:
            scenario, front = run.scenario, run.result.front
            kept = SavedTimetables(
                name=self._unused_name(scenario, len(front) > 1),
                is_front=len(front) > 1,
                origin=_origin_of(run),
                outcomes=tuple(map(saved_timetables.outcome_of, front)),
                packed="",
            )
            self._found[run] = SavedResult(scenario, kept, front)
            self._check_sources()

    def _store_result(self, run: SolverRun) -> None:
        stored, found = self._document.stored, self._found.get(run)
        if found is None or run.best is None or found.scenario not in all_scenarios(stored):
            return
        if found in self.sources():
            stored = found.kept_in(stored)
        if found.kept.is_front:
            best = saved_timetables.kept_timetable(self._unused_name(found.scenario), run.best, found.kept.origin)
            stored = saved_timetables.keep(stored, found.scenario, best)
        label = self._document.undo_stack.undoText() if run.made_a_step else self.tr("Keep {0}").format(found.kept.name)
        self._document.edit_stored(label, stored, amends=run.made_a_step)

    def _forget(self, run: SolverRun) -> None:
        if self._found.pop(run, None):
            self._check_sources()

    def drop_unsaved(self, kept: SavedTimetables) -> None:
        """So that a deleted result does not come back from the run that made it."""
        self._found = {run: found for run, found in self._found.items() if not _same_content(found.kept, kept)}
        self._check_sources()

    def _reset(self) -> None:
        self.stale, self.clashing, self._checked = set(), set(), None

    def _check_sources(self) -> None:
        """A drag changes none of this, and so costs one comparison."""
        stored, sources = self._document.stored, self.sources()
        scenarios = replace(scenarios_of(stored), states=())
        state = (tables_of(stored), stored.cycle, stored.objectives, scenarios, sources)
        if state == self._checked:
            return
        self._checked = state
        self.changed.emit()
        if sources or scenarios.variants or scenarios.concepts:
            work = partial(_stale_and_clashing, stored, sources)
            self._window.background.run(work, self._take_status, key="saved-status")

    def _take_status(self, status: tuple[set[Pick], set[tuple[str, str]]]) -> None:
        if status != (self.stale, self.clashing):
            self.stale, self.clashing = status
            self.changed.emit()


def _origin_of(run: SolverRun) -> Origin:
    return saved_timetables.origin_for(run.problem.plan, run.method, run.seed, run.problem.settings, run.elapsed)


def _same_content(one: SavedTimetables, other: SavedTimetables) -> bool:
    return (one.origin, one.outcomes) == (other.origin, other.outcomes)


def _stale_and_clashing(stored: Project, sources: list[SavedResult]) -> tuple[set[Pick], set[tuple[str, str]]]:
    stale = {s.pick() for s in sources if saved_timetables.is_stale(s.kept, scenario_view(stored, s.scenario))}
    clashes = (clash for scenario in all_scenarios(stored) for clash in clashes_in(stored, scenario))
    return stale, {(clash.axis, clash.owner) for clash in clashes}

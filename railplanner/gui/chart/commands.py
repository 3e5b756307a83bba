"""What the menus do to the selected trains."""

from collections.abc import Iterable

from railplanner.editing.free_slots import with_free_tracks
from railplanner.editing.path_edits import pinned
from railplanner.editing.relax_constraints import group_of
from railplanner.gui.chart.drag_controller import DragController
from railplanner.gui.main_window import MainWindow
from railplanner.gui.phrases import tr
from railplanner.model.errors import InputError
from railplanner.model.timetable import TrainId
from railplanner.rules.wished_paths import wished_paths

_FIND_SECONDS = 0.8
_OPTIMISE_SECONDS = 10.0


class TrainCommands:
    def __init__(self, window: MainWindow, dragger: DragController) -> None:
        self._window, self._document, self._dragger = window, window.document, dragger

    def select_groups(self) -> None:
        self._document.select(self._with_groups(self._document.selection))

    def toggle_pins(self) -> None:
        timetable, trains = self._document.timetable, self._running()
        pin = not all(timetable.by_train[train].pinned for train in trains)
        label = (tr("Pin {0}") if pin else tr("Unpin {0}")).format(self._dragger.names(trains))
        self._document.edit_timetable(label, pinned(timetable, trains, pin))
        self._window.show_status(label)

    def toggle_running(self) -> None:
        """An optional service runs with all its trains or none. One that is missing comes in on its wished paths."""
        document, plan = self._document, self._document.project
        trains, running = self._with_groups(self._selected()), document.verdict.table.train_index
        if missing := sorted({train.service for train in trains if train not in running}):
            paths = [path for name in missing for path in wished_paths(plan, plan.service_by_id[name])]
            timetable = with_free_tracks(document.verdict.with_paths(paths), paths).timetable
            label = tr("Put {0} into the timetable").format(self._dragger.names(path.train for path in paths))
        elif optional := [train for train in trains if plan.service_by_id[train.service].status == "optional"]:
            timetable = document.timetable.without_services(train.service for train in optional)
            label = tr("Take {0} out of the timetable").format(self._dragger.names(optional))
        else:
            raise InputError(tr("Only optional trains can be left out. Change the service's status, or delete it."))
        document.edit_timetable(label, timetable)
        self._window.show_status(label)

    def restore_wishes(self) -> None:
        document, trains = self._document, set(self._running())
        plan, services = document.project, sorted({train.service for train in trains})
        paths = [p for name in services for p in wished_paths(plan, plan.service_by_id[name]) if p.train in trains]
        timetable = with_free_tracks(document.verdict, paths).timetable
        timetable = pinned(timetable, [train for train in trains if document.timetable.by_train[train].pinned], True)
        document.edit_timetable(tr("Put {0} back as wished").format(self._dragger.names(sorted(trains))), timetable)

    def find_path(self) -> None:
        self._solve("insert", _FIND_SECONDS, tr("Find a path for {0}"), accept_at_once=True)

    def optimise(self) -> None:
        self._solve("auto", _OPTIMISE_SECONDS, tr("Optimise {0}"), accept_at_once=False)

    def _solve(self, method: str, time_limit: float, label: str, *, accept_at_once: bool) -> None:
        paths, selected = self._document.timetable.by_train, self._selected()
        free = {train for train in selected if train in paths and not paths[train].pinned}
        free.update(self._with_groups([train for train in selected if train not in paths]))
        if not free:
            raise InputError(tr("The selected trains are pinned, so no solver may move them. Unpin them first."))
        label = label.format(self._dragger.names(sorted(free)))
        self._window.runs.start(method, time_limit=time_limit, free=free, label=label, accept_at_once=accept_at_once)

    def _selected(self) -> list[TrainId]:
        self._dragger.require_editable()
        if not self._document.selection:
            raise InputError(tr("Select a train first."))
        return sorted(self._document.selection)

    def _running(self) -> list[TrainId]:
        running = self._document.verdict.table.train_index
        return [train for train in self._selected() if train in running] or self._dragger.selected()

    def _with_groups(self, trains: Iterable[TrainId]) -> list[TrainId]:
        plan = self._document.shown.plan
        services = sorted({train.service for train in trains} & plan.service_by_id.keys())
        return [member for service in services for member in group_of(plan, TrainId(service, 1))]

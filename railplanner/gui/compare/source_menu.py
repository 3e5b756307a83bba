"""The commands for one named timetable or front."""

from collections.abc import Callable
from functools import partial

from PySide6.QtWidgets import QMenu

from railplanner.analysis.timetable_choices import Pick
from railplanner.editing.scenarios import active_scenario
from railplanner.editing.variants import saved_timetables
from railplanner.gui.compare.timetable_store import SavedResult, TimetableStore
from railplanner.gui.main_window import MainWindow
from railplanner.gui.phrases import tr
from railplanner.gui.widgets.buttons import popup_menu
from railplanner.gui.widgets.questions import ask_text

Entries = dict[str, Callable[[], object]]


def menu_of(window: MainWindow, entries: Entries) -> QMenu:
    menu = popup_menu(window)
    for text, run in entries.items():
        menu.addAction(text).triggered.connect(lambda _=False, run=run: window.errors.guarded(run))
    return menu


def source_entries(window: MainWindow, store: TimetableStore, source: SavedResult) -> Entries:
    pick = source.pick()
    entries: Entries = {}
    if not source.kept.is_front:
        entries[tr("Make current")] = partial(store.adopt, pick)
        entries[tr("Compare with current")] = partial(compare_with_current, window, pick)
        entries[tr("Refine further")] = partial(store.refine, pick)
    if source.unsaved:
        entries[tr("Keep in the project")] = partial(store.keep_result, source)
    else:
        entries[tr("Rename…")] = partial(ask_to_rename, window, source)
    return entries | {tr("Delete"): partial(delete, window, store, source)}


def compare_with_current(window: MainWindow, pick: Pick) -> None:
    from railplanner.gui.compare.timetables_pane import TimetablesPane

    pane = window.show_pane("compare-timetables")
    assert isinstance(pane, TimetablesPane)
    pane.compare(*pane.old_first(Pick(active_scenario(window.document.stored)), pick))


def ask_to_rename(window: MainWindow, source: SavedResult) -> None:
    document, name = window.document, source.kept.name

    def rename(new_name: str) -> None:
        stored = saved_timetables.rename_kept(document.stored, source.scenario, name, new_name)
        document.edit_stored(tr("Rename {0}").format(name), stored)

    ask_text(window, tr("Rename"), tr("Name:"), name, partial(window.errors.guarded, rename))


def delete(window: MainWindow, store: TimetableStore, source: SavedResult) -> None:
    store.drop_unsaved(source.kept)
    stored = saved_timetables.discard(window.document.stored, source.scenario, source.kept.name)
    window.document.edit_stored(tr("Delete {0}").format(source.kept.name), stored)

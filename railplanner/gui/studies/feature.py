"""Adds this package's panes and actions to the window."""

from collections.abc import Callable
from functools import partial
from typing import TYPE_CHECKING

from railplanner.gui.frame.pane_tabs import on_demand
from railplanner.gui.main_window import MainWindow
from railplanner.gui.phrases import tr
from railplanner.gui.studies.kinds import kind_titles
from railplanner.model.study import StudyKind

if TYPE_CHECKING:
    from railplanner.gui.studies.pane import StudyPane


def install(window: MainWindow) -> None:
    build = on_demand(f"{__package__}.pane:StudyPane", window)
    pane: Callable[[], StudyPane] = window.add_pane("studies", "compare", tr("Studies"), build)

    def set_up(kind: StudyKind) -> None:
        pane().set_up(kind)

    window.add_action("studies", "compare", tr("Studies"), pane, starts_group=True)
    window.add_action("run_study", "compare", tr("Run study"), lambda: pane().run(), icon="mdi6.flask-outline")
    window.add_action("stop_study", "compare", tr("Stop study"), lambda: pane().session.stop()).setEnabled(False)
    for kind, (title, _) in kind_titles().items():
        window.add_action(f"new_study_{kind}", "compare", title, partial(set_up, kind), submenu=tr("New study"))
    results: dict[str, tuple[str, Callable[[], object]]] = {
        "keep_study_fronts": (tr("Keep the fronts in the project"), lambda: pane().results.keep_fronts()),
        "save_study_pdf": (tr("Save the report as PDF…"), lambda: pane().results.ask_to_save(".pdf")),
        "save_study_xlsx": (tr("Save the report as XLSX…"), lambda: pane().results.ask_to_save(".xlsx")),
        "save_study_folder": (tr("Save the report and all timetables…"), lambda: pane().results.ask_for_folder()),
        "run_study_afresh": (tr("Make every run again"), lambda: pane().run(afresh=True)),
    }
    for name, (text, run) in results.items():
        window.add_action(name, "compare", text, run, submenu=tr("Study results")).setEnabled(False)

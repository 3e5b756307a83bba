"""Adds importing to the window: by menu, and by dropping a file on it."""

from functools import partial
from pathlib import Path

from PySide6.QtWidgets import QDialog

from railplanner.gui.frame.pane_tabs import on_demand
from railplanner.gui.main_window import MainWindow
from railplanner.gui.phrases import tr
from railplanner.gui.widgets.file_dialogs import choose_file, choose_folder, choose_save_file


def install(window: MainWindow) -> None:
    add = partial(window.add_action, needs_project=False)
    preview = partial(open_import, window)
    patterns = "*.xml *.railml *.railmlx *.zip *.json *.csv *.tsv *.txt *.xlsx *.xlsm"
    kinds = f"{tr('Timetables and spreadsheets')} ({patterns});;{tr('All files')} (*)"
    file = partial(choose_file, window, tr("Import railML, GTFS, a Netzgrafik or a spreadsheet"), kinds, preview)
    add("import", "file", tr("Import…"), file, shortcut="Ctrl+I", icon="mdi6.import", starts_group=True)
    folder = partial(choose_folder, window, tr("Import a GTFS folder"), preview)
    add("import_folder", "file", tr("Import a GTFS folder…"), folder)
    add("import_template", "file", tr("Save the template workbook…"), partial(_ask_for_template, window))
    window.file_dropped.connect(preview)


def open_import(window: MainWindow, path: Path) -> QDialog:
    from railplanner.gui.importing.import_dialog import ImportDialog

    dialog = ImportDialog(window, path)
    dialog.open()
    return dialog


def _ask_for_template(window: MainWindow) -> None:
    write = on_demand("railplanner.exchange.importing.sheets.template:write_template")

    def save(path: Path) -> None:
        done = tr("Saved {0}. Fill it in and import it.").format(path.name)
        window.background.run(partial(write, path), lambda _: window.show_status(done))

    choose_save_file(window, tr("Save the template workbook"), tr("Workbooks") + " (*.xlsx)", "template.xlsx", save)

"""The pictures of docs/import.md, made from the template workbook."""

import tempfile
from pathlib import Path

from docs.pictures._steps import save
from railplanner.exchange.importing.sheets.template import write_template
from railplanner.gui.importing.import_dialog import ImportDialog
from railplanner.gui.main_window import MainWindow


def shoot(window: MainWindow, folder: Path) -> None:
    with tempfile.TemporaryDirectory() as scratch:
        write_template(workbook := Path(scratch) / "template.xlsx")
        dialog = ImportDialog(window, workbook)
        dialog.open()
        save(window, folder / "import-preview.png", dialog)
        dialog.reject()

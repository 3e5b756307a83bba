"""The pictures of docs/import.md, made from the template workbook."""

import tempfile
import time
from pathlib import Path

from PySide6.QtCore import QCoreApplication

from railplanner.exchange.importing.sheets.template import write_template
from railplanner.gui.importing.import_dialog import ImportDialog
from railplanner.gui.main_window import MainWindow

_PATIENCE_SECONDS = 60


def shoot(window: MainWindow, folder: Path) -> None:
    with tempfile.TemporaryDirectory() as scratch:
        write_template(workbook := Path(scratch) / "template.xlsx")
        dialog = ImportDialog(window, workbook)
        dialog.open()
        give_up = time.monotonic() + _PATIENCE_SECONDS
        while dialog.outcome is None and time.monotonic() < give_up:
            QCoreApplication.processEvents()
            time.sleep(0.02)
        dialog.grab().save(str(folder / "import-preview.png"))
        dialog.reject()

"""The pictures of docs/export.md."""

from pathlib import Path

from msgspec.structs import replace
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QWidget

from railplanner.bundled import bundled_folder
from railplanner.editing.approval import make_approval, with_approval
from railplanner.exchange.project_file import load_project
from railplanner.gui.exporting.approve_dialog import ApproveDialog
from railplanner.gui.exporting.export_dialog import ExportDialog
from railplanner.gui.main_window import MainWindow


def shoot(window: MainWindow, folder: Path) -> None:
    document = window.document
    document.open(load_project(bundled_folder("sample_projects") / "valley-line.json"))
    approving = ApproveDialog(window)
    approving.name.setText("Timetable office")
    approving.open()
    _save(window, approving, folder / "approve.png")
    approving.reject()
    for format_name in ("pdf", "gtfs"):
        dialog = ExportDialog(window, format_name)
        dialog.open()
        _save(window, dialog, folder / f"export-{format_name}.png")
        dialog.reject()
    reasons = dict.fromkeys(document.verdict.breaches, "Illustrative")
    approved = with_approval(document.stored, make_approval(document.project, "Timetable office", "Winter", reasons))
    moved = document.timetable.with_paths([document.timetable.paths[-1].shifted(600)])
    document.open(replace(approved, timetable=moved))
    _save(window, window.show_pane("approvals"), folder / "approvals.png")


def _save(window: MainWindow, widget: QWidget, path: Path) -> None:
    QTest.qWait(500)
    while window.background.is_busy:
        QTest.qWait(500)
    widget.grab().save(str(path))

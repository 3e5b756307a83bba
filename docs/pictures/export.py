"""The pictures of docs/export.md."""

from pathlib import Path

from msgspec.structs import replace

from docs.pictures._steps import sample, save
from railplanner.editing.approval import make_approval, with_approval
from railplanner.gui.exporting.approve_dialog import ApproveDialog
from railplanner.gui.exporting.export_dialog import ExportDialog
from railplanner.gui.main_window import MainWindow


def shoot(window: MainWindow, folder: Path) -> None:
    document = window.document
    document.open(sample("valley-line.json"))
    approving = ApproveDialog(window)
    approving.name.setText("Timetable office")
    approving.open()
    save(window, folder / "approve.png", approving)
    approving.reject()
    for format_name in ("pdf", "gtfs"):
        dialog = ExportDialog(window, format_name)
        dialog.open()
        save(window, folder / f"export-{format_name}.png", dialog)
        dialog.reject()
    reasons = dict.fromkeys(document.verdict.breaches, "Illustrative")
    approved = with_approval(document.stored, make_approval(document.project, "Timetable office", "Winter", reasons))
    moved = document.timetable.with_paths([document.timetable.paths[-1].shifted(600)])
    document.open(replace(approved, timetable=moved))
    save(window, folder / "approvals.png", window.show_pane("approvals"))

"""Adds approval, export and printing to the window."""

from functools import partial

from PySide6.QtGui import QKeySequence
from PySide6.QtWidgets import QDialog, QWidget

from railplanner.exchange.exporting.formats import FORMATS
from railplanner.gui.main_window import MainWindow
from railplanner.gui.phrases import tr


def install(window: MainWindow) -> None:
    window.add_action(
        "export",
        "file",
        tr("Export…"),
        partial(open_export, window),
        shortcut="Ctrl+E",
        icon="mdi6.export-variant",
        toolbar=True,
        starts_group=True,
    )
    for kind in FORMATS.values():
        run = partial(open_export, window, kind.name)
        window.add_action(f"export_{kind.name}", "file", f"{tr(kind.title)}…", run, submenu=tr("Export as"))
    window.add_action(
        "print",
        "file",
        tr("Print…"),
        partial(open_export, window, "pdf", to_print=True),
        shortcut=QKeySequence.StandardKey.Print,
        icon="mdi6.printer-outline",
    )
    approve = partial(_open_approve, window)
    window.add_action("approve", "timetable", tr("Approve…"), approve, icon="mdi6.check-decagram", starts_group=True)
    window.add_action("approvals", "timetable", tr("Show approvals"), partial(window.show_pane, "approvals"))
    window.add_pane("approvals", "bottom", tr("Approvals"), partial(_approvals_pane, window))


def open_export(window: MainWindow, format_name: str | None = None, *, to_print: bool = False) -> QDialog:
    from railplanner.gui.exporting.export_dialog import ExportDialog

    dialog = ExportDialog(window, format_name, to_print=to_print)
    dialog.open()
    return dialog


def _open_approve(window: MainWindow) -> None:
    from railplanner.gui.exporting.approve_dialog import ApproveDialog

    ApproveDialog(window).open()


def _approvals_pane(window: MainWindow) -> QWidget:
    from railplanner.gui.exporting.approvals_pane import ApprovalsPane

    return ApprovalsPane(window)

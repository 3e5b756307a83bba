"""Adds approval, export and printing to the window."""

from functools import partial

from PySide6.QtGui import QKeySequence
from PySide6.QtWidgets import QWidget

from railplanner.exchange.exporting.formats import FORMATS
from railplanner.gui.main_window import MainWindow
from railplanner.gui.phrases import tr


def install(window: MainWindow) -> None:
    add, export = window.add_action, partial(open_export, window)
    icon = "mdi6.export-variant"
    add("export", "file", tr("Export…"), export, shortcut="Ctrl+E", icon=icon, toolbar=True, starts_group=True)
    for kind in FORMATS.values():
        add(f"export_{kind.name}", "file", f"{tr(kind.title)}…", partial(export, kind.name), submenu=tr("Export as"))
    printing = partial(export, "pdf", to_print=True)
    add("print", "file", tr("Print…"), printing, shortcut=QKeySequence.StandardKey.Print, icon="mdi6.printer-outline")
    approve = partial(_open_approve, window)
    add("approve", "timetable", tr("Approve…"), approve, icon="mdi6.check-decagram", starts_group=True)
    add("approvals", "timetable", tr("Show approvals"), partial(window.show_pane, "approvals"))
    window.add_pane("approvals", "bottom", tr("Approvals"), partial(_approvals_pane, window))


def open_export(window: MainWindow, format_name: str | None = None, *, to_print: bool = False) -> None:
    from railplanner.gui.exporting.export_dialog import ExportDialog

    ExportDialog(window, format_name, to_print=to_print).open()


def _open_approve(window: MainWindow) -> None:
    from railplanner.gui.exporting.approve_dialog import ApproveDialog

    ApproveDialog(window).open()


def _approvals_pane(window: MainWindow) -> QWidget:
    from railplanner.gui.exporting.approvals_pane import ApprovalsPane

    return ApprovalsPane(window)

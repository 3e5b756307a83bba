"""Adds approval, export and printing to the window."""

from functools import partial

from PySide6.QtGui import QKeySequence

from railplanner.exchange.exporting.formats import FORMATS
from railplanner.gui.frame.pane_tabs import on_demand
from railplanner.gui.main_window import MainWindow
from railplanner.gui.phrases import tr


def install(window: MainWindow) -> None:
    add = window.add_action

    def export(format_name: str | None = None, *, to_print: bool = False) -> None:
        on_demand(f"{__package__}.export_dialog:ExportDialog")(window, format_name, to_print=to_print).open()

    icon = "mdi6.export-variant"
    add("export", "file", tr("Export…"), export, shortcut="Ctrl+E", icon=icon, toolbar=True, starts_group=True)
    for kind in FORMATS.values():
        add(f"export_{kind.name}", "file", f"{tr(kind.title)}…", partial(export, kind.name), submenu=tr("Export as"))
    printing = partial(export, "pdf", to_print=True)
    add("print", "file", tr("Print…"), printing, shortcut=QKeySequence.StandardKey.Print, icon="mdi6.printer-outline")
    dialog, icon = on_demand(f"{__package__}.approve_dialog:ApproveDialog", window), "mdi6.check-decagram"
    add("approve", "timetable", tr("Approve…"), lambda: dialog().open(), icon=icon, starts_group=True)
    pane = on_demand(f"{__package__}.approvals_pane:ApprovalsPane", window)
    add("approvals", "timetable", tr("Show approvals"), window.add_pane("approvals", "bottom", tr("Approvals"), pane))

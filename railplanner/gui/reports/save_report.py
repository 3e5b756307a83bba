"""Saves a report as PDF or XLSX, off the GUI thread."""

from collections.abc import Callable
from pathlib import Path

from railplanner.analysis.report_items import Report
from railplanner.gui.main_window import MainWindow
from railplanner.gui.phrases import tr
from railplanner.gui.widgets.file_dialogs import choose_save_file, file_stem


def ask_for_report_file(window: MainWindow, title: str, then: Callable[[Path], None], suffix: str = "") -> None:
    """With no suffix, the planner chooses the format too."""
    kinds = {"": tr("Reports (*.pdf *.xlsx)"), ".pdf": tr("PDF (*.pdf)"), ".xlsx": tr("Workbook (*.xlsx)")}
    choose_save_file(window, tr("Save report"), kinds[suffix], file_stem(title) + (suffix or ".pdf"), then)


def ask_to_save_report(window: MainWindow, report: Report, suffix: str = "") -> None:
    from railplanner.exchange.reports.report_file import write_report

    def save(path: Path) -> None:
        done = tr("Saved {0}").format(path)
        window.background.run(lambda: write_report(report, path), lambda _: window.show_status(done))

    ask_for_report_file(window, report.title, save, suffix)

"""The one way to write a report."""

from pathlib import Path

from railplanner.analysis.report_items import Report
from railplanner.exchange.files import write_bytes
from railplanner.model.errors import InputError

REPORT_SUFFIXES = (".pdf", ".xlsx")


def write_report(report: Report, path: Path) -> None:
    """The suffix chooses the format. Where a window is open, any thread may call this."""
    match path.suffix.lower():
        case ".pdf":
            from railplanner.drawing.report_pages import report_pdf

            write_bytes(path, report_pdf(report))
        case ".xlsx":
            from railplanner.exchange.reports.workbook import report_workbook

            write_bytes(path, report_workbook(report))
        case _:
            raise InputError(f"{path}: a report is written as PDF or XLSX; end the name in .pdf or .xlsx.")

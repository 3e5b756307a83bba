"""The one way to write a report."""

from pathlib import Path
from pkgutil import resolve_name

from railplanner.analysis.report_items import Report
from railplanner.exchange.files import write_bytes
from railplanner.model.errors import InputError

_WRITERS = {".pdf": "drawing.report_pages:report_pdf", ".xlsx": "exchange.reports.workbook:report_workbook"}
REPORT_SUFFIXES = tuple(_WRITERS)


def write_report(report: Report, path: Path) -> None:
    """The suffix chooses the format. Where a window is open, any thread may call this."""
    if not (writer := _WRITERS.get(path.suffix.lower())):
        raise InputError(f"{path}: a report is written as PDF or XLSX; end the name in .pdf or .xlsx.")
    write_bytes(path, resolve_name(f"railplanner.{writer}")(report))

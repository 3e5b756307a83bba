"""A report as a workbook: a sheet for each section, with numbers that stay numbers."""

import io
import math
import textwrap

from openpyxl import Workbook
from openpyxl.cell import Cell as SheetCell
from openpyxl.styles import Alignment, Font, PatternFill
from openpyxl.utils import get_column_letter
from openpyxl.worksheet.worksheet import Worksheet

from railplanner.analysis.report_items import Block, Cell, HeatMap, KeyFigures, Measure, Report, Table, Text
from railplanner.exchange.exporting.sheet_pages import set_up_pages
from railplanner.exchange.reports.plot_tables import plot_table
from railplanner.exchange.reports.sheet_charts import CHART_ROWS, add_chart, with_corners
from railplanner.exchange.safe_cells import put_text, sheet_name, xml_text
from railplanner.model.clock import DAY

_INK, _MUTED = "1C2430", "667085"
_TITLE, _HEADING, _BOLD = (Font("Calibri", size, b=True, color=_INK) for size in (16, 13, 11))
_ASIDE = Font("Calibri", 11, color=_MUTED)
# The indent keeps a number clear of the text in the next column.
_RIGHT = Alignment("right", indent=1)
_HEADER_FILL = PatternFill("solid", fgColor="E8EDF3")
_PARAGRAPH_COLUMNS = 8
_NARROWEST, _WIDEST = 14, 48


def report_workbook(report: Report) -> bytes:
    book = Workbook()
    book.properties.title, book.properties.creator = xml_text(report.title), "RailPlanner"
    writer = _SheetWriter(book.worksheets[0])
    writer.sheet.title = "Report"
    writer.line(report.title, _TITLE)
    writer.line(report.subtitle, _ASIDE)
    for place, section in enumerate(report.sections):
        if place:
            writer = _SheetWriter(book.create_sheet())
        writer.sheet.title = sheet_name(section.title, book.sheetnames[:place])
        writer.line(section.title, _HEADING)
        for block in section.blocks:
            writer.block(block)
    stream = io.BytesIO()
    book.save(stream)
    return stream.getvalue()


class _SheetWriter:
    def __init__(self, sheet: Worksheet) -> None:
        self.sheet, self._row = sheet, 1
        sheet.sheet_view.showGridLines = False
        set_up_pages(sheet)
        for column in range(1, _PARAGRAPH_COLUMNS + 1):
            sheet.column_dimensions[get_column_letter(column)].width = _NARROWEST

    def line(self, text: str, font: Font) -> None:
        if text:
            put_text(self._cell(1), text).font = font
            self._row += 1

    def block(self, block: Block) -> None:
        self._row += 1
        match block:
            case Text():
                self._paragraph(block)
            case KeyFigures():
                for figure in block.figures:
                    self._put(1, figure.label, Measure(kind="text"))
                    cell = self._put(2, figure.value, figure.measure)
                    cell.font, cell.alignment = _BOLD, _RIGHT
                    put_text(self._cell(3), f"{figure.measure.unit}  {figure.note}".strip()).font = _ASIDE
                    self._row += 1
            case Table():
                self._table(block)
            case _:
                plot = with_corners(block)
                table = plot_table(plot)
                header_row = self._table(table)
                if table.rows and len(table.columns) > 1:
                    add_chart(self.sheet, plot, table, header_row)
                    self._row = max(self._row, header_row + (0 if isinstance(block, HeatMap) else CHART_ROWS))

    def _paragraph(self, text: Text) -> None:
        cell = put_text(self._cell(1), text.text)
        cell.alignment = Alignment(wrap_text=True, vertical="top")
        if text.is_aside:
            cell.font = _ASIDE
        self.sheet.merge_cells(f"A{self._row}:{get_column_letter(_PARAGRAPH_COLUMNS)}{self._row}")
        # Spreadsheets do not fit the height of merged cells themselves.
        lines = sum(len(line) // (_PARAGRAPH_COLUMNS * _NARROWEST) + 1 for line in text.text.split("\n"))
        self._end_row(lines)

    def _end_row(self, lines: int) -> None:
        self.sheet.row_dimensions[self._row].height = min(15 * lines + 3, 400)
        self._row += 1

    def _table(self, table: Table) -> int:
        """Returns the row of its header."""
        self.line(table.title, _BOLD)
        if table.caption:
            self._paragraph(Text(table.caption, is_aside=True))
        header_row = self._row
        for column, measure in enumerate(table.columns):
            cell = put_text(self._cell(column + 1), measure.heading)
            cell.font, cell.fill = _BOLD, _HEADER_FILL
            side, indent = ("left", 0) if table.is_text(column) else ("right", 1)
            cell.alignment = Alignment(side, "bottom", wrap_text=True, indent=indent)
        self._end_row(max([1, *(len(textwrap.wrap(measure.heading, _NARROWEST - 2)) for measure in table.columns)]))
        for place, row in enumerate(table.rows):
            for column, (measure, value) in enumerate(zip(table.columns, row, strict=True)):
                cell = self._put(column + 1, value, measure)
                cell.alignment = Alignment("left") if table.is_text(column) else _RIGHT
                if (place, column) in table.emphasised:
                    cell.font = _BOLD
            self._row += 1
        return header_row

    def _put(self, column: int, value: Cell, measure: Measure) -> SheetCell:
        cell = self._cell(column)
        if value is None or (not isinstance(value, str) and not math.isfinite(value)):
            return cell
        size = self.sheet.column_dimensions[get_column_letter(column)]
        size.width = min(max(size.width, len(measure.show(value)) + 3), _WIDEST)
        # A spreadsheet cannot show a negative time.
        if isinstance(value, str) or (measure.kind in ("duration", "clock") and value < 0):
            return put_text(cell, measure.show(value))
        cell.value = value / DAY if measure.kind in ("duration", "clock") else value
        cell.number_format = _number_format(measure, value)
        return cell

    def _cell(self, column: int) -> SheetCell:
        cell = self.sheet.cell(self._row, column)
        assert isinstance(cell, SheetCell)
        return cell


def _number_format(measure: Measure, value: float) -> str:
    if measure.kind in ("duration", "clock"):
        return "[h]:mm:ss" if measure.kind == "duration" else "[hh]:mm"
    decimals = len(measure.show(value).removesuffix("%").partition(".")[2])
    digits = "#,##0" + ("." + "0" * decimals if decimals else "") + ("%" if measure.kind == "percent" else "")
    return f"+{digits};-{digits};{digits}" if measure.signed else digits

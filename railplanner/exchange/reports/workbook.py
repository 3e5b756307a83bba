"""A report as a workbook: a sheet for each section, with numbers that stay numbers."""

import math
import textwrap

from railplanner.analysis.report_items import Block, Cell, HeatMap, KeyFigures, Measure, Report, Section, Table, Text
from railplanner.exchange.reports.sheet_charts import CHART_ROWS, add_chart, plot_table
from railplanner.exchange.workbooks import BOLD, HEADER, LEFT, RIGHT, TIME_FORMATS, WRAPPED, Style, WorkbookWriter
from railplanner.model.clock import DAY

_STRONG = BOLD | {"font_color": "#1C2430"}
_ASIDE: Style = {"font_color": "#667085"}
_PARAGRAPH_COLUMNS = 8
_NARROWEST, _WIDEST = 14, 48


def report_workbook(report: Report) -> bytes:
    book = WorkbookWriter(report.title)
    for place, section in enumerate(report.sections or [Section("", ())]):
        writer = _SheetWriter(book, section.title or "Report")
        if not place:
            writer.line(report.title, _STRONG | {"font_size": 16})
            writer.line(report.subtitle, _ASIDE)
        writer.line(section.title, _STRONG | {"font_size": 13})
        for block in section.blocks:
            writer.block(block)
    return book.content()


class _SheetWriter:
    def __init__(self, book: WorkbookWriter, title: str) -> None:
        self._book, self._sheet, self._row = book, book.add_sheet(title), 0
        self._widths: dict[int, int] = {}
        self._sheet.hide_gridlines(2)
        for column in range(_PARAGRAPH_COLUMNS):
            self._widen(column, _NARROWEST)

    def line(self, text: str, style: Style) -> None:
        if text:
            self._book.write(self._sheet, self._row, 0, text, style)
            self._row += 1

    def block(self, block: Block) -> None:
        self._row += 1
        match block:
            case Text():
                self._paragraph(block)
            case KeyFigures():
                for figure in block.figures:
                    self._put(0, figure.label, Measure(kind="text"), {})
                    self._put(1, figure.value, figure.measure, _STRONG | RIGHT)
                    self._book.write(self._sheet, self._row, 2, f"{figure.measure.unit}  {figure.note}".strip(), _ASIDE)
                    self._row += 1
            case Table():
                self._table(block)
            case _:
                header_row = self._table(table := plot_table(block))
                if table.rows and len(table.columns) > 1:
                    add_chart(self._book.workbook, self._sheet, block, table, header_row)
                    self._row = max(self._row, header_row + (0 if isinstance(block, HeatMap) else CHART_ROWS))

    def _paragraph(self, text: Text) -> None:
        self._sheet.merge_range(self._row, 0, self._row, _PARAGRAPH_COLUMNS - 1, "")
        self._book.write(self._sheet, self._row, 0, text.text, WRAPPED | _ASIDE if text.is_aside else WRAPPED)
        # Spreadsheets do not fit the height of merged cells themselves.
        self._end_row(sum(len(line) // (_PARAGRAPH_COLUMNS * _NARROWEST) + 1 for line in text.text.split("\n")))

    def _end_row(self, lines: int) -> None:
        self._sheet.set_row(self._row, min(15 * lines + 3, 400))
        self._row += 1

    def _table(self, table: Table) -> int:
        """Returns the row of its header."""
        self.line(table.title, _STRONG)
        if table.caption:
            self._paragraph(Text(table.caption, is_aside=True))
        header_row, sides = self._row, [LEFT if measure.kind == "text" else RIGHT for measure in table.columns]
        for column, (measure, side) in enumerate(zip(table.columns, sides, strict=True)):
            self._book.write(self._sheet, self._row, column, measure.heading, HEADER | side | {"text_wrap": True})
        self._end_row(max([1, *(len(textwrap.wrap(measure.heading, _NARROWEST - 2)) for measure in table.columns)]))
        for place, row in enumerate(table.rows):
            for column, (measure, side, value) in enumerate(zip(table.columns, sides, row, strict=True)):
                self._put(column, value, measure, side | _STRONG if (place, column) in table.emphasised else side)
            self._row += 1
        return header_row

    def _put(self, column: int, value: Cell, measure: Measure, style: Style) -> None:
        if value is None or (not isinstance(value, str) and not math.isfinite(value)):
            return
        text, is_time = measure.show(value), measure.kind in TIME_FORMATS
        self._widen(column, min(max(len(text) + 3, _NARROWEST), _WIDEST))
        # A spreadsheet cannot show a negative time.
        if isinstance(value, str) or (is_time and value < 0):
            self._book.write(self._sheet, self._row, column, text, style)
        else:
            style = style | {"num_format": TIME_FORMATS.get(measure.kind) or _number_format(measure, text)}
            self._book.write(self._sheet, self._row, column, value / DAY if is_time else value, style)

    def _widen(self, column: int, width: int) -> None:
        if width > self._widths.get(column, 0):
            self._widths[column] = width
            self._sheet.set_column(column, column, width)


def _number_format(measure: Measure, shown: str) -> str:
    decimals = len(shown.removesuffix("%").partition(".")[2])
    digits = "#,##0" + ("." + "0" * decimals if decimals else "") + ("%" if measure.kind == "percent" else "")
    return f"+{digits};-{digits};{digits}" if measure.signed else digits

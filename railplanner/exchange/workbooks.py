"""What every workbook that RailPlanner writes has in common: text that stays text, cell formats and page set-up."""

import io
from functools import cache
from typing import Any

from xlsxwriter import Workbook
from xlsxwriter.format import Format
from xlsxwriter.worksheet import Worksheet

from railplanner.exchange.safe_cells import FORMULA_LIKE, sheet_name, xml_text

Style = dict[str, Any]
"""The properties of an XlsxWriter format."""
BOLD: Style = {"bold": True}
LEFT: Style = {"align": "left"}
# The indent keeps a number clear of the text in the next column.
RIGHT: Style = {"align": "right", "indent": 1}
HEADER: Style = {"bold": True, "bg_color": "#E8EDF3"}
WRAPPED: Style = {"text_wrap": True, "valign": "top"}
TIME_FORMATS = {"duration": "[h]:mm:ss", "clock": "[hh]:mm"}
_A4 = 9


class WorkbookWriter:
    def __init__(self, title: str, status: str = "") -> None:
        self._stream = io.BytesIO()
        self.workbook = Workbook(self._stream, {"in_memory": True})
        properties = {"author": "RailPlanner", "title": xml_text(title), "status": xml_text(status)[:250]}
        self.workbook.set_properties(properties)
        self.format = cache(lambda **style: self.workbook.add_format(style))

    def add_sheet(self, title: str, *, one_page_wide: bool = True, mark: str = "") -> Worksheet:
        """It prints on A4 landscape, with its name and `mark` above each page and the page's number below."""
        sheet = self.workbook.add_worksheet(sheet_name(title, (each.name for each in self.workbook.worksheets())))
        sheet.set_landscape()
        sheet.set_paper(_A4)
        sheet.set_margins(left=0.4, right=0.4, top=0.7, bottom=0.6)
        sheet.set_header("&L&A" + (f"&R{mark}" if mark else ""))
        sheet.set_footer("&R&P / &N")
        if one_page_wide:
            sheet.fit_to_pages(1, 0)
        else:
            sheet.set_print_scale(70)
        return sheet

    def typed(self, value: str | float, style: Style) -> tuple[str | float, Format | None]:
        """For `write_string` or `write_number`. Text is marked so that it is no formula even after an edit."""
        if isinstance(value, str):
            value, style = xml_text(value), style | {"quote_prefix": True} if FORMULA_LIKE.match(value) else style
        # A cell without a format is written a third faster.
        return value, self.format(**style) if style else None

    def write(self, sheet: Worksheet, row: int, column: int, value: str | float, style: Style) -> None:
        """Unlike the sheet's own `write`, this takes no text for a formula or a link."""
        write = sheet.write_string if isinstance(value, str) else sheet.write_number
        write(row, column, *self.typed(value, style))

    def content(self) -> bytes:
        self.workbook.close()
        return self._stream.getvalue()

"""How a worksheet prints, for every workbook that RailPlanner writes."""

from openpyxl.worksheet.page import PageMargins
from openpyxl.worksheet.properties import PageSetupProperties
from openpyxl.worksheet.worksheet import Worksheet


def set_up_pages(sheet: Worksheet, *, one_page_wide: bool = True, mark: str = "") -> None:
    """A4 landscape, with the sheet's name and `mark` above each page and its number below."""
    setup = sheet.page_setup
    setup.orientation, setup.paperSize = "landscape", int(Worksheet.PAPERSIZE_A4)
    sheet.page_margins = PageMargins(left=0.4, right=0.4, top=0.7, bottom=0.6, header=0.3, footer=0.3)
    if one_page_wide:
        sheet.sheet_properties.pageSetUpPr = PageSetupProperties(fitToPage=True)
        setup.fitToHeight = 0
    else:
        setup.scale = 70
    # An empty header counts as false.
    if (header := sheet.oddHeader) is not None and (footer := sheet.oddFooter) is not None:
        header.left.text, header.right.text, footer.right.text = "&A", mark or None, "&P / &N"

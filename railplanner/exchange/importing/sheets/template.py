"""A workbook that shows every kind of sheet, filled with an invented line that imports as it is."""

import io
from itertools import chain
from pathlib import Path

from openpyxl import Workbook
from openpyxl.styles import Alignment, Font, PatternFill
from openpyxl.utils import get_column_letter

from railplanner.exchange.exporting.sheet_pages import set_up_pages
from railplanner.exchange.files import write_bytes

_LEFT = Alignment(horizontal="left")
_HELP = (
    "How to fill in this workbook",
    "The stations and trains are invented examples. Write over them, and delete the sheets that you do not need.",
    "Stations: one row each, in order along the line. For a branch, list the junction again under another line name.",
    "“Tracks” counts the station's tracks. “Line tracks” is 1 or 2, for the section to the next row.",
    "Services: what you want run. Give a departure, an arrival, or an earliest and a latest departure.",
    "“Stops” is all, none, or a list with commas. Period and dwell are minutes. Status is movable, optional or fixed.",
    "Timetable: trains that have times already, one row for each call. Passed stations may be left out.",
    "Grid: the same as printed, a column for each train. Write | for a pass, or its time in brackets.",
    "Times may be written 07:35, 7.35, 0735 or 07:35:30; after midnight, 00:10 or 24:10.",
)
_SHEETS: dict[str, list[list[str | float | None]]] = {
    "Stations": [
        ["Code", "Name", "Line", "Km", "Tracks", "Line tracks", "Latitude", "Longitude"],
        ["ASH", "Ashby", "Main", 0, 4, 2],
        ["BRK", "Brook", "Main", 8.5, 3, 1],
        ["COL", "Colne Bridge", "Main", 19.2, 2, 1],
        ["DEN", "Denholm", "Main", 31, 3],
        ["BRK", "Brook", "Branch", 0, 3, 1],
        ["ELM", "Elmhurst", "Branch", 6.4, 1],
    ],
    "Services": [
        [
            *("Service", "Type", "Operator", "From", "To", "Via", "Stops", "Departure", "Arrival", "Earliest"),
            *("Latest", "Count", "Period", "Dwell", "Days", "Status", "Priority", "Value", "Per minute"),
        ],
        ["Shuttle", "Local", None, "Ashby", "Elmhurst", None, "all", "09:10", None, None, None, 4, 60, 1, "Mon-Fri"],
        [
            *("Timber", "Freight", None, "Denholm", "Ashby", None, "none", "10:30", None, "10:00"),
            *("12:00", None, None, None, None, "optional", 1, 900, 5),
        ],
    ],
    "Timetable": [
        ["Train", "Type", "Station", "Arrival", "Departure", "Stop", "Track", "Days"],
        ["101", "Local", "Ashby", None, "06:05", "yes", "1"],
        ["101", "Local", "Brook", "06:12", "06:13", "yes", "1"],
        ["101", "Local", "Colne Bridge", "06:22", "06:23", "yes", "1"],
        ["101", "Local", "Denholm", "06:33", None, "yes", "1"],
    ],
    "Grid": [
        ["Train", None, "103", "201"],
        ["Type", None, "Local", "Express"],
        ["Ashby", "dep", "07:05", "07:35"],
        ["Brook", "arr", "07:12", "|"],
        [None, "dep", "07:13", "|"],
        ["Colne Bridge", "dep", "07:23", "(07:48)"],
        ["Denholm", "arr", "07:33", "07:56"],
    ],
}


def write_template(path: Path) -> None:
    workbook = Workbook()
    notes = workbook.worksheets[0]
    notes.title = "Read me"
    for line in _HELP:
        notes.append([line])
    notes["A1"].font = Font("Calibri", 14, b=True)
    notes.column_dimensions["A"].width = 120
    for title, rows in _SHEETS.items():
        sheet = workbook.create_sheet(title)
        for row in rows:
            sheet.append(row)
        sheet.freeze_panes = "B2"
        for number, cell in enumerate(sheet[1], 1):
            cell.font, cell.fill = Font("Calibri", 11, b=True, color="FFFFFF"), PatternFill("solid", fgColor="1F4E79")
            column = sheet.column_dimensions[get_column_letter(number)]
            column.width, column.alignment = 14, _LEFT
        for cell in chain.from_iterable(sheet.iter_rows()):
            cell.alignment = _LEFT
    for sheet in workbook:
        set_up_pages(sheet)
    content = io.BytesIO()
    workbook.save(content)
    write_bytes(path, content.getvalue())

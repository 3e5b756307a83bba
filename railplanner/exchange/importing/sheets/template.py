"""A workbook that shows every kind of sheet, filled with an invented line that imports as it is."""

from pathlib import Path

from railplanner.exchange.files import write_bytes
from railplanner.exchange.workbooks import BOLD, LEFT, WorkbookWriter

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
    book = WorkbookWriter("RailPlanner import template")
    notes = book.add_sheet("Read me")
    notes.set_column(0, 0, 120)
    notes.write(0, 0, _HELP[0], book.format(**BOLD, font_size=14))
    notes.write_column(1, 0, _HELP[1:])
    for title, (header, *rows) in _SHEETS.items():
        sheet = book.add_sheet(title)
        sheet.freeze_panes(1, 1)
        sheet.set_column(0, len(header) - 1, 14, book.format(**LEFT))
        sheet.write_row(0, 0, header, book.format(**BOLD, **LEFT, font_color="white", bg_color="#1F4E79"))
        for number, row in enumerate(rows, 1):
            sheet.write_row(number, 0, row)
    write_bytes(path, book.content())

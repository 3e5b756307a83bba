import shutil
import subprocess

import openpyxl
import pytest

from railplanner.analysis import report_items as f
from railplanner.exchange.reports.report_file import write_report
from railplanner.model.errors import InputError

NAME = "=1+1 <b>&\x01"
MINUTES = f.Measure("Lost time", unit="min")


def every_kind_of_block():
    table = f.Table(
        NAME,
        (f.Measure("Name", "text"), MINUTES, f.Measure("Wait", "duration"), f.Measure("Share", "percent")),
        ((NAME, 12.5, 150, 0.25), ("Gaps", None, -30, float("nan")), *((f"Row {n}", n, n, 1) for n in range(90))),
    )
    bars = (f.Bars(NAME, (1, None)),)
    plots = (
        f.XYPlot(NAME, MINUTES, MINUTES, (f.Series(NAME, (f.Point(1, 2), f.Point(3, 4))), f.Series("Empty", ()))),
        f.BarPlot("Bars", (NAME, "B"), MINUTES, bars, horizontal=True, stacked=True),
        f.Histogram("Spread", MINUTES, (0, 1, 2), bars),
        f.BoxPlot("Boxes", MINUTES, (f.Box(NAME, (1, 2, 9)), f.Box("Empty", ()))),
        f.HeatMap("Heat", (NAME,), ("X", "Y"), ((1, None),), MINUTES, caption="Under the heat map"),
    )
    first = f.Section("A/B: the same very long name of a section", (f.Text(NAME), table))
    second = f.Section(first.title, (f.KeyFigures((f.KeyFigure(NAME, 3, MINUTES),)), *plots))
    return f.Report(NAME, (first, second), NAME)


@pytest.fixture
def book(tmp_path):
    write_report(every_kind_of_block(), tmp_path / "report.xlsx")
    return openpyxl.load_workbook(tmp_path / "report.xlsx")


def test_workbook_holds_no_formula(book):
    cells = [cell for sheet in book for row in sheet.iter_rows() for cell in row if str(cell.value).startswith("=")]
    assert len(cells) > 8
    assert {cell.data_type for cell in cells} == {"s"}


def test_workbook_keeps_numbers_and_draws_charts(book):
    rows = [row[1:4] for row in book.worksheets[0].iter_rows(values_only=True) if row[1] == 12.5 or row[0] == "Gaps"]
    assert (rows[0][0], rows[0][1].total_seconds(), rows[0][2]) == (12.5, 150, 0.25)
    assert rows[1] == (None, "-0:30", None)
    assert len(set(book.sheetnames)) == 2
    assert len(book.worksheets[1]._charts) == 4


@pytest.mark.parametrize("name", ["=A1", "Go!A1", "007", "https://example.org", "{=1+1}", "<r><t>x</t></r>"])
def test_a_name_stays_text_in_cells_and_charts(tmp_path, name):
    plot = f.XYPlot(name, f.Measure(name), MINUTES, (f.Series(name, (f.Point(1, 2),)),))
    write_report(f.Report(name, (f.Section("Plot", (plot,)),)), tmp_path / "report.xlsx")
    sheet = openpyxl.load_workbook(tmp_path / "report.xlsx").active
    cell, (chart,) = sheet["A1"], sheet._charts
    assert (cell.value, cell.data_type, cell.hyperlink, cell.quotePrefix) == (name, "s", None, name == "=A1")
    shown = (chart.title.tx.rich.p[0].r[0].t, chart.x_axis.title.tx.rich.p[0].r[0].t, chart.series[0].tx.v)
    assert {text.replace("\N{WORD JOINER}", "") for text in shown} == {name}


def test_steps_get_their_corners_in_the_workbook(tmp_path):
    steps = f.Series("Trains", (f.Point(0, 1), f.Point(5, 3)), "steps")
    plot = f.XYPlot("Under way", MINUTES, MINUTES, (steps,))
    write_report(f.Report("Report", (f.Section("Sets", (plot,)),)), tmp_path / "report.xlsx")
    rows = openpyxl.load_workbook(tmp_path / "report.xlsx").active.values
    assert [row[1:3] for row in rows if row[0] == "Trains"] == [(0, 1), (5, 1), (5, 3)]


def test_every_cell_of_the_workbook_names_its_font(book):
    assert {cell.font.name for sheet in book for row in sheet.iter_rows() for cell in row} == {"Calibri"}


@pytest.mark.skipif(not shutil.which("pdftotext"), reason="needs pdftotext")
def test_pdf_holds_every_row_and_caption_as_text(tmp_path, qapp):
    write_report(every_kind_of_block(), tmp_path / "report.pdf")
    text = subprocess.run(
        ["pdftotext", tmp_path / "report.pdf", "-"], capture_output=True, text=True, check=True
    ).stdout
    assert all(
        wanted in " ".join(text.split()) for wanted in ("=1+1 <b>&", "Row 89", "Under the heat map", "Page 2 of")
    )


def test_another_suffix_is_refused(tmp_path):
    with pytest.raises(InputError, match="PDF or XLSX"):
        write_report(every_kind_of_block(), tmp_path / "report.doc")

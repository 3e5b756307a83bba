import shutil
import subprocess

import pytest
from lxml import etree
from PySide6.QtGui import QImage

from railplanner.analysis.report_items import Measure, Table
from railplanner.drawing.paper.booklet import Booklet, TitleBlock, body_of
from railplanner.drawing.paper.devices import page_image, page_svg
from railplanner.drawing.paper.page_flow import PageFlow
from railplanner.drawing.paper.sizes import UNITS_PER_INCH, Paper
from railplanner.drawing.paper.template import PageTemplate
from railplanner.drawing.paper.text_layout import missing_glyphs
from railplanner.exchange.exporting.booklets import booklet_of
from railplanner.exchange.exporting.edition import edition_of
from railplanner.exchange.exporting.formats import ExportOptions
from railplanner.exchange.exporting.templates import bundled_templates, load_template, save_template
from railplanner.model.errors import InputError
from tests.builders import line_data, project_from
from tests.exporting.projects import AWKWARD, approved, awkward_project, conflicting_project, leaving, plain_project

pytestmark = pytest.mark.usefixtures("qapp")


def texts(svg):
    return [element.text for element in etree.fromstring(svg).iter("{*}text")]


def headings(project, **template):
    options = ExportOptions(template=PageTemplate(**template))
    return [page.heading for page in booklet_of(edition_of(project), options).pages]


def test_the_graph_is_cut_into_pages_of_so_many_hours():
    assert headings(plain_project(), hours_per_page=12) == [
        "Train graph A–C, 23:00 -1 to 11:00",
        "Train graph A–C, 11:00 to 23:00",
        "Train graph A–C, 23:00 to 11:00 +1",
        "Working timetable",
    ]


def test_an_approved_timetable_ends_with_its_approval():
    assert headings(approved(conflicting_project()), graph=False) == ["Working timetable", "Approval"]


def test_the_svg_is_a_drawing_with_title_legend_and_minute_figures(export):
    svg = export(conflicting_project(), "svg").read_bytes()
    assert {"Test line", "DRAFT", "Single track conflict", "Up", "25"} <= set(texts(svg))
    assert b"<image" not in svg


def test_the_graph_of_one_day_leaves_other_trains_out(export):
    project = plain_project(services=[leaving("Daily", "08:00"), leaving("Sunday", "09:00", days=["Sun"])])
    printed = texts(export(project, "svg", template=PageTemplate(day="Mon")).read_bytes())
    assert "Daily" in printed
    assert "Sunday" not in printed


def test_names_stay_text_in_the_svg(export):
    svg = export(awkward_project(), "svg").read_bytes()
    assert {AWKWARD[0], AWKWARD[2], "</title><script>=x"} <= set(texts(svg))
    assert b"<script" not in svg


def test_the_png_has_the_size_of_the_paper(export):
    image = QImage(export(plain_project(), "png", template=PageTemplate(paper="A3"), dots_per_inch=50))
    assert (image.width(), image.height()) == (826, 584)


@pytest.mark.skipif(not shutil.which("pdftotext"), reason="needs poppler")
def test_norwegian_and_chinese_names_reach_the_pdf(export):
    if missing_glyphs(AWKWARD):
        pytest.skip("no Chinese font is installed")
    text = subprocess.run(["pdftotext", export(awkward_project(), "pdf"), "-"], capture_output=True).stdout.decode()
    assert "Hønefoss, Ål" in text
    assert "上海虹桥" in text


def test_a_character_that_no_font_has_is_reported(export):
    export(plain_project(name="Line \U0010fffd"), "pdf")
    assert "No installed font has 1 character" in export.notes[0]


def test_every_location_is_named_however_close_they_lie(export):
    data = line_data("ABCD", services=[leaving("Up", "08:00", "ABCD")])
    data["links"][1]["km"] = 0.01
    assert set("ABCD") <= set(texts(export(project_from(data), "svg").read_bytes()))


@pytest.mark.parametrize(("count", "notes"), [(54, 0), (70, 1)])
def test_a_corridor_too_long_for_the_paper_is_reported(export, count, notes):
    names = [f"S{number}" for number in range(count)]
    project = project_from(line_data(names, services=[leaving("Up", "08:00", names)]))
    svg = export(project, "svg").read_bytes()
    assert len(export.notes) == notes
    assert (set(names) <= set(texts(svg))) == (not notes)


def test_a_table_larger_than_the_page_loses_nothing_and_keeps_to_the_margins():
    paper = Paper(landscape=False)
    rows = [(f"r{row}", *(f"{row}/{column}" for column in range(25))) for row in range(75)]
    rows.append(("long", "word " * 400, *[""] * 24))
    flow = PageFlow(paper)
    flow.table(Table("Big", tuple(Measure(f"c{column}", "text") for column in range(26)), tuple(rows)))
    booklet = Booklet(paper, TitleBlock("Title"), flow.pages)
    printed = [text for page in range(len(flow.pages)) for text in texts(page_svg(booklet, page))]
    assert {cell for row in rows[:-1] for cell in row} <= set(printed)
    assert " ".join(printed).count("word") == 400
    image, right = page_image(booklet, 0, UNITS_PER_INCH), int(body_of(paper).right()) + 2
    assert {image.pixel(right, y) for y in range(image.height())} == {0xFFFFFFFF}


@pytest.mark.parametrize("name", bundled_templates())
def test_every_bundled_template_gives_a_pdf(export, name):
    assert export(plain_project(), "pdf", template=bundled_templates()[name]).read_bytes().startswith(b"%PDF")


def test_a_template_can_be_saved_and_a_faulty_one_is_explained(tmp_path):
    template, path = PageTemplate(paper="A2", times=(3600, 7200), legend=False), tmp_path / "mine.json"
    save_template(template, path)
    assert load_template(path) == template
    path.write_text('{"paper": "B5"}')
    with pytest.raises(InputError, match="choose from A0"):
        load_template(path)

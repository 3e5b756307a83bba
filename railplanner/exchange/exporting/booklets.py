"""Lays a timetable out on pages. PDF, SVG, PNG, the preview and the printer all show these."""

from datetime import date

from railplanner.analysis.report_items import Table
from railplanner.drawing.canvas import ensure_application
from railplanner.drawing.graph.axis import DistanceAxis
from railplanner.drawing.paper.booklet import Booklet, Page, TitleBlock
from railplanner.drawing.paper.devices import page_image, page_svg, pdf_bytes, png_bytes
from railplanner.drawing.paper.graph_pages import graph_pages, names_fit
from railplanner.drawing.paper.page_flow import PageFlow
from railplanner.drawing.paper.template import PageTemplate
from railplanner.drawing.paper.text_layout import missing_glyphs
from railplanner.exchange.exporting import tables
from railplanner.exchange.exporting.edition import Edition, first_names
from railplanner.exchange.exporting.formats import ExportOptions, Written
from railplanner.exchange.exporting.templates import STANDARD, template_named
from railplanner.exchange.exporting.working_timetable import LABEL_COLUMNS, chosen_corridors, working_timetables
from railplanner.exchange.safe_cells import xml_text
from railplanner.model.clock import DAY, show_duration
from railplanner.model.errors import InputError
from railplanner.model.stop_criteria import until_stopped
from railplanner.rules.breach_messages import counted
from railplanner.version import __version__

_GLYPHS_NAMED = 12
_READING_SIZE = 15
_MOST_TABLED_CALLS = 300_000


def write_pdf(edition: Edition, options: ExportOptions) -> Written:
    booklet = booklet_of(edition, options)
    options.on_page_count(len(booklet.pages))
    return Written(pdf_bytes(booklet), printing_notes(edition, options))


def write_svg(edition: Edition, options: ExportOptions) -> Written:
    booklet, index, notes = _one_page(edition, options)
    return Written(xml_text(page_svg(booklet, index).decode()).encode(), notes)


def write_png(edition: Edition, options: ExportOptions) -> Written:
    booklet, index, notes = _one_page(edition, options)
    return Written(png_bytes(page_image(booklet, index, options.dots_per_inch)), notes)


def _one_page(edition: Edition, options: ExportOptions) -> tuple[Booklet, int, list[str]]:
    booklet = booklet_of(edition, options, graph_only=True)
    page, count = options.page or 1, len(booklet.pages)
    if not 1 <= page <= count:
        raise InputError(f"The train graph has no page {page}; choose from 1 to {count}.")
    notes = printing_notes(edition, options)
    if count > 1 and options.page is None:
        remedy = "Choose another by number, or export a PDF."
        notes.append(f"This is the first of the train graph's {count} pages. {remedy}")
    return booklet, page - 1, notes


def booklet_of(edition: Edition, options: ExportOptions, *, graph_only: bool = False) -> Booklet:
    """It always has a page. `graph_only` is for formats that hold a single one."""
    ensure_application()
    template = options.template or template_named(STANDARD)
    if not graph_only and (template.working_timetable or template.station_sheets):
        edition.require_at_most(_MOST_TABLED_CALLS, "a booklet with tables", "Print the graph alone, or export CSV.")
    pages: list[Page] = []
    if graph_only or template.graph:
        for corridor in until_stopped(chosen_corridors(edition.project, options.corridors)):
            pages += graph_pages(edition.verdict, corridor, template, whole=graph_only)
    flow = PageFlow(template.sheet)
    if not graph_only:
        _add_tables(flow, edition, options, template)
    if not pages and not flow.pages:
        flow.new_page("Nothing to show")
        flow.paragraph("No train runs on the chosen corridors, or nothing was chosen to be shown.")
    if edition.approval and not graph_only:
        flow.new_page("Approval")
        for table in tables.status_tables(edition):
            flow.table(table, size=_READING_SIZE)
    block = TitleBlock(edition.title, edition.stamp, edition.stamp_lines, bool(edition.approval), _footer(edition))
    return Booklet(template.sheet, block, pages + flow.pages)


def printing_notes(edition: Edition, options: ExportOptions) -> list[str]:
    template, plan, notes = options.template or template_named(STANDARD), edition.project, edition.off_route_notes()
    corridors = chosen_corridors(plan, options.corridors) if template.graph else []
    if crowded := first_names([corridor.name for corridor in corridors if not names_fit(plan, corridor, template)]):
        notes.append(f"The graph has no room to name every location of {crowded}. Choose larger or upright paper.")
    return notes + _glyph_notes(edition)


def _glyph_notes(edition: Edition) -> list[str]:
    ensure_application()
    plan = edition.project
    texts = [edition.title, edition.status, *(service.id for service in plan.services)]
    texts += [location.label for location in plan.locations] + [kind.label for kind in plan.train_types]
    texts += [corridor.name for corridor in plan.corridors] + [t.id for at in plan.locations for t in at.tracks]
    texts += [str(cell) for table in tables.status_tables(edition) for row in table.rows for cell in row]
    if not (missing := missing_glyphs(texts)):
        return []
    shown = " ".join(missing[:_GLYPHS_NAMED]) + (" …" if len(missing) > _GLYPHS_NAMED else "")
    return [
        f"No installed font has {counted(len(missing), 'character', 'characters')} of the names ({shown}), which "
        "will show as boxes. Install a font for that script, such as one of the Noto family, and export again.",
    ]


def _add_tables(flow: PageFlow, edition: Edition, options: ExportOptions, template: PageTemplate) -> None:
    if template.working_timetable:
        flow.new_page("Working timetable")
        for grid in working_timetables(edition, options.corridors):
            flow.table(grid, LABEL_COLUMNS)
    if template.station_sheets:
        corridors = chosen_corridors(edition.project, options.corridors)
        served = {at for corridor in corridors for at in DistanceAxis(edition.project, corridor).names}
        for sheet in tables.station_sheets(edition):
            if sheet.station in served:
                flow.new_page(f"Station sheet {sheet.station}")
                for table in (sheet.departures, sheet.arrivals):
                    if table.rows:
                        flow.table(table, size=_READING_SIZE)
    if template.scores:
        flow.new_page("Scores")
        scores = tables.score_table(edition)
        flow.table(Table(scores.title, scores.columns[:3], tuple(row[:3] for row in scores.rows)), size=_READING_SIZE)


def _footer(edition: Edition) -> str:
    cycle = edition.project.cycle
    repeats = "" if not cycle else "Repeats daily" if cycle == DAY else f"Repeats every {show_duration(cycle)}"
    parts = edition.publishing.agency_name, repeats, f"Printed {date.today()} by RailPlanner {__version__}"
    return " · ".join(filter(None, parts))

"""Line occupancy as a heat map and on the schematic, with the compressed graph of the chosen window."""

from PySide6.QtWidgets import QWidget

from railplanner.analysis.analyses import Analyses
from railplanner.analysis.derived_timetables import Sketch, compressed_sketch
from railplanner.analysis.sections.common import percent
from railplanner.analysis.sections.line import WindowKey, compressed_plot, line_section, window_name
from railplanner.analysis.sections.side_by_side import line_compared
from railplanner.drawing.palette import current_palette
from railplanner.drawing.plots.scales import HeatScale
from railplanner.gui.analysis.forms import Chooser, Form
from railplanner.gui.analysis.pane import AnalysisPane
from railplanner.gui.analysis.session import AnalysisSession
from railplanner.gui.infrastructure.schematic_view import SchematicView
from railplanner.gui.phrases import tr
from railplanner.gui.reports.plot_view import PlotView
from railplanner.gui.widgets.buttons import push_button
from railplanner.gui.widgets.labels import plain_label
from railplanner.gui.widgets.layouts import STRETCH, as_widget, hbox, split, vbox
from railplanner.model.capacity import SHORTEST_WINDOW

_SIDE_WIDTH = 500
_FAINTEST = 0.15


class LinePane(AnalysisPane):
    def __init__(self, session: AnalysisSession) -> None:
        super().__init__(session, lambda analyses: [line_section(analyses, with_compressed=False)], line_compared)
        self.chosen: WindowKey | None = None
        self._wanted: tuple[str, int] | None = None
        """The section's name and the window's start, which outlast an edit."""
        self.forms = [Form(session.inputs, session.edit_inputs) for _ in range(2)]
        self.forms[0].add_duration(
            "window", tr("Time window"), tr("The length of each compressed period"), SHORTEST_WINDOW
        )
        advice = tr("Windows above this are marked; 75% is a common limit for the peak hour on a mixed line")
        self.forms[1].add_percent("threshold", tr("Threshold"), advice, 5)
        self.period = Chooser(lambda _: self._colour_schematic(), 16)
        self.schematic, self.compressed = SchematicView(), PlotView()
        self.schematic.link_clicked.connect(self._choose_link)
        self.compressed.clicked.connect(self.click)
        self.to_chart = push_button(tr("Show on the chart"), self._sketch)
        self.set_side(self._side(), _SIDE_WIDTH)
        session.window.theme.changed.connect(self._colour_schematic)

    def show_inputs(self) -> None:
        super().show_inputs()
        for form in self.forms:
            form.set_record(self.session.inputs)

    def show_analyses(self, analyses: Analyses) -> None:
        line = analyses.line
        names, starts = [section.name for section in line.sections], line.edges[:-1].tolist()
        windows = [(window_name(line, window), start) for window, start in enumerate(starts)]
        self.period.set_items([(tr("Each section's peak"), None), *windows], self.period.value)
        self.schematic.set_plan(analyses.plan)
        self._colour_schematic()
        cell = line.fullest
        if self._wanted and self._wanted[0] in names and self._wanted[1] in starts:
            wanted = names.index(self._wanted[0]), starts.index(self._wanted[1])
            cell = wanted if line.trains[wanted] else cell
        self._choose(WindowKey(*cell) if cell else None)

    def click(self, key: object) -> None:
        if not isinstance(key, WindowKey):
            super().click(key)
        elif self.analyses:
            self._wanted = self.analyses.line.sections[key.section].name, self.analyses.line.edges.item(key.window)
            self._choose(key)

    def activate(self, key: object) -> None:
        if isinstance(key, WindowKey):
            self.click(key)
            self._sketch()

    def _side(self) -> QWidget:
        pictures = split(self.schematic, self.compressed, sizes=[450, 550], vertical=True, collapsible=False)
        actions = hbox(plain_label(tr("Colour the network by"), "muted"), self.period, STRETCH, self.to_chart)
        return as_widget(vbox(hbox(*self.forms, spacing=20), pictures, actions, grow=[pictures]))

    def _choose(self, key: WindowKey | None) -> None:
        self.chosen = key
        self.report.set_selected([key])
        self.to_chart.setEnabled(key is not None)
        self.compressed.set_plot(compressed_plot(self.analyses, key) if key and self.analyses else None)

    def _choose_link(self, link: str) -> None:
        if self.analyses:
            line = self.analyses.line
            for index, section in enumerate(line.sections):
                if line.trains[index].any() and any(each.id == link for each in section.links):
                    window = self.period.currentIndex() - 1
                    has_trains = window >= 0 and line.trains[index, window]
                    self.click(WindowKey(index, window if has_trains else int(line.occupancy[index].argmax())))

    def _colour_schematic(self) -> None:
        if not self.analyses:
            return
        line, window = self.analyses.line, self.period.currentIndex() - 1
        loads = line.peaks if window < 0 else line.occupancy[:, window]
        by_link = {
            link.id: load for each, load in zip(line.sections, loads.tolist(), strict=True) for link in each.links
        }
        scale, note = HeatScale(current_palette(), 0, 1, line.threshold), tr("Occupancy {0}")
        # On a long line the stations hide the links between them, so each takes its fullest link's colour.
        by_place: dict[str, float] = {}
        for link in self.analyses.plan.links:
            for end in (link.from_location, link.to_location):
                by_place[end] = max(by_place.get(end, 0), by_link[link.id])
        colours = ({key: scale.colour(load, _FAINTEST) for key, load in each.items()} for each in (by_link, by_place))
        self.schematic.set_colours(*colours)
        self.schematic.links.notes = {link: note.format(percent().show(load)) for link, load in by_link.items()}

    def _sketch(self) -> None:
        analyses, key, session = self.analyses, self.chosen, self.session
        if not (analyses and key and self.compressed.plot):
            return
        label = self.compressed.plot.title

        def show(sketch: Sketch) -> None:
            if self.analyses is analyses and self.is_up_to_date:
                session.show_sketch(sketch, label, self)
                session.window.show_pane("chart")
                session.document.reveal_requested.emit(sketch.verdict.timetable.paths[0].train)

        session.window.background.run(
            lambda: compressed_sketch(analyses.table, analyses.line, key.section, key.window), show, key="compressed"
        )

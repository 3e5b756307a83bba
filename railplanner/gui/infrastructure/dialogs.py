"""The forms for a new line, a location within a link, and running times."""

from collections.abc import Sequence

from PySide6.QtWidgets import QCheckBox, QDoubleSpinBox, QLineEdit, QPlainTextEdit, QSpinBox, QWidget

from railplanner.editing.network.lines import add_line, existing_location, read_stations
from railplanner.editing.network.new_elements import USUAL_HEADWAY
from railplanner.editing.network.running_times import Performance, fill_running_times, performance_of
from railplanner.editing.operations import AddLoop, Edit, SplitLink
from railplanner.editing.unique_names import unused_name
from railplanner.gui.document import Document
from railplanner.gui.phrases import some_names, tr
from railplanner.gui.tables.long_edits import make_edit
from railplanner.gui.widgets.dialog import FormDialog
from railplanner.gui.widgets.fields import DurationEdit, ValueComboBox, check_box
from railplanner.gui.widgets.labels import plain_label
from railplanner.gui.widgets.layouts import Scrolling, add_rows, grid_layout
from railplanner.model.errors import InputError
from railplanner.model.project import Project
from railplanner.rules.breach_messages import counted

_TYPES_IN_SIGHT = 8


class LineDialog(FormDialog):
    def __init__(self, parent: QWidget, document: Document) -> None:
        hint = tr(
            "Type or paste one station a line, with its kilometre and, if it is not 2, its number of tracks. "
            "Name a station that exists to branch off there."
        )
        super().__init__(parent, document, tr("Line from a list"), hint, tr("Add line"))
        example = "Aldmouth, 0, 4\nBirch Ford, 9\nCold Spring, 16.5, 1\nDeepdale, 24"
        self.stations = QPlainTextEdit(placeholderText=example, tabChangesFocus=True)
        self.stations.setMinimumHeight(190)
        self.understood = plain_label(role="muted", wrap=True)
        self.track = ValueComboBox({False: tr("Single track"), True: tr("Double track")})
        links = document.project.links
        self.headway = DurationEdit(links[-1].entry_headway if links else USUAL_HEADWAY)
        add_rows(self.form, self.stations, self.understood, (tr("Line"), self.track), (tr("Headway"), self.headway))
        self.stations.textChanged.connect(self._describe)

    def carry_out(self) -> None:
        self.understood.clear()
        stations, double = read_stations(self.stations.toPlainText()), self.track.value
        project = add_line(self.document.project, stations, double=double, headway=self.headway.value())
        if project is self.document.project:
            raise InputError(tr("All of this line exists already. To give it a second track, use Double this section."))
        self.document.edit(tr("Add line {0}–{1}").format(stations[0].name, stations[-1].name), project)

    def _describe(self) -> None:
        self.explain("")
        try:
            stations = read_stations(self.stations.toPlainText())
        except InputError as error:
            self.understood.setText(str(error))
            return
        joins = [station.name for station in stations if existing_location(self.document.project, station.name)]
        first, last = stations[0], stations[-1]
        text = tr("{0} stations over {1:g} km, from {2} to {3}.")
        text = text.format(len(stations), round(abs(last.km - first.km), 3), first.name, last.name)
        if joins:
            text += " " + tr("It joins the network at {0}.").format(some_names(joins))
        self.understood.setText(text)


class InsertDialog(FormDialog):
    def __init__(
        self, parent: QWidget, document: Document, link_id: str, share: float = 0.5, *, with_loop: bool = False
    ) -> None:
        project = document.project
        link = project.link_by_id[link_id]
        hint = tr("{0} is cut in two. Its running times are shared out, and every train passes the new location.")
        title = tr("Add a passing loop") if with_loop else tr("Insert a location")
        super().__init__(parent, document, title, hint.format(project.link_name(link_id)), tr("Insert"))
        self._link = link_id
        self.name = QLineEdit(unused_name(tr("Loop 1") if with_loop else tr("Station 1"), project.location_by_id))
        self.name.selectAll()
        self.km = QDoubleSpinBox(decimals=2, suffix=" km", maximum=link.km)
        self.km.setValue(round(link.km * share, 1 if link.km > 1 else 2))
        self.loop = check_box(tr("With a passing loop"), checked=with_loop)
        start = plain_label(tr("From {0}").format(project.location_name(link.from_location)))
        self.form.addRow(tr("Name"), self.name)
        self.form.addRow(start, self.km)
        self.form.addRow("", self.loop)

    def carry_out(self) -> None:
        name, km, with_loop = self.name.text().strip(), self.km.value(), self.loop.isChecked()

        def inserted(project: Project) -> Edit:
            edit = Edit(project).then(SplitLink(self._link, name, km))
            return edit.then(AddLoop(name)) if with_loop else edit

        make_edit(self, self.document, tr("Insert {0}").format(name), inserted)


class RunningTimesDialog(FormDialog):
    def __init__(self, parent: QWidget, document: Document, selected_links: Sequence[str]) -> None:
        hint = tr(
            "Running times and energy are estimated from these figures and the length of each link, on level track."
        )
        super().__init__(parent, document, tr("Fill running times"), hint, tr("Fill"))
        self.types: dict[str, tuple[QCheckBox, list[QDoubleSpinBox]]] = {}
        scopes: dict[tuple[str, ...], str] = {(): tr("All links")}
        if links := tuple(selected_links):
            scopes[links] = tr("The selection: {0}").format(counted(len(links), tr("link"), tr("links")))
        self.scope = ValueComboBox(scopes, chosen=links)
        self.line_speed = QSpinBox(maximum=600, singleStep=10, suffix=" km/h")
        self.line_speed.setSpecialValueText(tr("no limit"))
        self.overwrite = check_box(tr("Replace running times that are there already"), checked=True)
        self.form.addRow(self._type_grid())
        self.form.addRow(tr("On"), self.scope)
        self.form.addRow(tr("Line speed"), self.line_speed)
        self.form.addRow("", self.overwrite)

    def carry_out(self) -> None:
        project = self.document.project
        chosen = {
            name: Performance(*(box.value() for box in boxes))
            for name, (tick, boxes) in self.types.items()
            if tick.isChecked()
        }
        if not chosen:
            raise InputError(tr("No train type is ticked. Tick those to fill."))
        links = self.scope.value or project.link_by_id
        overwrite, line_speed = self.overwrite.isChecked(), self.line_speed.value()

        def filled(project: Project) -> Project:
            return fill_running_times(project, chosen, links, overwrite=overwrite, line_speed=line_speed)

        make_edit(self, self.document, tr("Fill running times"), filled)

    def _type_grid(self) -> Scrolling:
        project, sheet = self.document.project, QWidget()
        figures = (
            (tr("Speed\nkm/h"), 1, 1000, 0, 10),
            (tr("Acceleration\nm/s²"), 0.01, 10, 2, 0.05),
            (tr("Braking\nm/s²"), 0.01, 10, 2, 0.05),
            (tr("Mass\nt"), 0, 100_000, 0, 10),
            (tr("Supplement\n%"), 0, 1000, 1, 1),
        )
        grid = grid_layout(margins=(0, 0, 0, 4), into=sheet)
        for column, (title, *_) in enumerate(figures, 1):
            grid.addWidget(plain_label(title, "muted"), 0, column)
        for row, train_type in enumerate(project.train_types, 1):
            tick, boxes = check_box(train_type.label[:30], checked=True), []
            grid.addWidget(tick, row, 0)
            performance = performance_of(project, train_type)
            for (_, least, most, decimals, step), value in zip(figures, performance, strict=True):
                boxes.append(QDoubleSpinBox(decimals=decimals, minimum=least, maximum=most, singleStep=step))
                boxes[-1].setValue(value)
                tick.toggled.connect(boxes[-1].setEnabled)
                grid.addWidget(boxes[-1], row, len(boxes))
            self.types[train_type.id] = tick, boxes
        grid.setRowStretch(len(self.types) + 1, 1)
        area, wanted = Scrolling(sheet, sideways=False), sheet.sizeHint()
        area.setMinimumSize(wanted.width() + 14, min(wanted.height() + 4, 34 * (_TYPES_IN_SIGHT + 1)))
        return area

"""The editable timetable table."""

from PySide6.QtCore import QItemSelection, QItemSelectionModel, QModelIndex, Qt
from PySide6.QtGui import QGuiApplication, QKeyEvent, QKeySequence, QShowEvent
from PySide6.QtWidgets import QCheckBox, QHeaderView, QTableView, QToolTip

from railplanner.drawing.graph.train_graph import TrainGraph
from railplanner.exchange.safe_cells import guard_text
from railplanner.gui.chart.corridor_pane import CorridorPane, bar, narrow_box
from railplanner.gui.chart.drag_controller import DragController
from railplanner.gui.chart.offer_bar import OfferBar
from railplanner.gui.chart.state import ChartState
from railplanner.gui.chart.timetable_model import TimetableModel
from railplanner.gui.main_window import MainWindow
from railplanner.gui.widgets.empty_state import EmptyState
from railplanner.gui.widgets.labels import RIGHT, plain_tooltip
from railplanner.gui.widgets.layouts import STRETCH, in_column, stack


class TimetableView(QTableView):
    def __init__(self, model: TimetableModel) -> None:
        super().__init__(wordWrap=False)
        self.setHorizontalScrollMode(QTableView.ScrollMode.ScrollPerPixel)
        self.setModel(model)
        self.horizontalHeader().setDefaultSectionSize(self.fontMetrics().horizontalAdvance("◆ 00:00:00 +1") + 12)
        self.horizontalHeader().setDefaultAlignment(Qt.AlignmentFlag.AlignCenter)
        self.horizontalHeader().setHighlightSections(False)
        rows = self.verticalHeader()
        rows.setSectionResizeMode(QHeaderView.ResizeMode.Fixed)
        rows.setMinimumSectionSize(10)
        rows.setDefaultSectionSize(self.fontMetrics().height() + 6)
        rows.setDefaultAlignment(RIGHT)
        rows.setHighlightSections(False)
        rows.setMaximumWidth(260)

    def keyPressEvent(self, event: QKeyEvent) -> None:
        if event.matches(QKeySequence.StandardKey.Copy):
            QGuiApplication.clipboard().setText(self._selection_as_text())
        else:
            super().keyPressEvent(event)

    def _selection_as_text(self) -> str:
        """With its headers, for a spreadsheet."""
        model, chosen = self.model(), self.selectedIndexes()
        rows, columns = sorted({index.row() for index in chosen}), sorted({index.column() for index in chosen})
        lines = [["", *(model.headerData(column, Qt.Orientation.Horizontal).split("\n")[0] for column in columns)]]
        for row in rows:
            cells = (model.index(row, column).data(Qt.ItemDataRole.EditRole) or "" for column in columns)
            lines.append([model.headerData(row, Qt.Orientation.Vertical), *cells])
        return "".join("\t".join(guard_text(" ".join(text.split())) for text in line) + "\n" for line in lines)


class TimetablePane(CorridorPane):
    def __init__(self, window: MainWindow, state: ChartState, dragger: DragController) -> None:
        super().__init__(window, state)
        self._is_following = False
        self.model = TimetableModel(dragger)
        self.table = TimetableView(self.model)
        self.direction = narrow_box(self.tr("Direction"), 18)
        self.tracks = QCheckBox(self.tr("Tracks"))
        hint = self.tr("Choose another direction, corridor or filter, or add a service.")
        self.empty = EmptyState(self.tr("No trains run this way"), hint)
        self._pages = stack(self.table, self.empty)
        in_column(bar(self.corridor, self.direction, self.filter, self.tracks, STRETCH), self._pages, into=self)
        self.offer_bar = OfferBar(dragger, self)
        for signal in (self.direction.activated, self.tracks.toggled):
            signal.connect(self.invalidate)
        self._document.selection_changed.connect(self._follow_selection)
        self.table.selectionModel().selectionChanged.connect(self._select_trains)
        self.table.horizontalHeader().sectionDoubleClicked.connect(self._show_on_chart)
        self.model.refused.connect(self._show_refusal)
        self._document.gesture_checks.append(lambda: self.table.state() == QTableView.State.EditingState)

    def showEvent(self, event: QShowEvent) -> None:
        super().showEvent(event)
        self._follow_selection()

    def show_graph(self, graph: TrainGraph | None) -> None:
        if graph:
            towards = {way: self.tr("To {0}").format(graph.axis.names[end]) for way, end in (("down", -1), ("up", 0))}
            self.direction.offer(towards)
            current = self.table.currentIndex()
            row = self.model.rows[current.row()] if current.isValid() else None
            train = self.model.path_of(current.column()).train if row else None
            downwards, editable = self.direction.value == "down", self._document.preview is None
            self.model.show(graph, downwards=downwards, with_tracks=self.tracks.isChecked(), editable=editable)
            # An edit may put the train into another column, and the cursor goes with it.
            columns = self.model.columns_of(frozenset([train])) if train in self._document.selection else []
            if columns and row in self.model.rows and self.table.currentIndex().column() not in columns:
                self.table.setCurrentIndex(self.model.index(self.model.rows.index(row), columns[0]))
        self._pages.setCurrentWidget(self.table if graph and self.model.columnCount() else self.empty)

    def _chosen_columns(self) -> set[int]:
        selection = self.table.selectionModel().selection()
        parts = [selection.at(index) for index in range(selection.size())]
        return {column for part in parts for column in range(part.left(), part.right() + 1)}

    def _select_trains(self) -> None:
        if not self._is_following and (columns := self._chosen_columns()):
            self._is_following = True
            self._document.select(self.model.path_of(column).train for column in columns)
            self._is_following = False

    def _follow_selection(self) -> None:
        if self._is_following or not self.isVisible():
            return
        columns, selection = self.model.columns_of(self._document.selection), QItemSelection()
        for column in columns:
            selection.select(self.model.index(0, column), self.model.index(self.model.rowCount() - 1, column))
        self._is_following = True
        self.table.selectionModel().select(selection, QItemSelectionModel.SelectionFlag.ClearAndSelect)
        self._is_following = False
        if columns:
            self.table.scrollTo(self.model.index(max(self.table.rowAt(0), 0), columns[0]))

    def _show_on_chart(self, column: int) -> None:
        self._document.reveal_requested.emit(self.model.path_of(column).train)

    def _show_refusal(self, index: QModelIndex, reason: str) -> None:
        corner = self.table.viewport().mapToGlobal(self.table.visualRect(index).bottomLeft())
        QToolTip.showText(corner, plain_tooltip(reason), self.table)
        self._window.show_status(reason)

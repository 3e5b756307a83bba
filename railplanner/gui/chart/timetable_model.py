"""The timetable of one corridor and direction as a table: trains in columns, locations in rows."""

from typing import Any, Literal, NamedTuple

import numpy as np
from PySide6.QtCore import QAbstractTableModel, QModelIndex, Qt, Signal
from PySide6.QtGui import QColor, QFont

from railplanner.drawing.graph.train_graph import TrainGraph
from railplanner.drawing.palette import current_palette
from railplanner.editing.finding_queries import IS_ON_LINK
from railplanner.editing.gesture import DragHandle, Move
from railplanner.editing.path_edits import times_of
from railplanner.gui.chart.drag_controller import DragController
from railplanner.gui.chart.hover_text import call_text
from railplanner.gui.widgets.labels import plain_tooltip
from railplanner.gui.widgets.table_model import Index, ItemRole
from railplanner.model.clock import DAY, show_clock, show_duration
from railplanner.model.errors import InputError
from railplanner.model.timetable import TrainId, TrainPath
from railplanner.model.typed_times import read_clock
from railplanner.rules.breach_messages import explain, name_list
from railplanner.rules.call_table import spans, train_flags
from railplanner.rules.rulebook import Ints, ints

Field = Literal["arr", "dep", "track"]
_SERVED = {ItemRole.DisplayRole, ItemRole.EditRole, ItemRole.ForegroundRole, ItemRole.FontRole, ItemRole.ToolTipRole}


class TimetableRow(NamedTuple):
    station: int
    """On the distance axis."""
    field: Field


class TimetableCell(NamedTuple):
    path: TrainPath
    call: int
    field: Field
    row: int
    """Of the table of calls."""

    @property
    def event(self) -> int:
        return 2 * self.call + (self.field == "dep")


class TimetableModel(QAbstractTableModel):
    """A column is an unbroken run along the corridor, so a train that leaves it and comes back has two."""

    refused = Signal(QModelIndex, str)
    graph: TrainGraph
    """Until `show` sets it there are no rows or columns."""

    def __init__(self, dragger: DragController) -> None:
        super().__init__()
        self._dragger = dragger
        self.rows: list[TimetableRow] = []
        self._first = self._last = ints([])
        self._is_editable = False
        self._in_conflict = np.zeros((2, 0), bool)
        """Which calls have a conflict in the station, and which on the link that leaves it."""

    def show(self, graph: TrainGraph, *, downwards: bool, with_tracks: bool, editable: bool) -> None:
        """The view keeps its place if only times have changed."""
        first, last = _runs(graph, downwards)
        rows = _rows(graph, first, last, downwards=downwards, with_tracks=with_tracks)
        is_same = rows == self.rows and len(first) == len(self._first)
        if not is_same:
            self.beginResetModel()
        self.graph, self.rows, self._first, self._last, self._is_editable = graph, rows, first, last, editable
        found = graph.marks.found[graph.marks.is_conflict & ~graph.marks.inherited]
        self._in_conflict = np.zeros((2, len(graph.table.rows)), bool)
        on_link = IS_ON_LINK[found["rule"]].astype(int)
        self._in_conflict[on_link, found["a"]] = self._in_conflict[on_link, found["b"]] = True
        if not is_same:
            self.endResetModel()
        elif len(first):
            self.dataChanged.emit(self.index(0, 0), self.index(len(rows) - 1, len(first) - 1))
            self.headerDataChanged.emit(Qt.Orientation.Horizontal, 0, len(first) - 1)
            self.headerDataChanged.emit(Qt.Orientation.Vertical, 0, len(rows) - 1)

    def path_of(self, column: int) -> TrainPath:
        path: TrainPath = self.graph.table.paths[self.graph.table.train[self._first[column]]]
        return path

    def columns_of(self, trains: frozenset[TrainId]) -> list[int]:
        if not len(self._first):
            return []
        return np.flatnonzero(train_flags(self.graph.table, trains)[self.graph.table.train[self._first]]).tolist()

    def cell(self, index: Index) -> TimetableCell | None:
        """None where the train does not call, and for the arrival at its origin and the departure from its end."""
        if not index.isValid():
            return None
        (station, field), graph = self.rows[index.row()], self.graph
        first, last = int(self._first[index.column()]), int(self._last[index.column()])
        positions = np.append(graph.placement.leg_start[first:last], graph.placement.leg_end[last - 1])
        for row in (first + np.flatnonzero(positions == graph.axis.positions[station])).tolist():
            if not ((field == "arr" and graph.table.is_first[row]) or (field == "dep" and graph.table.is_last[row])):
                call = row - int(graph.table.first_row[graph.table.train[row]])
                return TimetableCell(self.path_of(index.column()), call, field, row)
        return None

    def rowCount(self, parent: Index | None = None) -> int:
        return len(self.rows)

    def columnCount(self, parent: Index | None = None) -> int:
        return len(self._first)

    def flags(self, index: Index) -> Qt.ItemFlag:
        cell, flags = self.cell(index), super().flags(index)
        can_edit = self._is_editable and cell and (cell.field != "track" or cell.path.tracks[cell.call])
        return flags | Qt.ItemFlag.ItemIsEditable if can_edit else flags

    def headerData(self, section: int, orientation: Qt.Orientation, role: int = ItemRole.DisplayRole) -> Any:
        if role not in (ItemRole.DisplayRole, ItemRole.ToolTipRole):
            return None
        if role == ItemRole.ToolTipRole:
            return plain_tooltip(self.headerData(section, orientation))
        if orientation == Qt.Orientation.Vertical:
            station, field = self.rows[section]
            is_first = section == 0 or self.rows[section - 1].station != station
            word = {"arr": self.tr("arr"), "dep": self.tr("dep"), "track": self.tr("track")}[field]
            return f"{self.graph.axis.names[station]}   {word}" if is_first else word
        plan, path = self.graph.verdict.plan, self.path_of(section)
        return f"{plan.train_name(path.train)}\n{plan.type_by_id[plan.service_by_id[path.service].type].label}"

    def data(self, index: Index, role: int = ItemRole.DisplayRole) -> Any:
        if role == ItemRole.TextAlignmentRole:
            return Qt.AlignmentFlag.AlignCenter
        if role not in _SERVED or (cell := self.cell(index)) is None:
            return None
        path, call, palette = cell.path, cell.call, current_palette()
        if role == ItemRole.ToolTipRole:
            return plain_tooltip(self._tooltip(cell))
        if role == ItemRole.ForegroundRole:
            is_minor = cell.field == "track" or not path.stops[call]
            return QColor(palette.conflict if self._has_conflict(cell) else palette.muted if is_minor else palette.text)
        if role == ItemRole.FontRole:
            face = QFont()
            face.setItalic(not path.stops[call])
            return face
        text = path.tracks[call] if cell.field == "track" else show_clock(times_of(path)[cell.event])
        if role == ItemRole.EditRole:
            return text
        if cell.field == "arr" and not path.stops[call] and path.arrivals[call] == path.departures[call]:
            text = "|"
        return f"◆ {text}" if self._has_conflict(cell) else text

    def setData(self, index: Index, value: Any, role: int = ItemRole.EditRole) -> bool:
        if (cell := self.cell(index)) is None:
            return False
        try:
            self._dragger.commit(self._move_to(cell, str(value)))
        except InputError as error:
            self.refused.emit(index, str(error))
            return False
        return True

    def _move_to(self, cell: TimetableCell, typed: str) -> Move:
        """A time takes all that follows along."""
        path, plan = cell.path, self.graph.verdict.plan
        move = Move(self.graph.verdict, DragHandle(path.train, "event", cell.event))
        if cell.field == "track":
            location = plan.location_by_id[path.locations[cell.call]]
            if typed.strip() not in (tracks := [track.id for track in location.tracks]):
                reason = self.tr("{0} has the tracks {1}. Type one of those.")
                raise InputError(reason.format(location.label, name_list(tracks)))
            move.to_track(typed.strip())
            return move
        present = times_of(path)[cell.event]
        time = read_clock(typed, present, after=present if present >= DAY * 3 // 4 else None)
        if (time - present) % move.step and cell.field == "dep" and path.stops[cell.call] and time % move.step:
            nearest = (show_clock(time - time % move.step + n) for n in (0, move.step))
            reason = self.tr("{0} leaves on a step of {1}. Type {2} or {3}.")
            raise InputError(reason.format(path.service, show_duration(move.step), *nearest))
        move.to(time - present)
        if time < present and (earliest := times_of(move.path)[cell.event]) > time:
            reason = self.tr("The least running and dwell times allow {0} at the earliest. Move an earlier time first.")
            raise InputError(reason.format(show_clock(earliest)))
        return move

    def _has_conflict(self, cell: TimetableCell) -> bool:
        """A conflict on a link shows at the departure onto it, and one on a track at the arrival."""
        on_link, in_station = self._in_conflict[1, cell.row], self._in_conflict[0, cell.row]
        waits = cell.call > 0 and cell.path.stops[cell.call]
        return bool((on_link or (in_station and not waits)) if cell.field == "dep" else in_station)

    def _tooltip(self, cell: TimetableCell) -> str:
        verdict, train = self.graph.verdict, cell.path.train
        here = [b for b in verdict.involving([train]) if (train, cell.call) in zip(b.trains, b.calls, strict=False)]
        return "\n".join([call_text(verdict.plan, cell.path, cell.call), *(explain(verdict.plan, b) for b in here[:5])])


def _runs(graph: TrainGraph, downwards: bool) -> tuple[Ints, Ints]:
    """The first and last row of calls of each column, in the order in which they pass the corridor."""
    placement, table = graph.placement, graph.table
    going = placement.has_leg & ((placement.leg_end > placement.leg_start) == downwards)
    if graph.filter:
        going &= graph.filter(table.rows, 0)
    first, last = np.flatnonzero(going & ~np.roll(going, 1)), np.flatnonzero(~going & np.roll(going, 1))
    if not len(first):
        return first, last
    # A train that joins on the way is placed by when it would have entered at the usual pace.
    start, end = placement.leg_start[first], placement.leg_end[last - 1]
    pace = np.median((table.arr[last] - table.dep[first]) / np.maximum(abs(end - start), 1e-6))
    order = np.argsort(table.dep[first] - pace * (start if downwards else 1 - start), kind="stable")
    return first[order], last[order]


def _rows(graph: TrainGraph, first: Ints, last: Ints, *, downwards: bool, with_tracks: bool) -> list[TimetableRow]:
    """A location where no train of the table waits or ends needs no row of arrivals."""
    table, calls = graph.table, spans(first + 1, last - first)
    waiting = calls[(table.stop[calls] > 0) | (table.arr[calls] != table.dep[calls])]
    has_arrivals = np.isin(graph.axis.positions, graph.placement.leg_end[waiting - 1])
    stations, rows = range(len(has_arrivals))[:: 1 if downwards else -1], list[TimetableRow]()
    for station in stations:
        is_end = station == stations[-1]
        wanted: dict[Field, bool] = {"arr": is_end or has_arrivals[station], "track": with_tracks, "dep": not is_end}
        rows += [TimetableRow(station, field) for field, is_wanted in wanted.items() if is_wanted]
    return rows

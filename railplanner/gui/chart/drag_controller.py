"""Carries a move from its first frame to its undo step, whichever view it began in."""

from collections.abc import Iterable

from msgspec.structs import replace
from PySide6.QtCore import QObject, Signal

from railplanner.editing.gesture import DragHandle, Move
from railplanner.gui.chart.offers import Offer, offer_after
from railplanner.gui.document import Document
from railplanner.gui.phrases import some_names
from railplanner.model.clock import show_duration
from railplanner.model.errors import InputError
from railplanner.model.timetable import TrainId
from railplanner.rules.breach import Breach

NUDGE = 30


class DragController(QObject):
    began_or_ended = Signal()
    """`move` is another, or None."""
    moved = Signal()
    offered = Signal()
    """`offer` is new."""
    status_message = Signal(str)

    def __init__(self, document: Document, parent: QObject) -> None:
        super().__init__(parent)
        self._document = document
        self.move: Move | None = None
        self.lag: int | None = None
        """Of the dragged copy; None if the move is from track to track."""
        self.offer: Offer | None = None
        self.grip: DragHandle | None = None
        """The time or stop last touched, which the arrow keys move in place of the whole train."""
        self._nudged: Move | None = None
        self._label = ""
        self._conflict_trains: tuple[TrainId, ...] = ()
        document.shown_changed.connect(self._abandon_move)
        document.selection_changed.connect(self._forget_grip)
        document.reveal_requested.connect(self._note_conflict)

    def require_editable(self) -> None:
        if self._document.preview:
            raise InputError(self.tr("This is a preview. Accept it, or go back to your timetable, to change trains."))

    def refuses_preview(self) -> bool:
        """For a drag, which a dialog must not interrupt: the reason goes to the status bar."""
        try:
            self.require_editable()
        except InputError as error:
            self.status_message.emit(str(error))
            return True
        return False

    def select_conflict(self, breach: Breach) -> None:
        self.grip = None
        self._document.select(breach.trains)
        self._note_conflict(breach)

    def moving_with(self, train: TrainId) -> frozenset[TrainId]:
        """The trains that move with it. Two selected for their conflict do not: moving both would never mend it."""
        selection = self._document.selection
        return selection if train in selection and selection != set(self._conflict_trains) else frozenset([train])

    def selected(self) -> list[TrainId]:
        """The selected trains that run; of two selected for their conflict, the one that is freer to move."""
        self.require_editable()
        document = self._document
        if self._conflict_trains and document.selection == set(self._conflict_trains):
            document.select([min(reversed(self._conflict_trains), key=self._immobility)])
        trains = sorted(train for train in document.selection if train in document.verdict.table.train_index)
        if not trains:
            raise InputError(self.tr("Select a train that is in the timetable first."))
        return trains

    def begin(self, move: Move, lag: int | None) -> None:
        self._set_offer(None)
        self.move, self.lag = move, lag
        self.began_or_ended.emit()
        self.show()

    def show(self) -> None:
        """After each change to `move`."""
        if self.move:
            self.moved.emit()
            self._document.dragged.emit(self.move.verdict)

    def cancel(self) -> None:
        if self.move:
            self.move = None
            self.began_or_ended.emit()
            self._document.dragged.emit(None)

    def drop(self) -> None:
        if move := self.move:
            self.cancel()
            self.commit(move)

    def commit(self, move: Move, *, amend: bool = False) -> None:
        """One undo step, and an offer if the service's own rules now object."""
        move.land()
        if not amend and not move.has_moved and move.origin is self._document.verdict:
            return
        self._label = self._label_of(move)
        project = replace(self._document.project, timetable=move.verdict.timetable)
        self._document.edit(self._label, project, amends=amend)
        self._set_offer(offer_after(move, project))

    def nudge(self, seconds: int) -> None:
        """By that much, rounded up to the step. A run of nudges is one undo step."""
        trains = self.selected()
        grip = self.grip or DragHandle(trains[0])
        others = [train for train in trains if grip.part == "train" or train.service == grip.train.service]
        earlier = self._nudged if self._nudged and self._nudged.grip == grip else None
        move = earlier or Move(self._document.verdict, grip, others)
        if not move.nudge(seconds):
            self.status_message.emit(self.tr("That would be less than the least running or dwell time."))
            return
        self.commit(move, amend=earlier is not None)
        self._nudged = move
        self.status_message.emit(self._label)

    def to_nearest_slot(self) -> None:
        """The trains being dragged, or else the selected ones. A move from track to track has no slots."""
        if (move := self.move) is None:
            trains = self.selected()
            move = Move(self._document.verdict, DragHandle(trains[0]), trains)
        elif self.lag is None:
            return
        if not move.to_nearest_slot():
            self.status_message.emit(
                self.tr("There is no free slot for the path as it is. “Find a path” may add waits.")
            )
            return
        self.cancel()
        self.commit(move)
        self.status_message.emit(self._label if move.has_moved else self.tr("It is in a free slot already."))

    def accept_offer(self, choice: str) -> None:
        if self.offer:
            project, trains = self.offer.remedies[choice]()
            self._document.edit(self._label, project, amends=True)
            self._document.select(trains)

    def decline_offer(self) -> None:
        self._set_offer(None)

    def names(self, trains: Iterable[TrainId]) -> str:
        return some_names([self._document.project.train_name(train) for train in trains], 2)

    def _immobility(self, train: TrainId) -> tuple[bool, bool, bool]:
        service = self._document.project.service_by_id[train.service]
        path = self._document.timetable.by_train.get(train)
        return service.status == "fixed", bool(path and path.pinned), service.count > 1

    def _label_of(self, move: Move) -> str:
        names, call = self.names(move.trains), move.grip.event // 2
        place = move.plan.location_name(move.path.locations[call])
        if not move.seconds and move.has_moved:
            return self.tr("Put {0} on track {1} at {2}").format(names, move.path.tracks[call], place)
        shift = show_duration(move.shift, signed=True)
        if move.grip.part == "train":
            return self.tr("Move {0} by {1}").format(names, shift)
        return self.tr("Move {0} at {1} by {2}").format(names, place, shift)

    def _set_offer(self, offer: Offer | None) -> None:
        if offer or self.offer:
            self.offer = offer
            self.offered.emit()

    def _abandon_move(self) -> None:
        self.cancel()
        self._nudged = None
        self._set_offer(None)
        path = self._document.timetable.by_train.get(self.grip.train) if self.grip else None
        if self.grip and (path is None or self.grip.event >= 2 * len(path.locations)):
            self.grip = None

    def _forget_grip(self) -> None:
        self.grip = self._nudged = None
        if self._document.selection != set(self._conflict_trains):
            self._conflict_trains = ()

    def _note_conflict(self, target: Breach | TrainId) -> None:
        self._conflict_trains = target.trains if isinstance(target, Breach) and len(set(target.trains)) > 1 else ()

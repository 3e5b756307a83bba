"""Between the window's selection, which is of trains, and whole services."""

from collections.abc import Iterable

from railplanner.gui.document import Document
from railplanner.model.services import Service
from railplanner.model.timetable import TrainId


def selected_services(document: Document) -> list[Service]:
    names = {train.service for train in document.selection}
    return [service for service in document.project.services if service.id in names]


def select_services(document: Document, services: Iterable[Service]) -> None:
    document.select(TrainId(service.id, number + 1) for service in services for number in range(service.count))

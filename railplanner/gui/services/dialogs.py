"""The forms for a copy of a service and for its return direction."""

import math
from collections.abc import Sequence

from PySide6.QtWidgets import QLineEdit, QWidget

from railplanner.editing.concept.new_services import add_services, duplicate_services, return_service
from railplanner.editing.concept.ties import turnround
from railplanner.editing.path_migration import first_wish
from railplanner.editing.records import changed
from railplanner.editing.unique_names import unused_name
from railplanner.gui.document import Document
from railplanner.gui.phrases import some_names, tr
from railplanner.gui.widgets.dialog import FormDialog
from railplanner.gui.widgets.fields import DurationEdit, check_box
from railplanner.model.clock import HOUR, MINUTE, show_clock
from railplanner.model.project import Project
from railplanner.model.record import MAX_SECONDS
from railplanner.model.services import Service
from railplanner.model.timetable import TrainId
from railplanner.model.typed_times import read_clock

_USUAL_TURNROUND = 10 * MINUTE


class ServiceForm(FormDialog):
    def add_and_select(self, label: str, project: Project) -> None:
        known = self.document.project.service_by_id
        self.document.edit(label, project)
        new = [service for service in project.services if service.id not in known]
        self.document.select_services(new)
        self.document.reveal_requested.emit(TrainId(new[0].id, 1))


class DuplicateDialog(ServiceForm):
    def __init__(self, parent: QWidget, document: Document, services: Sequence[Service]) -> None:
        hint = tr("The copy of {0} runs as planned now, shifted in time.").format(some_names([s.id for s in services]))
        super().__init__(parent, document, tr("Duplicate service"), hint, tr("Duplicate"))
        self._services = services
        half = services[0].period // 2 if services[0].count > 1 else HOUR
        self.shift = DurationEdit(half - half % services[0].step, -MAX_SECONDS)
        self.shift.selectAll()
        self.form.addRow(tr("Later by"), self.shift)

    def carry_out(self) -> None:
        self.shift.interpretText()
        names = [service.id for service in self._services]
        project = duplicate_services(self.document.project, names, self.shift.value())
        self.add_and_select(tr("Duplicate {0}").format(some_names(names, 2)), project)


class ReturnDialog(ServiceForm):
    def __init__(self, parent: QWidget, document: Document, service: Service) -> None:
        project = document.project
        planned = document.timetable.by_train.get(TrainId(service.id, 1)) or first_wish(project, service)
        self._service, self._arrival, end = service, planned.arrivals[-1], project.location_name(service.route[-1])
        hint = tr("The same stops the other way. The first train of {0} reaches {1} at {2}.")
        hint = hint.format(service.id, end, show_clock(self._arrival))
        super().__init__(parent, document, tr("Return direction"), hint, tr("Add service"))
        departure = self._arrival + max(_USUAL_TURNROUND, project.type_by_id[service.call_types()[-1]].reverse_time)
        departure += -departure % math.lcm(MINUTE, service.step)
        self.name = QLineEdit(unused_name(tr("{0} return").format(service.id), project.service_by_id))
        self.name.selectAll()
        self.departure = QLineEdit(show_clock(departure))
        self.departure.setToolTip(tr("Such as 735, or +15 for so many minutes after the arrival"))
        self.same_stock = check_box(tr("The same stock turns round at {0}").format(end))
        self.form.addRow(tr("Name"), self.name)
        self.form.addRow(tr("First departure"), self.departure)
        self.form.addRow("", self.same_stock)

    def carry_out(self) -> None:
        project, departure = self.document.project, read_clock(self.departure.text(), self._arrival)
        back = return_service(project, self._service, self.name.text().strip(), departure)
        project = add_services(project, [back])
        if self.same_stock.isChecked():
            project = changed(project, ties=(*project.ties, turnround(project, self._service, back)))
        self.add_and_select(tr("Add the return of {0}").format(self._service.id), project)

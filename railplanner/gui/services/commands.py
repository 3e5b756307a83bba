"""The common jobs on the services whose trains are selected."""

from typing import cast

from railplanner.editing.deletion import delete_services
from railplanner.gui.main_window import MainWindow
from railplanner.gui.phrases import tr
from railplanner.gui.services.dialogs import DuplicateDialog, ReturnDialog
from railplanner.gui.services.new_service import NewServiceDialog
from railplanner.gui.services.panes import TiesPane
from railplanner.gui.services.service_table import require_network
from railplanner.gui.tables.deletion import confirm_deletion
from railplanner.model.errors import InputError
from railplanner.model.services import Service
from railplanner.rules.breach_messages import counted


def ask_for_new(window: MainWindow) -> None:
    require_network(window.document.project)
    window.show_pane("services")
    NewServiceDialog(window, window.document).open()


def ask_for_copy(window: MainWindow) -> None:
    DuplicateDialog(window, window.document, _required_services(window)).open()


def ask_for_return(window: MainWindow) -> None:
    services = _required_services(window)
    if len(services) > 1:
        raise InputError(tr("Several services are selected. Select the one whose return direction you want."))
    ReturnDialog(window, window.document, services[0]).open()


def delete_selected(window: MainWindow) -> None:
    services, document = _required_services(window), window.document
    what = counted(len(services), "", tr("services")) if services[1:] else tr("service “{0}”").format(services[0].id)
    confirm_deletion(window, document, what, lambda before: delete_services(before, {s.id for s in services}), services)


def show_calls(window: MainWindow) -> None:
    window.show_pane("calls")


def connect_selected(window: MainWindow) -> None:
    cast(TiesPane, window.show_pane("ties")).add_tie()


def _required_services(window: MainWindow) -> list[Service]:
    services = window.document.selected_services
    if not services:
        raise InputError(
            tr("No service is selected. Click one in the Services table, or one of its trains on the chart.")
        )
    return services

"""The Services, Calls and Connections tabs, which share the window's selection of trains."""

from railplanner.gui.main_window import MainWindow
from railplanner.gui.phrases import tr
from railplanner.gui.services.call_table import CallEditorTable
from railplanner.gui.services.service_table import ServiceTable
from railplanner.gui.services.tie_table import TieTable
from railplanner.gui.tables.pane import TablePane
from railplanner.gui.widgets.buttons import action_button
from railplanner.gui.widgets.fields import ValueComboBox


class ServicesPane(TablePane):
    def __init__(self, window: MainWindow) -> None:
        super().__init__(window.document, ServiceTable(), window.action("services.new").trigger)
        self.view.menu_actions = [window.action(f"services.{name}") for name in ("duplicate", "return", "calls", "tie")]
        self.add_tool(action_button(window.action("services.duplicate"), tr("Duplicate…")))
        self.add_tool(action_button(window.action("services.return"), tr("Return…")))
        self.view.picked.connect(self._select_trains)
        self.document.selection_changed.connect(self._select_rows)
        self.appeared.connect(self._select_rows)

    def refresh(self, *, rearrange: bool = False) -> None:
        """The trains of a renamed or enlarged service are selected with its row."""
        before = {row.key: row.record.count for row in self.view.selected_rows()}
        super().refresh(rearrange=rearrange)
        now = {row.key: row.record.count for row in self.view.selected_rows()}
        if not rearrange and len(now) == len(before) and now != before:
            self._select_trains()

    def _select_trains(self) -> None:
        self.document.select_services([row.record for row in self.view.selected_rows()])

    def _select_rows(self) -> None:
        if self.isVisible():
            self.view.select_keys({train.service for train in self.document.selection})


class CallsPane(TablePane):
    """The calls of the selected services, or of those last selected."""

    def __init__(self, window: MainWindow) -> None:
        self.calls = CallEditorTable()
        self.service = ValueComboBox(letters=16)
        super().__init__(window.document, self.calls)
        self.add_button.setToolTip(tr("Carry the service on to the next location"))
        self.add_tool(self.service)
        self.service.activated.connect(lambda row: self.document.select_services([self.document.project.services[row]]))
        self.document.selection_changed.connect(self.refresh)

    def refresh(self, *, rearrange: bool = False) -> None:
        if self.isVisible():
            known, selected = self.document.project.service_by_id, [each.id for each in self.document.selected_services]
            chosen = selected or [name for name in self.calls.chosen if name in known] or list(known)[:1]
            if chosen != self.calls.chosen:
                self.view.select_keys(())
                self.calls.chosen, rearrange = chosen, True
            self.service.offer({name: name for name in known})
            self.service.setPlaceholderText(tr("{0:,} services").format(len(chosen)))
            self.service.setCurrentIndex(list(known).index(chosen[0]) if len(chosen) == 1 else -1)
        super().refresh(rearrange=rearrange)


class TiesPane(TablePane):
    def __init__(self, window: MainWindow) -> None:
        self.ties = TieTable()
        super().__init__(window.document, self.ties, self.add_tie)
        self.view.picked.connect(self._select_trains)

    def add_tie(self) -> None:
        self.ties.chosen = [service.id for service in self.document.selected_services]
        self.view.add_row()

    def _select_trains(self) -> None:
        names = {end.service for row in self.view.selected_rows() for end in (row.record.source, row.record.target)}
        self.document.select_services([self.document.project.service_by_id[name] for name in names])

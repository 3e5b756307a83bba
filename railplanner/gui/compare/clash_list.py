"""The active scenario's clashes with the base, each with the ways to settle it."""

from collections.abc import Callable
from functools import partial

import qtawesome
from PySide6.QtWidgets import QWidget

from railplanner.editing.scenarios import active_scenario, clashes_in
from railplanner.editing.variants import scenario_edits
from railplanner.editing.variants.change_descriptions import describe_clash
from railplanner.editing.variants.clash import Clash
from railplanner.gui.frame.theme import warning_icon
from railplanner.gui.main_window import MainWindow
from railplanner.gui.widgets.buttons import push_button
from railplanner.gui.widgets.labels import plain_label
from railplanner.gui.widgets.layouts import Scrolling, grid_layout
from railplanner.model.project import Project

Settlement = Callable[[Project], Project]
_MOST_SHOWN = 30
_MOST_HEIGHT = 150


class ClashList(Scrolling):
    def __init__(self, window: MainWindow) -> None:
        super().__init__()
        self._window, self._document = window, window.document

    def refresh(self) -> None:
        stored = self._document.stored
        clashes = clashes_in(stored, active_scenario(stored))
        page = QWidget()
        grid = grid_layout(grow=1, margins=(10, 2, 10, 8), into=page)
        for row, clash in enumerate(clashes[:_MOST_SHOWN]):
            icon = qtawesome.IconWidget()
            icon.setIcon(warning_icon())
            grid.addWidget(icon, row, 0)
            grid.addWidget(plain_label(describe_clash(clash, stored, self._document.project), wrap=True), row, 1)
            for column, (text, settlement) in enumerate(self._settlements(clash).items(), 2):
                settle = partial(self._window.errors.guarded, self._settle, settlement)
                grid.addWidget(push_button(text, settle), row, column)
        if len(clashes) > _MOST_SHOWN:
            more = self.tr("{0} more follow once these are settled.").format(len(clashes) - _MOST_SHOWN)
            grid.addWidget(plain_label(more, "muted"), _MOST_SHOWN, 1)
        self.set_page(page)
        self.setFixedHeight(min(max(grid.minimumHeightForWidth(self._window.width()), 0), _MOST_HEIGHT))
        self.setVisible(bool(clashes))

    def _settlements(self, clash: Clash) -> dict[str, Settlement]:
        scenario = active_scenario(self._document.stored)
        for_owner = partial(scenario_edits.settle_for_owner, scenario=scenario, clash=clash)
        revert = partial(scenario_edits.settle_for_base, clash=clash)
        if clash.kind == "contested":
            keep = self.tr("Keep the variant's") if clash.axis == "variant" else self.tr("Keep the concept's")
            return {keep: for_owner, self.tr("Take the base's"): revert}
        settlements: dict[str, Settlement] = {self.tr("Leave it out"): for_owner} if clash.kind == "unfit" else {}
        return settlements | ({self.tr("Drop the change"): revert} if clash.changes else {})

    def _settle(self, settlement: Settlement) -> None:
        self._document.edit_stored(self.tr("Settle a clash"), settlement(self._document.stored))

"""Names the scenario that is being edited, in every workspace, and switches it."""

from functools import partial

import qtawesome
from PySide6.QtWidgets import QComboBox, QWidget

from railplanner.editing.scenarios import active_scenario, clashes_in
from railplanner.editing.variants.clash import Axis
from railplanner.editing.variants.scenario_edits import names_on
from railplanner.gui.compare.commands import AXES, ScenarioCommands, axis_title
from railplanner.gui.frame.theme import warning_icon
from railplanner.gui.main_window import MainWindow
from railplanner.gui.widgets.buttons import tool_button
from railplanner.gui.widgets.fields import ValueComboBox
from railplanner.gui.widgets.labels import plain_label, plain_tooltip
from railplanner.gui.widgets.layouts import hbox
from railplanner.rules.breach_messages import counted

ICONS: dict[Axis, str] = {"variant": "mdi6.source-branch", "concept": "mdi6.train"}
_BOX_WIDTH = 270


class ScenarioSwitcher(QWidget):
    def __init__(self, window: MainWindow, commands: ScenarioCommands) -> None:
        super().__init__()
        self._document = window.document
        self._shown: object = None
        self.boxes = {axis: ValueComboBox(letters=0, name=axis_title(axis)) for axis in AXES}
        tip = self.tr("This scenario clashes with later edits to the base. Click to settle.")
        self.clash_button = tool_button(run=partial(window.show_pane, "changes"), tip=tip)
        label = plain_label(self.tr("Editing"), "muted")
        hbox(self.clash_button, label, *self.boxes.values(), margins=(6, 0, 6, 0), spacing=4, into=self)
        for axis, box in self.boxes.items():
            box.setSizeAdjustPolicy(QComboBox.SizeAdjustPolicy.AdjustToContents)
            box.setMaximumWidth(_BOX_WIDTH)
            box.activated.connect(lambda _, axis=axis: commands.switch(axis, self.boxes[axis].value))
        self._place = window.add_to_header(self)
        self._place.setVisible(False)
        window.document.changed.connect(self._follow)

    def _follow(self) -> None:
        stored = self._document.stored
        names, active = {axis: names_on(stored, axis) for axis in AXES}, active_scenario(stored)
        clashes = len(clashes_in(stored, active))
        if (names, active, clashes) == self._shown:
            return
        self._shown = names, active, clashes
        self._place.setVisible(any(len(known) > 1 for known in names.values()))
        self.clash_button.setVisible(clashes > 0)
        self.clash_button.setText(counted(clashes, self.tr("clash"), self.tr("clashes")))
        self.clash_button.setIcon(warning_icon())
        for axis, box in self.boxes.items():
            box.set_items([(name, owner) for owner, name in names[axis].items()], getattr(active, axis))
            for row in range(box.count()):
                box.setItemIcon(row, qtawesome.icon(ICONS[axis]))
            box.setVisible(len(names[axis]) > 1)
            box.setToolTip(plain_tooltip(f"{axis_title(axis)}: {box.currentText()}"))

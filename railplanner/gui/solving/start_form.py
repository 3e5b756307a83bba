"""The choices for the next run."""

from collections import defaultdict
from typing import Literal, cast, get_args

from PySide6.QtCore import Qt, Signal
from PySide6.QtWidgets import QSpinBox, QWidget

from railplanner.gui.preferences import preferences
from railplanner.gui.solving.settings_form import MethodSettingsDialog
from railplanner.gui.widgets.buttons import push_button
from railplanner.gui.widgets.fields import DurationEdit, ValueComboBox, check_box
from railplanner.gui.widgets.labels import label_for, plain_tooltip
from railplanner.gui.widgets.layouts import STRETCH, grid_layout, hbox, vbox
from railplanner.model.clock import DAY, MINUTE
from railplanner.solvers.contract import SettingValue
from railplanner.solvers.methods import DEFAULT_METHOD, METHODS, Method

Start = Literal["mine", "preview", "afresh"]
_METHOD_KEY, _LIMIT_KEY = "solving/method", "solving/time_limit"


class StartForm(QWidget):
    submitted = Signal()

    def __init__(self) -> None:
        super().__init__()
        self.settings: dict[str, dict[str, SettingValue]] = defaultdict(dict)
        """By method: the values that differ from its defaults."""
        self.method_box = ValueComboBox({name: method.title for name, method in METHODS.items()})
        for index, method in enumerate(METHODS.values()):
            self.method_box.setItemData(index, plain_tooltip(method.summary), Qt.ItemDataRole.ToolTipRole)
        starts = self.tr("From my timetable"), self.tr("From the preview"), self.tr("Afresh")
        self.start_box = ValueComboBox(dict(zip(get_args(Start), starts, strict=True)))
        self.start_box.setToolTip(self.tr("Pinned trains stay in every case."))
        self.time_limit, self.seed = DurationEdit(MINUTE, minimum=1, maximum=DAY, step=10), QSpinBox(maximum=999_999)
        self.seed.setToolTip(self.tr("Another seed makes other random choices."))
        self.only_new = check_box(self.tr("Move only new and selected trains"))
        self.only_new.setToolTip(self.tr("New trains are those that are not in the approved or imported timetable."))
        self.never_earlier = check_box(self.tr("Never earlier than published"), checked=True)
        self.never_earlier.setToolTip(self.tr("At a public stop, no train is earlier than as approved or imported."))
        self.settings_button = push_button("", self.edit_settings)
        self.solve_button = push_button(self.tr("Solve"), self.submitted.emit, icon="mdi6.play", primary=True)
        self._lay_out()
        self._recall()
        self.method_box.currentIndexChanged.connect(self._follow_method)

    @property
    def method(self) -> Method:
        return METHODS[self.method_box.value]

    @property
    def start(self) -> Start:
        return cast(Start, self.start_box.value)

    def remember(self) -> None:
        preferences().setValue(_METHOD_KEY, self.method.name)
        preferences().setValue(_LIMIT_KEY, self.time_limit.value())

    def edit_settings(self) -> None:
        name = self.method.name
        dialog = MethodSettingsDialog(self.method, self.settings[name], self)

        def keep() -> None:
            self.settings[name] = dialog.form.changed_values()
            self._follow_method()

        dialog.accepted.connect(keep)
        dialog.open()

    def _lay_out(self) -> None:
        grid = grid_layout(margins=(10, 6, 8, 2), spacing=(-1, 4), into=self)
        for title, editor, row, column, span in (
            (self.tr("Method"), self.method_box, 0, 0, 3),
            (self.tr("Start"), self.start_box, 1, 0, 3),
            (self.tr("Time limit"), self.time_limit, 2, 0, 1),
            (self.tr("Seed"), self.seed, 2, 2, 1),
        ):
            grid.addWidget(label_for(editor, title), row, column)
            grid.addWidget(editor, row, column + 1, 1, span)
        buttons = hbox(self.settings_button, self.solve_button)
        grid.addLayout(vbox(self.only_new, self.never_earlier, buttons, STRETCH, spacing=4), 3, 0, 1, 4)

    def _recall(self) -> None:
        method, limit = str(preferences().value(_METHOD_KEY)), str(preferences().value(_LIMIT_KEY))
        self.method_box.choose(method if method in METHODS else DEFAULT_METHOD)
        if limit.isdecimal():
            self.time_limit.setValue(min(int(limit), DAY))
        self._follow_method()

    def _follow_method(self) -> None:
        changed = len(self.settings[self.method.name])
        self.settings_button.setText(self.tr("Settings ({0})…").format(changed) if changed else self.tr("Settings…"))
        self.settings_button.setEnabled(bool(self.method.settings))
        self.method_box.setToolTip(plain_tooltip(self.method.summary))

"""The controls above the chart and the timetable table."""

from collections.abc import Callable
from functools import partial

import qtawesome
from PySide6.QtCore import QSize, Qt
from PySide6.QtGui import QAction, QColor, QIcon, QPixmap
from PySide6.QtWidgets import QComboBox, QHBoxLayout, QMenu, QToolButton, QWidget

from railplanner.drawing.palette import current_palette
from railplanner.gui.chart.state import ChartState
from railplanner.gui.document import Document
from railplanner.gui.phrases import tr
from railplanner.gui.widgets.fields import ElidedComboBox
from railplanner.gui.widgets.labels import plain_caption
from railplanner.model.services import WEEK


def bar(*widgets: QWidget | None) -> QWidget:
    """In a row; None is the stretch."""
    holder = QWidget()
    row = QHBoxLayout(holder)
    row.setContentsMargins(6, 3, 6, 3)
    row.setSpacing(3)
    for widget in widgets:
        if widget is None:
            row.addStretch()
        else:
            row.addWidget(widget)
    return holder


def tool_button(action: QAction | None = None) -> QToolButton:
    button = QToolButton()
    button.setAutoRaise(True)
    button.setIconSize(QSize(18, 18))
    button.setFocusPolicy(Qt.FocusPolicy.TabFocus)
    if action:
        button.setDefaultAction(action)
    return button


def menu_button(text: str, icon: str, menu: QMenu) -> QToolButton:
    button = tool_button()
    button.setText(text)
    button.setIcon(qtawesome.icon(icon))
    button.setToolButtonStyle(Qt.ToolButtonStyle.ToolButtonTextBesideIcon)
    button.setPopupMode(QToolButton.ToolButtonPopupMode.InstantPopup)
    button.setMenu(menu)
    return button


def narrow_box(name: str, letters: int) -> QComboBox:
    box = ElidedComboBox(letters)
    box.setToolTip(name)
    box.setAccessibleName(name)
    box.setMinimumWidth(90)
    box.setFocusPolicy(Qt.FocusPolicy.TabFocus)
    return box


def fill_box(box: QComboBox, choices: dict[str, str], current: str | None) -> None:
    """`choices` gives the text for each key."""
    if [(box.itemData(i), box.itemText(i)) for i in range(box.count())] != list(choices.items()):
        box.clear()
        for key, text in choices.items():
            box.addItem(text, key)
    box.setCurrentIndex(max(box.findData(current), 0))


class CorridorFilters:
    """The corridor and the filters."""

    def __init__(self, document: Document, state: ChartState, parent: QWidget) -> None:
        self._state = state
        self.corridor = narrow_box(tr("Corridor"), 14)
        self.corridor.setSizeAdjustPolicy(QComboBox.SizeAdjustPolicy.AdjustToContents)
        self.corridor.setMaximumWidth(300)
        self.corridor.activated.connect(lambda index: state.choose_corridor(state.corridors[index]))
        menu = QMenu(parent)
        menu.aboutToShow.connect(partial(fill_filter_menu, menu, document, state))
        self.filter = menu_button("", "mdi6.filter-variant", menu)
        self.filter.setCheckable(True)

    def refresh(self) -> None:
        state = self._state
        names = {str(index): corridor.name for index, corridor in enumerate(state.corridors)}
        fill_box(self.corridor, names, str(state.corridors.index(state.corridor)) if state.corridor else None)
        options = state.options
        hidden = len(options.hidden_types) + len(options.hidden_operators)
        parts = [tr(options.day or ""), tr("{0} hidden").format(hidden) if hidden else ""]
        self.filter.setText(", ".join(filter(None, parts)) or tr("All trains"))
        self.filter.setChecked(any(parts))


def fill_filter_menu(menu: QMenu, document: Document, state: ChartState) -> None:
    """By day, type and operator. With their colours, the types are also the chart's legend."""
    menu.clear()
    for submenu in menu.findChildren(QMenu):
        submenu.deleteLater()
    plan, options = document.shown.plan, state.options

    def add(to: QMenu, text: str, checked: bool, run: Callable[[], object]) -> QAction:
        action = to.addAction(plain_caption(text))
        action.setCheckable(True)
        action.setChecked(checked)
        action.triggered.connect(lambda: run())
        return action

    menu.addAction(tr("Show all trains"), state.clear_filters)
    days = menu.addMenu(tr("Day"))
    for day in (None, *WEEK):
        add(days, tr(day or "Any day"), options.day == day, partial(state.set_options, day=day))
    operators = menu.addMenu(tr("Operator"))
    for operator in sorted({service.operator for service in plan.services}):
        toggle = partial(state.set_options, hidden_operators=options.hidden_operators ^ {operator})
        add(operators, operator or tr("No operator"), operator not in options.hidden_operators, toggle)
    menu.addSeparator()
    for kind, colour in zip(plan.train_types, current_palette().type_colours(plan).values(), strict=True):
        toggle = partial(state.set_options, hidden_types=options.hidden_types ^ {kind.id})
        is_shown = kind.id not in options.hidden_types
        swatch = QPixmap(16, 16 if is_shown else 2)
        swatch.fill(QColor(colour))
        add(menu, kind.label, is_shown, toggle).setIcon(QIcon(swatch))

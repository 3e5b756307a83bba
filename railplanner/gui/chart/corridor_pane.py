"""What the chart and the timetable table have in common: the controls above them."""

from collections.abc import Callable
from functools import partial

import qtawesome
from PySide6.QtCore import QSize, Qt
from PySide6.QtGui import QAction, QColor, QIcon, QPixmap
from PySide6.QtWidgets import QComboBox, QMenu, QToolButton, QWidget

from railplanner.drawing.graph.train_graph import TrainGraph
from railplanner.drawing.palette import current_palette
from railplanner.gui.chart.state import ChartState
from railplanner.gui.document import Document
from railplanner.gui.frame.refreshing_pane import RefreshingPane
from railplanner.gui.main_window import MainWindow
from railplanner.gui.phrases import tr
from railplanner.gui.widgets.fields import ValueComboBox
from railplanner.gui.widgets.labels import plain_caption
from railplanner.gui.widgets.layouts import as_widget, hbox
from railplanner.model.services import WEEK


class CorridorPane(RefreshingPane):
    """Shows the chosen corridor of the shown timetable, and has the controls for the corridor and the filters."""

    def __init__(self, window: MainWindow, state: ChartState) -> None:
        super().__init__(window)
        self.state = state
        self.corridor = narrow_box(self.tr("Corridor"), 14)
        self.corridor.setSizeAdjustPolicy(QComboBox.SizeAdjustPolicy.AdjustToContents)
        self.corridor.setMaximumWidth(300)
        self.corridor.activated.connect(lambda: state.choose_corridor(self.corridor.value))
        menu = QMenu(self)
        menu.aboutToShow.connect(partial(fill_filter_menu, menu, self._document, state))
        self.filter = menu_button("", "mdi6.filter-variant", menu)
        self.filter.setCheckable(True)
        for signal in (self._document.shown_changed, state.changed, window.theme.changed):
            signal.connect(self.invalidate)

    def show_graph(self, graph: TrainGraph | None) -> None:
        """None where there is no corridor."""
        raise NotImplementedError

    def refresh(self) -> None:
        corridor, options = self.state.corridor, self.state.options
        self.corridor.set_items([(each.name, each) for each in self.state.corridors], corridor)
        hidden = len(options.hidden_types) + len(options.hidden_operators)
        parts = [self.tr(options.day or ""), self.tr("{0} hidden").format(hidden) if hidden else ""]
        self.filter.setText(", ".join(filter(None, parts)) or self.tr("All trains"))
        self.filter.setChecked(any(parts))
        self.show_graph(TrainGraph(self._document.shown, corridor, options) if corridor else None)


def bar(*widgets: QWidget | None) -> QWidget:
    return as_widget(hbox(*widgets, margins=(6, 3, 6, 3), spacing=3))


def bar_button(action: QAction | None = None) -> QToolButton:
    button = QToolButton(autoRaise=True)
    button.setIconSize(QSize(18, 18))
    button.setFocusPolicy(Qt.FocusPolicy.TabFocus)
    if action:
        button.setDefaultAction(action)
    return button


def menu_button(text: str, icon: str, menu: QMenu) -> QToolButton:
    button = bar_button()
    button.setText(text)
    button.setIcon(qtawesome.icon(icon))
    button.setToolButtonStyle(Qt.ToolButtonStyle.ToolButtonTextBesideIcon)
    button.setPopupMode(QToolButton.ToolButtonPopupMode.InstantPopup)
    button.setMenu(menu)
    return button


def narrow_box(name: str, letters: int) -> ValueComboBox:
    box = ValueComboBox(letters=letters, name=name)
    box.setToolTip(name)
    box.setMinimumWidth(90)
    box.setFocusPolicy(Qt.FocusPolicy.TabFocus)
    return box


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

"""Layouts and containers, each made in one call."""

from collections.abc import Sequence
from functools import partial

from PySide6.QtCore import Qt
from PySide6.QtWidgets import (
    QBoxLayout,
    QFormLayout,
    QGridLayout,
    QLayout,
    QScrollArea,
    QSplitter,
    QStackedWidget,
    QWidget,
)

Part = QWidget | QLayout
Margins = tuple[int, int, int, int]
"""Left, top, right, bottom."""
NO_MARGINS = (0, 0, 0, 0)
STRETCH = None
"""Among the parts of a box, an empty space that takes the spare room."""


def _box(
    direction: QBoxLayout.Direction,
    *parts: Part | None,
    grow: Sequence[Part] = (),
    margins: Margins | None = None,
    spacing: int = -1,
    into: QWidget | None = None,
) -> QBoxLayout:
    """The parts in `grow` share the spare room. Margins and spacing are the style's unless given."""
    layout = QBoxLayout(direction, into)
    layout.setSpacing(spacing)
    if margins:
        layout.setContentsMargins(*margins)
    for part in parts:
        if part is None:
            layout.addStretch()
        elif isinstance(part, QLayout):
            layout.addLayout(part, part in grow)
        else:
            layout.addWidget(part, part in grow)
    return layout


hbox = partial(_box, QBoxLayout.Direction.LeftToRight)
vbox = partial(_box, QBoxLayout.Direction.TopToBottom)


def in_column(*parts: Part, stretching: int = -1, into: QWidget | None = None) -> QWidget:
    """One under the other, with no margins or gaps. The part at index `stretching` takes the spare room."""
    holder = into or QWidget()
    vbox(*parts, grow=[parts[stretching]], margins=NO_MARGINS, spacing=0, into=holder)
    return holder


def as_widget(layout: QLayout) -> QWidget:
    holder = QWidget()
    holder.setLayout(layout)
    return holder


def form_layout(
    *rows: Part | tuple[str, Part], margins: Margins | None = None, into: QWidget | None = None
) -> QFormLayout:
    """A row is a label and its field, or one part as wide as the form."""
    form = QFormLayout(into)
    form.setFieldGrowthPolicy(QFormLayout.FieldGrowthPolicy.AllNonFixedFieldsGrow)
    if margins:
        form.setContentsMargins(*margins)
    add_rows(form, *rows)
    return form


def add_rows(form: QFormLayout, *rows: Part | tuple[str, Part]) -> None:
    for row in rows:
        if isinstance(row, tuple):
            label, field = row
            form.addRow(label, field)
        else:
            form.addRow(row)


def grid_layout(
    *, grow: int = -1, margins: Margins | None = None, spacing: tuple[int, int] = (-1, -1), into: QWidget | None = None
) -> QGridLayout:
    """The column `grow` takes the spare room. `spacing` is across and down."""
    grid = QGridLayout(into)
    grid.setHorizontalSpacing(spacing[0])
    grid.setVerticalSpacing(spacing[1])
    if margins:
        grid.setContentsMargins(*margins)
    if grow >= 0:
        grid.setColumnStretch(grow, 1)
    return grid


def split(*parts: QWidget, sizes: Sequence[int] = (), vertical: bool = False, collapsible: bool = True) -> QSplitter:
    splitter = QSplitter(Qt.Orientation.Vertical if vertical else Qt.Orientation.Horizontal)
    splitter.setChildrenCollapsible(collapsible)
    for part in parts:
        splitter.addWidget(part)
    if sizes:
        splitter.setSizes(sizes)
    return splitter


def stack(*pages: QWidget) -> QStackedWidget:
    stacked = QStackedWidget()
    for page in pages:
        stacked.addWidget(page)
    return stacked


class Scrolling(QScrollArea):
    """Without a frame."""

    def __init__(self, page: QWidget | None = None, *, sideways: bool = True) -> None:
        super().__init__(widgetResizable=True)
        self.setFrameShape(QScrollArea.Shape.NoFrame)
        if not sideways:
            self.setHorizontalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
        if page:
            self.set_page(page)

    def set_page(self, page: QWidget) -> None:
        # A click on the old page may be what asked for the new one.
        if old := self.takeWidget():
            old.setParent(self)
            old.deleteLater()
        self.setWidget(page)

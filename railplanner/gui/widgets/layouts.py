"""Layouts and containers, each made in one call."""

from collections.abc import Sequence

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QBoxLayout, QFormLayout, QLayout, QScrollArea, QSplitter, QStackedWidget, QWidget

Part = QWidget | QLayout
Margins = tuple[int, int, int, int]
"""Left, top, right, bottom."""
NO_MARGINS = (0, 0, 0, 0)
STRETCH = None
"""Among the parts of a box, an empty space that takes the spare room."""


def hbox(
    *parts: Part | None,
    grow: Sequence[Part] = (),
    margins: Margins | None = None,
    spacing: int = -1,
    into: QWidget | None = None,
) -> QBoxLayout:
    """Side by side. The parts in `grow` share the spare room. Margins and spacing are the style's unless given."""
    return _fill(QBoxLayout(QBoxLayout.Direction.LeftToRight, into), parts, grow, margins, spacing)


def vbox(
    *parts: Part | None,
    grow: Sequence[Part] = (),
    margins: Margins | None = None,
    spacing: int = -1,
    into: QWidget | None = None,
) -> QBoxLayout:
    """As `hbox`, but one under the other."""
    return _fill(QBoxLayout(QBoxLayout.Direction.TopToBottom, into), parts, grow, margins, spacing)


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


def scrolling(content: QWidget, *, sideways: bool = True) -> QScrollArea:
    """Without a frame."""
    area = QScrollArea(widgetResizable=True)
    area.setFrameShape(QScrollArea.Shape.NoFrame)
    if not sideways:
        area.setHorizontalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
    area.setWidget(content)
    return area


def _fill(
    layout: QBoxLayout, parts: Sequence[Part | None], grow: Sequence[Part], margins: Margins | None, spacing: int
) -> QBoxLayout:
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

"""The pictures of docs/editing.md."""

from pathlib import Path
from typing import cast

from PySide6.QtCore import Qt
from PySide6.QtTest import QTest

from docs.pictures._steps import sample
from railplanner.editing.network.layout import laid_out
from railplanner.gui.infrastructure.pane import InfrastructurePane
from railplanner.gui.main_window import MainWindow
from railplanner.gui.services.new_service import NewServiceDialog
from railplanner.gui.tables.pane import TablePane

_PAUSE = 400


def shoot(window: MainWindow, folder: Path) -> None:
    window.document.open(laid_out(sample("oslo-west.json")))
    pane = cast(InfrastructurePane, window.show_pane("infrastructure"))
    pane.schematic.pick(links=[next(link.id for link in window.document.project.links if not link.one_way)])
    QTest.qWait(_PAUSE)
    window.grab().save(str(folder / "infrastructure.png"))

    window.document.open(sample("valley-line.json"))
    form = NewServiceDialog(window, window.document)
    form.count.setValue(4)
    form.open()
    QTest.qWait(_PAUSE)
    form.grab().save(str(folder / "new-service.png"))
    form.reject()
    _shoot_refusal(window, folder)


def _shoot_refusal(window: MainWindow, folder: Path) -> None:
    pane = cast(TablePane, window.show_pane("services"))
    QTest.qWait(_PAUSE)
    view = pane.view
    cell = view.records.index(0, [column.name for column in view.records.columns].index("departure"))
    view.setCurrentIndex(cell)
    view.edit(cell)
    if editor := view.indexWidget(cell):
        QTest.keyClicks(editor, "7.65")
        QTest.keyClick(editor, Qt.Key.Key_Return)
        QTest.qWait(_PAUSE)
        window.grab(pane.rect().translated(pane.mapTo(window, pane.rect().topLeft()))).save(
            str(folder / "refused-value.png")
        )
        QTest.keyClick(editor, Qt.Key.Key_Escape)

import pytest
from PySide6.QtWidgets import QApplication

from tests.editors.railways import running


@pytest.fixture
def document(window):
    window.document.open(running())
    return window.document


@pytest.fixture
def schematic(window, document):
    schematic = window.show_pane("infrastructure").schematic
    QApplication.processEvents()
    return schematic

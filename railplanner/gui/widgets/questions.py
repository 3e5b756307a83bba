"""Questions to the planner. None of them blocks: the answer comes through a callback."""

from collections.abc import Callable, Mapping

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QInputDialog, QLabel, QMessageBox, QWidget

from railplanner.gui.widgets.labels import plain_caption

_NAME_WIDTH = 400


def tell(parent: QWidget, heading: str, text: str = "", *, warning: bool = False) -> QMessageBox:
    box = _box(parent, QMessageBox.Icon.Warning if warning else QMessageBox.Icon.Information, heading, text)
    box.open()
    return box


def ask(
    parent: QWidget,
    question: str,
    detail: str,
    answers: Mapping[str, Callable[[], object]],
    cancelled: Callable[[], object] | None = None,
    cancel_text: str | None = None,
) -> QMessageBox:
    """A button for each answer, the first being the default, and Cancel."""
    box = _box(parent, QMessageBox.Icon.Question, question, detail)
    buttons = [box.addButton(plain_caption(text), QMessageBox.ButtonRole.AcceptRole) for text in answers]
    cancel = box.addButton(cancel_text or box.tr("Cancel"), QMessageBox.ButtonRole.RejectRole)
    box.setDefaultButton(buttons[0])
    box.setEscapeButton(cancel)

    def answered() -> None:
        chosen = (run for button, run in zip(buttons, answers.values(), strict=True) if button is box.clickedButton())
        if run := next(chosen, cancelled):
            run()

    box.finished.connect(answered)
    box.open()
    return box


def ask_text(parent: QWidget, title: str, prompt: str, text: str, then: Callable[[str], object]) -> QInputDialog:
    """`then` gets the answer without surrounding spaces, unless it is empty or the planner cancels."""
    dialog = QInputDialog(parent)
    dialog.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
    dialog.setWindowTitle(title)
    dialog.setLabelText(prompt)
    dialog.setTextValue(text)
    dialog.textValueSelected.connect(lambda answer: answer.strip() and then(answer.strip()))
    dialog.resize(_NAME_WIDTH, dialog.sizeHint().height())
    dialog.open()
    _keep_plain(dialog)
    return dialog


def _box(parent: QWidget, icon: QMessageBox.Icon, heading: str, text: str) -> QMessageBox:
    box = QMessageBox(icon, "RailPlanner", heading, parent=parent)
    box.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
    box.setInformativeText(text)
    box.setTextFormat(Qt.TextFormat.PlainText)
    _keep_plain(box)
    return box


def _keep_plain(dialog: QWidget) -> None:
    for label in dialog.findChildren(QLabel):
        label.setTextFormat(Qt.TextFormat.PlainText)

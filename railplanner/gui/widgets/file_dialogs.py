"""File dialogs that start in the folder last used and answer through a callback."""

import re
from collections.abc import Callable
from functools import partial
from pathlib import Path

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QFileDialog, QWidget

from railplanner.gui.phrases import tr
from railplanner.gui.preferences import preferences
from railplanner.gui.widgets.questions import ask

Chosen = Callable[[Path], object]
_FOLDER_KEY = "files/folder"


def choose_file(parent: QWidget, title: str, kinds: str, then: Chosen) -> None:
    """`kinds` is a Qt name filter such as "Projects (*.json);;All files (*)"."""
    _dialog(parent, title, kinds, then, QFileDialog.FileMode.ExistingFile).open()


def choose_save_file(parent: QWidget, title: str, kinds: str, suggestion: str | Path, then: Chosen) -> None:
    """The suffix of the suggested name is added to a name typed without it or one of `kinds`."""
    suffix = Path(suggestion).suffix
    known = (suffix.lower(), *re.findall(r"\*(\.[\w.]+)", kinds))

    def complete(path: Path) -> None:
        # Qt takes the end of "plan v1.2" for a suffix, and so adds none.
        whole = path if path.name.lower().endswith(known) else path.with_name(path.name + suffix)
        if whole != path and whole.exists():
            question = tr("“{0}” already exists. Replace it?").format(whole.name)
            ask(parent, question, "", {tr("Replace"): partial(then, whole)})
        else:
            then(whole)

    dialog = _dialog(parent, title, kinds, complete, QFileDialog.FileMode.AnyFile)
    dialog.setAcceptMode(QFileDialog.AcceptMode.AcceptSave)
    dialog.setDefaultSuffix(suffix)
    dialog.selectFile(str(suggestion))
    dialog.open()


def choose_folder(parent: QWidget, title: str, then: Chosen) -> None:
    dialog = _dialog(parent, title, "", then, QFileDialog.FileMode.Directory)
    dialog.setOption(QFileDialog.Option.ShowDirsOnly)
    dialog.open()


def file_stem(name: str) -> str:
    """A name as every file system takes it."""
    words = "".join(letter if letter.isalnum() else " " for letter in name).split()
    return "-".join(words).lower()[:80] or "project"


def _dialog(parent: QWidget, title: str, kinds: str, then: Chosen, mode: QFileDialog.FileMode) -> QFileDialog:
    dialog = QFileDialog(parent, title, str(preferences().value(_FOLDER_KEY, str(Path.home()))), kinds)
    dialog.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
    dialog.setFileMode(mode)

    def accepted() -> None:
        path = Path(dialog.selectedFiles()[0])
        preferences().setValue(_FOLDER_KEY, str(path.parent))
        then(path)

    dialog.accepted.connect(accepted)
    return dialog

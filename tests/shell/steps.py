"""What the tests of the window's frame do again and again."""

import subprocess
import sys
import textwrap
from contextlib import contextmanager
from pathlib import Path

from msgspec.structs import replace
from PySide6.QtCore import Qt
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QFileDialog, QLineEdit, QMessageBox

from railplanner.bundled import bundled_folder
from railplanner.model.timetable import TrainId
from tests.builders import line_data, path, project_from, service_data, timetable

UP, DOWN = TrainId("Up", 1), TrainId("Down", 1)
PATIENCE = 180_000
SAMPLES = bundled_folder("sample_projects")


def crossing_project(**changes):
    """Two trains that meet on the single track between B and C."""
    project = project_from(line_data(services=[service_data("Up"), service_data("Down", "CBA")]) | changes)
    return replace(project, timetable=timetable(path("Up"), path("Down", "CBA", "08:05", tracks="222")))


def rename(document, name):
    document.edit("Rename", replace(document.project, name=name))


def shift(document, train, seconds):
    document.edit_timetable(
        "Move", document.timetable.with_paths([document.timetable.by_train[train].shifted(seconds)])
    )


def click(widget):
    QTest.mouseClick(widget, Qt.MouseButton.LeftButton)


def dialog(qtbot, window, kind=QMessageBox):
    def shown():
        return [child for child in window.findChildren(kind) if child.isVisible()]

    qtbot.waitUntil(lambda: bool(shown()), timeout=PATIENCE)
    return shown()[-1]


def answer(qtbot, window, text):
    """Clicks that button of the question on show, and gives the question."""
    box = dialog(qtbot, window)
    question = f"{box.text()} {box.informativeText()}"
    click(next(button for button in box.buttons() if button.text().replace("&", "") == text))
    return question


def give_file(qtbot, window, file):
    chooser = dialog(qtbot, window, QFileDialog)
    chooser.findChild(QLineEdit, "fileNameEdit").setText(str(file))
    chooser.accept()


def settle(qtbot, window):
    qtbot.waitUntil(lambda: not window.background.is_busy, timeout=PATIENCE)


@contextmanager
def program(folder, file, body):
    """Another running copy of the program, with `file` open in a bare `window`, which then runs `body`."""
    script = folder / "program.py"
    script.write_text(
        textwrap.dedent("""
            import os, signal, sys
            from pathlib import Path

            def main():
                from msgspec.structs import replace
                from PySide6.QtWidgets import QApplication
                from railplanner.exchange.project_file import load_project
                from railplanner.gui.main_window import MainWindow

                application = QApplication([])
                window, file = MainWindow(), Path(sys.argv[1])
                window.document.open(load_project(file), file)
                rename = lambda name: window.document.edit("Rename", replace(window.document.project, name=name))

                def die_in_next_write():
                    def die_if_long(descriptor):
                        if (size := os.fstat(descriptor).st_size) > 500:
                            os.ftruncate(descriptor, size // 2)
                            os.kill(os.getpid(), signal.SIGKILL)

                    os.fsync = die_if_long

            {body}
                application.exec()

            if __name__ == "__main__":
                sys.path.insert(0, os.getcwd())
                main()
        """).format(body=textwrap.indent(textwrap.dedent(body), "    "))
    )
    root = Path(__file__).resolve().parents[2]
    with subprocess.Popen(
        [sys.executable, str(script), str(file)], cwd=root, stdout=subprocess.PIPE, text=True
    ) as copy:
        try:
            yield copy
        finally:
            copy.kill()

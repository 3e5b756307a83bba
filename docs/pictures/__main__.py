"""Regenerates the pictures in docs/images. From the root of a checkout: python -m docs.pictures [AREA ...]

Each module in this folder with no underscore in front is an area, with a function `shoot(window, folder)`.
"""

import argparse
import importlib
import json
import os
import sys
import tempfile
from pathlib import Path

from PySide6.QtCore import QCoreApplication, QEvent
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QApplication

from railplanner.gui.app import build_window
from railplanner.gui.preferences import HOME_VARIABLE
from railplanner.solvers.runner import warm_up

_HERE = Path(__file__).resolve().parent
_SIZE = (1366, 768)


def shoot_area(area: str, folder: Path) -> list[Exception]:
    """In a window of its own, so that no area sees another's panes or preferences. Returns the window's errors."""
    errors: list[Exception] = []
    window = build_window()
    window.errors.catch_uncaught()
    window.errors.unexpected.connect(errors.append)
    window.resize(*_SIZE)
    window.show()
    QTest.qWaitForWindowExposed(window)
    try:
        importlib.import_module(f"{__package__}.{area}").shoot(window, folder)
    finally:
        sys.excepthook = sys.__excepthook__
        window.runs.discard_all()
        window.document.undo_stack.setClean()
        window.close()
        window.deleteLater()
        QCoreApplication.sendPostedEvents(None, QEvent.Type.DeferredDelete)
    return errors


def go_off_screen(file: Path) -> None:
    """The pictures then do not depend on the desktop's theme or scale. Qt's own stand-in screen is too small."""
    screen = {"name": "manual", "x": 0, "y": 0, "width": _SIZE[0], "height": _SIZE[1], "logicalDpi": 96, "dpr": 1}
    file.write_text(json.dumps({"windowFrameMargins": False, "screens": [screen]}))
    os.environ.setdefault("QT_QPA_PLATFORM", f"offscreen:configfile={file}")


def main() -> None:
    known = sorted(file.stem for file in _HERE.glob("[!_]*.py"))
    parser = argparse.ArgumentParser(prog="python -m docs.pictures", description="Regenerate the manual's pictures.")
    parser.add_argument("areas", nargs="*", metavar="AREA", help=f"of {', '.join(known)}; by default all")
    parser.add_argument("--out", type=Path, default=_HERE.parent / "images", metavar="FOLDER")
    arguments = parser.parse_args()
    if unknown := set(arguments.areas) - set(known):
        parser.error(f"there is no area {min(unknown)}; choose from {', '.join(known)}")
    arguments.out.mkdir(parents=True, exist_ok=True)
    warm_up()
    with tempfile.TemporaryDirectory(ignore_cleanup_errors=True) as homes:
        if sys.platform == "linux":
            go_off_screen(Path(homes, "screen.json"))
        application = QApplication(sys.argv[:1])
        application.setQuitOnLastWindowClosed(False)
        for area in arguments.areas or known:
            print(f"Pictures of {area}", flush=True)
            os.environ[HOME_VARIABLE] = str(Path(homes, area))
            if errors := shoot_area(area, arguments.out):
                raise errors[0]


if __name__ == "__main__":
    main()

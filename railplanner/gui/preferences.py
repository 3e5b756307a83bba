"""Where the program keeps what it remembers between runs."""

import os
from pathlib import Path

import platformdirs
from PySide6.QtCore import QSettings

HOME_VARIABLE = "RAILPLANNER_HOME"
"""If set, preferences, logs and recovery copies all go in this folder."""


def preferences() -> QSettings:
    folder = os.environ.get(HOME_VARIABLE) or platformdirs.user_config_dir("railplanner", appauthor=False)
    return QSettings(str(Path(folder) / "preferences.ini"), QSettings.Format.IniFormat)


def state_folder(name: str) -> Path:
    """It may not exist yet."""
    return Path(os.environ.get(HOME_VARIABLE) or platformdirs.user_state_dir("railplanner", appauthor=False)) / name

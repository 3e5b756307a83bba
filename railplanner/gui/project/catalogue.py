"""The projects on offer: recent files, the samples and a new one."""

from contextlib import suppress
from pathlib import Path

import msgspec

from railplanner.bundled import bundled_folder
from railplanner.gui.phrases import tr
from railplanner.gui.preferences import preferences
from railplanner.model.clock import DAY
from railplanner.model.infrastructure import TrainType
from railplanner.model.project import Project

_RECENT_KEY = "files/recent"
_RECENT_KEPT = 8
_FIRST_SAMPLE = "valley-line"


class SampleInfo(msgspec.Struct, frozen=True):
    name: str = ""
    notes: str = ""


def samples() -> dict[Path, SampleInfo]:
    """The one for learning comes first."""
    files = sorted(bundled_folder("sample_projects").glob("*.json"), key=lambda f: (f.stem != _FIRST_SAMPLE, f.stem))
    return {file: msgspec.json.decode(file.read_bytes(), type=SampleInfo) for file in files}


def is_sample(path: Path) -> bool:
    return path.resolve().parent == bundled_folder("sample_projects").resolve()


def recent_files() -> list[Path]:
    with suppress(msgspec.DecodeError):
        return list(map(Path, msgspec.json.decode(str(preferences().value(_RECENT_KEY, "[]")), type=list[str])))
    return []


def set_recent_files(files: list[Path]) -> None:
    names = list(dict.fromkeys(map(str, files)))[:_RECENT_KEPT]
    with suppress(UnicodeError):
        preferences().setValue(_RECENT_KEY, msgspec.json.encode(names).decode())


def new_project() -> Project:
    regional = TrainType(
        id="Regional", speed_kmh=120, acceleration=0.7, braking=0.6, mass_tonnes=150, supplement_percent=7
    )
    return Project(name=tr("New project"), objectives=("lost_time", "deviation"), cycle=DAY, train_types=(regional,))

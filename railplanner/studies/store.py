"""Finished runs on disk, one file each, named by the run's inputs."""

import time
from contextlib import suppress
from pathlib import Path

import msgspec

from railplanner.exchange.files import read_bytes, write_bytes
from railplanner.model.errors import InputError
from railplanner.studies.runs import RunRecord, SavedRun, StudyRun

_SUFFIX = ".run"


class RunStore:
    def __init__(self, folder: Path) -> None:
        self.folder = folder

    def holds(self, run: StudyRun) -> bool:
        return self._file(run).is_file()

    def load(self, run: StudyRun) -> RunRecord | None:
        """None if that run has not been made, or its file is damaged."""
        try:
            outcome = RunRecord(run, msgspec.json.decode(read_bytes(self._file(run)), type=SavedRun))
        except (ValueError, msgspec.DecodeError):
            return None
        with suppress(OSError):
            self._file(run).touch()
        return outcome

    def save(self, run: StudyRun, saved: SavedRun) -> None:
        make_folder(self.folder)
        write_bytes(self._file(run), msgspec.json.encode(saved))

    def forget_unused(self, seconds: float) -> None:
        """Delete the runs that no study has asked for in so long."""
        for file in self.folder.glob(f"*{_SUFFIX}"):
            with suppress(OSError):
                if time.time() - file.stat().st_mtime > seconds:
                    file.unlink()

    def _file(self, run: StudyRun) -> Path:
        return self.folder / f"{run.key}{_SUFFIX}"


def make_folder(folder: Path) -> None:
    try:
        folder.mkdir(parents=True, exist_ok=True)
    except OSError as error:
        raise InputError(f"The folder {folder} cannot be made: {error.strerror}. Choose another.") from None

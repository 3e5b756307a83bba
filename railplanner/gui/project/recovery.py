"""Recovery copies of unsaved work. Each is an ordinary project file, with a note of its origin and a lock."""

import secrets
import threading
from contextlib import suppress
from pathlib import Path

import msgspec
from PySide6.QtCore import QLockFile

from railplanner.exchange.files import write_bytes
from railplanner.exchange.project_file import dump_project
from railplanner.gui.preferences import state_folder
from railplanner.gui.project.disk_watch import Stamp, stamp_of
from railplanner.model.project import Project

_STALE_LOCK_MS = 30_000


class RecoveryNote(msgspec.Struct, frozen=True):
    name: str = ""
    path: str | None = None
    stamp: Stamp | None = None


class RecoveryCopy:
    """Whoever holds its lock owns it. A killed program's lock is free."""

    def __init__(self, file: Path | None = None) -> None:
        self.file = file or state_folder("recovery") / f"{secrets.token_hex(8)}.json"
        self._origin_file = self.file.with_suffix(".origin")
        self._lock = QLockFile(str(self.file.with_suffix(".lock")))
        # The age frees a lock whose process number has been reused. The system still guards that of a living owner.
        self._lock.setStaleLockTime(_STALE_LOCK_MS)
        self._writing = threading.Lock()
        self._is_removed = False

    @property
    def origin(self) -> RecoveryNote:
        try:
            return msgspec.json.decode(self._origin_file.read_bytes(), type=RecoveryNote)
        except (OSError, ValueError, msgspec.DecodeError):
            return RecoveryNote()

    @property
    def written_at(self) -> float:
        return (stamp_of(self.file) or (0, 0))[0] / 1e9

    def claim(self) -> bool:
        return self._lock.isLocked() or self._lock.tryLock(0)

    def release(self) -> None:
        self._lock.unlock()

    def write(self, project: Project, origin: RecoveryNote) -> None:
        """May be called from any thread."""
        content = dump_project(project)
        with self._writing:
            if not self._is_removed:
                self.file.parent.mkdir(mode=0o700, parents=True, exist_ok=True)
                self.claim()
                write_bytes(self._origin_file, msgspec.json.encode(origin))
                write_bytes(self.file, content)

    def remove(self) -> None:
        with self._writing:
            self._is_removed = True
            scraps = self.file.parent.glob(f".{self.file.stem}.*")
            for file in (self.file, self._origin_file, *scraps):
                with suppress(OSError):
                    file.unlink()
            self.release()


def abandoned_copies() -> list[RecoveryCopy]:
    """Those that no running program owns, newest first."""
    copies = [RecoveryCopy(file) for file in state_folder("recovery").glob("[!.]*.json")]
    free = [copy for copy in copies if copy.claim()]
    for copy in free:
        copy.release()
    return sorted(free, key=lambda copy: -copy.written_at)

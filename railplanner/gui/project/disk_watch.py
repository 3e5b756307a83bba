"""Notices when another program changes the open project's file."""

from pathlib import Path

from PySide6.QtCore import QFileSystemWatcher, QObject, Signal

from railplanner.gui.widgets.timers import timer

Stamp = tuple[int, int]
_SETTLE_MS = 300


def stamp_of(path: Path) -> Stamp | None:
    try:
        status = path.stat()
    except OSError:
        return None
    return status.st_mtime_ns, status.st_size


class DiskWatch(QObject):
    changed = Signal()
    """Once for each change."""

    def __init__(self, parent: QObject) -> None:
        super().__init__(parent)
        self.stamp: Stamp | None = None
        """Of the file as it was last opened or saved here."""
        self.is_paused = False
        self._path: Path | None = None
        self._reported: Stamp | None = None
        self._watcher = QFileSystemWatcher(self)
        self._timer = timer(self, _SETTLE_MS, self._check)
        # The folder too, because a file that is replaced whole drops out of the watch.
        self._watcher.fileChanged.connect(lambda: self._timer.start())
        self._watcher.directoryChanged.connect(lambda: self._timer.start())

    @property
    def has_changed(self) -> bool:
        return self._path is not None and stamp_of(self._path) not in (self.stamp, None)

    def follow(self, path: Path | None, stamp: Stamp | None = None) -> None:
        self._path, self.stamp, self._reported = path, stamp, stamp
        if watched := self._watcher.files() + self._watcher.directories():
            self._watcher.removePaths(watched)
        if path:
            self._watcher.addPaths([str(path), str(path.parent)])

    def _check(self) -> None:
        if self._path is None or self.is_paused:
            return
        self._watcher.addPath(str(self._path))
        if (stamp := stamp_of(self._path)) != self._reported:
            self._reported = stamp
            self.changed.emit()

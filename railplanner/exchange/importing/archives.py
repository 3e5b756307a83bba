"""Zip files, within limits that keep a small file from unpacking into a huge one."""

import io
import zipfile
import zlib

from railplanner.model.errors import InputError

MAX_MEMBERS = 10_000
MAX_UNPACKED_BYTES = 1024 * 2**20
MAX_PACKING_RATIO = 200
"""Real tables pack about tenfold. The ratio counts only above `_SMALL_BYTES`."""
_SMALL_BYTES = 20 * 2**20
_DAMAGE = (zipfile.BadZipFile, zlib.error, EOFError, OSError, ValueError, OverflowError, RuntimeError)


class ZipArchive:
    def __init__(self, content: bytes, name: str) -> None:
        self.name, self._damaged = name, f"{name} is damaged, cut short or locked with a password; get a fresh copy."
        try:
            self._zip = zipfile.ZipFile(io.BytesIO(content))
        except _DAMAGE:
            raise InputError(self._damaged) from None
        if len(self._zip.infolist()) > MAX_MEMBERS:
            raise InputError(f"{name} holds more than the limit of {MAX_MEMBERS:,} files; pack only the timetable.")
        self.members = {
            member.filename.replace("\\", "/"): member
            for member in self._zip.infolist()
            if not member.filename.endswith("/") and not member.filename.startswith("__MACOSX")
        }

    def require_within_limits(self, *members: str) -> None:
        """The sizes are as the archive states them; `read` never unpacks more."""
        infos = [self.members[member] for member in members]
        unpacked, packed = sum(info.file_size for info in infos), sum(info.compress_size for info in infos)
        if unpacked > MAX_UNPACKED_BYTES or unpacked > max(_SMALL_BYTES, MAX_PACKING_RATIO * packed):
            raise InputError(
                f"{self.name} would unpack to {unpacked // 2**20:,} MB, beyond {MAX_UNPACKED_BYTES // 2**20:,} MB "
                f"or {MAX_PACKING_RATIO} times the packed size; split it."
            )
        if any(info.compress_type not in (zipfile.ZIP_STORED, zipfile.ZIP_DEFLATED) for info in infos):
            raise InputError(f"{self.name} is packed by an unusual method; unpack it, or pack it as an ordinary zip.")

    def read(self, member: str) -> bytes:
        self.require_within_limits(member)
        try:
            with self._zip.open(self.members[member]) as stream:
                return stream.read(self.members[member].file_size + 1)
        except _DAMAGE:
            raise InputError(self._damaged) from None

"""Reading and writing whole files, with errors that a planner can act on."""

import os
import secrets
import shutil
from contextlib import suppress
from pathlib import Path

from railplanner.model.errors import InputError

MAX_FILE_BYTES = 500 * 2**20


def read_bytes(path: Path, limit: int = MAX_FILE_BYTES) -> bytes:
    try:
        with path.open("rb") as stream:
            content = b"" if (too_large := path.stat().st_size > limit) else stream.read(limit + 1)
    except OSError as error:
        raise InputError(f"{path} cannot be read: {error.strerror or error}.") from None
    if too_large or len(content) > limit:
        raise InputError(f"{path} is larger than the limit of {limit // 2**20} MB; split it.")
    return content


def write_bytes(path: Path, content: bytes) -> None:
    """A scratch file takes the place of `path` once it is whole. On any failure the old file stays."""
    target = Path(os.path.realpath(path))
    scratch = target.with_name(f".{target.stem[:80]}.{secrets.token_hex(4)}.part{target.suffix}")
    try:
        if target.exists() and not target.is_file():
            raise InputError(f"{path} cannot be written: it is not an ordinary file. Give the name of a file.")
        # Replacing a file needs only the folder's permission, and would ignore the file's own.
        if target.exists() and not (os.access(target, os.W_OK) and target.stat().st_mode & 0o222):
            raise InputError(f"{path} cannot be written: it is read-only. Choose another name, or lift the protection.")
        with scratch.open("xb") as stream:
            stream.write(content)
            stream.flush()
            os.fsync(stream.fileno())
        if target.exists():
            shutil.copymode(target, scratch)
        scratch.replace(target)
    except OSError as error:
        raise InputError(f"{path} cannot be written: {error.strerror or error}. Nothing was changed.") from None
    finally:
        with suppress(OSError):
            scratch.unlink()

"""The tables of a feed, in a zip or a folder."""

from collections.abc import Iterable
from functools import partial
from pathlib import Path, PurePosixPath

from railplanner.exchange.files import read_bytes
from railplanner.exchange.importing.archives import MAX_UNPACKED_BYTES, ZipArchive
from railplanner.exchange.text_tables import Selection, TextRow, parse_csv
from railplanner.model.errors import InputError

_KEY_TABLES = ("stop_times", "trips", "stops", "routes")
READ_TABLES = (*_KEY_TABLES, "agency", "calendar", "calendar_dates", "frequencies", "feed_info")


class Feed:
    def __init__(self, container: ZipArchive | Path, encoding: str | None) -> None:
        """The feed may lie in a folder within the container."""
        if isinstance(container, Path):
            name, files = str(container), _files_in(container)
        else:
            name, files = container.name, {member: partial(container.read, member) for member in container.members}
        readers = {PurePosixPath(path): read for path, read in files.items()}
        paths = [path for path in readers if path.suffix.lower() in (".txt", ".csv")]
        homes = {path.parent for path in paths if path.stem.lower() in _KEY_TABLES}
        if len(homes) > 1 and PurePosixPath() not in homes:
            raise InputError(f"{name} holds {len(homes)} feeds; unpack it and import one folder at a time.")
        home = min(homes, key=lambda folder: len(folder.parts), default=None)
        self.tables = {path.stem.lower(): (path.name, readers[path]) for path in paths if path.parent == home}
        self.name, self._encoding = name, encoding
        self.guessed_encoding: str | None = None

    def rows(self, table: str, required: str, optional: str = "", only: Selection | None = None) -> Iterable[TextRow]:
        """The column names are separated by spaces. A table that the feed may lack then has no rows."""
        if table not in self.tables:
            if table in _KEY_TABLES:
                raise InputError(f"{self.name} is not a whole GTFS feed: {table}.txt is missing.")
            return ()
        file, read = self.tables[table]
        parsed = parse_csv(read(), f"{self.name}, {file}", self._encoding, only)
        self.guessed_encoding = self.guessed_encoding or parsed.guessed_encoding
        records = parsed.find_header(dict.fromkeys(f"{required} {optional}".split(), ()), bool)
        if records is None and not any(map(any, parsed.rows)):
            return ()
        missing = [column for column in required.split() if records is None or column not in records.columns]
        if missing or records is None:
            raise InputError(f"{parsed.name}: the header lacks the column “{[*missing, optional][0]}”; add it.")
        return records


def _files_in(folder: Path) -> dict[str, partial[bytes]]:
    try:
        paths = [path for pattern in ("*", "*/*.txt") for path in folder.glob(pattern) if path.is_file()]
    except OSError as error:
        raise InputError(f"{folder} cannot be read: {error.strerror}.") from None
    return {path.relative_to(folder).as_posix(): partial(read_bytes, path, MAX_UNPACKED_BYTES) for path in paths}

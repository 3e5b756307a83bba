"""Tells a file's format by its content, and hands it to that format's reader."""

import re
from pathlib import Path, PurePosixPath

from railplanner.exchange.files import read_bytes
from railplanner.exchange.importing.archives import ZipArchive
from railplanner.exchange.importing.gtfs.feed import READ_TABLES, Feed
from railplanner.exchange.importing.gtfs.reader import read_gtfs
from railplanner.exchange.importing.netzgrafik.reader import read_netzgrafik
from railplanner.exchange.importing.sheets.reader import read_sheets
from railplanner.exchange.importing.source import ReadOptions, Source
from railplanner.exchange.importing.text_encoding import decode
from railplanner.exchange.json_text import parse_json
from railplanner.exchange.safe_cells import xml_text
from railplanner.exchange.text_tables import parse_csv
from railplanner.model.errors import InputError, naming_place

_FORMATS = "railML, GTFS, Netzgrafik JSON, CSV or XLSX"
_OLD_OFFICE = b"\xd0\xcf\x11\xe0"


def read_source(path: Path, options: ReadOptions | None = None) -> Source:
    """A file, a GTFS folder, or any one table of such a folder."""
    options = options or ReadOptions()
    if path.stem in READ_TABLES and path.suffix == ".txt" and path.with_name("stop_times.txt").is_file():
        path = path.parent
    if path.is_dir():
        if not (feed := Feed(path, options.encoding)).tables:
            raise InputError(f"{path} is a folder without a GTFS feed; choose a file in it.")
        source = read_gtfs(feed, path.resolve().name, options)
    else:
        source = _read_content(read_bytes(path), str(path), options)
    # A file's name may hold bytes that are no text, and a project named after it could then never be saved.
    source.name = xml_text(source.name)
    if source.guessed_encoding:
        source.report.assumed.append(
            f"The text is not Unicode and was read as {source.guessed_encoding}; if names look wrong, choose another."
        )
    if options.date and not source.date:
        source.report.left_out.append(f"The date {options.date}, as this file has no trains by date.")
    return source


def _read_content(content: bytes, file: str, options: ReadOptions) -> Source:
    name = Path(file).name.partition(".json")[0] if ".json" in file else Path(file).stem
    if content.startswith(b"PK") and content[2:3] < b" ":
        return _read_archive(content, file, name, options)
    if content.startswith(_OLD_OFFICE):
        raise InputError(f"{file} is an old or password-protected Office file; save it as XLSX or CSV.")
    start = content[:4000].translate(None, b"\0\xef\xbb\xbf\xfe\xff").lstrip()
    if not start and len(content) <= 4000:
        raise InputError(f"{file} is empty.")
    if start.startswith((b"<?", b"<!")) or (start.startswith(b"<") and not file.lower().endswith((".csv", ".tsv"))):
        from railplanner.exchange.importing.railml.reader import read_railml

        with naming_place(file):
            return read_railml(content, name, options)
    if re.match(rb'\{\s*("|\}|$)|\[\s*[\[{]', start) or file.lower().endswith(".json"):
        with naming_place(file):
            return _read_json(content, name, options)
    return read_sheets({Path(file).name: parse_csv(content, file, options.encoding)}, file, name, "CSV")


def _read_archive(content: bytes, file: str, name: str, options: ReadOptions) -> Source:
    archive = ZipArchive(content, file)
    if any(member.startswith("xl/") and member.endswith(".xml") for member in archive.members):
        from railplanner.exchange.importing.sheets.workbook import read_workbook

        return read_sheets(read_workbook(content, archive), file, name, "XLSX")
    if (feed := Feed(archive, options.encoding)).tables:
        return read_gtfs(feed, name, options)
    if "content.xml" in archive.members:
        raise InputError(f"{file} is an OpenDocument file; save it as XLSX or CSV.")
    # railML is often sent packed, as .railmlx.
    documents = [member for member in archive.members if PurePosixPath(member).suffix.lower() in (".xml", ".railml")]
    if len(documents) == 1 and not (inner := archive.read(documents[0])).startswith(b"PK"):
        return _read_content(inner, f"{file}/{documents[0]}", options)
    raise InputError(f"{file} holds neither a GTFS feed nor one railML file; unpack it and choose {_FORMATS}.")


def _read_json(content: bytes, name: str, options: ReadOptions) -> Source:
    text, guessed = decode(content, options.encoding)
    data = parse_json(text.encode(errors="replace"))
    if isinstance(data, dict) and data.get("format") == "railplanner":
        raise InputError("it is a RailPlanner project already; open it.")
    if not isinstance(data, dict) or not data.keys() & {"trainruns", "trainrunSections"}:
        raise InputError(f"it is JSON, but not from the Netzgrafik-Editor. Import reads {_FORMATS}.")
    source = read_netzgrafik(data, name)
    source.guessed_encoding = guessed
    return source

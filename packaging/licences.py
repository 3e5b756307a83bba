"""Gathers the licences of whatever went into a bundle."""

import re
import shutil
import subprocess
import sys
import sysconfig
from collections.abc import Iterable, Iterator
from importlib import metadata
from pathlib import Path
from typing import NamedTuple

_LICENCE_FILE = re.compile(r"licen[cs]e|copying|notice|copyright", re.IGNORECASE)
_CODE = (".py", ".pyc", ".pyi")
# Some wheels name one of these licences without holding its text.
_COMMON_TEXTS = Path("/usr/share/common-licenses")
_INTRODUCTION = """\
RailPlanner's own source is under the MIT licence (../LICENSE). This bundle also holds the
software below, each part under its own licence, whose text is in the folder of that name.
Where a part comes without a text, see the folder "common" or its home page.

mealpy is under the GNU GPL version 3. This bundle as a whole may therefore be passed on
only under the terms of that licence, together with the corresponding source.

Qt and PySide6 are used under the GNU LGPL version 3. They are separate shared libraries
in _internal/PySide6, which you may replace with builds of your own.
"""


class Part(NamedTuple):
    name: str
    description: str
    texts: list[Path]


def write_licences(bundled: Iterable[Path], folder: Path) -> None:
    """`bundled` holds the files that the bundle's modules and libraries were copied from."""
    files = {file.resolve() for file in bundled}
    parts = [_python(), *_wheels(files), *_system_libraries(files)]
    common = [_COMMON_TEXTS / name for name in ("Apache-2.0", "GPL-2", "GPL-3", "LGPL-2.1", "LGPL-3")]
    for name, _, texts in [*parts, Part("common", "", common)]:
        for number, text in enumerate(dict.fromkeys(filter(Path.is_file, texts))):
            target = folder / name / text.name
            target.parent.mkdir(parents=True, exist_ok=True)
            shutil.copyfile(text, target.with_name(f"{number}-{text.name}") if target.exists() else target)
    lines = sorted((f"{part.name}: {part.description}" for part in parts), key=str.lower)
    (folder / "README.txt").write_text("\n".join([_INTRODUCTION, *lines, ""]), encoding="utf-8")


def _python() -> Part:
    texts = [Path(folder, "LICENSE.txt") for folder in (sysconfig.get_path("stdlib"), sys.base_prefix)]
    return Part("Python", f"{sys.version.split()[0]}, PSF-2.0", texts)


def _wheels(bundled: set[Path]) -> Iterator[Part]:
    for wheel in metadata.distributions():
        place = Path(str(wheel.locate_file(""))).resolve()
        files = [place / file for file in wheel.files or ()]
        # PyInstaller's loader is in the program file itself.
        if wheel.name != "railplanner" and (wheel.name == "pyinstaller" or not bundled.isdisjoint(files)):
            texts = [file for file in files if _LICENCE_FILE.search(file.name) and file.suffix not in _CODE]
            yield Part(wheel.name, ", ".join(filter(None, (wheel.version, _licence(wheel), _home(wheel)))), texts)


def _licence(wheel: metadata.Distribution) -> str:
    declared = wheel.metadata.get_all("License-Expression") or wheel.metadata.get_all("License") or []
    classified = [line.split(" :: ")[-1] for line in wheel.metadata.get_all("Classifier", []) if "License ::" in line]
    # Some put the whole text where the name belongs.
    return " or ".join([name for name in declared if 0 < len(name) < 120] or classified)


def _home(wheel: metadata.Distribution) -> str:
    addresses = wheel.metadata.get_all("Home-page") or wheel.metadata.get_all("Project-URL") or [""]
    return str(addresses[0]).split(", ")[-1]


def _system_libraries(bundled: set[Path]) -> Iterator[Part]:
    own = (sys.prefix, sys.base_prefix)
    libraries = sorted(f for f in bundled if ".so" in f.suffixes and not any(map(f.is_relative_to, own)))
    packages = _debian_packages(libraries)
    for package in sorted(set(packages.values())):
        yield Part(package, "a library of the building system", [Path("/usr/share/doc", package, "copyright")])
    for library in libraries:
        if library.name not in packages:
            yield Part(library.name, "a library of the building system, whose package holds its licence", [])


def _debian_packages(libraries: list[Path]) -> dict[str, str]:
    """By the library's file name."""
    if not libraries or not shutil.which("dpkg-query"):
        return {}
    command = ["dpkg-query", "--search", *(f"*/{library.name}" for library in libraries)]
    lines = subprocess.run(command, capture_output=True, text=True, check=False).stdout.splitlines()
    return {line.rpartition("/")[2]: line.partition(":")[0] for line in lines}

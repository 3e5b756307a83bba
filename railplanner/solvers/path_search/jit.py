"""The decorators for compiled code, and where the compiled code is kept."""

import hashlib
import os
import sys
import tempfile
from collections.abc import Callable
from contextlib import suppress
from functools import cache
from pathlib import Path
from typing import Any, TypeVar, cast

import numba
import platformdirs
from numba.core import caching, config
from numba.core.types.misc import unliteral

from railplanner.solvers.path_search.link_only import LinkOnlyCompiler
from railplanner.version import __version__

F = TypeVar("F", bound=Callable[..., Any])

# Kernels allocate nothing, which spares them reference counting on every array that they pass on.
# Costs are never NaN or infinite, which lets the compiler vectorise the minimum.
_OPTIONS = {"nogil": True, "_nrt": False, "error_model": "numpy", "fastmath": {"nnan", "ninf", "nsz"}}
_DECLARATIONS = ("records", "context", "references")


def kernel(function: F) -> F:
    """Compiled, and callable only from other kernels."""
    compile_ = numba.njit(no_cpython_wrapper=True, no_cfunc_wrapper=True, pipeline_class=LinkOnlyCompiler, **_OPTIONS)
    return cast(F, _ignore_literals(compile_(function)))


def entry(function: F) -> F:
    """Compiled, cached on disk and callable from Python."""
    before = config.CACHE_LOCATOR_CLASSES
    config.CACHE_LOCATOR_CLASSES = f"{__name__}.SourceLocator"
    try:
        return cast(F, _ignore_literals(numba.njit(cache=True, no_cfunc_wrapper=True, **_OPTIONS)(function)))
    finally:
        config.CACHE_LOCATOR_CLASSES = before


def without_dispatch(function: F, *example: Any) -> F:
    """An entry for arguments of just the example's types. Looking the types up can take longer than the call."""
    return cast(F, cast(Any, function).compile(tuple(map(numba.typeof, example))))


def _ignore_literals(dispatcher: Any) -> Any:
    """numba would compile a kernel again for each constant that it is called with."""
    template = dispatcher.get_call_template
    dispatcher.get_call_template = lambda args, keywords: template(tuple(map(unliteral, args)), keywords)
    return dispatcher


@cache
def _fingerprint(source: str) -> str:
    digest = hashlib.sha256(f"{__version__} {numba.__version__} {sys.version}".encode())
    # A bundled program has no sources, and its version stands for them.
    for file in (Path(source), *sorted(Path(__file__).parent.glob("*.py"))):
        text = file.read_bytes() if file.is_file() else b""
        digest.update(text if b"@kernel" in text or b"@entry" in text or file.stem in _DECLARATIONS else b"")
    return digest.hexdigest()[:16]


@cache
def _cache_folder() -> Path:
    folder = Path(config.CACHE_DIR or platformdirs.user_cache_dir("RailPlanner", appauthor=False)) / "kernels"
    with suppress(OSError):
        folder.mkdir(parents=True, exist_ok=True)
    return folder if os.access(folder, os.W_OK) else Path(tempfile.mkdtemp(prefix="railplanner-kernels-"))


class SourceLocator(caching._CacheLocator):  # type: ignore[misc]
    """Keys the cache by the text of all kernel files. numba's own misses an edit to a callee in another file."""

    def __init__(self, source: str) -> None:
        self._py_file = source

    @classmethod
    def from_function(cls, function: object, source: str) -> "SourceLocator":
        return cls(source)

    def get_cache_path(self) -> str:
        return str(_cache_folder() / _fingerprint(self._py_file))

    def get_source_stamp(self) -> str:
        return _fingerprint(self._py_file)

    def get_disambiguator(self) -> str:
        return "0"

"""Names for new records."""

import re
from collections.abc import Container
from itertools import count

from railplanner.model.errors import InputError


def unused_name(wanted: str, taken: Container[str]) -> str:
    """`wanted` if it is free; else its number counts on, so that R10 gives R11 and Local gives Local 2."""
    if wanted not in taken:
        return wanted
    numbered = re.fullmatch(r"(.*?)([0-9]{1,9})", wanted, re.DOTALL)
    stem, digits = numbered.groups() if numbered else (f"{wanted} ", "1")
    names = (f"{stem}{number:0{len(digits)}d}" for number in count(int(digits) + 1))
    return next(name for name in names if name not in taken)


def require_unused(name: str, taken: Container[str], kind: str) -> None:
    if not name.strip():
        raise InputError(f"The {kind} needs a name. Type one.")
    if name in taken:
        raise InputError(f"There is already a {kind} “{name}”. Choose another name.")

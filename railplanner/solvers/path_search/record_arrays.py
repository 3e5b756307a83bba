"""Numpy arrays of records, described by annotated classes so that mypy checks the fields that kernels use."""

from collections.abc import Iterator, Sequence
from functools import cache
from typing import Any, Protocol, TypeVar, cast, get_args, get_type_hints, overload

import numpy as np
from numpy.typing import NDArray

R = TypeVar("R")


class RecordArray(Protocol[R]):
    """Kernels take one record and read its attributes. Python takes a whole column, by its name."""

    @overload
    def __getitem__(self, key: int) -> R: ...
    @overload
    def __getitem__(self, key: str) -> NDArray[Any]: ...
    @overload
    def __getitem__(self, key: slice | NDArray[Any]) -> "RecordArray[R]": ...
    def __setitem__(self, key: int | str | slice | NDArray[Any], value: R | object) -> None: ...
    def __len__(self) -> int: ...
    def __iter__(self) -> Iterator[R]: ...
    def copy(self) -> "RecordArray[R]": ...


@cache
def _dtype(record: type) -> np.dtype[Any]:
    """`Annotated` gives a field a numpy type of its own."""
    hints = get_type_hints(record, include_extras=True)
    return np.dtype([(name, *(get_args(hint)[1:] or [hint])) for name, hint in hints.items()], align=True)


def blank_table(record: type[R], size: int) -> RecordArray[R]:
    """All zeros. Its memory is not taken until it is written."""
    return cast(RecordArray[R], np.zeros(size, _dtype(cast(type, record))))


def table_of(record: type[R], records: Sequence[R]) -> RecordArray[R]:
    """For records that are named tuples."""
    return cast(RecordArray[R], np.array(records, _dtype(cast(type, record))))


def mixed(takes_first: NDArray[np.bool_], first: RecordArray[R], second: RecordArray[R]) -> RecordArray[R]:
    return cast(RecordArray[R], np.where(takes_first, cast(Any, first), cast(Any, second)))


def blank_record(record: type[R]) -> R:
    """Python and the kernels both read and set its attributes."""
    return cast(R, np.zeros(1, _dtype(cast(type, record))).view(np.recarray)[0])

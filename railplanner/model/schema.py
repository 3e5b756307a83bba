"""Turns records into plain JSON data and back, with errors that name the record, the field and the remedy."""

import difflib
import re
from collections.abc import Callable, Sequence
from functools import cache
from typing import Any, Literal, TypeVar

import msgspec
from msgspec import inspect

from railplanner.model.clock import parse_clock, write_clock
from railplanner.model.errors import InputError
from railplanner.model.record import Record
from railplanner.model.validation import Fault, record_noun

R = TypeVar("R", bound=Record)
Step = str | int
Conversion = Callable[[Any], Any]
Purpose = Literal["read", "reread", "write"]

_WORDS = {
    "int": "a whole number",
    "float": "a number",
    "str": "text in quotes",
    "bool": "true or false",
    "array": "a list",
    "object": "a record in braces",
    "null": "nothing",
}


class _ConversionError(Exception):
    """Collects its path while the conversions unwind."""

    def __init__(self, reason: str, *path: Step) -> None:
        self.reason, self.path = reason, list(path)


def from_data(data: Any, kind: type[R], name: str = "Project", *, typed: bool = True) -> R:
    """Build a record from parsed JSON. `name` is what an error calls the record itself.

    Unless someone may have `typed` the data, no key is suspected of being misspelt.
    """
    read = _conversion(kind, "read" if typed else "reread")
    try:
        return msgspec.convert(read(data), kind, strict=False)
    except _ConversionError as failure:
        raise InputError(str(_fault(data, name, failure.path, failure.reason))) from None
    except msgspec.ValidationError as error:
        raise InputError(str(_fault(data, name, *_reword(str(error), kind)))) from None


def to_data(record: Record) -> dict[str, Any]:
    """Plain data as a file holds it: clock times as text, defaults left out."""
    data: dict[str, Any] = _conversion(type(record), "write")(msgspec.to_builtins(record))
    return data


@cache
def field_defaults(kind: type[Record]) -> dict[str, tuple[str, Any]]:
    """For each key that a file may hold: the field's name and its default."""
    return {
        field.encode_name: (field.name, field.default_factory() if callable(field.default_factory) else field.default)
        for field in msgspec.structs.fields(kind)
        if field.name != "foreign"
    }


def _read_clock(value: Any) -> int:
    if not isinstance(value, str):
        raise _ConversionError('it is not a clock time; write one in quotes, such as "07:35"')
    try:
        return parse_clock(value)
    except InputError as error:
        raise _ConversionError(str(error)) from None


def _plain_number(value: float) -> float:
    return int(value) if value == int(value) else value


@cache
def _conversion(kind: type[Record], purpose: Purpose) -> Conversion:
    shape = inspect.type_info(kind)
    assert isinstance(shape, inspect.StructType)
    names = {field.encode_name for field in shape.fields} - {"foreign"}
    parts = {field.encode_name: part for field in shape.fields if (part := _part(field.type, purpose))}

    def convert(data: Any) -> Any:
        if not isinstance(data, dict):
            return data
        if purpose == "write" and "foreign" in data:
            data = _with_lookalikes(data, kind, names)
        result = dict(data)
        for key, value in data.items():
            if value is not None and key in parts:
                try:
                    result[key] = parts[key](value)
                except _ConversionError as failure:
                    failure.path.insert(0, key)
                    raise
        if purpose == "write":
            foreign = result.pop("foreign", None)
            return result | foreign if foreign else result
        return result if names.issuperset(data) else _gather_foreign(result, names, purpose)

    return convert


def _lookalikes(key: str, names: set[str]) -> list[str]:
    return difflib.get_close_matches(key.strip().lower(), names, n=len(names) + 1, cutoff=0.8)


def _with_lookalikes(data: dict[str, Any], kind: type[Record], names: set[str]) -> dict[str, Any]:
    """Spells out each default that a foreign key resembles, or the key would be read back as its misspelling."""
    resembled = {name for key in data["foreign"] for name in _lookalikes(key, names - data.keys())}
    defaults = field_defaults(kind)
    return data | {name: msgspec.to_builtins(defaults[name][1]) for name in sorted(resembled)}


def _gather_foreign(data: dict[str, Any], names: set[str], purpose: Purpose) -> dict[str, Any]:
    foreign = {key: data.pop(key) for key in list(data) if key not in names}
    for key in foreign if purpose == "read" else ():
        # Keeping a misspelt key as foreign would silently switch its rule off.
        if meant := _lookalikes(key, names - data.keys()):
            raise _ConversionError(f"there is no such field; did you mean “{meant[0]}”?", key)
    return {**data, "foreign": foreign}


def _part(shape: inspect.Type, purpose: Purpose) -> Conversion | None:
    """The conversion for values of that shape, or None if they pass as they are."""
    match shape:
        case inspect.Metadata(extra={"clock": True}):
            return write_clock if purpose == "write" else _read_clock
        case inspect.Metadata():
            return _part(shape.type, purpose)
        case inspect.FloatType() if purpose == "write":
            return _plain_number
        case inspect.StructType():
            return _conversion(shape.cls, purpose)
        case inspect.UnionType():
            options = [option for option in shape.types if not isinstance(option, inspect.NoneType)]
            return _part(options[0], purpose) if len(options) == 1 else None
        case inspect.VarTupleType() if part := _part(shape.item_type, purpose):
            return _each(part)
        case inspect.TupleType() if all(item == shape.item_types[0] for item in shape.item_types):
            part = _part(shape.item_types[0], purpose)
            return part and _each(part)
    return None


def _each(part: Conversion) -> Conversion:
    def convert(items: Any) -> Any:
        if not isinstance(items, list | tuple):
            return items
        result: list[Any] = []
        try:
            for item in items:
                result.append(item if item is None else part(item))
        except _ConversionError as failure:
            failure.path.insert(0, len(result))
            raise
        return result

    return convert


def _reword(message: str, kind: type[Record]) -> tuple[list[Step], str]:
    """Split one of msgspec's messages into the path and a reason in the planner's words."""
    problem, _, place = message.partition(" - at `")
    path: list[Step] = [int(index) if index else key for key, index in re.findall(r"\.(\w+)|\[(\d+)\]", place)]
    if missing := re.match(r"Object missing required field `(.+)`", problem):
        return [*path, missing[1]], "it is missing; add it"
    if wrong := re.match(r"Invalid enum value (.+)", problem):
        return path, f"{wrong[1][:40]} is not allowed; choose from {', '.join(_choices(inspect.type_info(kind), path))}"
    if length := re.match(r"Expected `array` of length (\d+)", problem):
        return path, f"the list has the wrong length; give exactly {length[1]} values"
    if problem.startswith("Expected `str` of length"):
        return path, "it is empty; give a name"
    if bound := re.match(r"Expected `\w+` ([<>])= (\S+)", problem):
        return path, f"it is out of range; give a number of at {'least' if bound[1] == '>' else 'most'} {bound[2]}"
    if kinds := re.match(r"Expected `(.+)`, got `(\w+)`", problem):
        wanted = " or ".join(_WORDS.get(word, word) for word in kinds[1].split(" | ") if word != "null")
        return path, f"it holds {_WORDS.get(kinds[2], kinds[2])}; give {wanted}"
    return path, f"{problem[:1].lower()}{problem[1:]}; correct it"


def _choices(shape: inspect.Type, path: Sequence[Step]) -> list[str]:
    match shape:
        case inspect.LiteralType():
            return [str(value) for value in shape.values]
        case inspect.Metadata():
            return _choices(shape.type, path)
        case inspect.UnionType():
            return [choice for option in shape.types for choice in _choices(option, path)]
        case inspect.VarTupleType():
            return _choices(shape.item_type, path[1:])
        case inspect.TupleType():
            return _choices(shape.item_types[0], path[1:])
        case inspect.StructType() if path:
            return [c for field in shape.fields if field.encode_name == path[0] for c in _choices(field.type, path[1:])]
    return []


def _fault(data: Any, name: str, path: Sequence[Step], reason: str) -> Fault:
    """Name each record on the path by its id where it has one, and else by its position."""
    records: list[str] = []
    field = ""
    for position, step in enumerate(path):
        if isinstance(step, str):
            field, data = step, data.get(step) if isinstance(data, dict) else None
        else:
            data = data[step] if isinstance(data, list | tuple) else None
        if isinstance(data, dict) and position < len(path) - 1:
            records.append(field if isinstance(step, str) else _item_name(field, step, data))
    record = ", ".join(records) or name
    return Fault(record[0].upper() + record[1:], field or "(all)", reason.rstrip("."))


def _item_name(field: str, index: int, item: dict[str, Any]) -> str:
    kind = record_noun(field)
    if isinstance(label := item.get("id") or item.get("name"), str):
        return f"{kind} “{label}”"
    place = item.get("at") or item.get("service")
    return f"{kind} {index + 1}" + (f" ({place})" if isinstance(place, str) else "")

"""Strict JSON reading, and a layout with one record a line."""

import json
import math
from collections import Counter
from typing import Any

from railplanner.model.errors import InputError

_compact = json.JSONEncoder(ensure_ascii=False).encode


def parse_json(content: bytes) -> Any:
    """Accepts UTF-8, UTF-16 and UTF-32, with or without a byte-order mark."""
    if not content.strip():
        raise InputError("The file is empty.")
    try:
        text = content.decode(json.detect_encoding(content))
        data = json.loads(text, object_pairs_hook=_unique_keys, parse_constant=_finite, parse_float=_finite)
        if "\\ud" in text or "\\uD" in text:
            # An escape can spell half a character, which no output could hold.
            _compact(data).encode()
    except UnicodeDecodeError as error:
        line = content.count(b"\n", 0, error.start) + 1
        raise InputError(f"Line {line} is not valid UTF-8; save the file with the encoding UTF-8.") from None
    except UnicodeEncodeError:
        raise InputError("A \\u escape spells only half of a character; write the character itself.") from None
    except json.JSONDecodeError as error:
        raise InputError(
            f"Line {error.lineno}, column {error.colno} is not valid JSON ({error.msg}); "
            "look there for a missing or extra comma, quote or bracket, or a file that was cut short."
        ) from None
    except RecursionError:
        raise InputError("Lists or records are nested hundreds deep; this is not a planning file.") from None
    except InputError:
        raise
    except ValueError:
        raise InputError("A number has thousands of digits; shorten it.") from None
    return data


def format_json(data: Any, indent: str = "") -> str:
    """Records with no further table inside stay on one line, so that files compare well line by line."""
    inner = indent + " "
    if isinstance(data, dict) and (not indent or any(map(_holds_table, data.values()))):
        lines = [f"{inner}{_compact(key)}: {format_json(value, inner)}" for key, value in data.items()]
        return "{\n" + ",\n".join(lines) + f"\n{indent}}}"
    if _is_table(data):
        lines = [inner + (format_json(item, inner) if _has_nested_record(item) else _compact(item)) for item in data]
        return "[\n" + ",\n".join(lines) + f"\n{indent}]"
    return _compact(data)


def _is_table(data: Any) -> bool:
    return isinstance(data, list | tuple) and bool(data) and isinstance(data[0], dict)


def _holds_table(data: Any) -> bool:
    return _is_table(data) or (isinstance(data, dict) and any(map(_holds_table, data.values())))


def _has_nested_record(item: Any) -> bool:
    return isinstance(item, dict) and any(isinstance(value, dict) and _holds_table(value) for value in item.values())


def _unique_keys(pairs: list[tuple[str, Any]]) -> dict[str, Any]:
    record = dict(pairs)
    if len(record) < len(pairs):
        key = Counter(key for key, _ in pairs).most_common(1)[0][0]
        owner = record.get("id") or record.get("at")
        raise InputError(f"Field “{key}” occurs twice in {f'“{owner}”' if owner else 'one record'}; remove one.")
    return record


def _finite(text: str) -> float:
    if not math.isfinite(number := float(text)):
        raise InputError(f"{text[:40]} is not a number that a plan can hold; write a finite one.")
    return number

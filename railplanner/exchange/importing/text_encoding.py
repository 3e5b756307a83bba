"""Finds the encoding of text that does not declare one."""

import codecs
import re
from collections import Counter

from railplanner.model.errors import InputError

_MARKS = {
    "utf-32": (codecs.BOM_UTF32_LE, codecs.BOM_UTF32_BE),
    "utf-16": (codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE),
    "utf-8": (codecs.BOM_UTF8,),
}
# Station names are too few and too short for statistics, so a Latin code page is chosen by spelling:
# the right one gives letters that all belong to one language. The first wins a tie.
_LATIN_PAGES = ("cp1252", "cp1250", "iso8859_2", "cp1254", "cp1257", "cp850", "mac_roman")
_ALPHABETS = (
    "äöüßéèàâç",
    "æøåéü",
    "åäöé",
    "àâçéèêëîïôùûœ",
    "áéíóúñüçàèòïì",
    "áâãàçéêíóôõú",
    "áðéíóúýþæö",
    "ąćęłńóśźż",
    "áčďéěíňóřšťúůýžľôä",
    "áéíóöőúüű",
    "ăâîşţ",
    "çğıöşü",
    "āčēģīķļņšūžąęėįų",
)
_PUNCTUATION = "–—‘’“”„«»°·€½\xa0"
_OTHER_PAGES = ["gb18030", "big5", "cp932", "cp949", "cp1251", "cp1253", "cp1255", "cp1256"]
_SAMPLE_BYTES = 200_000


def decode(content: bytes, encoding: str | None = None) -> tuple[str, str | None]:
    """The text, and its code page if that is a guess. A byte-order mark or valid UTF-8 wins over `encoding`."""
    certain = _unicode_encoding(content)
    chosen = certain or encoding or _code_page(content)
    try:
        text = content.decode(chosen).lstrip("\ufeff")
    except LookupError:
        raise InputError(f"“{chosen}” is not an encoding; name one such as cp1250 or gb18030.") from None
    except UnicodeError as error:
        line = content.count(b"\n", 0, getattr(error, "start", 0)) + 1
        raise InputError(f"line {line} is not valid {chosen}; save the file with the encoding UTF-8.") from None
    if "\0" in (text := text.rstrip("\0\x1a")):
        raise InputError("it is not a text file; save it as CSV or XLSX.")
    return text, None if certain or encoding else chosen


def _unicode_encoding(content: bytes) -> str | None:
    for name, marks in _MARKS.items():
        if content.startswith(marks):
            return name
    start = content[:2000]
    even, odd = start[::2].count(0), start[1::2].count(0)
    if max(even, odd) > len(start) // 4 and min(even, odd) < len(start) // 20 + 1:
        return "utf-16-be" if even > odd else "utf-16-le"
    try:
        content.decode()
    except UnicodeDecodeError:
        # Whole UTF-8 letters beside broken ones: a damaged or spliced file, which no code page would read rightly.
        readable = content[:_SAMPLE_BYTES].decode(errors="replace")
        broken = readable.count("\ufffd")
        return "utf-8" if len(re.findall("[^\0-\x7f]", readable)) - broken > 2 * broken else None
    return "utf-8"


def _code_page(content: bytes) -> str:
    sample = b"\n".join(line for line in content.splitlines() if not line.isascii())[:_SAMPLE_BYTES]
    runs = re.findall(rb"[\x80-\xff]+", sample)
    in_latin_words = re.findall(rb"(?<=[A-Za-z]{2})[\x80-\xff]+|[\x80-\xff]+(?=[A-Za-z]{2})", sample)
    latin = max(_LATIN_PAGES, key=lambda page: _spelling_score(runs, page))
    if 2 * len(in_latin_words) >= len(runs) or max(map(len, runs)) == 1:
        return latin
    if all(_is_common_chinese(run) for run in runs):
        return "gb18030"
    from charset_normalizer import from_bytes

    best = from_bytes(sample, cp_isolation=_OTHER_PAGES).best()
    return best.encoding if best else latin


def _spelling_score(runs: list[bytes], page: str) -> int:
    letters = Counter(b"".join(runs).decode(page, errors="replace"))
    if "\ufffd" in letters:
        return -1
    return max(
        sum(count for letter, count in letters.items() if letter.lower() in alphabet + _PUNCTUATION)
        for alphabet in _ALPHABETS
    )


def _is_common_chinese(run: bytes) -> bool:
    """Whether the bytes pair up as the punctuation and the everyday characters of GB 2312."""
    return len(run) % 2 == 0 and min(run) >= 0xA1 and all(lead <= 0xA3 or 0xB0 <= lead <= 0xD9 for lead in run[::2])

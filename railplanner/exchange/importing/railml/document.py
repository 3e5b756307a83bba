"""Parses XML without following anything that it points to."""

import math
import re
from typing import TypeAlias

from lxml import etree

from railplanner.exchange.importing.text_encoding import decode
from railplanner.exchange.text_tables import tidy
from railplanner.model.errors import InputError

Element: TypeAlias = etree._Element

MAX_DEPTH = 256
"""libxml2's own limit."""
_DECLARED = re.compile(rb"""\s*<\?xml[^>]*encoding\s*=\s*["']([A-Za-z0-9._-]+)""")


def parse_xml(content: bytes, encoding: str | None) -> tuple[Element, str | None]:
    """The root with namespaces stripped, and the encoding if it had to be guessed."""
    declared = _DECLARED.match(content[:300])
    # Editors change a file's encoding without touching its declaration, so a claim to be Unicode is not believed.
    if declared and not declared[1].lower().startswith(b"utf"):
        encoding = encoding or declared[1].decode()
    text, guessed = decode(content, encoding)
    if "<!ENTITY" in text:
        raise InputError("it declares XML entities, which railML does not use and which are never resolved.")
    parser = etree.XMLParser(
        encoding="utf-8", resolve_entities=False, load_dtd=False, no_network=True, remove_comments=True, remove_pis=True
    )
    try:
        root = etree.fromstring(text.lstrip().encode(errors="replace"), parser)
    except etree.XMLSyntaxError as error:
        if "depth" in error.msg:
            raise InputError(f"its elements are nested beyond the limit of {MAX_DEPTH} levels.") from None
        raise InputError(
            f"line {error.lineno} is not valid XML ({error.msg.partition(', line')[0].strip()[:120]}); "
            "the file may be cut short or damaged, so export it again."
        ) from None
    for element in root.iter(etree.Element):
        element.tag = str(element.tag).rpartition("}")[2].rpartition(":")[2]
    return root, guessed


def text_of(element: Element, *attributes: str) -> str:
    """The first of the attributes that is filled."""
    return next((text for name in attributes if (text := tidy(element.get(name, "")))), "")


def text_in(element: Element, path: str, attribute: str) -> str:
    """The attribute of the first element that the path finds."""
    return next((text_of(found, attribute) for found in element.iterfind(path)), "")


def number_of(element: Element, attribute: str) -> float | None:
    if not (text := text_of(element, attribute)):
        return None
    try:
        number = float(text.replace(",", "."))
    except ValueError:
        number = math.nan
    if not abs(number) < 1e9:
        raise fault(element, attribute, "is not a usable number")
    return number


def fault(element: Element, attribute: str, cause: str) -> InputError:
    value = element.get(attribute, "")[:40]
    return InputError(f"line {element.sourceline}, <{element.tag!s}> {attribute}: “{value}” {cause}.")

"""The parts that a contest exchange is made of."""

import re
from typing import Literal

from robot.radio.calls import USUAL_CALL
from robot.radio.locators import LOCATOR_PATTERN

FieldKind = Literal[
    "rst", "rs", "serial", "number", "age", "zone",
    "locator", "square", "field", "coordinates", "district", "oblast", "code", "word", "call",
]  # fmt: skip
Value = int | str
Exchange = tuple[Value, ...]  # a value for each field of the rule file

ABSENT = ""  # an alternative or optional part that this exchange does without
MISSING = "—"  # a part that should have been received, and that the line lacks or has malformed
UNKNOWN = "?"  # a part that was sent, and that the sender's log does not give
BLANKS = (ABSENT, MISSING, UNKNOWN)

REPORTS: tuple[FieldKind, ...] = ("rst", "rs")  # `rs` drops the tone, so that 59 equals 599
NUMERIC: tuple[FieldKind, ...] = (*REPORTS, "serial", "number", "age", "zone")
_REPORT = "[0-9][0-9N][0-9NAS]?|[+-][0-9]{1,2}"  # digital modes report decibels
_COORDINATES = "([0-9]{1,2}) ?([NS])[ /-]?([0-9]{1,3}) ?([OEW0])"  # O is for Ost, and is often typed as a zero
_FINER = "(?:[0-9]{2}(?![0-9]))?"
PATTERNS: dict[FieldKind, str] = {
    "rst": _REPORT,
    "rs": _REPORT,
    "serial": "[0-9]{1,6}",
    "number": "[0-9]{1,6}",
    "age": "[0-9]{1,3}",
    "zone": "0?[0-9]{1,2}",
    "locator": LOCATOR_PATTERN + _FINER,
    "square": "[A-R]{2}[0-9]{2}(?:[A-X]{2})?",
    "field": "[A-R]{2}(?:[0-9]{2}(?:[A-X]{2})?)?",
    "coordinates": _COORDINATES,
    "district": "[A-Z]{2}(?:-?[0-9]{2}| [0-9]{2}(?![0-9]))",
    "oblast": "[A-Z]{2}",
    "code": "[A-Z]{1,4}",
    "word": "(?:(?=[0-9]{0,11}[A-ZА-ЯЁ])[0-9A-ZА-ЯЁ]{1,12}|[A-Z]{1,4}-[0-9]{1,4})",
    "call": USUAL_CALL,
}
SAMPLES: dict[FieldKind, str] = {
    "rst": "59", "rs": "59", "serial": "001", "number": "001", "age": "45", "zone": "16",
    "locator": "LO43RA", "square": "KO85", "field": "KO", "coordinates": "57N85O",
    "district": "HK06", "oblast": "MA", "code": "AB", "word": "SRR", "call": "UA0AAA",
}  # fmt: skip
_COMPILED = {kind: re.compile(pattern) for kind, pattern in PATTERNS.items()}
_NUMBERED = re.compile("([A-ZА-ЯЁ]+)-?0*([0-9]+)")
_LENGTHS: dict[FieldKind, int] = {"locator": 6, "square": 4, "field": 2}  # a finer locator is cut to this
_DIGITS: dict[FieldKind, int] = {"age": 1, "zone": 2}


def parse_value(kind: FieldKind, text: str) -> Value | None:
    """Folded text as a value of its kind, or None if it has another shape."""
    return value_of(kind, text) if _COMPILED[kind].fullmatch(text) else None


def value_of(kind: FieldKind, text: str) -> Value:
    """Text that fits the kind's pattern, in the one form that compares equal: `001` is `1`."""
    if kind in REPORTS:
        return f"{int(text):+03}" if text[0] in "+-" else text.replace("N", "9")[: 2 if kind == "rs" else 3]
    if kind in NUMERIC:
        return int(text)
    if kind == "district":
        return text[:2] + text[-2:]
    if kind == "coordinates":
        latitude, longitude = degrees(text) or (0, 0)
        return f"{abs(latitude)}{'NS'[latitude < 0]}{abs(longitude)}{'OW'[longitude < 0]}"
    if kind == "word":
        return plain_word(text)
    return text[: _LENGTHS.get(kind)]


def plain_word(text: str) -> str:
    """`EU-005` is `EU5`: one logger pads a member's or an island's number, and another does not."""
    found = _NUMBERED.fullmatch(text)
    return found[1] + found[2] if found else text


def degrees(value: Value) -> tuple[int, int] | None:
    """Coordinates as degrees north and east, or None if the value is malformed."""
    found = _COMPILED["coordinates"].fullmatch(str(value))
    if found is None:
        return None
    return int(found[1]) * (-1 if found[2] == "S" else 1), int(found[3]) * (-1 if found[4] == "W" else 1)


def show_value(kind: FieldKind, value: Value) -> str:
    return str(value).zfill(_DIGITS.get(kind, 3)) if isinstance(value, int) else value

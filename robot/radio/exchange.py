"""Defines the kinds of field in a contest exchange, and parses their values."""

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

ABSENT = ""  # an optional or alternative part that this exchange does not use
MISSING = "—"  # a part that should have been received, but is missing or malformed on the line
UNKNOWN = "?"  # a part that was sent, but is not recorded in the sender's log
BLANKS = (ABSENT, MISSING, UNKNOWN)

REPORT_KINDS: tuple[FieldKind, ...] = ("rst", "rs")  # `rs` drops the tone, so that 59 equals 599
NUMERIC_KINDS: tuple[FieldKind, ...] = (*REPORT_KINDS, "serial", "number", "age", "zone")
_REPORT = "[0-9][0-9N][0-9NAS]?|[+-][0-9]{1,2}"  # digital modes report decibels
_COORDINATES = "([0-9]{1,2}) ?([NS])[ /-]?([0-9]{1,3}) ?([OEW0])"  # O means Ost (east), and is often typed as a zero
_EXTRA_LOCATOR_DIGITS = "(?:[0-9]{2}(?![0-9]))?"
_SPACED_WORD = "[A-Z]{1,4} (?:[0-9]{2,4}|[2-9])(?![0-9])"  # a lone 0 or 1 after a word is the transmitter's number
PATTERNS: dict[FieldKind, str] = {
    "rst": _REPORT,
    "rs": _REPORT,
    "serial": "[0-9]{1,6}",
    "number": "[0-9]{1,6}",
    "age": "[0-9]{1,3}",
    "zone": "0?[0-9]{1,2}",
    "locator": LOCATOR_PATTERN + _EXTRA_LOCATOR_DIGITS,
    "square": "[A-R]{2}[0-9]{2}(?:[A-X]{2})?",
    "field": "[A-R]{2}(?:[0-9]{2}(?:[A-X]{2})?)?",
    "coordinates": _COORDINATES,
    "district": "[A-Z]{2}(?:-?[0-9]{2}| [0-9]{2}(?![0-9]))",
    "oblast": "[A-Z]{2}",
    "code": "[A-Z]{1,4}",
    "word": "(?:(?=[0-9]{0,11}[A-ZА-ЯЁ])[0-9A-ZА-ЯЁ]{1,12}|[A-Z]{1,4}-[0-9]{1,4}|" + _SPACED_WORD + ")",
    "call": USUAL_CALL,
}
SAMPLE_VALUES: dict[FieldKind, str] = {
    "rst": "59", "rs": "59", "serial": "001", "number": "001", "age": "45", "zone": "16",
    "locator": "LO43RA", "square": "KO85", "field": "KO", "coordinates": "57N85O",
    "district": "HK06", "oblast": "MA", "code": "AB", "word": "SRR", "call": "UA0AAA",
}  # fmt: skip
_COMPILED_PATTERNS = {kind: re.compile(pattern) for kind, pattern in PATTERNS.items()}
_NUMBERED_WORD = re.compile("([A-ZА-ЯЁ]+)[ -]?0*([0-9]+)")
_LOCATOR_LENGTHS: dict[FieldKind, int] = {"locator": 6, "square": 4, "field": 2}  # a longer locator is cut to this
_DISPLAY_DIGITS: dict[FieldKind, int] = {"age": 1, "zone": 2}


def parse_value(kind: FieldKind, text: str) -> Value | None:
    """Return the normalised value of an exchange field, or None if the text does not have this kind's shape.

    The text must have been passed through `fold`.
    """
    return _normalise(kind, text) if _COMPILED_PATTERNS[kind].fullmatch(text) else None


def _normalise(kind: FieldKind, text: str) -> Value:
    """Convert text that matches the kind's pattern to the form used for comparison: `001` becomes 1."""
    if kind in REPORT_KINDS:
        return f"{int(text):+03}" if text[0] in "+-" else text.replace("N", "9")[: 2 if kind == "rs" else 3]
    if kind in NUMERIC_KINDS:
        return int(text)
    if kind == "district":
        return text[:2] + text[-2:]
    if kind == "coordinates":
        latitude, longitude = parse_coordinates(text) or (0, 0)
        return f"{abs(latitude)}{'S' if latitude < 0 else 'N'}{abs(longitude)}{'W' if longitude < 0 else 'O'}"
    if kind == "word":
        return normalise_word(text)
    return text[: _LOCATOR_LENGTHS.get(kind)]


def normalise_word(text: str) -> str:
    """Remove the hyphen or space and the leading zeros from a numbered word: `EU-005` becomes `EU5`.

    Some logging programs pad a member's or an island's number, and others do not.
    """
    match = _NUMBERED_WORD.fullmatch(text)
    return match[1] + match[2] if match else text


def parse_coordinates(value: Value) -> tuple[int, int] | None:
    """Parse coordinates such as `57N85O` into degrees (north, east), or return None if they are malformed."""
    match = _COMPILED_PATTERNS["coordinates"].fullmatch(str(value))
    if match is None:
        return None
    return int(match[1]) * (-1 if match[2] == "S" else 1), int(match[3]) * (-1 if match[4] == "W" else 1)


def format_value(kind: FieldKind, value: Value) -> str:
    """Format an exchange value for display, padding a number with zeros."""
    return str(value).zfill(_DISPLAY_DIGITS.get(kind, 3)) if isinstance(value, int) else value

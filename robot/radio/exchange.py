"""The parts that a contest exchange is made of."""

import re
from typing import Literal

from robot.radio.locators import LOCATOR_PATTERN

FieldKind = Literal["rst", "rs", "serial", "number", "age", "locator", "district", "code"]
Value = int | str
Exchange = tuple[Value, ...]

REPORTS: tuple[FieldKind, ...] = ("rst", "rs")  # `rs` drops the tone, so that 59 equals 599
NUMERIC: tuple[FieldKind, ...] = (*REPORTS, "serial", "number", "age")
PATTERNS: dict[FieldKind, str] = {
    "rst": "[0-9][0-9N][0-9NAS]?",
    "rs": "[0-9][0-9N][0-9NAS]?",
    "serial": "[0-9]{1,6}",
    "number": "[0-9]{1,6}",
    "age": "[0-9]{1,3}",
    "locator": LOCATOR_PATTERN,
    "district": "[A-Z]{2}(?:-?[0-9]{2}| [0-9]{2}(?![0-9]))",
    "code": "[A-Z]{1,4}",
}
SAMPLES: dict[FieldKind, str] = {
    "rst": "59", "rs": "59", "serial": "001", "number": "001", "age": "45",
    "locator": "LO43RA", "district": "HK06", "code": "AB",
}  # fmt: skip
_COMPILED = {kind: re.compile(pattern) for kind, pattern in PATTERNS.items()}


def parse_value(kind: FieldKind, text: str) -> Value | None:
    """Folded text as a value of its kind, or None if it has another shape."""
    return value_of(kind, text) if _COMPILED[kind].fullmatch(text) else None


def value_of(kind: FieldKind, text: str) -> Value:
    """Text that fits the kind's pattern, in the one form that compares equal: `001` is `1`."""
    if kind in REPORTS:
        return text.replace("N", "9")[: 2 if kind == "rs" else 3]
    if kind == "district":
        return text[:2] + text[-2:]
    return int(text) if kind in NUMERIC else text


def show_value(kind: FieldKind, value: Value) -> str:
    return f"{value:03}" if isinstance(value, int) and kind != "age" else str(value)

"""Builds the regular expression for one column of an exchange, which depends on the columns around it."""

import re
from collections.abc import Sequence

from robot.logs.model import Column, ContestLayout, ExchangePart
from robot.radio.exchange import NUMERIC_KINDS, PATTERNS, REPORT_KINDS

REPORT_COLUMN: Column = ()  # an RS(T) that the contest does not compare
SEPARATOR = "[ /-]?"
ANY_RST = r"[1-5][1-9][1-9]?|5NN|(?<!\S)[+-][0-9]{1,2}"  # digital modes report decibels
USUAL_RST = "[45][5-9]9?|5NN"
# Two numbers can be told apart without a space only by their widths: `59021`, `599021`, and age 45 in `45021`.
_FUSED_RST = "[3-5][1-9]9?|5NN"
_NOT_FUSED = f"(?!(?:{_FUSED_RST})[0-9]{{3,4}}(?![0-9]))"
_LETTER = "[0-9A-ZА-ЯЁ]"
_REPORT_PART = ExchangePart("rst")
_USUAL_WIDTHS = {"zone": {2}, "age": {2, 3}}  # in digits; other numbers have three or four


def is_numeric(column: Column, layout: ContestLayout) -> bool:
    """Return True if the column can hold a number."""
    return any(part.kind in NUMERIC_KINDS for part in _parts(column, layout))


def column_pattern(
    columns: Sequence[Column], position: int, layout: ContestLayout, report: str, strict: bool = False
) -> str:
    """Return the regular expression for the exchange column at `position`.

    `report` is the pattern for a report that is not compared. With `strict`, it is used for compared reports too.
    """
    column, next_widths = columns[position], _following_widths(columns[position + 1 :], layout)
    has_report = any(part.kind in REPORT_KINDS for other in columns for part in _parts(other, layout))
    is_first_number = not any(is_numeric(other, layout) for other in columns[:position])
    choices = []
    for part in _parts(column, layout):
        is_report = column == REPORT_COLUMN or (strict and part.kind in REPORT_KINDS)
        shape = f"(?:{report if is_report else re.sub(r'[(](?![?])', '(?:', PATTERNS[part.kind])})"
        if part.kind in ("word", "call"):
            choices.append(f"(?:(?<!{_LETTER})|(?<=^599)|(?<=^59)(?![0-9])){shape}(?!{_LETTER})")
        elif part.kind in NUMERIC_KINDS:
            choices.append(f"{_NOT_FUSED if is_first_number and not has_report else ''}{shape}(?![0-9])")
            if next_widths and (fused := _fused_pattern(part)):
                next_digits = "|".join(f"[0-9]{{{width}}}" for width in sorted(next_widths))
                choices.append(f"(?:{fused})(?=(?:{next_digits})(?![0-9]))")
        else:
            choices.append(shape)
    return "|".join(choices)


def _fused_pattern(part: ExchangePart) -> str:
    """Return the pattern for a number with no space before the next number, or "" if its width can vary."""
    if part.kind in REPORT_KINDS:
        return _FUSED_RST
    width = part.digits or (2 if part.kind == "age" else 0)
    return f"[0-9]{{{width}}}" if width else ""


def _following_widths(columns: Sequence[Column], layout: ContestLayout) -> set[int]:
    """Return the possible counts of digits at the start of these columns when they are written without spaces."""
    widths: set[int] = set()
    if not columns:
        return widths
    for part in _parts(columns[0], layout):
        if part.kind in NUMERIC_KINDS:
            part_widths = {part.digits} if part.digits else _USUAL_WIDTHS.get(part.kind, {3, 4})
            widths |= part_widths
            if _fused_pattern(part):
                widths |= {min(part_widths) + more for more in _following_widths(columns[1:], layout)}
    return widths


def _parts(column: Column, layout: ContestLayout) -> list[ExchangePart]:
    """Return the exchange parts that the column can hold."""
    return [layout.parts[index] for index in column] or [_REPORT_PART]

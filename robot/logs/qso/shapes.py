"""The regular expression for one column of an exchange, given what follows it."""

import re
from collections.abc import Sequence

from robot.logs.model import Column, Layout, Part
from robot.radio.exchange import NUMERIC, PATTERNS, REPORTS

REPORT: Column = ()  # an RS(T) that the contest does not compare
SEPARATOR = "[ /-]?"
ANY_RST = "[1-5][1-9][1-9]?|5NN"
USUAL_RST = "[45][5-9]9?|5NN"
# Two numbers can be told apart without a space only by their widths: `59021`, `599021`, and age 45 in `45021`.
_FUSED_RST = "[3-5][1-9]9?|5NN"
_NOT_FUSED = f"(?!(?:{_FUSED_RST})[0-9]{{3,4}}(?![0-9]))"
_LETTER = "[0-9A-ZА-ЯЁ]"
_A_REPORT = Part("rst")


def is_numeric(column: Column, layout: Layout) -> bool:
    return any(part.kind in NUMERIC for part in _parts(column, layout))


def shape_of(columns: Sequence[Column], at: int, layout: Layout, report: str, strict: bool = False) -> str:
    """`report` is the shape of a report that is not compared, and with `strict` of one that is."""
    column, tail = columns[at], _widths(columns[at + 1 :], layout)
    has_report = any(part.kind in REPORTS for other in columns for part in _parts(other, layout))
    is_first_number = not any(is_numeric(other, layout) for other in columns[:at])
    choices = []
    for part in _parts(column, layout):
        is_report = column == REPORT or (strict and part.kind in REPORTS)
        shape = f"(?:{report if is_report else re.sub(r'[(](?![?])', '(?:', PATTERNS[part.kind])})"
        if part.kind in ("word", "call"):
            choices.append(f"(?:(?<!{_LETTER})|(?<=^599)|(?<=^59)(?![0-9])){shape}(?!{_LETTER})")
        elif part.kind in NUMERIC:
            choices.append(f"{_NOT_FUSED if is_first_number and not has_report else ''}{shape}(?![0-9])")
            if tail and (fused := _fused(part)):
                choices.append(f"(?:{fused})(?=(?:{'|'.join(f'[0-9]{{{n}}}' for n in sorted(tail))})(?![0-9]))")
        else:
            choices.append(shape)
    return "|".join(choices)


def _fused(part: Part) -> str:
    if part.kind in REPORTS:
        return _FUSED_RST
    width = part.digits or (2 if part.kind == "age" else 0)
    return f"[0-9]{{{width}}}" if width else ""


def _widths(columns: Sequence[Column], layout: Layout) -> set[int]:
    """How many digits can follow a number that these columns have run into."""
    widths: set[int] = set()
    for part in _parts(columns[0], layout) if columns else ():
        if part.kind in NUMERIC:
            own = (
                {part.digits}
                if part.digits
                else {2}
                if part.kind == "zone"
                else {2, 3}
                if part.kind == "age"
                else {3, 4}
            )
            widths |= own | {min(own) + more for more in _widths(columns[1:], layout) if _fused(part)}
    return widths


def _parts(column: Column, layout: Layout) -> list[Part]:
    return [layout.parts[index] for index in column] or [_A_REPORT]

"""Slips of typing that leave a QSO line only one meaning: other separators, a lost space, a line broken in two."""

import re

from robot.logs.qso.calls import whole_positions
from robot.logs.qso.habits import MOST_TOKENS
from robot.logs.qso.head import WIDTH
from robot.logs.qso.spellings import Grammar
from robot.radio.calls import fold

_SEPARATOR = re.compile(r"[;|]|(?<![0-9]),|,(?![0-9])|(?<=[-./][0-9]{2}),")  # not the comma of `1,2`
_LOST_SPACE = re.compile(
    r"^\s*[0-9]{3,6}(?=(?:PH|CW|RY|FM|DG|SSB)\b)|\b(?:PH|CW|RY|FM|DG|SSB)(?=[0-9]{4}-)"
    r"|[0-9]{4}-[0-9]{2}-[0-9]{2}(?: ?[0-9]{4}(?=[A-Z]{1,2}[0-9])|(?=[0-9]{4}\b))"
)
_JOINED_TIME = re.compile(r"(?<=-[0-9]{2}-[0-9]{2})(?=[0-9]{4} )")


def tokens_of(columns: str) -> list[str]:
    """`columns` is the text after the tag."""
    text = _JOINED_TIME.sub(" ", _LOST_SPACE.sub(r"\g<0> ", _SEPARATOR.sub(" ", fold(columns))))
    return text.split(maxsplit=MOST_TOKENS)[:MOST_TOKENS]


def is_broken_off(grammar: Grammar, line: str, rest: str) -> bool:
    """Whether a QSO line is whole only with the line after it, as when a mail program has wrapped it."""
    alone, together = (tokens_of(text)[1 + WIDTH :] for text in (line, f"{line} {rest}"))
    return not whole_positions(grammar, alone) and bool(whole_positions(grammar, together))

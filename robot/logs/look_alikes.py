"""Repairs a call or an exchange value in which the letter O and the digit 0 are confused."""

import re
from functools import lru_cache
from itertools import product

from robot.radio.calls import fold, is_usual_call
from robot.radio.exchange import FieldKind, Value, parse_value

_MAX_CHARS = 10


def repair_call(text: str) -> str:
    """Return the text if it is an ordinary call, or the only call that it gives with a zero for an O, or ""."""
    if is_usual_call(text := fold(text)):
        return text
    calls = [call for call in _spellings(text) if is_usual_call(call) and call.replace("0", "O", 1) == text]
    return calls[0] if len(calls) == 1 else ""


@lru_cache(maxsize=1024)
def repair_value(kind: FieldKind, text: str) -> Value | None:
    """Return the only value of this kind that a malformed text looks like, or None.

    Spaces are ignored, except between digits, where they may separate two numbers.
    """
    text = re.sub("(?<![0-9]) | (?![0-9])", "", fold(text))
    values = {parse_value(kind, spelling) for spelling in _spellings(text)} - {None}
    return values.pop() if len(values) == 1 else None


def _spellings(text: str) -> list[str]:
    """Return the text with every choice of O or 0 in the places where it has either. A long text gives nothing."""
    choices = ("O0" if character in "O0" else character for character in text)
    return ["".join(spelling) for spelling in product(*choices)] if len(text) <= _MAX_CHARS else []

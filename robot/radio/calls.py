"""Recognises and splits call signs, and normalises the Cyrillic look-alike letters that people type in them."""

import re
from collections.abc import Sequence
from itertools import pairwise

from robot.radio.country_records import listed_prefixes

# `translate` is slow for characters that are not in its table, so common characters map to themselves.
_LOOK_ALIKES = {code: code for code in (*range(128), *range(ord("Ё"), ord("Я") + 1))}
_LOOK_ALIKES |= str.maketrans("АВЕКМНОРСТУХІЈЅØ∅–—‑−", "ABEKMHOPCTYXIJS00----")
_BASE = r"(?:[A-Z]{1,2}|[2-9][A-Z]|[A-Z][0-9])[0-9]{1,4}[A-Z]{1,6}"
USUAL_CALL = rf"(?:[A-Z0-9]{{1,4}}/)?{_BASE}(?:/[A-Z0-9]{{1,4}}){{0,2}}"
_USUAL_CALL = re.compile(USUAL_CALL)
_POSSIBLE_CALL = re.compile(r"(?=.*[A-Z])[A-Z0-9][A-Z0-9/?-]{2,19}")
_STATION_CALL = re.compile(r"(?=.*[0-9])[A-Z0-9]+(?:[-/][A-Z0-9]+)*|R[A-Z]{3}")  # a few Russian calls have no digit
_LISTENER_ID = re.compile(r"[A-Z]{1,3}[0-9]?[A-Z]?(?:-[0-9]{1,5}){1,2}")
_RUSSIAN_AREA = re.compile(r"(?:R[A-Z]?|U[A-I]?)([0-9][A-Z])")
_SUFFIX = re.compile("(?<=[0-9])[A-Z]+$")
_CALL_SHAPE = re.compile(".+[0-9]([A-Z]+)")
_MAX_USUAL_SUFFIX = 3


def fold(text: str) -> str:
    """Return the text in upper case, with Cyrillic letters that look Latin replaced by the Latin ones."""
    text = text.upper()
    return text if text.isascii() else text.translate(_LOOK_ALIKES)


def is_usual_call(text: str) -> bool:
    """Return True if the text has the shape of an ordinary call. A six-character locator has it too."""
    return _USUAL_CALL.fullmatch(text) is not None


def is_possible_call(text: str) -> bool:
    """Return True if the text could be in a log's call column, even as a special or miscopied call."""
    return _POSSIBLE_CALL.fullmatch(text) is not None


def is_station_call(text: str) -> bool:
    """Return True if the text is acceptable as an entrant's own call or as a listener's number."""
    if _STATION_CALL.fullmatch(text) is None or not is_possible_call(text):
        return False
    # Only a listener's number has hyphens. Otherwise `UA0LAA-1` could be mistaken for UA0LAA.
    return "-" not in text or is_listener_call(text) or not any(map(is_usual_call, re.split("[-/]", text)))


def is_listener_call(text: str) -> bool:
    """Return True if the text has the shape of a listener's (SWL) number, such as `R0J-001`."""
    return _LISTENER_ID.fullmatch(text) is not None


def join_call(pieces: Sequence[str]) -> str:
    """Return the call that was typed in these pieces, such as `R0` and `JBB`, or "" if they do not make one.

    A piece that is a call by itself is only extended at a stroke, or to a suffix of ordinary length.
    """
    call = "".join(pieces)
    if len(pieces) < 2 or not is_usual_call(call):
        return ""
    if "/" in call and not any(one[-1].isalnum() and other[0].isalnum() for one, other in pairwise(pieces)):
        return call
    is_doubtful = any(map(is_usual_call, pieces[1:])) or len(suffix_of(call)) > _MAX_USUAL_SUFFIX
    return "" if is_doubtful else call


def home_call(call: str) -> str:
    """Return the call without its portable prefix and suffixes: `R3AA` for `UA0/R3AA/P`.

    Some prefixes have the shape of a call, as in `VP2V/AA7Q`. The prefix is the part that the country file lists, or
    else the one with fewer letters after its digit, or else the first.
    """
    if "/" not in call:
        return call
    parts = call.split("/")
    shaped = [match for part in reversed(parts) if (match := _CALL_SHAPE.fullmatch(part))]
    if len(shaped) > 1:
        return max(shaped, key=lambda match: (match[0] not in listed_prefixes(), len(match[1])))[0]
    return shaped[0][0] if shaped else max(parts, key=len)  # a special call with no digit


def suffix_of(call: str) -> str:
    """Return the letters after the last digit of the home call: `HNC` for `RA4HNC/3`."""
    match = _SUFFIX.search(home_call(call))
    return match[0] if match else ""


def call_area(call: str) -> str:
    """Return the digit and letter that identify a Russian station's region: `4H` for `RA4HNC`.

    The result is empty for a foreign call, and if a portable prefix or suffix puts the station in another area.
    """
    home = home_call(call)
    area = _RUSSIAN_AREA.match(home)
    if area is None or not call.startswith(home):
        return ""
    digits = [part for part in call.split("/") if part.isdigit()]
    return area[1] if not digits or digits[0] == area[1][0] else ""

"""What the parts of a call say of where a station is: `DL/R3AA/P` is portable, in Germany."""

import re

from robot.radio.calls import home_call

AFLOAT_OR_ALOFT = frozenset({"MM", "AM"})
# Marks of how a station works, and of a licence's class. They name no place, although some look like prefixes.
_MARKS = AFLOAT_OR_ALOFT | {"P", "M", "A", "B", "E", "J", "N", "R", "T", "AE", "AG", "KT", "FF", "LH", "YL"}
_MARK_WORD = re.compile("[A-Z]{3,}|[0-9]{2,}")  # QRP, YOTA, a jubilee
_PREFIX = re.compile(".+[0-9]")
_LAST_DIGITS = re.compile("(?<=.)[0-9]+(?=[A-Z]*$)")
_AREA = re.compile("[0-9][A-Z]?")
_RUSSIAN = re.compile("R|U[A-I]")
_AMERICAN = re.compile("[KNW]|A[A-L]")


def marks_of(call: str) -> tuple[str, ...]:
    """What follows the home call: `P` and `QRP` in `DL/R3AA/P/QRP`."""
    parts = call.split("/")
    return tuple(parts[parts.index(home_call(call)) + 1 :])


def place_of(call: str) -> str:
    """The text whose beginning tells the country: `DL` for `DL/R3AA`, and `R9AA` for `R3AA/9`."""
    if "/" not in call:
        return call
    home = home_call(call)
    before = call[: call.index(home)].strip("/")
    after = [mark for mark in marks_of(call) if mark not in _MARKS and not _MARK_WORD.fullmatch(mark)]
    place = before or next(filter(None, after), home)
    if place.isdigit():
        return _LAST_DIGITS.sub(place, home)
    if not before and _AREA.fullmatch(place) and _RUSSIAN.match(home):  # `R3AA/9M` is in Siberia, not in Malaysia
        return "R" + place
    return place


def country_place_of(call: str) -> str:
    """As `place_of`, less what tells only of home: `KH6AA/4` is not on Midway, nor `R3FA/9` in Perm."""
    place = place_of(call)
    if "/" not in call or not call.startswith(home := home_call(call)):
        return place
    digit = next((mark for mark in marks_of(call) if len(mark) == 1 and mark.isdigit()), None)
    if digit and _AMERICAN.match(home):
        return "K" + digit
    return prefix_of(call) if digit and place != home and _RUSSIAN.match(home) else place


def prefix_of(call: str) -> str:
    """The prefix as the WPX award counts it: `LY1000` of `LY1000X`, `PA0` of `PA/N8XX`, `XE0` of `XEFTJW`."""
    place = place_of(call)
    found = _PREFIX.match(place)
    return found[0] if found else place[:2] + "0"

"""Works out where a station is from the parts of its call: `DL/R3AA/P` is portable, in Germany."""

import re

from robot.radio.calls import home_call
from robot.radio.country_records import listed_prefixes

SEA_AND_AIR_SUFFIXES = frozenset({"MM", "AM"})
# These give the type of operation or the licence class. They name no place, although some look like prefixes.
_NON_PLACE_SUFFIXES = SEA_AND_AIR_SUFFIXES | {
    "P",
    "M",
    "A",
    "B",
    "E",
    "J",
    "N",
    "R",
    "T",
    "AE",
    "AG",
    "KT",
    "FF",
    "LH",
    "YL",
}
_NON_PLACE_WORD = re.compile("[A-Z]{3,}|[0-9]{2,}")  # such as QRP, YOTA or an anniversary number
_PREFIX = re.compile(".+[0-9]")
_LAST_DIGITS = re.compile("(?<=.)[0-9]+(?=[A-Z]*$)")
_AREA = re.compile("[0-9][A-Z]?")
_RUSSIAN = re.compile("R|U[A-I]")
# In Argentina and Uruguay, the first letter after the digit is the province, and a visitor adds it after a stroke.
_HAS_PROVINCES = re.compile("(?:A[YZ]|L[O-W2-9]|C[V-X])[0-9]+")
_PROVINCE = re.compile("[A-Z]")
_AMERICAN = re.compile("[KNW]|A[A-L]")


def portable_suffixes(call: str) -> tuple[str, ...]:
    """Return the suffixes after the home call: `P` and `QRP` for `DL/R3AA/P/QRP`."""
    parts = call.split("/")
    return tuple(parts[parts.index(home_call(call)) + 1 :])


def place_of(call: str) -> str:
    """Return the text whose start shows where the station is: `DL` for `DL/R3AA`, `R9AA` for `R3AA/9`."""
    if "/" not in call:
        return call
    home, parts = home_call(call), call.split("/")
    before = "/".join(parts[: parts.index(home)]).strip("/")
    after = [suffix for suffix in portable_suffixes(call) if _may_name_place(suffix)]
    if not before and after and _PROVINCE.fullmatch(after[0]) and (area := _HAS_PROVINCES.match(home)):
        return area[0] + after[0]  # `LU1AA/W` is in Chubut, like LU1WA, and not in the USA
    place = before or next((suffix for suffix in after if _is_area_or_prefix(suffix)), home)
    if place.isdigit():
        return _LAST_DIGITS.sub(place, home)
    if not before and _AREA.fullmatch(place) and _RUSSIAN.match(home):  # `R3AA/9M` is in Siberia, not in Malaysia
        return "R" + place
    return place


def _may_name_place(suffix: str) -> bool:
    """Return False for a suffix that gives the type of operation, the licence class or an occasion."""
    return bool(suffix) and suffix not in _NON_PLACE_SUFFIXES and not _NON_PLACE_WORD.fullmatch(suffix)


def _is_area_or_prefix(suffix: str) -> bool:
    """Return True if the suffix is a call area, or begins with a prefix that the country file lists."""
    if _AREA.fullmatch(suffix):
        return True
    return any(suffix[:length] in listed_prefixes() for length in range(1, len(suffix) + 1))


def country_place_of(call: str) -> str:
    """Return the text to look up in the country file for a call.

    It is like `place_of`, but drops the parts of an American or Russian call that describe only the home location:
    `KH6AA/4` is not on Midway, and `R3FA/9` is not in Perm.
    """
    place = place_of(call)
    if "/" not in call or not call.startswith(home := home_call(call)):
        return place
    digit = next((suffix for suffix in portable_suffixes(call) if len(suffix) == 1 and suffix.isdigit()), None)
    if digit and _AMERICAN.match(home):
        return "K" + digit
    return prefix_of(call) if digit and place != home and _RUSSIAN.match(home) else place


def prefix_of(call: str) -> str:
    """Return the call's prefix by the WPX rules: `LY1000` for `LY1000X`, `PA0` for `PA/N8XX`, `XE0` for `XEFTJW`."""
    place = place_of(call)
    match = _PREFIX.match(place)
    return match[0] if match else place[:2] + "0"

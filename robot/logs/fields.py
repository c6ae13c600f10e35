"""Single columns of a QSO line. Cached, because a contest repeats the same few thousand values."""

import re
import sys
from collections.abc import Callable
from datetime import date
from functools import cache, lru_cache

from robot.logs.model import UnreadableError
from robot.radio.bands import Band, parse_frequency
from robot.radio.calls import fold, is_possible_call, is_station_call
from robot.radio.exchange import FieldKind, Value, parse_value
from robot.radio.modes import MODE_NAMES, Mode

_EPOCH = date(1970, 1, 1).toordinal()
_YEAR_FIRST = re.compile(r"([0-9]{4})[-./]([0-9]{1,2})[-./]([0-9]{1,2})|([0-9]{4}|[0-9]{2})([0-9]{2})([0-9]{2})")
_YEAR_LAST = re.compile(r"([0-9]{1,2})([-./])([0-9]{1,2})\2([0-9]{4})")
_TIME = re.compile(r"([01]?[0-9]|2[0-3])[:.]?([0-5][0-9])Z?|([01][0-9]|2[0-3]):?([0-5][0-9]):?[0-5][0-9]Z?")


@lru_cache(maxsize=8192)
def minute(day: str, time: str) -> int:
    """Since 1970."""
    return _day_start(day) + _minute_of_day(time)


def _day_start(text: str) -> int:
    """A date, as the minute at which it begins."""
    if match := _YEAR_FIRST.fullmatch(fold(text)):
        year, month, day = (int(part) for part in match.groups() if part)
        if len(text) == 6:
            year += 2000 if year < 80 else 1900
    elif match := _YEAR_LAST.fullmatch(text):
        day, month, year = int(match[1]), int(match[3]), int(match[4])
        if match[2] == "/" and month > 12:
            day, month = month, day
        elif match[2] == "/" and day <= 12 and day != month:
            raise UnreadableError("qso_date_ambiguous", text)
    else:
        raise UnreadableError("qso_date", text)
    try:
        if 1970 <= year <= 2200:
            return (date(year, month, day).toordinal() - _EPOCH) * 24 * 60
    except ValueError:
        pass
    raise UnreadableError("qso_date", text)


def _minute_of_day(text: str) -> int:
    match = _TIME.fullmatch(text.upper())
    if match is None:
        raise UnreadableError("qso_time", text)
    return int(match[1] or match[3]) * 60 + int(match[2] or match[4])


@lru_cache(maxsize=8192)
def frequency(text: str) -> tuple[Band | None, int | None]:
    try:
        return parse_frequency(text)
    except ValueError:
        raise UnreadableError("qso_frequency", text) from None


@lru_cache(maxsize=256)
def mode(text: str) -> Mode:
    if found := MODE_NAMES.get(fold(text)):
        return found
    raise UnreadableError("qso_mode", text)


@cache
def call_reader(dropped_suffixes: tuple[str, ...]) -> Callable[[str], str]:
    @lru_cache(maxsize=1 << 15)
    def call(text: str) -> str:
        folded = _without_suffixes(text, dropped_suffixes)
        if not is_possible_call(folded):
            raise UnreadableError("qso_call", text)
        return sys.intern(folded)

    return call


@cache
def value_reader(kind: FieldKind) -> Callable[[str], Value | None]:
    """For a column that holds one part of an exchange."""
    return lru_cache(maxsize=1 << 14)(lambda text: parse_value(kind, fold(text)))


def station_call(text: str, dropped_suffixes: tuple[str, ...]) -> str:
    """The call in a header, or an empty string if what stands there is not one."""
    folded = _without_suffixes(text, dropped_suffixes)
    return sys.intern(folded) if is_station_call(folded) else ""


def _without_suffixes(text: str, suffixes: tuple[str, ...]) -> str:
    text = fold(text).replace("\\", "/")
    for suffix in suffixes:
        text = text.removesuffix(suffix)
    return text

"""Single columns of a QSO line. Each reader gives None for what it cannot read."""

import re
import sys
from collections.abc import Callable, Sequence
from datetime import date
from functools import cache, lru_cache, partial
from typing import TypeVar

from robot.radio.bands import Band, parse_frequency
from robot.radio.calls import fold, is_possible_call, is_station_call
from robot.radio.exchange import FieldKind, Value, parse_value
from robot.radio.modes import MODE_NAMES, Mode

K = TypeVar("K")
V = TypeVar("V")

_EPOCH = date(1970, 1, 1).toordinal()
_YEAR_FIRST = re.compile(r"([0-9]{4})[-./]([0-9]{1,2})[-./]([0-9]{1,2})|([0-9]{4}|[0-9]{2})([0-9]{2})([0-9]{2})")
_YEAR_LAST = re.compile(r"([0-9]{1,2})([-./])([0-9]{1,2})\2([0-9]{4})")
_TIME = re.compile(r"([01]?[0-9]|2[0-3])[:.]?([0-5][0-9])Z?|([01][0-9]|2[0-3]):?([0-5][0-9]):?[0-5][0-9]Z?")


class Memo(dict[K, V]):
    """A function's answers, as a contest repeats a few thousand values. Twice as quick to ask as `lru_cache`."""

    def __init__(self, read: Callable[[K], V], most: int = 1 << 15) -> None:
        self._read = read
        self._most = most

    def __missing__(self, key: K) -> V:
        if len(self) >= self._most:
            self.clear()
        value = self[key] = self._read(key)
        return value

    def each(self, column: Sequence[K]) -> list[V]:
        """Many columns are the same all the way down, and comparing is quicker than looking up."""
        if is_constant(column):
            return [self[column[0]]] * len(column)
        return list(map(self.__getitem__, column))


def is_constant(column: Sequence[object]) -> bool:
    return column[0] == column[len(column) // 2] == column[-1] and column.count(column[0]) == len(column)


def day_start(text: str) -> int | None:
    """A date, as the minute since 1970 at which it begins."""
    if match := _YEAR_FIRST.fullmatch(fold(text)):
        year, month, day = (int(part) for part in match.groups() if part)
        if len(text) == 6:
            year += 2000 if year < 80 else 1900
    elif (match := _YEAR_LAST.fullmatch(text)) and not is_ambiguous_date(text):
        day, month, year = int(match[1]), int(match[3]), int(match[4])
        if match[2] == "/" and month > 12:
            day, month = month, day
    else:
        return None
    try:
        return (date(year, month, day).toordinal() - _EPOCH) * 24 * 60 if 1970 < year <= 2200 else None
    except ValueError:
        return None


def is_ambiguous_date(text: str) -> bool:
    match = _YEAR_LAST.fullmatch(text)
    return match is not None and match[2] == "/" and len({int(match[1]), int(match[3])} & set(range(1, 13))) == 2


def minute_of_day(text: str) -> int | None:
    match = _TIME.fullmatch(text.upper())
    return int(match[1] or match[3]) * 60 + int(match[2] or match[4]) if match else None


def _minute(day: int | None, time: str) -> int | None:
    minute = minute_of_day(time)
    return None if day is None or minute is None else day + minute


def _frequency(text: str) -> tuple[Band | None, int | None] | None:
    try:
        return parse_frequency(text)
    except ValueError:
        return None


# Since 1970, by date and then by time.
MINUTES: Memo[str, Memo[str, int | None]] = Memo(lambda day: Memo(partial(_minute, day_start(day))), most=64)
FREQUENCIES = Memo(_frequency)
MODES: Memo[str, Mode | None] = Memo(lambda text: MODE_NAMES.get(fold(text)))


def minutes(days: Sequence[str], times: Sequence[str]) -> list[int | None]:
    if is_constant(days):
        return MINUTES[days[0]].each(times)
    return list(map(Memo.__getitem__, MINUTES.each(days), times))


@cache
def calls(dropped_suffixes: tuple[str, ...]) -> Memo[str, str | None]:
    return Memo(partial(_call, dropped_suffixes, is_possible_call))


@cache
def values(kind: FieldKind) -> Memo[str, Value | None]:
    """For a column that holds one part of an exchange."""
    return Memo(lambda text: parse_value(kind, fold(text)))


def station_call(text: str, dropped_suffixes: tuple[str, ...]) -> str:
    """The call in a header, or an empty string if what stands there is not one."""
    return _call(dropped_suffixes, is_station_call, text) or ""


@lru_cache(maxsize=4096)
def stated_value(kind: FieldKind, text: str) -> Value | None:
    """The one value of this kind in an item of the header, which may have words around it."""
    text = fold(text)
    candidates = [text.replace(" ", ""), *re.findall(r"[A-Z0-9-]+", text)]
    if kind == "locator":  # it may be given more finely
        candidates.append(text.replace(" ", "")[:6])
    found = {value for candidate in candidates if (value := parse_value(kind, candidate)) is not None}
    return found.pop() if len(found) == 1 else None


def _call(suffixes: tuple[str, ...], fits: Callable[[str], bool], text: str) -> str | None:
    text = fold(text).replace("\\", "/")
    for suffix in suffixes:
        text = text.removesuffix(suffix)
    return sys.intern(text) if fits(text) else None

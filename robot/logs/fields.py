"""Parses single fields of a QSO line, with caching. Each parser returns None for text that it cannot read."""

import re
import sys
from collections.abc import Callable, Sequence
from functools import cache, lru_cache, partial
from typing import TypeVar

from robot.logs.dates import parse_day_start
from robot.logs.look_alikes import repair_value
from robot.radio.bands import Band, parse_frequency
from robot.radio.calls import fold, is_possible_call, is_station_call
from robot.radio.exchange import FieldKind, Value, parse_value
from robot.radio.modes import MODE_NAMES, Mode

K = TypeVar("K")
V = TypeVar("V")

_TIME = re.compile(r"([01]?[0-9]|2[0-3])[-:.,]?([0-5][0-9])Z?|([01][0-9]|2[0-3]):?([0-5][0-9]):?[0-5][0-9]Z?")


class Memo(dict[K, V]):
    """A dict that computes and caches missing values, and empties itself when it is full.

    A contest repeats a few thousand values, and a lookup here is twice as fast as with `lru_cache`.
    """

    def __init__(self, compute: Callable[[K], V], max_size: int = 1 << 15) -> None:
        self._compute = compute
        self._max_size = max_size

    def __missing__(self, key: K) -> V:
        if len(self) >= self._max_size:
            self.clear()
        value = self[key] = self._compute(key)
        return value

    def get_all(self, column: Sequence[K]) -> list[V]:
        """Return the value for each key in the column.

        Many columns repeat one key, and checking for that is faster than looking up every row.
        """
        if is_constant(column):
            return [self[column[0]]] * len(column)
        return list(map(self.__getitem__, column))


def is_constant(column: Sequence[object]) -> bool:
    """Return True if all items of a non-empty column are equal."""
    return column[0] == column[len(column) // 2] == column[-1] and column.count(column[0]) == len(column)


def minute_of_day(text: str) -> int | None:
    """Parse a time such as `1205` or `12:05` into minutes since midnight, or return None."""
    match = _TIME.fullmatch(text.upper())
    return int(match[1] or match[3]) * 60 + int(match[2] or match[4]) if match else None


def _timestamp_minutes(day: int | None, time: str) -> int | None:
    """Add a time of day to a day's start in minutes since 1970. Return None if either is invalid."""
    minute = minute_of_day(time)
    return None if day is None or minute is None else day + minute


def _parse_frequency(text: str) -> tuple[Band | None, int | None] | None:
    """Return (band, kHz) for a frequency or a band's name, or None if the text is neither."""
    try:
        return parse_frequency(text)
    except ValueError:
        return None


FREQUENCIES = Memo(_parse_frequency)
MODES: Memo[str, Mode | None] = Memo(lambda text: MODE_NAMES.get(fold(text)))


@lru_cache(maxsize=8)
def timestamps(contest_days: range) -> Memo[str, Memo[str, int | None]]:
    """Return a cache that maps a date and then a time to minutes since 1970, or to None if either is invalid."""
    return Memo(lambda day: Memo(partial(_timestamp_minutes, parse_day_start(day, contest_days))), max_size=64)


def minutes(days: Sequence[str], times: Sequence[str], contest_days: range) -> list[int | None]:
    """Convert a column of dates and a column of times to minutes since 1970, with None for invalid rows."""
    by_day = timestamps(contest_days)
    if is_constant(days):
        return by_day[days[0]].get_all(times)
    return [by_day[day][time] for day, time in zip(days, times, strict=True)]


@cache
def calls(dropped_suffixes: tuple[str, ...]) -> Memo[str, str | None]:
    """Return a cache that maps text to a normalised call without these suffixes, or to None if it is not a call."""
    return Memo(partial(_parse_call, dropped_suffixes, is_possible_call))


@cache
def values(kind: FieldKind) -> Memo[str, Value | None]:
    """Return a cache that maps text to an exchange value of this kind, or to None if it is not one."""
    return Memo(lambda text: parse_value(kind, fold(text)))


def parse_station_call(text: str, dropped_suffixes: tuple[str, ...]) -> str:
    """Return a station's own call in normalised form, or "" if the text is not a valid one."""
    return _parse_call(dropped_suffixes, is_station_call, text) or ""


@lru_cache(maxsize=4096)
def extract_header_value(kind: FieldKind, text: str) -> Value | None:
    """Extract a value of this kind from a header item that may also contain other words.

    Return None unless there is exactly one such value.
    """
    text = fold(text)
    candidates = [text.replace(" ", ""), *re.findall(r"[A-Z0-9-]+", text)]
    if kind == "locator":  # it may have more than six characters
        candidates.append(text.replace(" ", "")[:6])
    parsed = {value for candidate in candidates if (value := parse_value(kind, candidate)) is not None}
    if not parsed:
        return repair_value(kind, text)
    return parsed.pop() if len(parsed) == 1 else None


def _parse_call(suffixes: tuple[str, ...], is_valid: Callable[[str], bool], text: str) -> str | None:
    """Normalise a call and remove the suffixes. Return None if `is_valid` rejects the result."""
    text = fold(text).replace("\\", "/")
    for suffix in suffixes:
        text = text.removesuffix(suffix)
    return sys.intern(text) if is_valid(text) else None

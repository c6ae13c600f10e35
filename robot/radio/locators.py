"""Maidenhead locators and the distances between them."""

import math
import re
from collections.abc import Sequence
from functools import lru_cache
from itertools import pairwise

LOCATOR_PATTERN = "[A-R]{2}[0-9]{2}[A-X]{2}"
_LOCATOR = re.compile(LOCATOR_PATTERN)
_ANY_SIZE = re.compile("[A-R]{2}(?:[0-9]{2}(?:[A-X]{2})?)?")
_DIVISIONS = (("A", 18), ("0", 10), ("A", 24))  # how each pair of characters begins, and into how many it divides
_KM_PER_DEGREE = 111.2
_DEGREES_IN_TWO_RADIANS = math.degrees(2)


@lru_cache(maxsize=16384)
def is_locator(text: str) -> bool:
    return _LOCATOR.fullmatch(text) is not None


@lru_cache(maxsize=16384)
def has_centre(text: str) -> bool:
    """Is a field, a square or a locator: of two, four or six characters."""
    return _ANY_SIZE.fullmatch(text) is not None


@lru_cache(maxsize=16384)
def _centre(locator: str) -> tuple[float, float]:
    """Latitude and longitude, in radians."""
    latitude, longitude, height = -90.0, -180.0, 180.0
    for x, y, (first, parts) in zip(locator[::2], locator[1::2], _DIVISIONS, strict=False):
        height /= parts
        longitude += (ord(x) - ord(first)) * 2 * height
        latitude += (ord(y) - ord(first)) * height
    latitude, longitude = latitude + height / 2, longitude + height
    return math.radians(latitude), math.radians(longitude)


@lru_cache(maxsize=16384)
def _point(locator: str) -> tuple[float, float, float]:
    """The centre, and the cosine of its latitude."""
    latitude, longitude = _centre(locator)
    return latitude, longitude, math.cos(latitude)


def in_degrees(locator: str) -> tuple[float, float]:
    """Of the centre: north and east."""
    latitude, longitude = _centre(locator)
    return math.degrees(latitude), math.degrees(longitude)


def locator_at(latitude: float, longitude: float) -> str:
    x, y = (longitude + 180) % 360 / 360, min(max((latitude + 90) / 180, 0), 0.9999)
    locator = ""
    for first, parts in _DIVISIONS:
        (column, x), (row, y) = divmod(x * parts + 1e-9, 1), divmod(y * parts + 1e-9, 1)
        locator += chr(ord(first) + int(column)) + chr(ord(first) + int(row))
    return locator


def distance(here: str, there: str) -> float:
    """Great-circle km between the centres.

    Rounded to six decimals, so that exactly 139 km is not 138.99999999 to whoever rounds next.
    """
    (lat1, lon1, cos1), (lat2, lon2, cos2) = _point(here), _point(there)
    north, east = math.sin((lat2 - lat1) * 0.5), math.sin((lon2 - lon1) * 0.5)
    haversine = north * north + cos1 * cos2 * (east * east)
    km = math.asin(math.sqrt(haversine) if haversine < 1.0 else 1.0) * _DEGREES_IN_TWO_RADIANS * _KM_PER_DEGREE
    return round(km * 1e6) / 1e6  # several times quicker than `round(km, 6)`


def bearing(here: str, there: str) -> float:
    """The initial heading, in radians clockwise from north."""
    (lat1, lon1), (lat2, lon2) = _centre(here), _centre(there)
    north = math.cos(lat1) * math.sin(lat2) - math.sin(lat1) * math.cos(lat2) * math.cos(lon2 - lon1)
    return math.atan2(math.sin(lon2 - lon1) * math.cos(lat2), north)


def is_within(locator: str, outline: Sequence[str]) -> bool:
    """Whether a ray eastwards from the locator crosses the outline an odd number of times."""
    y, x = _centre(locator)
    edges = pairwise(map(_centre, (*outline, outline[0])))
    crossings = sum((y1 > y) != (y2 > y) and x < x1 + (y - y1) * (x2 - x1) / (y2 - y1) for (y1, x1), (y2, x2) in edges)
    return crossings % 2 == 1

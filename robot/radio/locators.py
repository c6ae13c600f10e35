"""Converts Maidenhead locators to and from coordinates, and computes distances between them."""

import math
import re
from collections.abc import Sequence
from functools import lru_cache
from itertools import pairwise

LOCATOR_PATTERN = "[A-R]{2}[0-9]{2}[A-X]{2}"
_LOCATOR = re.compile(LOCATOR_PATTERN)
_ANY_SIZE = re.compile("[A-R]{2}(?:[0-9]{2}(?:[A-X]{2})?)?")
# For each pair of characters: its lowest character, and the number of divisions.
_DIVISIONS = (("A", 18), ("0", 10), ("A", 24))
_KM_PER_DEGREE = 111.2
_DEGREES_IN_TWO_RADIANS = math.degrees(2)


@lru_cache(maxsize=16384)
def is_locator(text: str) -> bool:
    """Return True if the text is a six-character locator, such as `LO43RA`."""
    return _LOCATOR.fullmatch(text) is not None


@lru_cache(maxsize=16384)
def is_locator_of_any_size(text: str) -> bool:
    """Return True if the text is a locator of any size: a field (`LO`), a square (`LO43`) or `LO43RA`."""
    return _ANY_SIZE.fullmatch(text) is not None


@lru_cache(maxsize=16384)
def _centre(locator: str) -> tuple[float, float]:
    """Return the latitude and longitude of the locator's centre, in radians."""
    latitude, longitude, height = -90.0, -180.0, 180.0
    for (x, y), (first, divisions) in zip(re.findall("..", locator), _DIVISIONS, strict=False):
        height /= divisions
        longitude += (ord(x) - ord(first)) * 2 * height
        latitude += (ord(y) - ord(first)) * height
    latitude, longitude = latitude + height / 2, longitude + height
    return math.radians(latitude), math.radians(longitude)


@lru_cache(maxsize=16384)
def _centre_with_cosine(locator: str) -> tuple[float, float, float]:
    """Return the latitude and longitude of the centre in radians, and the cosine of the latitude."""
    latitude, longitude = _centre(locator)
    return latitude, longitude, math.cos(latitude)


def centre_in_degrees(locator: str) -> tuple[float, float]:
    """Return the latitude and longitude of the locator's centre, in degrees north and east."""
    latitude, longitude = _centre(locator)
    return math.degrees(latitude), math.degrees(longitude)


def locator_at(latitude: float, longitude: float) -> str:
    """Return the six-character locator that contains a point given in degrees."""
    x, y = (longitude + 180) % 360 / 360, min(max((latitude + 90) / 180, 0), 0.9999)
    locator = ""
    for first, divisions in _DIVISIONS:
        (column, x), (row, y) = divmod(x * divisions + 1e-9, 1), divmod(y * divisions + 1e-9, 1)
        locator += chr(ord(first) + int(column)) + chr(ord(first) + int(row))
    return locator


def distance(here: str, there: str) -> float:
    """Return the great-circle distance in km between the centres of two locators.

    It is rounded to six decimals, so that later rounding does not see exactly 139 km as 138.99999999.
    """
    (lat1, lon1, cos1), (lat2, lon2, cos2) = _centre_with_cosine(here), _centre_with_cosine(there)
    north, east = math.sin((lat2 - lat1) * 0.5), math.sin((lon2 - lon1) * 0.5)
    haversine = north * north + cos1 * cos2 * (east * east)
    km = math.asin(math.sqrt(haversine) if haversine < 1.0 else 1.0) * _DEGREES_IN_TWO_RADIANS * _KM_PER_DEGREE
    return round(km * 1e6) / 1e6  # several times quicker than `round(km, 6)`


def bearing(here: str, there: str) -> float:
    """Return the initial heading from one locator to another, in radians clockwise from north."""
    (lat1, lon1), (lat2, lon2) = _centre(here), _centre(there)
    north = math.cos(lat1) * math.sin(lat2) - math.sin(lat1) * math.cos(lat2) * math.cos(lon2 - lon1)
    return math.atan2(math.sin(lon2 - lon1) * math.cos(lat2), north)


def is_within(locator: str, outline: Sequence[str]) -> bool:
    """Return True if the locator is inside the polygon whose corners are the locators in `outline`.

    A point is inside if a ray going east from it crosses the outline an odd number of times.
    """
    y, x = _centre(locator)
    edges = pairwise(map(_centre, (*outline, outline[0])))
    crossings = sum((y1 > y) != (y2 > y) and x < x1 + (y - y1) * (x2 - x1) / (y2 - y1) for (y1, x1), (y2, x2) in edges)
    return crossings % 2 == 1

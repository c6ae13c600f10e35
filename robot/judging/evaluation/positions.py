"""Compute values from a position, which is a locator of any length or a pair of coordinates."""

import math
from functools import lru_cache

from robot.radio.exchange import parse_coordinates
from robot.radio.locators import centre_in_degrees, distance, is_locator_of_any_size, locator_at
from robot.regulation.matching import Column, Fact

LOCATOR_LENGTHS = {"locator": 6, "square": 4, "field": 2}


@lru_cache(maxsize=1 << 16)
def position_value(name: str, position: Fact) -> Fact:
    """Return the position's `locator`, `square`, `field`, `latitude` or `longitude`, or None if unknown.

    Degrees are rounded to integers, and are negative in the south and west.
    """
    if name in LOCATOR_LENGTHS:
        locator = locator_of(position, LOCATOR_LENGTHS[name])
        return locator[: LOCATOR_LENGTHS[name]] if locator else None
    text = str(position)
    coordinates = parse_coordinates(text) or (centre_in_degrees(text) if is_locator_of_any_size(text) else None)
    if not coordinates:
        return None
    latitude, longitude = coordinates
    return round(longitude if name == "longitude" else latitude)


@lru_cache(maxsize=1 << 16)
def locator_of(position: Fact, min_length: int) -> str:
    """Return the position as a locator, or "" if it is malformed or shorter than `min_length`."""
    text = str(position)
    if coordinates := parse_coordinates(text):
        return locator_at(*coordinates)
    return text if len(text) >= min_length and is_locator_of_any_size(text) else ""


def distances_km(here: Column, there: Column, min_length: int, rounding: str) -> list[int | None]:
    """Return the distance between the two positions of each row, rounded to whole kilometres as `rounding` says.

    The distance is None if a position is malformed or shorter than `min_length`.
    """
    locators = {position: locator_of(position, min_length) for position in {*here, *there}}
    to_integer = math.ceil if rounding == "rounded_up" else int
    offset = {"iaru": 1, "nearest": 0.5}.get(rounding, 0)
    rows = ((locators[first], locators[second]) for first, second in zip(here, there, strict=True))
    return [to_integer(distance(first, second) + offset) if first and second else None for first, second in rows]

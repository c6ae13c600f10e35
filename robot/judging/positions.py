"""Values of a position: a locator of any size, or coordinates."""

import math
from collections.abc import Callable
from functools import cache, lru_cache

from robot.judging.matching import Fact
from robot.radio.exchange import degrees
from robot.radio.locators import distance, has_centre, in_degrees, locator_at

CHARACTERS = {"locator": 6, "square": 4, "field": 2}


@lru_cache(maxsize=1 << 16)
def of_position(name: str, position: Fact) -> Fact:
    """Its `locator`, `square`, `field`, `latitude` or `longitude`. Degrees are whole, and negative south and west."""
    if name in CHARACTERS:
        locator = locator_of(position, CHARACTERS[name])
        return locator[: CHARACTERS[name]] if locator else None
    text = str(position)
    found = degrees(text) or (in_degrees(text) if has_centre(text) else None)
    return round(found[name == "longitude"]) if found else None


@lru_cache(maxsize=1 << 16)
def locator_of(position: Fact, least: int) -> str:
    """Empty if the position is malformed, or has fewer characters than `least`."""
    text = str(position)
    if found := degrees(text):
        return locator_at(*found)
    return text if len(text) >= least and has_centre(text) else ""


@cache
def km_between(least: int, rounding: str) -> Callable[[Fact, Fact], int | None]:
    """Remembers its latest answers, since a partner is worked on several bands."""
    offset = {"iaru": 1, "nearest": 0.5}.get(rounding, 0)

    @lru_cache(maxsize=4096)
    def km(here: Fact, there: Fact) -> int | None:
        first, second = locator_of(here, least), locator_of(there, least)
        if not (first and second):
            return None
        exact = distance(first, second)
        return math.ceil(exact) if rounding == "rounded_up" else int(exact + offset)

    return km

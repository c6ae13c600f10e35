"""Values of a position: a locator of any size, or coordinates."""

import math
from functools import lru_cache

from robot.judging.matching import Column, Fact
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


def kilometres(here: Column, there: Column, least: int, rounding: str) -> list[int | None]:
    """Between the positions of each row, as the rule file rounds them."""
    locator = {position: locator_of(position, least) for position in {*here, *there}}.__getitem__
    whole, offset = math.ceil if rounding == "rounded_up" else int, {"iaru": 1, "nearest": 0.5}.get(rounding, 0)
    rows = zip(map(locator, here), map(locator, there), strict=True)
    return [whole(distance(first, second) + offset) if first and second else None for first, second in rows]

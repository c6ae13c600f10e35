"""The numbers behind a station's charts. The site's template draws them as SVG."""

import math
from collections import Counter

from msgspec import Struct

from robot.judging.model import Result
from robot.radio.locators import bearing, distance, is_locator
from robot.regulation.calendar import from_minute
from robot.regulation.schema import Rules

_RINGS = 4


class Bar(Struct, frozen=True):
    label: str
    confirmed: int
    total: int


class Dot(Struct, frozen=True):
    """A locator, on a plane where the station is at 0, 0, the outer ring is at 1, and north is up."""

    x: float
    y: float
    locator: str
    km: int
    calls: list[str]
    confirmed: bool
    labelled: bool  # false where its label would cover another


class Plot(Struct, frozen=True):
    rings: list[int]  # km
    dots: list[Dot]


def by_tour(result: Result, rules: Rules) -> list[Bar]:
    """QSOs in each tour, or in each hour if the contest is one long tour."""
    tours = rules.calendar.tours
    claimed = [line for line in result.lines if line.tour and line.verdict != "not_claimed"]
    if len(tours) > 1:
        labels = [str(number) for number in range(1, len(tours) + 1)]
        counts = Counter((line.tour - 1, line.verdict == "ok") for line in claimed)
    else:
        labels = [f"{from_minute(minute):%H}" for minute in tours[0][::60]]
        counts = Counter(((line.minute - tours[0].start) // 60, line.verdict == "ok") for line in claimed)
    return [
        Bar(label, counts[index, True], counts[index, True] + counts[index, False])
        for index, label in enumerate(labels)
    ]


def by_locator(result: Result, rules: Rules) -> Plot | None:
    index, home = rules.index_of("locator"), result.entry.location
    if index is None or not is_locator(home):
        return None
    calls: dict[str, set[str]] = {}
    confirmed = set()
    for line in result.lines:
        qso = line.qso
        for call, exchange in [(station.call, station.exchange) for station in qso.heard] or [(qso.call, qso.received)]:
            if exchange and line.verdict != "not_claimed" and is_locator(locator := str(exchange[index])):
                calls.setdefault(locator, set()).add(call)
                confirmed |= {locator} if line.verdict == "ok" else set()
    if not calls:
        return None
    # A miscopied locator may be on another continent; it must not shrink the real contacts to a point.
    farthest = max(distance(home, locator) for locator in confirmed or calls)
    step = next(step for power in range(5) for digit in (1, 2, 5) if (step := digit * 10**power) * _RINGS >= farthest)
    dots: list[Dot] = []
    labels: list[tuple[float, float]] = []
    for locator in sorted(calls, key=lambda locator: (locator not in confirmed, locator)):
        km, angle = distance(home, locator), bearing(home, locator)
        radius = min(1.0, km / (step * _RINGS))
        x, y = radius * math.sin(angle), -radius * math.cos(angle)
        has_room = all(abs(x - left) > 0.26 or abs(y - top) > 0.08 for left, top in labels)
        labels += [(x, y)] if has_room else []
        dots.append(Dot(x, y, locator, round(km), sorted(calls[locator]), locator in confirmed, has_room))
    return Plot([step * ring for ring in range(1, _RINGS + 1)], dots)

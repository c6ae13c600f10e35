"""Calculates the data for the charts on a station's page. The site's template draws them as SVG."""

import math
from collections import Counter

from msgspec import Struct

from robot.judging.model import Result
from robot.radio.locators import bearing, distance, is_locator
from robot.regulation.calendar import from_minute
from robot.regulation.schema import Rules

_RING_COUNT = 4
_RING_STEPS_KM = [digit * 10**power for power in range(5) for digit in (1, 2, 5)]
# The space that a label takes on the plot, whose radius is 1.
_LABEL_WIDTH, _LABEL_HEIGHT = 0.26, 0.08


class Bar(Struct, frozen=True):
    """One bar of the QSO chart: the confirmed and the total QSOs of a tour or an hour."""

    label: str
    confirmed: int
    total: int


class Dot(Struct, frozen=True):
    """A worked locator on the plot. The station is at (0, 0), the outer ring has radius 1, and north is up."""

    x: float
    y: float
    locator: str
    km: int
    calls: list[str]
    confirmed: bool
    labelled: bool  # False if its label would overlap another


class Plot(Struct, frozen=True):
    """A map of the worked locators around a station, with distance rings."""

    rings: list[int]  # the radius of each ring, in km
    dots: list[Dot]


def qso_bars(result: Result, rules: Rules) -> list[Bar]:
    """Return a bar with an entry's QSO counts for each tour, or for each hour if the contest has only one tour."""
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


def locator_plot(result: Result, rules: Rules) -> Plot | None:
    """Return the plot of the locators that an entry worked, or None if there are no locators to plot."""
    index, home = rules.index_of("locator"), result.entry.location
    if index is None or not is_locator(home):
        return None
    calls: dict[str, set[str]] = {}
    confirmed = set()
    for line in result.lines:
        qso = line.qso
        heard = [(station.call, station.exchange) for station in qso.heard]
        for call, exchange in heard or [(qso.call, qso.received)]:
            if exchange and line.verdict != "not_claimed" and is_locator(locator := str(exchange[index])):
                calls.setdefault(locator, set()).add(call)
                if line.verdict == "ok":
                    confirmed.add(locator)
    if not calls:
        return None
    # Scale by the confirmed locators. A miscopied one may be on another continent, and would shrink the rest to a dot.
    farthest = max(distance(home, locator) for locator in confirmed or calls)
    step = next(step for step in _RING_STEPS_KM if step * _RING_COUNT >= farthest)
    dots: list[Dot] = []
    labels: list[tuple[float, float]] = []
    for locator in sorted(calls, key=lambda locator: (locator not in confirmed, locator)):
        km, angle = distance(home, locator), bearing(home, locator)
        radius = min(1.0, km / (step * _RING_COUNT))
        x, y = radius * math.sin(angle), -radius * math.cos(angle)
        has_room = all(abs(x - left) > _LABEL_WIDTH or abs(y - top) > _LABEL_HEIGHT for left, top in labels)
        if has_room:
            labels.append((x, y))
        dots.append(Dot(x, y, locator, round(km), sorted(calls[locator]), locator in confirmed, has_room))
    return Plot([step * ring for ring in range(1, _RING_COUNT + 1)], dots)

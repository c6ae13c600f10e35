"""Calculates the data for the site's charts. Its templates draw them as SVG."""

import math
from collections import Counter
from collections.abc import Iterable

from msgspec import Struct

from robot.documents.results.labels import Box, Label, LabelPlacer
from robot.judging.model import Line, Result
from robot.language import Language
from robot.radio.locators import bearing, distance, is_locator
from robot.regulation.calendar import from_minute
from robot.regulation.schema import Rules

_RING_COUNT = 4
_RING_STEPS_KM = [digit * 10**power for power in range(5) for digit in (1, 2, 5)]
# The sizes with which the template draws the plot. The space above the frame is for the letter that marks north.
_PLOT_RADIUS, _DOT_RADIUS, _FONT_SIZE = 170, 4, 9
_PLOT_FRAME = Box(-200, -183, 200, 200)


class Bar(Struct, frozen=True):
    """One bar of the QSO chart: the confirmed and the total QSOs of a tour or an hour."""

    label: str
    confirmed: int
    total: int


class Dot(Struct):
    """A worked locator on the plot. The station is at (0, 0), the outer ring has radius 1, and north is up."""

    x: float
    y: float
    locator: str
    km: int
    calls: list[str]
    confirmed: bool
    labelled: bool = False  # True if there is room for a label above it; organisers' templates may draw one there


class Plot(Struct, frozen=True):
    """A map of the worked locators around a station, with distance rings."""

    rings: list[int]  # the radius of each ring, in km
    dots: list[Dot]
    labels: list[Label]
    ring_labels: list[Label]


def period_counts(lines: Iterable[Line], rules: Rules) -> list[Bar]:
    """Return a bar with the QSO counts for each tour, or for each hour if the contest has only one tour."""
    tours = rules.calendar.tours
    claimed = [line for line in lines if line.tour and line.verdict != "not_claimed"]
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


def locator_plot(result: Result, rules: Rules, say: Language) -> Plot | None:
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
    rings = [step * ring for ring in range(1, _RING_COUNT + 1)]
    dots: list[Dot] = []
    # The farthest confirmed locators come first, and so get their labels first.
    for locator in sorted(calls, key=lambda locator: (locator not in confirmed, -distance(home, locator), locator)):
        km, angle = distance(home, locator), bearing(home, locator)
        radius = min(1.0, km / rings[-1])
        x, y = radius * math.sin(angle), -radius * math.cos(angle)
        dots.append(Dot(x, y, locator, round(km), sorted(calls[locator]), locator in confirmed))
    return _labelled_plot(rings, dots, say)


def _labelled_plot(rings: list[int], dots: list[Dot], say: Language) -> Plot:
    """Return the plot with a label for each ring and dot that has room for one."""
    placer = LabelPlacer(_PLOT_FRAME, _FONT_SIZE)
    points = [(dot.x * _PLOT_RADIUS, dot.y * _PLOT_RADIUS) for dot in dots]
    for x, y in [(0, 0), *points]:
        placer.reserve_mark(x, y, _DOT_RADIUS)
    ring_labels = []
    for km in rings:
        text, radius = say("site.km", km=km), _PLOT_RADIUS * km / rings[-1]
        ring_labels.append(placer.place_at(text, 0, radius - 3) or placer.place_at(text, 0, _FONT_SIZE - radius))
    labels = [placer.place_near(dot.locator, x, y) for dot, (x, y) in zip(dots, points, strict=True)]
    for dot, label, (_, y) in zip(dots, labels, points, strict=True):
        dot.labelled = label is not None and label.y < y
    return Plot(rings, dots, list(filter(None, labels)), list(filter(None, ring_labels)))

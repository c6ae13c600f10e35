"""Calculates the map of a contest's stations on the locator grid. The site's template draws it as SVG."""

import math
from collections import defaultdict
from collections.abc import Iterator, Sequence
from heapq import nlargest
from itertools import pairwise

from msgspec import Struct

from robot.documents.results.labels import Box, Label, LabelPlacer
from robot.judging.evaluation.station_directory import most_often_sent
from robot.judging.model import Line, Results
from robot.radio.bands import Band
from robot.radio.locators import centre_in_degrees, distance, is_locator_of_any_size, locator_at
from robot.regulation.schema import Rules

_WIDTH, _MIN_HEIGHT, _MAX_HEIGHT, _MARGIN = 400, 220, 400, 30
_FONT_SIZE, _MARK_RADIUS = 9, 2.5
_MAX_LABELLED_MARKS = 60  # with more, it is unclear which mark a label belongs to
_MIN_SPAN_DEGREES = 0.2
# The cells of the grid, smallest first: the length of a cell's name, and its height in degrees. It is twice as wide.
_CELL_SIZES = ((6, 1 / 24), (4, 1.0), (2, 10.0))
_MAX_CELL_COLUMNS = 16
_LONGEST_QSO_COUNT = 10


class LongQso(Struct, frozen=True):
    """A confirmed QSO between two stations, each given as (call, locator)."""

    km: float
    ends: tuple[tuple[str, str], tuple[str, str]]
    band: Band | None


class Mark(Struct, frozen=True):
    """The stations in one locator."""

    x: float
    y: float
    locator: str
    calls: list[str]


class LocatorMap(Struct, frozen=True):
    """What to draw, in the units of the SVG. North is up."""

    width: int
    height: int
    meridians: list[float]
    parallels: list[float]
    cell_names: list[Label]
    marks: list[Mark]
    labels: list[Label]
    paths: list[tuple[float, float, float, float]]  # the two ends of each of the longest QSOs


def longest_qsos(results: Results) -> list[LongQso]:
    """Return the longest confirmed QSOs, longest first, with one for each pair of stations."""
    homes = _station_locators(results)
    index = _locator_field(results.rules)

    def locator_of(line: Line) -> str:
        """Return the locator that the line's station sent, or else the one in its header."""
        sent = str(line.qso.sent[index]) if index is not None and line.qso.sent else ""
        return sent if is_locator_of_any_size(sent) else homes[line.own]

    by_pair: dict[frozenset[str], LongQso] = {}
    for result in results.entries:
        if result.entry.call not in homes or result.entry.listener:
            continue
        for line in result.lines:
            if line.verdict == "ok" and (other := line.partner) and other.own in homes:
                here, there = locator_of(line), locator_of(other)
                km, pair = distance(here, there), frozenset((line.own, other.own))
                if km > (by_pair[pair].km if pair in by_pair else 0):
                    by_pair[pair] = LongQso(km, ((line.own, here), (other.own, there)), line.qso.band)
    return nlargest(_LONGEST_QSO_COUNT, by_pair.values(), key=lambda qso: qso.km)


def locator_map(results: Results, longest: Sequence[LongQso]) -> LocatorMap | None:
    """Return the map of all stations, with the `longest` QSOs drawn, or None if no station has a locator."""
    calls: defaultdict[str, list[str]] = defaultdict(list)
    for call, locator in _station_locators(results).items():
        calls[locator].append(call)
    if not calls:
        return None
    ends = [locator for qso in longest for _, locator in qso.ends]
    view = _Projection([*calls, *ends])
    # The ends of the longest QSOs come first, and so get their labels first.
    locators = dict.fromkeys(locator for locator in [*ends, *calls] if locator in calls)
    marks = [Mark(*view.point(locator), locator, calls[locator]) for locator in locators]
    placer = LabelPlacer(Box(0, 0, _WIDTH, view.height), _FONT_SIZE)
    for mark in marks:
        placer.reserve_mark(mark.x, mark.y, _MARK_RADIUS)
    labelled = marks if len(marks) <= _MAX_LABELLED_MARKS else [mark for mark in marks if mark.locator in ends]
    labels = [placer.place_near(_mark_text(mark), mark.x, mark.y) for mark in labelled]
    name_length, meridians, parallels = view.grid()
    placer.release_marks()  # the names of the cells are pale, and may lie under the marks
    cell_names = [placer.place_at(name[:name_length], x, y) for name, x, y in view.cell_centres(meridians, parallels)]
    return LocatorMap(
        width=_WIDTH,
        height=view.height,
        meridians=[view.x(longitude) for longitude in meridians],
        parallels=[view.y(latitude) for latitude in parallels],
        cell_names=list(filter(None, cell_names)),
        marks=marks,
        labels=list(filter(None, labels)),
        paths=[(*view.point(qso.ends[0][1]), *view.point(qso.ends[1][1])) for qso in longest],
    )


def _station_locators(results: Results) -> dict[str, str]:
    """Return the locator of each station that has one, by call."""
    rules, index = results.rules, _locator_field(results.rules)
    if index is None:
        return {}
    is_in_header = rules.field_index.get(rules.log.location) == index
    locators = {
        entry.call: entry.location if is_in_header else str(most_often_sent(entry.logs, index))
        for entry in (result.entry for result in results.entries)
    }
    return {call: locator for call, locator in locators.items() if is_locator_of_any_size(locator)}


def _locator_field(rules: Rules) -> int | None:
    """Return the index of the exchange field that holds a locator or a square, or None."""
    return next((index for index, field in enumerate(rules.exchange) if field.kind in ("locator", "square")), None)


def _mark_text(mark: Mark) -> str:
    """Return the first call in a locator, and the number of the others."""
    first, *others = mark.calls
    return f"{first} +{len(others)}" if others else first


class _Projection:
    """An equirectangular projection that fits the given locators into the map."""

    def __init__(self, locators: Sequence[str]) -> None:
        latitudes, longitudes = zip(*map(centre_in_degrees, locators), strict=True)
        # Cut the globe at the widest gap between stations, so that neighbours across 180° stay together.
        ordered = sorted(longitudes)
        east, west = max(pairwise([*ordered, ordered[0] + 360]), key=lambda gap: gap[1] - gap[0])
        width_degrees, height_degrees = 360 - (west - east), max(latitudes) - min(latitudes)
        self._longitude: float = west + width_degrees / 2
        self._latitude: float = min(latitudes) + height_degrees / 2
        shrink = math.cos(math.radians(self._latitude))
        self._y_scale: float = min(
            (_WIDTH - 2 * _MARGIN) / max(width_degrees * shrink, _MIN_SPAN_DEGREES),
            (_MAX_HEIGHT - 2 * _MARGIN) / max(height_degrees, _MIN_SPAN_DEGREES),
        )
        self._x_scale = self._y_scale * shrink
        self.height = max(_MIN_HEIGHT, round(height_degrees * self._y_scale) + 2 * _MARGIN)

    def x(self, longitude: float) -> float:
        return round(_WIDTH / 2 + (longitude - self._longitude) * self._x_scale, 1)

    def y(self, latitude: float) -> float:
        return round(self.height / 2 - (latitude - self._latitude) * self._y_scale, 1)

    def point(self, locator: str) -> tuple[float, float]:
        """Return the position of a locator's centre."""
        latitude, longitude = centre_in_degrees(locator)
        nearest_turn = round((self._longitude - longitude) / 360) * 360
        return self.x(longitude + nearest_turn), self.y(latitude)

    def grid(self) -> tuple[int, list[float], list[float]]:
        """Return the finest grid that fits: the length of its cells' names, and its lines' longitudes and latitudes."""
        half_width, half_height = min(180, _WIDTH / 2 / self._x_scale), self.height / 2 / self._y_scale
        fitting = (size for size in _CELL_SIZES if half_width / size[1] <= _MAX_CELL_COLUMNS)
        name_length, step = next(fitting, _CELL_SIZES[-1])
        meridians = _multiples(2 * step, self._longitude - half_width, self._longitude + half_width)
        parallels = _multiples(step, max(-90, self._latitude - half_height), min(90, self._latitude + half_height))
        return name_length, meridians, parallels

    def cell_centres(self, meridians: list[float], parallels: list[float]) -> Iterator[tuple[str, float, float]]:
        """Yield the locator at the centre of each cell of the grid, and the middle of its visible part."""
        for west, east in pairwise(meridians):
            for south, north in pairwise(parallels):
                latitude, longitude = (south + north) / 2, (west + east) / 2
                left, right = max(0, self.x(west)), min(_WIDTH, self.x(east))
                top, bottom = max(0, self.y(north)), min(self.height, self.y(south))
                yield locator_at(latitude, longitude), (left + right) / 2, (top + bottom + _FONT_SIZE) / 2


def _multiples(step: float, low: float, high: float) -> list[float]:
    """Return the multiples of `step` that cover the range from `low` to `high`."""
    return [number * step for number in range(math.floor(low / step), math.ceil(high / step) + 1)]

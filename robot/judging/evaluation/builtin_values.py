"""Compute the built-in values that rules can use. Each is a column with one row for each QSO line."""

from collections import Counter
from collections.abc import Callable, Sequence
from functools import cached_property, partial

from robot.judging.evaluation.positions import LOCATOR_LENGTHS, distances_km, position_value
from robot.judging.evaluation.station_directory import StationDirectory, most_often_sent
from robot.judging.model import Entry, Line
from robot.radio.exchange import BLANKS
from robot.radio.oblasts import FEDERAL_DISTRICT
from robot.regulation.matching import Column, Fact
from robot.regulation.tables.common import normalise_number
from robot.regulation.vocabulary import FROM_POSITION, Side

_BLANKS: frozenset[Fact] = frozenset(BLANKS)
# These are comprehensions because they are several times faster than `attrgetter`.
_QSO_COLUMNS: dict[str, Callable[[Sequence[Line]], Column]] = {
    "qso": lambda lines: list(range(len(lines))),
    "call": lambda lines: [line.qso.call for line in lines],
    "band": lambda lines: [line.qso.band for line in lines],
    "frequency": lambda lines: [line.qso.khz for line in lines],
    "mode": lambda lines: [line.mode for line in lines],
    "tour": lambda lines: [line.tour for line in lines],
    "hour": lambda lines: [line.minute // 60 % 24 for line in lines],
    "verdict": lambda lines: [line.verdict for line in lines],
}


class BuiltinValues:
    """The built-in values of an entry's lines, such as band, distance or the partner's country, as columns."""

    def __init__(self, directory: StationDirectory, entry: Entry, lines: Sequence[Line] | None) -> None:
        """If `lines` is None, each column has one row, which describes the entry itself."""
        self.directory, self.rules, self.entry = directory, directory.rules, entry
        self.lines = lines or ()
        self.size = 1 if lines is None else len(lines)

    def exchange_column(self, index: int, side: Side) -> Column:
        """Return the column of one exchange part: received if `side` is "partner", otherwise sent. Blanks are None."""
        values: Column
        if side == "partner":
            values = [exchange[index] if (exchange := line.qso.received) else None for line in self.lines]
        elif self.lines:
            values = [exchange[index] if (exchange := line.qso.sent) else None for line in self.lines]
        else:
            return [most_often_sent(self.entry.logs, index)] * self.size
        return values if _BLANKS.isdisjoint(values) else [None if value in _BLANKS else value for value in values]

    def station_column(self, name: str, side: Side) -> Column:
        """Return the column of a station's value, such as its oblast, for the entrant ("me") or each partner."""
        if name in FROM_POSITION:
            return list(map(partial(position_value, name), self.station_column("position", side)))
        if name == "federal_district":
            return [FEDERAL_DISTRICT.get(str(value)) or None for value in self.station_column("oblast", side)]
        if name == "position" and (index := self.rules.position_index) is not None:
            sent = self.exchange_column(index, side)
        elif name == "oblast" and side == "partner" and (index := self.rules.oblast_index) is not None:
            sent = [str(value)[:2] if value else None for value in self.exchange_column(index, side)]
        else:
            return self._directory_column(name, side)
        if None not in sent or not self.rules.may_be_absent(index):
            return sent
        # A station that sends something else in this place is still somewhere.
        return [value or known for value, known in zip(sent, self._directory_column(name, side), strict=True)]

    def _directory_column(self, name: str, side: Side) -> Column:
        """Return the column of a station's value as its call and its own log give it."""
        if side == "me":
            return [self.directory.entry_value(name, self.entry)] * self.size
        return list(map(self.directory.partner_lookup(name), self.calls))

    @cached_property
    def calls(self) -> list[str]:
        """Return the partner's call of each line."""
        return [line.qso.call for line in self.lines]

    def qso_column(self, name: str) -> Column:
        """Return the column of a value of the QSO itself, such as its band, tour or distance."""
        if name == "distance":
            return list(self._distances)
        if name == "heard":  # a listener's line is scored as one copy for each exchange that is right
            copies = Counter((line.file, line.qso.line) for line in self.lines if line.verdict == "ok")
            return [copies[line.file, line.qso.line] if line.qso.heard else None for line in self.lines]
        if name == "bracket":
            steps = [
                (step.up_to_km or float("inf"), normalise_number(step.factor)) for step in self.rules.scoring.brackets
            ]
            distances = [km or 0 for km in self._distances]
            factors = {km: next(factor for edge, factor in steps if km <= edge) for km in set(distances)}
            return [factors[km] for km in distances]
        return _QSO_COLUMNS[name](self.lines)

    @cached_property
    def _distances(self) -> list[int | None]:
        """Return each QSO's distance in kilometres, or None if a position is unknown."""
        index = self.rules.position_index
        # If the exchange needs six characters, a locator of four is a miscopy and not a less precise position.
        min_length = 4 if index is None else LOCATOR_LENGTHS.get(self.rules.exchange[index].kind, 6)
        here, there = self.station_column("position", "me"), self.station_column("position", "partner")
        return distances_km(here, there, min_length, self.rules.scoring.distance)

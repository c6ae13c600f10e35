"""The values that the robot knows by itself, each as a column with a row for each of an entry's lines."""

from collections.abc import Callable, Sequence
from functools import cached_property, partial

from robot.judging.directory import Directory, most_sent
from robot.judging.matching import Column, Fact
from robot.judging.model import Entry, Line
from robot.judging.positions import CHARACTERS, kilometres, of_position
from robot.radio.exchange import BLANKS
from robot.radio.oblasts import FEDERAL_DISTRICT
from robot.regulation.parts import exact
from robot.regulation.vocabulary import FROM_POSITION, Side

_BLANK: dict[Fact, Fact] = dict.fromkeys(BLANKS)
# Comprehensions, which are several times quicker than `attrgetter`.
_OF_LINES: dict[str, Callable[[Sequence[Line]], Column]] = {
    "qso": lambda lines: list(range(len(lines))),
    "call": lambda lines: [line.qso.call for line in lines],
    "band": lambda lines: [line.qso.band for line in lines],
    "frequency": lambda lines: [line.qso.khz for line in lines],
    "mode": lambda lines: [line.mode for line in lines],
    "tour": lambda lines: [line.tour for line in lines],
    "hour": lambda lines: [line.minute // 60 % 24 for line in lines],
    "verdict": lambda lines: [line.verdict for line in lines],
}


class Facts:
    def __init__(self, directory: Directory, entry: Entry, lines: Sequence[Line] | None) -> None:
        """With no `lines` there is one row, which is the entry itself."""
        self.directory, self.rules, self.entry = directory, directory.rules, entry
        self.lines = lines or ()
        self.size = 1 if lines is None else len(lines)

    def part(self, index: int, side: Side) -> Column:
        values: Column
        if side == "partner":
            values = [found[index] if (found := line.qso.received) else None for line in self.lines]
        elif self.lines:
            values = [found[index] if (found := line.qso.sent) else None for line in self.lines]
        else:
            return [most_sent(self.entry.logs, index)] * self.size
        return values if _BLANK.keys().isdisjoint(values) else list(map(_BLANK.get, values, values))

    def station(self, name: str, side: Side) -> Column:
        position, oblast = self.rules.position_index, self.rules.oblast_index
        if name in FROM_POSITION:
            return list(map(partial(of_position, name), self.station("position", side)))
        if name == "federal_district":
            return [FEDERAL_DISTRICT.get(str(found)) or None for found in self.station("oblast", side)]
        if name == "position" and position is not None:
            return self.part(position, side)
        if name == "oblast" and oblast is not None and side == "partner":
            return [str(found)[:2] if found else None for found in self.part(oblast, side)]
        if side == "me":
            return [self.directory.of_entry(name, self.entry)] * self.size
        return list(map(self.directory.reader(name), self.calls))

    @cached_property
    def calls(self) -> list[str]:
        return [line.qso.call for line in self.lines]

    def of_qso(self, name: str) -> Column:
        if name == "distance":
            return list(self._distances)
        if name == "bracket":
            steps = [(step.up_to_km or float("inf"), exact(step.factor)) for step in self.rules.scoring.brackets]
            distances = [km or 0 for km in self._distances]
            factors = {km: next(factor for edge, factor in steps if km <= edge) for km in set(distances)}
            return list(map(factors.__getitem__, distances))
        return _OF_LINES[name](self.lines)

    @cached_property
    def _distances(self) -> list[int | None]:
        index = self.rules.position_index
        # Where six characters are to be sent, four are a miscopy and not a coarser position.
        least = 4 if index is None else CHARACTERS.get(self.rules.exchange[index].kind, 6)
        here, there = self.station("position", "me"), self.station("position", "partner")
        return kilometres(here, there, least, self.rules.scoring.distance)

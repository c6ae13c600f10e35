"""The regular lines of a Cabrillo log, read a column at a time, which is several times quicker.

A line is regular if it has the shape of its neighbours and nothing in it is worth a finding.
Any other is left to the reader that takes lines one by one and names their faults.
"""

from collections import defaultdict
from collections.abc import Callable, Iterable, Iterator, Sequence
from typing import TypeVar

from robot.logs import fields
from robot.logs.model import Qso, UnreadableError
from robot.logs.qso_line import MOST_TOKENS, SENT, TRANSMITTERS, Columns
from robot.radio.exchange import Exchange

T = TypeVar("T")
NumberedLine = tuple[int, str]
Column = Sequence[str]


def _each(read: Callable[..., T], *columns: Column) -> Sequence[T | None]:
    """Reads every row of the columns, giving None for those that cannot be read."""
    try:
        return list(map(read, *columns))
    except UnreadableError:
        return [_or_none(read, row) for row in zip(*columns, strict=True)]


def _or_none(read: Callable[..., T], row: Sequence[str]) -> T | None:
    try:
        return read(*row)
    except UnreadableError:
        return None


class RegularLines:
    def __init__(self, columns: Columns) -> None:
        self._columns = columns

    def read(self, lines: Iterable[NumberedLine], own_call: str) -> Iterator[Qso]:
        """Grouped by shape, so not in the order of the file."""
        by_width: defaultdict[int, list[list[str]]] = defaultdict(list)
        places: defaultdict[int, list[NumberedLine]] = defaultdict(list)
        for line in lines:
            tokens = line[1].split()
            by_width[len(tokens)].append(tokens)
            places[len(tokens)].append(line)
        for width, rows in by_width.items():
            if SENT < width <= MOST_TOKENS and (position := self._call_position(rows)):
                yield from self._read_alike(places[width], list(zip(*rows, strict=True)), position, own_call)

    def _call_position(self, rows: list[list[str]]) -> int:
        found = (self._columns.call_positions(tokens) for tokens in rows[:5])
        return next((positions[0] for positions in found if len(positions) == 1), 0)

    def _read_alike(self, lines: list[NumberedLine], table: list[Column], position: int, own_call: str) -> list[Qso]:
        _, frequencies, modes, dates, times, own_calls = table[:SENT]
        rows = zip(
            lines,
            _each(fields.minute, dates, times),
            _each(fields.frequency, frequencies),
            _each(fields.mode, modes),
            _each(self._columns.call, own_calls),
            _each(self._columns.call, table[position]),
            self._columns.exchanges(table[SENT:position]),
            self._received(table[position + 1 :], position - SENT),
            strict=True,
        )
        return [
            Qso(number, text, minute, frequency[0], frequency[1], mode, call, sent, received)
            for (number, text), minute, frequency, mode, own, call, sent, received in rows
            if minute and frequency and mode and own == own_call and call and sent and received
        ]

    def _received(self, table: list[Column], width: int) -> Iterable[Exchange | None]:
        if TRANSMITTERS.isdisjoint(table[-1]):
            return self._columns.exchanges(table)
        if len(table) == width + 1 and TRANSMITTERS.issuperset(table[-1]):
            return self._columns.exchanges(table[:-1])
        return (self._columns.received(tokens, width) for tokens in zip(*table, strict=True))

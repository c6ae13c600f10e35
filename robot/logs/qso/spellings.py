"""The ways to write one side's exchange: parts in any order, fused or apart, with or without RS(T)."""

import re
from collections.abc import Iterator, Sequence
from functools import cache, cached_property, partial
from itertools import permutations, product
from typing import Any

from robot.logs import fields
from robot.logs.model import Column, Layout
from robot.logs.qso.shapes import ANY_RST, REPORT, SEPARATOR, USUAL_RST, is_numeric, shape_of
from robot.radio.calls import fold
from robot.radio.exchange import ABSENT, REPORTS, Exchange, Value

Table = Sequence[Sequence[str]]  # columns of tokens

# Parts of one shape cannot be told apart, so they are only read in the regulation's order.
_ALIKE = {"code": "word", "oblast": "word", "field": "word", "call": "number", "square": "district"}
# Without a serial, a million lines have few different exchanges, and one copy of each will do.
_SHARED: fields.Memo[tuple[Any, ...], Exchange] = fields.Memo(tuple)
# Stations of one district send the same runs of exchanges. A run is known by all but its serial, and is keyed by that.
_RUNS: fields.Memo[object, dict[object, Any]] = fields.Memo(lambda others: {}, most=512)


class Spelling:
    """One order of the columns, each written once."""

    def __init__(self, columns: tuple[Column, ...], reordered: bool, layout: Layout) -> None:
        self.columns = columns
        self.reordered = reordered
        self.has_report = REPORT in columns
        self.layout = layout
        self._serial = next((at for column in columns for at in column if layout.parts[at].kind == "serial"), None)
        # Out of order, or among nothing but numbers, an unusual report could as well be a serial.
        doubtful = reordered or all(is_numeric(column, layout) for column in columns)
        expected = any(part.kind in REPORTS for part in layout.parts)
        report = USUAL_RST if doubtful and not expected else ANY_RST
        self.shapes = [shape_of(columns, at, layout, report) for at in range(len(columns))]

    def parse(self, text: str) -> Exchange | None:
        match = self._pattern.fullmatch(text)
        return exchange_of(self.columns, match.groups(), self.layout) if match else None

    def read_table(self, table: Table) -> tuple[list[Exchange], list[list[Value | None]]]:
        """Each row's exchange, a column at a time; and the columns, in which None marks a row that does not fit."""
        if len(table) != len(self.columns):
            rows = self._rows.findall(fold("\n".join(map(" ".join, zip(*table, strict=True)))))
            table = list(zip(*rows, strict=True))
        read = {key: memo.each(table[at]) for key, (at, memo) in self._readers.items()}
        parts = [read.get(index) or [ABSENT] * len(table[0]) for index in range(len(self.layout.parts))]
        return list(self._exchanges(parts)), list(read.values())

    def _exchanges(self, parts: list[list[Any]]) -> Iterator[Exchange]:
        exchanges = zip(*parts, strict=True)
        if self._serial is None:
            return map(_SHARED.__getitem__, exchanges)
        others = parts[: self._serial] + parts[self._serial + 1 :]
        if not all(map(fields.is_constant, others)):
            return exchanges
        run = _RUNS[self._serial, *(column[0] for column in others)]
        return map(run.setdefault, parts[self._serial], exchanges)

    @cached_property
    def _pattern(self) -> re.Pattern[str]:
        return re.compile(SEPARATOR.join(f"({shape})" for shape in self.shapes))

    @cached_property
    def _rows(self) -> re.Pattern[str]:
        return re.compile(f"^{self._pattern.pattern}$|^().*$", re.MULTILINE)

    @cached_property
    def _readers(self) -> dict[int, tuple[int, fields.Memo[str, Value | None]]]:
        """By part, the column that holds it. A report that is not compared is part -1."""
        return {
            index: (at, fields.Memo(partial(self._value, re.compile(self.shapes[at]), column, index)))
            for at, column in enumerate(self.columns)
            for index in column or (-1,)
        }

    def _value(self, shape: re.Pattern[str], column: Column, index: int, token: str) -> Value | None:
        if not shape.fullmatch(token := fold(token)):
            return None
        return exchange_of([column], [token], self.layout)[index] if column else ABSENT


def exchange_of(columns: Sequence[Column], texts: Sequence[str], layout: Layout) -> Exchange:
    """Of a column's alternatives, the first whose shape fits takes its text."""
    values: list[Value] = [ABSENT] * len(layout.parts)
    for column, text in zip(columns, texts, strict=True):
        for index in column:
            if (value := fields.values(layout.parts[index].kind)[text]) is not None:
                values[index] = value if layout.parts[index].checked else ABSENT
                break
    return tuple(values)


class Grammar:
    """Every spelling of a contest's exchange."""

    def __init__(self, layout: Layout) -> None:
        self.layout = layout
        self.columns = tuple(column for column in layout.columns if not self._is_idle_report(column))
        self.spellings = sorted(self._spellings(), key=lambda found: (-len(found.columns), found.reordered))
        anyhow = (SEPARATOR.join(f"(?:{shape})" for shape in found.shapes) for found in self.spellings)
        self._any = re.compile("|".join(f"({pattern})" for pattern in anyhow))

    def spelling_of(self, text: str) -> Spelling | None:
        """The likeliest: the fullest, so that `59021` is not serial 59021, and then the one in order."""
        match = self._any.fullmatch(text)
        return self.spellings[match.lastindex - 1] if match and match.lastindex else None

    def _spellings(self) -> Iterator[Spelling]:
        parts = self.layout.parts
        choices = [[(column,), ()] if parts[column[0]].optional else [(column,)] for column in self.columns]
        for chosen in product(*choices):
            form = tuple(column for columns in chosen for column in columns)
            has_report = any(parts[column[0]].kind in REPORTS for column in self.columns)
            for variant in ([form] if has_report else [(REPORT, *form), form]) if form else ():
                for order in permutations(variant):
                    if sorted(order, key=self._likeness) == sorted(variant, key=self._likeness):
                        yield Spelling(order, order != variant, self.layout)

    def _likeness(self, column: Column) -> str:
        if is_numeric(column, self.layout):
            return "number"
        kind = self.layout.parts[column[0]].kind
        return _ALIKE.get(kind, kind)

    def _is_idle_report(self, column: Column) -> bool:
        part = self.layout.parts[column[0]]
        return part.kind in REPORTS and not part.checked and len(self.layout.columns) > 1


@cache
def grammar_of(layout: Layout) -> Grammar:
    return Grammar(layout)

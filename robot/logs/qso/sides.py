"""One side of a line: a whole exchange, one with something extra, or what can be saved of a damaged one."""

import re
import string
from collections.abc import Iterator, Sequence
from functools import lru_cache
from itertools import combinations, product

from msgspec import Struct

from robot.logs.faults import Flaws
from robot.logs.model import Column, Layout
from robot.logs.qso.shapes import REPORT, SEPARATOR, USUAL_RST, shape_of
from robot.logs.qso.spellings import Grammar, Spelling, exchange_of
from robot.radio.exchange import NUMERIC, REPORTS, Exchange

TRANSMITTERS = {"0": 0, "1": 1, "2": 2} | dict.fromkeys(string.ascii_uppercase, 0) | {"B": 1}
_MOST_EXTRA = 3  # tokens
# For a flawed column: nothing, a token, a locator cut short whose digits must not join a serial's, or anything.
_STAND_INS = ("()", r"(?<!\S)(\S+)(?!\S)", "([A-R]{2}[0-9]{2})", "(.+?)")
_BEGINS_WITH_REPORT = re.compile(f"(?:{USUAL_RST})(?:[0-9]{{3,4}})?(?![0-9])")


class Side(Struct, frozen=True):
    """How some tokens make a whole exchange. Any that is neither kept nor extra is a transmitter's mark."""

    spelling: Spelling
    keep: tuple[int, ...]
    extra: tuple[int, ...] = ()

    def parse(self, tokens: Sequence[str]) -> Exchange | None:
        return self.spelling.parse(" ".join([tokens[at] for at in self.keep]))

    def may_hide_a_report(self, tokens: Sequence[str]) -> bool:
        """`59 HK06` is serial 59, or a report and no serial."""
        return self.begins_with_a_number and re.fullmatch(USUAL_RST, tokens[self.keep[0]]) is not None

    @property
    def is_strained(self) -> bool:
        """It finds something extra where no token is to spare: `01X KN` as `01`, `X` and an extra `KN`."""
        return bool(self.extra) and len(self.keep) + len(self.extra) <= len(self.spelling.columns)

    @property
    def begins_with_a_number(self) -> bool:
        parts = self.spelling.layout.parts
        kinds = {parts[index].kind for index in self.spelling.columns[0]}
        return not self.spelling.has_report and kinds.isdisjoint(REPORTS) and not kinds.isdisjoint(NUMERIC)


class Habit(Struct, frozen=True):
    """How a log writes one side, as far as its sound lines show."""

    side: Side | None = None
    report: bool | None = None


class Copy(Struct, frozen=True):
    """What one side says."""

    values: Exchange
    flaws: Flaws = {}
    side: Side | None = None  # None if it has flaws

    @property
    def cost(self) -> int:
        """How much had to be overlooked."""
        return bool(self.side.extra) if self.side else 1 + len(self.flaws)


def whole(grammar: Grammar, tokens: Sequence[str], sent_width: int = 0) -> Side | None:
    """`sent_width` is given for the side that ends a line, where a transmitter's mark may follow.

    `59 AM13 1` can be read both ways, so the sent exchange shows which is meant.
    """
    lengths = [len(tokens)]
    if sent_width and tokens and tokens[-1] in TRANSMITTERS:
        last = grammar.layout.parts[grammar.columns[-1][0]]
        is_likelier = len(tokens) == sent_width + 1 or (last.optional and last.kind != "serial")
        lengths.insert(not is_likelier, len(tokens) - 1)
    for length in lengths:
        if spelling := grammar.spelling_of(" ".join(tokens[:length])):
            return Side(spelling, tuple(range(length)))
    return None


def trimmed(grammar: Grammar, tokens: Sequence[str], is_last: bool) -> list[Side]:
    """The ways to a whole exchange that leave out the fewest tokens, all in one place."""
    count = len(tokens) - (is_last and len(tokens) > 2 and tokens[-1] in TRANSMITTERS)
    for length in range(1, min(count, _MOST_EXTRA + 1)) if count <= len(grammar.columns) + 2 + _MOST_EXTRA else ():
        found = []
        for start in range(count - length, -1, -1):
            keep = (*range(start), *range(start + length, count))
            if spelling := grammar.spelling_of(" ".join([tokens[at] for at in keep])):
                side = Side(spelling, keep, tuple(range(start, start + length)))
                found += [] if side.may_hide_a_report(tokens) else [side]
        if found:
            return found
    return []


def read_side(grammar: Grammar, tokens: Sequence[str], habit: Habit, sent_width: int = 0) -> Copy:
    side = whole(grammar, tokens, sent_width)
    if side and habit.report and side.may_hide_a_report(tokens):
        return _salvaged(grammar, tokens[: len(side.keep)], habit)
    sides = [side] if side else trimmed(grammar, tokens, sent_width > 0)
    sides = [habit.side] if habit.side in sides else [side for side in sides if not side.is_strained]
    readings = {values: side for side in sides if (values := side.parse(tokens))}
    if len(readings) == 1:
        values, side = readings.popitem()
        return Copy(values, side=side)
    return _salvaged(grammar, tokens[:-1] if len(tokens) > sent_width > 0 and tokens[-1] in "012" else tokens, habit)


def _salvaged(grammar: Grammar, tokens: Sequence[str], habit: Habit) -> Copy:
    """The parts that can be read, if they stand as the log usually has them."""
    layout, text = grammar.layout, " ".join(tokens)
    required = tuple(column for column in grammar.columns if not layout.parts[column[0]].optional) or grammar.columns
    columns = tuple(column for column in habit.side.spelling.columns if column) if habit.side else required
    has_report = any(layout.parts[column[0]].kind in REPORTS for column in columns)
    if not has_report and habit.report is not False and _BEGINS_WITH_REPORT.match(text):
        columns = (REPORT, *columns)
    for pattern, flawed in _partial_patterns(layout, columns) if len(text) < 60 else ():
        if match := pattern.fullmatch(text):
            texts = match.groups()
            sound = [at for at in range(len(columns)) if at not in flawed]
            values = exchange_of([columns[at] for at in sound], [texts[at] for at in sound], layout)
            return Copy(values, _that_matter({columns[at]: texts[at] for at in flawed}, layout))
    flaws = {column: text for column in columns if column}
    return Copy(exchange_of((), (), layout), _that_matter(flaws, layout))


def _that_matter(flaws: Flaws, layout: Layout) -> Flaws:
    parts = layout.parts
    return {key: text for key, text in flaws.items() if parts[key[0]].checked and (text or not parts[key[0]].optional)}


@lru_cache(maxsize=64)
def _partial_patterns(layout: Layout, columns: tuple[Column, ...]) -> list[tuple[re.Pattern[str], tuple[int, ...]]]:
    """With one column missing or malformed, and then two. The later ones are suspected first."""
    suspects = [at for at in reversed(range(len(columns))) if columns[at] != REPORT]
    return [
        (re.compile(pattern), flawed)
        for count in (1, 2)
        for stand_ins in product(_STAND_INS if count == 1 else _STAND_INS[:2], repeat=count)
        for flawed in combinations(suspects, count)
        for pattern in [SEPARATOR.join(_shapes(layout, columns, dict(zip(flawed, stand_ins, strict=True))))]
    ]


def _shapes(layout: Layout, columns: tuple[Column, ...], flawed: dict[int, str]) -> Iterator[str]:
    for at in range(len(columns)):
        yield flawed.get(at) or f"({shape_of(columns, at, layout, f'{USUAL_RST}|5[5-9][5-9]', strict=True)})"

"""One side's exchange on a Cabrillo line: parts in any order, fused or apart, with or without RS(T)."""

import re
from collections.abc import Iterator, Sequence
from functools import cache
from itertools import permutations
from typing import Any

from robot.logs.fields import value_reader
from robot.radio.calls import fold
from robot.radio.exchange import NUMERIC, PATTERNS, REPORTS, Exchange, FieldKind, value_of

_SEPARATOR = "[ /-]"
# Two numbers can be told apart without a space only when the first has a known width
# and the second has three or four digits: `59021`, `599021`, and age 45 in `45021`.
_FUSED: dict[FieldKind, str] = {**dict.fromkeys(REPORTS, "[3-5][1-9]9?|5NN"), "age": "[0-9]{2}"}
_FUSED_TAIL = "(?=[0-9]{3,4}(?![0-9]))"
_ANY_RST = "[1-5][1-9][1-9]?|5NN"
_USUAL_RST = "[45][5-9]9?|5NN"


class ExchangeGrammar:
    def __init__(self, kinds: tuple[FieldKind, ...]) -> None:
        self.kinds = kinds
        self._patterns = _compiled(kinds)
        self._groups = [f"f{index}" for index in range(len(kinds))]
        self._plain = [value_reader(kind) for kind in kinds]

    def parse(self, *tokens: str) -> Exchange | None:
        text = fold(" ".join(tokens))
        for pattern in self._patterns:
            if match := pattern.fullmatch(text):
                return tuple(map(value_of, self.kinds, map(match.group, self._groups)))
        return None

    def parse_plain(self, table: Sequence[Sequence[str]]) -> list[Exchange] | None:
        """The rows of these columns, if each column is one part, in order, perhaps after a usual report."""
        if len(table) == len(self.kinds) + 1 and set(REPORTS).isdisjoint(self.kinds):
            table = table[1:] if {"59", "599"}.issuperset(table[0]) else ()
        if len(table) != len(self.kinds):
            return None
        numbers = (column for kind, column in zip(self.kinds, table, strict=True) if kind in NUMERIC)
        if any(len(max(column, key=len)) > 4 for column in numbers):  # it may be two numbers run together
            return None
        values: list[list[Any]] = [list(map(read, column)) for read, column in zip(self._plain, table, strict=True)]
        return None if any(None in column for column in values) else list(zip(*values, strict=True))

    def is_cut_short(self, tokens: list[str]) -> bool:
        """Every token is a proper part, but there are too few of them."""
        patterns = [PATTERNS[kind] for kind in (*self.kinds, "rst")]
        return len(tokens) <= len(self.kinds) and all(
            any(re.fullmatch(pattern, fold(token)) for pattern in patterns) for token in tokens
        )


@cache
def _compiled(kinds: tuple[FieldKind, ...]) -> list[re.Pattern[str]]:
    return [re.compile(pattern) for pattern in _patterns(kinds)]


def _patterns(kinds: tuple[FieldKind, ...]) -> Iterator[str]:
    """The likelier readings come first: with a report, so that `59021` is not serial 59021."""
    fields: list[tuple[str, FieldKind]] = [(f"f{index}", kind) for index, kind in enumerate(kinds)]
    variants = [fields] if set(REPORTS) & set(kinds) else [[("report", "rst"), *fields], fields]
    orders = [
        (order != tuple(variant), order)
        for variant in variants
        for order in permutations(variant)
        if _keeps_numbers_in_order(order, variant)
    ]
    for reordered, order in sorted(orders, key=lambda found: (-len(found[1]), found[0])):
        # Out of order, or among nothing but numbers, an unusual report could as well be a serial.
        report = _USUAL_RST if reordered or all(kind in NUMERIC for kind in kinds) else _ANY_RST
        parts = []
        for (name, kind), following in zip(order, [*order[1:], None], strict=True):
            shape = report if name == "report" else PATTERNS[kind]
            if following is None:
                parts.append(f"(?P<{name}>{shape})")
            elif kind not in NUMERIC or following[1] not in NUMERIC:
                parts.append(f"(?P<{name}>{shape}){_SEPARATOR}?")
            else:
                fused = f"|(?:{_FUSED[kind]}){_FUSED_TAIL}" if kind in _FUSED else ""
                parts.append(f"(?P<{name}>(?:{shape})(?={_SEPARATOR}){fused}){_SEPARATOR}?")
        yield "".join(parts)


def _keeps_numbers_in_order(order: tuple[tuple[str, FieldKind], ...], given: list[tuple[str, FieldKind]]) -> bool:
    """Parts of one shape cannot be told apart, so they are only read in the regulation's order."""

    def shapes(fields: tuple[tuple[str, FieldKind], ...]) -> list[tuple[str, FieldKind]]:
        return sorted(fields, key=lambda field: "number" if field[1] in NUMERIC else field[1])

    return shapes(order) == shapes(tuple(given))

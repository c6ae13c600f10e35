"""Parses one side (sent or received) of a QSO line: a complete exchange, one with extra tokens, or a damaged one."""

import re
import string
from collections.abc import Iterator, Sequence
from functools import lru_cache
from itertools import combinations, product

from msgspec import Struct

from robot.logs.finding_collector import BadColumns
from robot.logs.model import Column, ContestLayout
from robot.logs.qso.column_patterns import REPORT_COLUMN, SEPARATOR, USUAL_RST, column_pattern
from robot.logs.qso.exchange_formats import ExchangeFormat, ExchangeGrammar, build_exchange
from robot.radio.exchange import NUMERIC_KINDS, REPORT_KINDS, Exchange

TRANSMITTER_IDS = {"0": 0, "1": 1, "2": 2} | dict.fromkeys(string.ascii_uppercase, 0) | {"B": 1}
_MAX_EXTRA_TOKENS = 3
_MAX_DAMAGED_CHARS = 60
# Patterns for a damaged column: nothing, one token, a truncated locator (whose digits must not be taken for part of a
# serial), or any text.
_WILDCARDS = ("()", r"(?<!\S)(\S+)(?!\S)", "([A-R]{2}[0-9]{2})", "(.+?)")
_BEGINS_WITH_REPORT = re.compile(f"(?:{USUAL_RST})(?:[0-9]{{3,4}})?(?![0-9])")


class SideMatch(Struct, frozen=True):
    """Describes which tokens form a complete exchange, and in what format.

    `kept` and `extra` are token indexes. A token that is in neither is a transmitter ID.
    """

    exchange_format: ExchangeFormat
    kept: tuple[int, ...]
    extra: tuple[int, ...] = ()

    def parse(self, tokens: Sequence[str]) -> Exchange | None:
        """Return the exchange in the kept tokens, or None if they are not in this format."""
        return self.exchange_format.parse(" ".join([tokens[index] for index in self.kept]))

    def may_start_with_report(self, tokens: Sequence[str]) -> bool:
        """Return True if the number that starts the exchange could be a report instead.

        `59 HK06` is either serial 59, or a report with the serial missing.
        """
        return self.starts_with_number and re.fullmatch(USUAL_RST, tokens[self.kept[0]]) is not None

    @property
    def is_implausible(self) -> bool:
        """Return True if the match drops extra tokens although there are no more tokens than columns.

        An example is reading `01X KN` as `01`, `X` and an extra `KN`.
        """
        return bool(self.extra) and len(self.kept) + len(self.extra) <= len(self.exchange_format.columns)

    @property
    def starts_with_number(self) -> bool:
        """Return True if the format has no report and its first column is a number."""
        parts = self.exchange_format.layout.parts
        kinds = {parts[index].kind for index in self.exchange_format.columns[0]}
        return (
            not self.exchange_format.has_report
            and kinds.isdisjoint(REPORT_KINDS)
            and not kinds.isdisjoint(NUMERIC_KINDS)
        )


class SideLayout(Struct, frozen=True):
    """How a log usually writes one side, judging by its valid lines. None means unknown."""

    side: SideMatch | None = None
    has_report: bool | None = None


class SideReading(Struct, frozen=True):
    """The exchange that was read from one side of a line, and its unreadable columns."""

    values: Exchange
    bad_columns: BadColumns = {}
    side: SideMatch | None = None  # None if the exchange is damaged

    @property
    def cost(self) -> int:
        """Return a penalty: 0 for a clean exchange, 1 with extra tokens, and more for unreadable columns."""
        if self.side is None:
            return 1 + len(self.bad_columns)
        return 1 if self.side.extra else 0


def match_exchange(grammar: ExchangeGrammar, tokens: Sequence[str], sent_width: int = 0) -> SideMatch | None:
    """Match the tokens as one complete exchange, or return None.

    For the received side, pass the number of sent tokens as `sent_width`. A transmitter ID may then follow the
    exchange. `59 AM13 1` can be read with or without one, so the width of the sent side decides.
    """
    lengths = [len(tokens)]
    if sent_width and tokens and tokens[-1] in TRANSMITTER_IDS:
        last = grammar.layout.parts[grammar.columns[-1][0]]
        is_likelier = len(tokens) == sent_width + 1 or (last.optional and last.kind != "serial")
        lengths.insert(0 if is_likelier else 1, len(tokens) - 1)
    for length in lengths:
        if exchange_format := grammar.match_format(" ".join(tokens[:length])):
            return SideMatch(exchange_format, tuple(range(length)))
    return None


def match_with_extras(grammar: ExchangeGrammar, tokens: Sequence[str], is_last: bool) -> list[SideMatch]:
    """Return the ways to get a complete exchange by dropping the fewest consecutive tokens.

    `is_last` means that the tokens end the line, so a transmitter ID may follow the exchange.
    """
    count = len(tokens)
    if is_last and count > 2 and tokens[-1] in TRANSMITTER_IDS:
        count -= 1
    if count > len(grammar.columns) + 2 + _MAX_EXTRA_TOKENS:
        return []
    for length in range(1, min(count, _MAX_EXTRA_TOKENS + 1)):
        matches = []
        for start in range(count - length, -1, -1):
            kept = (*range(start), *range(start + length, count))
            if exchange_format := grammar.match_format(" ".join([tokens[index] for index in kept])):
                side = SideMatch(exchange_format, kept, extra=tuple(range(start, start + length)))
                if not side.may_start_with_report(tokens):
                    matches.append(side)
        if matches:
            return matches
    return []


def read_side(grammar: ExchangeGrammar, tokens: Sequence[str], usual: SideLayout, sent_width: int = 0) -> SideReading:
    """Parse the tokens of one side as fully as possible, using the log's usual layout to resolve ambiguity.

    For the received side, `sent_width` is the number of sent tokens.
    """
    side = match_exchange(grammar, tokens, sent_width)
    if side and usual.has_report and side.may_start_with_report(tokens):
        return _read_damaged(grammar, tokens[: len(side.kept)], usual)
    sides = [side] if side else match_with_extras(grammar, tokens, sent_width > 0)
    sides = [usual.side] if usual.side in sides else [side for side in sides if not side.is_implausible]
    readings = {values: side for side in sides if (values := side.parse(tokens))}
    if len(readings) == 1:
        values, side = readings.popitem()
        return SideReading(values, side=side)
    has_transmitter_id = len(tokens) > sent_width > 0 and tokens[-1] in "012"
    return _read_damaged(grammar, tokens[:-1] if has_transmitter_id else tokens, usual)


def _read_damaged(grammar: ExchangeGrammar, tokens: Sequence[str], usual: SideLayout) -> SideReading:
    """Read the valid parts of a damaged exchange, assuming the log's usual order, and list the bad columns."""
    layout, text = grammar.layout, " ".join(tokens)
    required = tuple(column for column in grammar.columns if not layout.parts[column[0]].optional) or grammar.columns
    columns = tuple(column for column in usual.side.exchange_format.columns if column) if usual.side else required
    has_report = any(layout.parts[column[0]].kind in REPORT_KINDS for column in columns)
    if not has_report and usual.has_report is not False and _BEGINS_WITH_REPORT.match(text):
        columns = (REPORT_COLUMN, *columns)
    patterns = _partial_patterns(layout, columns) if len(text) < _MAX_DAMAGED_CHARS else []
    for pattern, damaged in patterns:
        if match := pattern.fullmatch(text):
            texts = match.groups()
            valid = [index for index in range(len(columns)) if index not in damaged]
            values = build_exchange([columns[index] for index in valid], [texts[index] for index in valid], layout)
            return SideReading(values, _significant({columns[index]: texts[index] for index in damaged}, layout))
    bad_columns = {column: text for column in columns if column}
    return SideReading(build_exchange((), (), layout), _significant(bad_columns, layout))


def _significant(bad_columns: BadColumns, layout: ContestLayout) -> BadColumns:
    """Return the bad columns, except those that are not compared and optional ones that are empty."""
    return {column: text for column, text in bad_columns.items() if layout.parts[column[0]].is_fault(text)}


@lru_cache(maxsize=64)
def _partial_patterns(
    layout: ContestLayout, columns: tuple[Column, ...]
) -> list[tuple[re.Pattern[str], tuple[int, ...]]]:
    """Return patterns for an exchange with damaged columns, each with the indexes of those columns.

    Patterns with one damaged column come before those with two, and later columns are tried first.
    """
    suspects = [index for index in reversed(range(len(columns))) if columns[index] != REPORT_COLUMN]
    patterns = []
    for count, choices in ((1, _WILDCARDS), (2, _WILDCARDS[:2])):
        for wildcards in product(choices, repeat=count):
            for damaged in combinations(suspects, count):
                parts = _column_patterns(layout, columns, dict(zip(damaged, wildcards, strict=True)))
                patterns.append((re.compile(SEPARATOR.join(parts)), damaged))
    return patterns


def _column_patterns(layout: ContestLayout, columns: tuple[Column, ...], damaged: dict[int, str]) -> Iterator[str]:
    """Yield a regular expression group for each column. `damaged` gives replacements by column index."""
    report_pattern = f"{USUAL_RST}|5[5-9][5-9]"
    for index in range(len(columns)):
        yield damaged.get(index) or f"({column_pattern(columns, index, layout, report_pattern, strict=True)})"

"""Lists the formats of one side's exchange: parts in any order, with or without spaces, with or without RS(T)."""

import re
from collections.abc import Iterator, Sequence
from functools import cache, cached_property, partial
from itertools import permutations, product

from robot.logs import fields
from robot.logs.model import Column, ContestLayout
from robot.logs.qso.column_patterns import ANY_RST, REPORT_COLUMN, SEPARATOR, USUAL_RST, column_pattern, is_numeric
from robot.radio.calls import fold
from robot.radio.exchange import ABSENT, MISSING, REPORT_KINDS, Exchange, Value

Table = Sequence[Sequence[str]]  # columns of tokens

_PERFECT_RST = "(?:599|5NN|59)(?![0-9])"
_LETTERS_ONLY = "(?<![A-ZА-ЯЁ])[A-ZА-ЯЁ]{2,12}(?![A-ZА-ЯЁ])"
# Parts with the same shape cannot be told apart, so they are read only in the regulation's order.
_SAME_SHAPE = {"code": "word", "oblast": "word", "field": "word", "call": "number", "square": "district"}
# Without a serial there are few different exchanges, so equal ones share one tuple to save memory.
_SHARED_EXCHANGES: fields.Memo[Exchange, Exchange] = fields.Memo(tuple)
# Stations in one district send the same exchanges, so they share tuples too. The outer key is the serial's index and
# the other parts, and the inner key is the serial.
_EXCHANGES_BY_SERIAL: fields.Memo[tuple[Value, ...], dict[Value, Exchange]] = fields.Memo(
    lambda others: {}, max_size=512
)


class ExchangeFormat:
    """One way to write an exchange: which columns it has, and in what order."""

    def __init__(
        self, columns: tuple[Column, ...], reordered: bool, layout: ContestLayout, fused_word: int | None = None
    ) -> None:
        """Build the format. `fused_word` is the position of a word that has no space between it and a number."""
        self.columns = columns
        self.reordered = reordered
        self.has_report = REPORT_COLUMN in columns
        self.layout = layout
        self._serial_index = next(
            (position for column in columns for position in column if layout.parts[position].kind == "serial"), None
        )
        # If the parts are reordered or all numeric, an unusual report could also be a serial.
        is_ambiguous = reordered or all(is_numeric(column, layout) for column in columns)
        requires_report = any(part.kind in REPORT_KINDS for part in layout.parts)
        report = USUAL_RST if is_ambiguous and not requires_report else ANY_RST
        self.column_patterns = [column_pattern(columns, position, layout, report) for position in range(len(columns))]
        if fused_word is not None:  # only after an unmistakable report, since `123 AB12` is a serial and a word
            self.column_patterns[0], self.column_patterns[fused_word] = _PERFECT_RST, _LETTERS_ONLY

    def parse(self, text: str) -> Exchange | None:
        """Return the exchange in the text, or None if the text is not in this format."""
        match = self._pattern.fullmatch(text)
        return build_exchange(self.columns, match.groups(), self.layout) if match else None

    def split(self, text: str) -> dict[Column, str]:
        """Return the text of each column, or nothing if the text is not in this format."""
        match = self._pattern.fullmatch(text)
        return dict(zip(self.columns, match.groups(), strict=True)) if match else {}

    def read_table(self, table: Table) -> tuple[list[Exchange], set[int]]:
        """Parse columns of tokens into an exchange for each row.

        Also return the indexes of the rows that are not in this format. Their malformed parts are MISSING.
        """
        if len(table) != len(self.columns):  # split the rows again, into one token for each column
            rows = self._row_pattern.findall(fold("\n".join(map(" ".join, zip(*table, strict=True)))))
            table = list(zip(*rows, strict=True))
        parsed = {index: memo.get_all(table[position]) for index, (position, memo) in self._readers.items()}
        bad_rows: set[int] = set()
        for column in parsed.values():
            if MISSING in column:
                bad_rows.update(row for row, value in enumerate(column) if value == MISSING)
        parts = [parsed.get(index) or [ABSENT] * len(table[0]) for index in range(len(self.layout.parts))]
        return self._exchanges(parts), bad_rows

    def _exchanges(self, parts: list[list[Value]]) -> list[Exchange]:
        """Turn a column of values for each part into an exchange for each row, reusing equal tuples to save memory."""
        exchanges: Iterator[Exchange] = zip(*parts, strict=True)
        serial_index = self._serial_index
        if serial_index is None:
            return [_SHARED_EXCHANGES[exchange] for exchange in exchanges]
        others = parts[:serial_index] + parts[serial_index + 1 :]
        if not all(map(fields.is_constant, others)):
            return list(exchanges)
        by_serial = _EXCHANGES_BY_SERIAL[serial_index, *(column[0] for column in others)]
        return [by_serial.setdefault(exchange[serial_index], exchange) for exchange in exchanges]

    @cached_property
    def _pattern(self) -> re.Pattern[str]:
        """Return the regular expression for a whole exchange, with a group for each column."""
        return re.compile(SEPARATOR.join(f"({shape})" for shape in self.column_patterns))

    @cached_property
    def _row_pattern(self) -> re.Pattern[str]:
        """Return a regular expression that matches every line of a text.

        Its groups are the columns of an exchange, and are empty for a line that is not in this format.
        """
        return re.compile(f"^{self._pattern.pattern}$|^().*$", re.MULTILINE)

    @cached_property
    def _readers(self) -> dict[int, tuple[int, fields.Memo[str, Value]]]:
        """Map the index of each part to the position of its column and a caching parser.

        A report that is not compared has index -1.
        """
        return {
            index: (
                position,
                fields.Memo(partial(self._parse_token, re.compile(self.column_patterns[position]), column, index)),
            )
            for position, column in enumerate(self.columns)
            for index in column or (-1,)
        }

    def _parse_token(self, shape: re.Pattern[str], column: Column, index: int, token: str) -> Value:
        """Return the value that a column's token gives to the part `index`, or MISSING if it is malformed."""
        if not shape.fullmatch(token := fold(token)):
            return MISSING
        return build_exchange([column], [token], self.layout)[index] if column else ABSENT


def build_exchange(columns: Sequence[Column], texts: Sequence[str], layout: ContestLayout) -> Exchange:
    """Build an exchange from the text of each column. Parts that no column gives are ABSENT.

    If a column has alternative parts, its text goes to the first one whose shape it matches.
    """
    values: list[Value] = [ABSENT] * len(layout.parts)
    for column, text in zip(columns, texts, strict=True):
        for index in column:
            if (value := fields.values(layout.parts[index].kind)[text]) is not None:
                values[index] = value if layout.parts[index].checked else ABSENT
                break
    return tuple(values)


class ExchangeGrammar:
    """All the formats in which a contest's exchange may be written."""

    def __init__(self, layout: ContestLayout) -> None:
        self.layout = layout
        self.columns = tuple(column for column in layout.columns if not self._is_unchecked_report(column))
        self.formats = sorted(self._all_formats(), key=lambda candidate: (-len(candidate.columns), candidate.reordered))
        patterns = (SEPARATOR.join(f"(?:{shape})" for shape in candidate.column_patterns) for candidate in self.formats)
        self._any_format = re.compile("|".join(f"({pattern})" for pattern in patterns))

    def match_format(self, text: str) -> ExchangeFormat | None:
        """Return the most likely format of the text, or None if it is not a complete exchange.

        More columns are preferred, so that `59021` is not serial 59021. After that, the regulation's order is
        preferred.
        """
        match = self._any_format.fullmatch(text)
        return self.formats[match.lastindex - 1] if match and match.lastindex else None

    def _all_formats(self) -> Iterator[ExchangeFormat]:
        """Yield a format for each choice of optional parts, report and unambiguous order."""
        parts = self.layout.parts
        choices = [[(column,), ()] if parts[column[0]].optional else [(column,)] for column in self.columns]
        for chosen in product(*choices):
            form = tuple(column for columns in chosen for column in columns)
            if not form:
                continue
            has_report = any(parts[column[0]].kind in REPORT_KINDS for column in self.columns)
            variants = [form] if has_report else [(REPORT_COLUMN, *form), form]
            for variant in variants:
                for order in permutations(variant):
                    if sorted(order, key=self._shape_class) == sorted(variant, key=self._shape_class):
                        yield ExchangeFormat(order, order != variant, self.layout)
            for position in self._words_beside_numbers(variants[0]):
                yield ExchangeFormat(variants[0], False, self.layout, fused_word=position)

    def _words_beside_numbers(self, columns: tuple[Column, ...]) -> Iterator[int]:
        """Yield the position of each word that follows a report and is next to a required number: `599 IVAN096`."""
        parts = self.layout.parts
        if columns[0] != REPORT_COLUMN and parts[columns[0][0]].kind not in REPORT_KINDS:
            return
        numbers = {
            position
            for position, column in enumerate(columns)
            if position and is_numeric(column, self.layout) and not parts[column[0]].optional
        }
        for position, column in enumerate(columns):
            if [parts[index].kind for index in column] == ["word"] and numbers & {position - 1, position + 1}:
                yield position

    def _shape_class(self, column: Column) -> str:
        """Return a name that is the same for columns whose values look alike."""
        if is_numeric(column, self.layout):
            return "number"
        kind = self.layout.parts[column[0]].kind
        return _SAME_SHAPE.get(kind, kind)

    def _is_unchecked_report(self, column: Column) -> bool:
        """Return True if the column is an RS(T) that is not compared, and is not the whole exchange."""
        part = self.layout.parts[column[0]]
        return part.kind in REPORT_KINDS and not part.checked and len(self.layout.columns) > 1


@cache
def grammar_of(layout: ContestLayout) -> ExchangeGrammar:
    """Return the cached exchange grammar for a contest."""
    return ExchangeGrammar(layout)

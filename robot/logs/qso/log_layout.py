"""Infers the layout of a Cabrillo log from all its QSO lines.

Lines with the same layout are parsed together, one column at a time, which is also several times faster. Lines that
fit no layout are left to `LineReader`, which parses them one by one and reports their problems.
"""

from collections import Counter, defaultdict
from collections.abc import Iterator, Sequence
from itertools import compress, product

from msgspec import Struct

from robot.logs import fields
from robot.logs.model import Qso
from robot.logs.qso.calls import call_positions, join_split_call
from robot.logs.qso.exchange_formats import ExchangeGrammar, Table
from robot.logs.qso.head import HEAD_WIDTH
from robot.logs.qso.sides import TRANSMITTER_IDS, SideLayout, SideMatch, match_exchange, match_with_extras
from robot.radio.calls import fold, is_usual_call
from robot.radio.exchange import MISSING

MAX_TOKENS = 24
_MAX_LAYOUTS = 8  # among lines with the same number of tokens
_MAX_SAMPLE_LINES = 30
_MIN_EVIDENCE_LINES = 3  # needed to resolve what is ambiguous on a single line
_BARE_REPORTS = {"59", "599", "5NN"}
_TRANSMITTERS: fields.Memo[str, int | None] = fields.Memo(lambda token: TRANSMITTER_IDS.get(fold(token)))
# Column 0 is the tag. The head follows it, and then the sent exchange.
_HEAD_START = 1
_SENT_START = _HEAD_START + HEAD_WIDTH


class LineTable(Struct, frozen=True):
    """QSO lines that have the same number of tokens, stored by column."""

    numbers: Sequence[int]
    texts: Sequence[str]
    columns: Table
    lines_in_log: int  # with this number of tokens, also those that `select` has left out

    def __len__(self) -> int:
        return len(self.numbers)

    def select(self, mask: Sequence[bool]) -> "LineTable":
        """Return the rows for which `mask` is True. Rows past the end of the mask are dropped."""
        columns = [list(compress(column, mask)) for column in self.columns]
        numbers, texts = list(compress(self.numbers, mask)), list(compress(self.texts, mask))
        return LineTable(numbers, texts, columns, self.lines_in_log)

    def sample(self) -> "LineTable":
        """Return the first rows, for trying out a layout."""
        return self.select([True] * _MAX_SAMPLE_LINES)

    def exchange_columns(self, side: SideMatch, start: int) -> Table:
        """Return the columns that hold the exchange of a side that begins at column `start`."""
        return [self.columns[start + index] for index in side.kept]


class LineLayout(Struct, frozen=True):
    """The layout of one QSO line: the position of the other call after the head, and the format of each side."""

    position: int
    sent: SideMatch
    received: SideMatch

    @property
    def call_column(self) -> int:
        """Return the index of the other call's column in a `LineTable`."""
        return _SENT_START + self.position

    @property
    def is_symmetric(self) -> bool:
        """Return True if the received exchange has the same format and the same positions as the sent one."""
        return (self.sent.exchange_format, self.sent.kept) == (self.received.exchange_format, self.received.kept)

    @property
    def sides(self) -> tuple[tuple[SideMatch, int], tuple[SideMatch, int]]:
        """Return the sent and the received side, each with the index of its first column in a `LineTable`."""
        return (self.sent, _SENT_START), (self.received, self.call_column + 1)


class LineGroup(Struct, frozen=True):
    """Valid lines that share a layout, and the QSO parsed from each."""

    layout: LineLayout
    table: LineTable
    qsos: list[Qso]


class LogLayout(Struct, frozen=True):
    """How a log usually writes its QSO lines."""

    position: int | None = None  # of the other call after the head; None if no line is valid
    sent: SideLayout = SideLayout()
    received: SideLayout = SideLayout()


def split_into_tables(numbers: Sequence[int], texts: Sequence[str]) -> Iterator[LineTable]:
    """Split QSO lines into tokens, and yield one table for each number of tokens that occurs."""
    rows = [text.split(None, MAX_TOKENS) for text in texts]
    if len(set(map(len, rows))) == 1:  # true of most logs
        yield LineTable(numbers, texts, list(zip(*rows, strict=True)), len(rows))
        return
    indexes_by_width: defaultdict[int, list[int]] = defaultdict(list)
    for index, row in enumerate(rows):
        indexes_by_width[len(row)].append(index)
    for indexes in indexes_by_width.values():
        columns = list(zip(*[rows[index] for index in indexes], strict=True))
        own_numbers, own_texts = [numbers[index] for index in indexes], [texts[index] for index in indexes]
        yield LineTable(own_numbers, own_texts, columns, len(indexes))


def group_by_layout(grammar: ExchangeGrammar, table: LineTable, own_call: str) -> tuple[list[LineGroup], LineTable]:
    """Parse the valid lines of a table in groups that share a layout. Return the groups and the remaining lines.

    Layouts that use every token come first. One that drops a token may come from a damaged line, and would misread
    the clean lines.
    """
    if not _SENT_START + 2 < len(table.columns) <= MAX_TOKENS:
        return [], table
    exact_groups, table = _take_groups(grammar, table, own_call, allow_extras=False)
    other_groups, table = _take_groups(grammar, table, own_call, allow_extras=True)
    return exact_groups + other_groups, table


def _take_groups(
    grammar: ExchangeGrammar, table: LineTable, own_call: str, allow_extras: bool
) -> tuple[list[LineGroup], LineTable]:
    """Try the layouts of the table's first rows on all its rows. Return the groups and the remaining lines."""
    groups: list[LineGroup] = []
    row = layouts_tried = 0
    while row < min(len(table), _MAX_SAMPLE_LINES) and layouts_tried < _MAX_LAYOUTS:
        layout = _detect_line_layout(grammar, table, row, allow_extras)
        if layout is None:
            row += 1
            continue
        qsos = _read_table(grammar, table, layout, own_call)
        if len(qsos) == len(table):
            return [*groups, LineGroup(layout, table, list(qsos.values()))], table.select([])
        fits = [index in qsos for index in range(len(table))]
        if qsos:
            groups.append(LineGroup(layout, table.select(fits), list(qsos.values())))
        table = table.select([not fit for fit in fits])
        row = fits[: row + 1].count(False)  # the first remaining row that has not been tried
        layouts_tried += 1
    return groups, table


def infer_log_layout(groups: Sequence[LineGroup]) -> LogLayout:
    """Return the most common line layout, and decide by majority whether each side is written with a report."""
    line_counts: Counter[LineLayout] = Counter()
    report_votes: tuple[Counter[bool], Counter[bool]] = Counter(), Counter()
    for group in groups:
        line_counts[group.layout] += len(group.qsos)
        for (side, start), votes in zip(group.layout.sides, report_votes, strict=True):
            first_column = group.table.columns[start + side.kept[0]]
            # If the number is 59 on many lines, it is really a report.
            is_bare_report = side.starts_with_number and _BARE_REPORTS.issuperset(first_column)
            if not is_bare_report or len(group.qsos) >= _MIN_EVIDENCE_LINES:
                votes[is_bare_report or side.exchange_format.has_report] += len(group.qsos)
    if not line_counts:
        return LogLayout()
    layout = line_counts.most_common(1)[0][0]
    sent, received = (votes[True] >= votes[False] if votes else None for votes in report_votes)
    return LogLayout(
        layout.position,
        SideLayout(layout.sent, has_report=received if sent is None else sent),
        SideLayout(layout.received, has_report=sent if received is None else received),
    )


def _detect_line_layout(grammar: ExchangeGrammar, table: LineTable, row: int, allow_extras: bool) -> LineLayout | None:
    """Return the layout of one row, or None if it has none or stays ambiguous.

    Choosing among several layouts needs the evidence of other rows. Those are preferred in which both exchanges are
    written alike, as loggers write them. Among these, the one that suits the other rows best is chosen.
    """
    tokens = fold(" ".join([column[row] for column in table.columns[_SENT_START:]])).split()
    positions = call_positions(grammar, tokens)
    if not positions and allow_extras and not join_split_call(grammar, tokens):
        positions = [position for position, token in enumerate(tokens) if is_usual_call(token)][:3]
    layouts = list(_possible_layouts(grammar, tokens, positions))
    if table.lines_in_log >= _MIN_EVIDENCE_LINES:
        layouts = [layout for layout in layouts if layout.is_symmetric] or layouts
    if len(layouts) > 1 and len(table) >= _MIN_EVIDENCE_LINES:
        sample = table.sample()
        scores = [_score_layout(layout, sample) for layout in layouts]
        layouts = [layout for layout, score in zip(layouts, scores, strict=True) if score == max(scores)]
    if len(layouts) != 1:
        return None
    layout = layouts[0]
    if layout.sent.is_implausible or layout.received.is_implausible:
        sample = table.sample()
        if len(_read_table(grammar, sample, layout, own_call="")) < max(_MIN_EVIDENCE_LINES, len(sample) / 2):
            return None
    return layout


def _possible_layouts(grammar: ExchangeGrammar, tokens: Sequence[str], positions: list[int]) -> Iterator[LineLayout]:
    """Yield every layout of the tokens after a line's head that has the other call at one of these positions."""
    for position in positions:
        before, after = tokens[:position], tokens[position + 1 :]
        exact = match_exchange(grammar, before)
        sent_sides = [exact] if exact else match_with_extras(grammar, before, is_last=False)
        if not sent_sides:
            continue
        exact = match_exchange(grammar, after, position)
        received_sides = [exact] if exact else match_with_extras(grammar, after, is_last=True)
        for sent, received in product(sent_sides, received_sides):
            yield LineLayout(position, sent, received)


def _score_layout(layout: LineLayout, table: LineTable) -> int:
    """Count the distinct calls and exchanges that a layout reads from the table.

    The right layout scores highest, because an extra column is usually the same on every line.
    """
    score = len(set(table.columns[layout.call_column]))
    for side, start in layout.sides:
        exchanges, _ = side.exchange_format.read_table(table.exchange_columns(side, start))
        score += len({exchange for exchange in exchanges if MISSING not in exchange})
    return score


def _read_table(grammar: ExchangeGrammar, table: LineTable, layout: LineLayout, own_call: str) -> dict[int, Qso]:
    """Parse the rows that are fully valid in this layout, and return their QSOs by row index.

    If `own_call` is given, a row with a different own call is not valid.
    """
    calls = fields.calls(grammar.layout.dropped_suffixes)
    frequencies, modes, dates, times, own_calls = table.columns[_HEAD_START:_SENT_START]
    (all_sent, bad_sent_rows), (all_received, bad_received_rows) = (
        side.exchange_format.read_table(table.exchange_columns(side, start)) for side, start in layout.sides
    )
    bad_rows = bad_sent_rows | bad_received_rows
    if own_call and any(calls[text] != own_call for text in set(own_calls)):
        bad_rows.update(row for row, text in enumerate(own_calls) if calls[text] != own_call)
    received_end = layout.call_column + 1 + len(layout.received.kept) + len(layout.received.extra)
    transmitters: Sequence[int | None] = [0] * len(table)
    if received_end < len(table.columns):
        transmitters = _TRANSMITTERS.get_all(table.columns[-1])
    minutes = fields.minutes(dates, times, grammar.layout.days)
    parsed_frequencies = fields.FREQUENCIES.get_all(frequencies)
    parsed_modes = fields.MODES.get_all(modes)
    other_calls = calls.get_all(table.columns[layout.call_column])
    qsos = {}
    for row, (minute, frequency, mode, call, transmitter) in enumerate(
        zip(minutes, parsed_frequencies, parsed_modes, other_calls, transmitters, strict=True)
    ):
        if minute and frequency and mode and call and transmitter is not None and row not in bad_rows:
            band, khz = frequency
            number, text, sent, received = table.numbers[row], table.texts[row], all_sent[row], all_received[row]
            qsos[row] = Qso(number, text, minute, band, khz, mode, call, sent, received, transmitter=transmitter)
    return qsos

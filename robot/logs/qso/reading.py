"""Parses all the QSO lines of one Cabrillo log."""

from collections.abc import Iterator, Sequence
from operator import attrgetter

from msgspec import Struct

from robot.logs.finding_collector import FindingCollector
from robot.logs.line_breaks import split_joined_qsos
from robot.logs.model import Qso
from robot.logs.qso.exchange_formats import grammar_of
from robot.logs.qso.line import LineReader
from robot.logs.qso.log_layout import LineGroup, LogLayout, group_by_layout, infer_log_layout, split_into_tables
from robot.radio.calls import fold

_MIN_TWO_QSOS_CHARS = 90  # a shorter line cannot hold two QSOs
_MIN_MAJORITY_RATIO = 4  # lines with an unusual layout are reported if there are this many other lines for each


class QsoLines(Struct):
    """The unparsed QSO lines of a log.

    `numbers` and `texts` hold the lines that begin with `QSO:` and a space, as most do. `others` holds the rest.
    """

    numbers: list[int] = []
    texts: list[str] = []
    others: list[tuple[int, str, str, bool]] = []  # number, text, the text after the tag, and whether it is claimed

    def __bool__(self) -> bool:
        return bool(self.texts or self.others)


def read_qsos(lines: QsoLines, own_call: str, listener: bool, collector: FindingCollector) -> list[Qso]:
    """Parse a log's QSO lines and return the QSOs in line order. Problems are recorded in `collector`."""
    grammar = grammar_of(collector.layout)
    has_long_line = max(map(len, lines.texts), default=0) > _MIN_TWO_QSOS_CHARS
    if has_long_line and "".join(lines.texts).count("QSO:") > len(lines.texts):
        lines = _split_joined_lines(lines)

    groups: list[LineGroup] = []
    remaining: list[tuple[int, str]] = []
    if listener:
        remaining += zip(lines.numbers, lines.texts, strict=True)
    else:
        for table in split_into_tables(lines.numbers, lines.texts):
            table_groups, ungrouped = group_by_layout(grammar, table, own_call)
            groups += table_groups
            remaining += zip(ungrouped.numbers, ungrouped.texts, strict=True)

    log_layout = infer_log_layout(groups)
    grouped_count = sum(len(group.qsos) for group in groups)
    qsos: list[Qso] = []
    for group in groups:
        valid_rows: Sequence[int] = range(len(group.qsos))
        if ambiguous := set(_ambiguous_rows(group, log_layout)):
            valid_rows = [row for row in valid_rows if row not in ambiguous]
            qsos += [group.qsos[row] for row in valid_rows]
            remaining += [(group.qsos[row].line, group.qsos[row].text) for row in ambiguous]
        else:
            qsos += group.qsos
        is_rare = len(group.qsos) * (_MIN_MAJORITY_RATIO + 1) <= grouped_count
        _add_layout_findings(group, valid_rows, is_rare and _differs_from_log(group, log_layout), collector)

    reader = LineReader(grammar, log_layout, own_call, collector)
    single_lines = [(number, text, "".join(text.split(maxsplit=1)[1:]), True) for number, text in remaining]
    single_lines += lines.others
    for number, text, after_tag, claimed in sorted(single_lines):
        qsos.append(reader.read(number, text, after_tag, claimed, listener))
    return sorted(qsos, key=attrgetter("line")) if single_lines or len(groups) > 1 else qsos


def _split_joined_lines(lines: QsoLines) -> QsoLines:
    """Return the lines with one QSO on each. QSOs that shared a line keep its number."""
    separated = QsoLines(others=list(lines.others))
    for number, line in zip(lines.numbers, lines.texts, strict=True):
        for text in split_joined_qsos(line):
            if text.startswith("X-"):
                separated.others.append((number, text, text.partition(":")[2], False))
            else:
                separated.numbers.append(number)
                separated.texts.append(text)
    return separated


def _ambiguous_rows(group: LineGroup, log_layout: LogLayout) -> Iterator[int]:
    """Yield the rows where a number may really be a report, in a log that usually writes reports."""
    for (side, start), usual in zip(group.layout.sides, (log_layout.sent, log_layout.received), strict=True):
        if usual.has_report and side.starts_with_number:
            for row, tokens in enumerate(zip(*group.table.columns[start:], strict=True)):
                if side.may_start_with_report([fold(token) for token in tokens]):
                    yield row


def _differs_from_log(group: LineGroup, log_layout: LogLayout) -> bool:
    """Return True if the group differs from the log's usual layout in having a report or in the order of parts."""
    for (side, _), usual in zip(group.layout.sides, (log_layout.sent, log_layout.received), strict=True):
        if usual.side is not None and (
            side.exchange_format.has_report != usual.has_report
            or side.exchange_format.reordered != usual.side.exchange_format.reordered
        ):
            return True
    return False


def _add_layout_findings(group: LineGroup, rows: Sequence[int], is_unusual: bool, collector: FindingCollector) -> None:
    """Record a finding for each of these rows if the group has extra columns or an unusual layout."""
    extra_columns = [group.table.columns[start + index] for side, start in group.layout.sides for index in side.extra]
    if not extra_columns and not is_unusual:
        return
    for row in rows:
        qso = group.qsos[row]
        collector.start_line(qso.line, qso.text)
        if extra_columns:
            collector.add("qso_extra", value=" ".join(column[row] for column in extra_columns))
        else:
            collector.add("qso_departs")

"""All the QSO lines of one log."""

from collections.abc import Iterator, Sequence
from operator import attrgetter

from msgspec import Struct

from robot.logs.faults import Faults
from robot.logs.line_ends import qsos_in
from robot.logs.model import Qso
from robot.logs.qso.habits import Group, Habits, read_alike, settle, tables
from robot.logs.qso.line import LineReader
from robot.logs.qso.spellings import grammar_of
from robot.radio.calls import fold

_SHORTEST_TWO = 90  # characters in two QSOs on one line
_RULE = 4  # a layout is the log's own if it has this many lines for each that departs from it


class QsoLines(Struct):
    """As a file has them. Most begin with the tag as a word of its own."""

    numbers: list[int] = []
    texts: list[str] = []
    others: list[tuple[int, str, str, bool]] = []  # number, text, the text after the tag, and whether it is claimed

    def __bool__(self) -> bool:
        return bool(self.texts or self.others)


def read_qsos(lines: QsoLines, own_call: str, listener: bool, faults: Faults) -> list[Qso]:
    grammar = grammar_of(faults.layout)
    if max(map(len, lines.texts), default=0) > _SHORTEST_TWO and "".join(lines.texts).count("QSO:") > len(lines.texts):
        lines = _one_to_a_line(lines)
    groups: list[Group] = []
    rest: list[tuple[int, str]] = list(zip(lines.numbers, lines.texts, strict=True)) if listener else []
    for table in () if listener else tables(lines.numbers, lines.texts):
        found, unfit = read_alike(grammar, table, own_call)
        groups += found
        rest += zip(unfit[0], unfit[1], strict=True)
    habits, total = settle(groups), sum(len(group.qsos) for group in groups)
    qsos: list[Qso] = []
    for group in groups:
        doubtful = set(_doubtful(group, habits))
        sound = [row for row in range(len(group.qsos)) if row not in doubtful] if doubtful else range(len(group.qsos))
        qsos += [group.qsos[row] for row in sound] if doubtful else group.qsos
        rest += [(group.qsos[row].line, group.qsos[row].text) for row in doubtful]
        _remark(group, sound, _departs(group, habits) and len(group.qsos) * (_RULE + 1) <= total, faults)
    reader = LineReader(grammar, habits, own_call, faults)
    singly = [(number, text, "".join(text.split(maxsplit=1)[1:]), True) for number, text in rest] + lines.others
    qsos += [reader.read(*line, listener) for line in sorted(singly)]
    return sorted(qsos, key=attrgetter("line")) if singly or len(groups) > 1 else qsos


def _one_to_a_line(lines: QsoLines) -> QsoLines:
    apart = QsoLines(others=list(lines.others))
    for number, line in zip(lines.numbers, lines.texts, strict=True):
        for text in qsos_in(line):
            if text.startswith("X-"):
                apart.others.append((number, text, text.partition(":")[2], False))
            else:
                apart.numbers.append(number)
                apart.texts.append(text)
    return apart


def _doubtful(group: Group, habits: Habits) -> Iterator[int]:
    """The rows that are whole only if their report is taken for a number, in a log that writes reports."""
    for (side, start), habit in zip(group.way.sides, (habits.sent, habits.received), strict=True):
        if habit.report and side.begins_with_a_number:
            rows = zip(*group.lines[start:], strict=True)
            yield from (row for row, tokens in enumerate(rows) if side.may_hide_a_report(list(map(fold, tokens))))


def _departs(group: Group, habits: Habits) -> bool:
    """By a report that the others have or lack, or by the order of its parts."""
    return any(
        habit.side is not None
        and (side.spelling.has_report, side.spelling.reordered) != (habit.report, habit.side.spelling.reordered)
        for (side, _), habit in zip(group.way.sides, (habits.sent, habits.received), strict=True)
    )


def _remark(group: Group, rows: Sequence[int], departs: bool, faults: Faults) -> None:
    extra = [group.lines[start + at] for side, start in group.way.sides for at in side.extra]
    for row in rows if extra or departs else ():
        qso = group.qsos[row]
        faults.at(qso.line, qso.text)
        if extra:
            faults.find("qso_extra", value=" ".join(column[row] for column in extra))
        else:
            faults.find("qso_departs")

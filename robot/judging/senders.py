"""Alternatives of one shape, such as a zone and a serial, told apart by who sent them."""

from collections.abc import Sequence

from msgspec.structs import replace

from robot.judging.directory import Directory
from robot.judging.model import Entry, Line
from robot.judging.sheet import Sheet
from robot.radio.exchange import ABSENT, BLANKS, Exchange, parse_value
from robot.regulation.conditions import Condition
from robot.regulation.schema import Rules


def sort_alternatives(entry: Entry, lines: list[Line], directory: Directory) -> None:
    """The reader goes by shape alone. This moves each value to the part that its sender is to send."""
    rules = directory.rules
    for column in filter(rules.looks_alike, rules.columns):
        sheet = Sheet(directory, entry, lines)
        mine, theirs = expected_parts(column, sheet, mine=True), expected_parts(column, sheet, mine=False)
        for line, own, other in zip(lines, mine, theirs, strict=True):
            sent, received = _moved(line.qso.sent, column, own, rules), _moved(line.qso.received, column, other, rules)
            line.qso = replace(line.qso, sent=sent, received=received)


def expected_parts(column: Sequence[int], sheet: Sheet, *, mine: bool) -> list[int | None]:
    """For each line: the first part whose `sent_by` holds, or else the first that has none."""
    fields = sheet.rules.exchange
    parts = [next((index for index in column if not fields[index].sent_by), None)] * sheet.size
    for index in reversed(column):
        if tests := fields[index].sent_by:
            mask = sheet.where(Condition(me=tests) if mine else Condition(partner=tests))
            parts = [index if sends else part for sends, part in zip(mask, parts, strict=True)]
    return parts


def equals_of(target: int, column: Sequence[int], rules: Rules) -> list[int]:
    """The alternatives that the same stations send, and of which any will do: a power is `100` or `KW`."""
    return [index for index in column if rules.exchange[index].sent_by == rules.exchange[target].sent_by]


def _moved(exchange: Exchange, column: Sequence[int], target: int | None, rules: Rules) -> Exchange:
    source = next((index for index in column if exchange and exchange[index] not in BLANKS), target)
    if target is None or source is None or source == target or source in (parts := equals_of(target, column, rules)):
        return exchange
    for part in parts:
        if (value := parse_value(rules.exchange[part].kind, str(exchange[source]))) is not None:
            return tuple(value if at == part else ABSENT if at == source else old for at, old in enumerate(exchange))
    return exchange

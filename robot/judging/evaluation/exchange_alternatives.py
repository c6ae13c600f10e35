"""Tell apart exchange alternatives that look the same, such as a zone and a serial, by who sent them."""

from collections.abc import Sequence

from msgspec.structs import replace

from robot.judging.evaluation.evaluator import RuleEvaluator
from robot.judging.evaluation.station_directory import StationDirectory
from robot.judging.model import Entry, Line
from robot.radio.exchange import ABSENT, BLANKS, Exchange, parse_value
from robot.regulation.schema import Rules
from robot.regulation.tables.conditions import Condition


def assign_alternatives(entry: Entry, lines: list[Line], directory: StationDirectory) -> None:
    """Move each ambiguous exchange value on the lines to the part that its sender must send.

    The log reader assigns values by their form alone, so it cannot do this.
    """
    rules = directory.rules
    for column in filter(rules.needs_sender_to_tell_apart, rules.columns):
        evaluator = RuleEvaluator(directory, entry, lines)
        mine, theirs = expected_parts(column, evaluator, mine=True), expected_parts(column, evaluator, mine=False)
        for line, own, other in zip(lines, mine, theirs, strict=True):
            sent, received = (
                _move_value(line.qso.sent, column, own, rules),
                _move_value(line.qso.received, column, other, rules),
            )
            line.qso = replace(line.qso, sent=sent, received=received)


def expected_parts(column: Sequence[int], evaluator: RuleEvaluator, *, mine: bool) -> list[int | None]:
    """Return, for each line, the index of the exchange part that the sender must send in this column.

    It is the first part whose `sent_by` holds, or else the first without `sent_by`, or None. The sender is the entrant
    if `mine` is true, otherwise the partner.
    """
    fields = evaluator.rules.exchange
    parts = [next((index for index in column if not fields[index].sent_by), None)] * evaluator.size
    for index in reversed(column):
        if tests := fields[index].sent_by:
            mask = evaluator.where(Condition(me=tests) if mine else Condition(partner=tests))
            parts = [index if sends else part for sends, part in zip(mask, parts, strict=True)]
    return parts


def equivalent_parts(target: int, column: Sequence[int], rules: Rules) -> list[int]:
    """Return the indexes of the column's parts that the same stations send as the part `target`.

    Any of them is acceptable. For example, a power may be `100` or `KW`.
    """
    return [index for index in column if rules.exchange[index].sent_by == rules.exchange[target].sent_by]


def _move_value(exchange: Exchange, column: Sequence[int], target: int | None, rules: Rules) -> Exchange:
    """Return the exchange with the column's value moved to the part `target` or an equivalent one, if it fits."""
    source = next((index for index in column if exchange and exchange[index] not in BLANKS), target)
    if (
        target is None
        or source is None
        or source == target
        or source in (parts := equivalent_parts(target, column, rules))
    ):
        return exchange
    for part in parts:
        if (value := parse_value(rules.exchange[part].kind, str(exchange[source]))) is not None:
            moved = list(exchange)
            moved[source] = ABSENT
            moved[part] = value
            return tuple(moved)
    return exchange

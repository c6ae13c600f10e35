"""Compare the two sides of the QSOs that the cross-check could not confirm, and describe how they differ."""

from collections import Counter, defaultdict
from collections.abc import Iterable, Iterator, Sequence
from functools import cache
from typing import NamedTuple

from robot.files.names import sanitise_line
from robot.judging.model import Line, Result, Results
from robot.language import Phrase
from robot.radio.exchange import ABSENT, BLANKS, MISSING, UNKNOWN, Exchange, format_value
from robot.regulation.schema import Rules

_MAX_CANDIDATE_LINES = 32  # limits the work on pathological logs
_MAX_QUOTED_CHARS = 120
_OWN_VERDICTS = ("unreadable", "not_allowed", "not_claimed", "out_of_period", "repeated_serial")

# One QSO as a station and its partner logged it. A side is None if that log has no line for it.
Sides = tuple[Line | None, Line | None]
Pairs = Sequence[tuple[Line, Line]]


class Difference(NamedTuple):
    """One way in which the two sides of a QSO differ. `kind` names its message."""

    kind: str
    column: tuple[int, ...] = ()  # the indexes of the exchange part and its alternatives
    mine: object = ""
    theirs: object = ""
    quoted: Line | None = None  # the line to show as the example, if its value could not be read


class Disputes:
    """Finds the QSOs on which a transmitting station's log and the partner's do not fully agree.

    Several faults at once prevent pairing, so an unpaired line is matched here with the partner's most similar one.
    That match never gives a verdict.
    """

    def __init__(self, results: Results) -> None:
        self._rules = results.rules
        self._stations = {result.entry.call: result for result in results.entries if not result.entry.listener}
        self._unpaired: defaultdict[str, dict[str, list[Line]]] = defaultdict(dict)  # by the call named, then own call
        for result in self._stations.values():
            for line in result.irregular:
                if line.partner is None and line.verdict != "no_log" and line.qso.call != line.own:
                    self._unpaired[line.qso.call].setdefault(line.own, []).append(line)
        self._unpaired_by_minute = cache(_index_unpaired_by_minute)

    def sides_of(self, result: Result) -> list[Sides]:
        """Return the entry's disputed lines with their counterparts, then the partners' lines that it lacks."""
        irregular = () if result.entry.listener else result.irregular
        lines = [line for line in irregular if line.verdict != "no_log" and not is_undisputed(line)]
        about_it = self._unpaired.get(result.entry.call, {})
        # If most partners do not seem to have logged the station, they may know it by another call.
        unpaired = sum(line.partner is None for line in lines)
        is_unknown = unpaired > count_paired_lines(result)
        sides: list[Sides] = []
        matched: set[Line | None] = set()
        for line in lines:
            other = line.partner
            if other is None:
                candidates = about_it.get(line.qso.call) or (self._at_same_time(line) if is_unknown else [])
                if unmatched := [one for one in candidates[:_MAX_CANDIDATE_LINES] if one not in matched]:
                    other = self._most_similar(line, unmatched)
                    matched.add(other)
            sides.append((line, other))
        return sides + [(None, other) for others in about_it.values() for other in others if other not in matched]

    def _most_similar(self, line: Line, candidates: Iterable[Line]) -> Line | None:
        """Return the candidate that differs least from the line. It must agree in the time or in an exchange."""

        def is_plausible(other: Line) -> bool:
            mine, theirs = line.qso, other.qso
            if theirs.sent == mine.received or theirs.received == mine.sent:
                return True
            return theirs.call == line.own and abs(line.minute - other.minute) <= self._rules.checking.tolerance_minutes

        def distance(other: Line) -> tuple[int, int]:
            return len(list(differences(line, other, self._rules))), abs(line.minute - other.minute)

        return min(filter(is_plausible, candidates), key=distance, default=None)

    def _at_same_time(self, line: Line) -> list[Line]:
        """Return the partner's unpaired lines within the time tolerance, whatever call they name."""
        if line.qso.call not in self._stations or line.qso.call == line.own:
            return []
        by_minute = self._unpaired_by_minute(self._stations[line.qso.call])
        tolerance = self._rules.checking.tolerance_minutes
        minutes = range(line.minute - tolerance, line.minute + tolerance + 1)
        return [other for minute in minutes for other in by_minute.get(minute, ())]


def _index_unpaired_by_minute(result: Result) -> dict[int, list[Line]]:
    """Return the entry's unpaired lines by their time."""
    by_minute: dict[int, list[Line]] = {}
    for line in result.irregular:
        if line.partner is None:
            by_minute.setdefault(line.minute, []).append(line)
    return by_minute


def count_paired_lines(result: Result) -> int:
    """Return how many of the entry's lines have a partner line."""
    return len(result.lines) - sum(line.partner is None for line in result.irregular)


def is_undisputed(line: Line) -> bool:
    """Return True if the line agrees fully with its partner and is allowed.

    A mode that the contest lacks, or that cannot be read, counts as disputed even if modes are not compared.
    """
    return line.agreed and line.verdict not in ("not_allowed", "unreadable")


def differences(line: Line, other: Line, rules: Rules) -> Iterator[Difference]:
    """Yield each field in which the line differs from the partner's line `other`."""
    mine, theirs = line.qso, other.qso
    if theirs.call != line.own:
        yield Difference("own_call", (), line.own, theirs.call or MISSING)
    if mine.call != other.own:
        yield Difference("call", (), mine.call or MISSING, other.own)
    if abs(gap := line.minute - other.minute) > rules.checking.tolerance_minutes:
        yield Difference("later" if gap > 0 else "earlier", (), abs(gap))
    if mine.band != theirs.band:
        yield Difference("band", (), mine.band or UNKNOWN, theirs.band or UNKNOWN)
    if rules.checking.compare_modes and line.mode != other.mode:
        yield Difference("mode", (), line.mode or mine.mode, other.mode or theirs.mode)
    for kind, own, partners in (("sent", mine.sent, theirs.received), ("received", mine.received, theirs.sent)):
        if own != partners:
            for column in rules.columns:
                own_text, partners_text = _column_text(own, column, rules), _column_text(partners, column, rules)
                if own_text != partners_text and UNKNOWN not in (own_text, partners_text):
                    yield Difference(kind, column, own_text, partners_text)


def describe_main_difference(qsos: Iterable[Sides], result: Result, rules: Rules) -> Phrase:
    """Return a message with the most common difference in these lost QSOs, its count, and its most common values."""
    every = [difference for line, other in qsos for difference in _causes(line, other, result, rules)]
    (kind, column), count = Counter(difference[:2] for difference in every).most_common(1)[0]
    example, _ = Counter(difference for difference in every if difference[:2] == (kind, column)).most_common(1)[0]
    parts = [rules.exchange[index].label for index in column]
    what = Phrase(f"corrections.difference.{kind}", part=parts, mine=example.mine, theirs=example.theirs)
    if line := example.quoted:
        text = sanitise_line(" ".join(line.qso.text.split()), _MAX_QUOTED_CHARS)
        what = Phrase("corrections.with_line", difference=what, file=line.file, line=str(line.qso.line), text=text)
    return Phrase("corrections.most_often", count=count, difference=what)


def _causes(line: Line | None, other: Line | None, result: Result, rules: Rules) -> list[Difference]:
    """Return the differences between the sides of a lost QSO, or else the one reason why it is lost."""
    if line is None:
        band = other.qso.band if other else None
        if band and all(log.band not in (None, band) for log in result.entry.logs):
            return [Difference("no_file", (), band)]
        return [Difference("not_in_this_log")]
    if (
        line.verdict not in ("unreadable", "not_claimed")
        and other
        and (unequal := list(differences(line, other, rules)))
    ):
        return list(dict.fromkeys(_explain(difference, line, other, rules) for difference in unequal))
    if line.verdict in _OWN_VERDICTS:
        return [Difference(line.verdict, quoted=line if line.verdict in ("unreadable", "not_allowed") else None)]
    return [Difference("not_in_partners_log" if line.verdict == "not_in_log" else "other")]


def _explain(difference: Difference, line: Line, other: Line, rules: Rules) -> Difference:
    """Return the difference as the judges should see it.

    A value that could not be read is shown by quoting its line. Of a column's alternatives, one that is used is named.
    """
    kind, column, mine, theirs = difference.kind, difference.column, line.qso, other.qso
    if column:
        exchanges = (mine.sent, theirs.sent, mine.received, theirs.received)
        sent, partner_sent, received, partner_received = (_column_text(one, column, rules) for one in exchanges)
        sender = mine.sent if kind == "sent" else theirs.sent
        column = next(((index,) for index in column if sender and sender[index] not in BLANKS), column[:1])
        if sent == partner_sent and received == partner_received and MISSING not in (sent, received):
            return Difference("swapped")
    if difference.mine in (MISSING, UNKNOWN):
        return Difference("unread.part" if column else f"unread.{kind}", column, quoted=line)
    if difference.theirs in (MISSING, UNKNOWN):
        return Difference("unread.by_partner", quoted=other)
    return difference._replace(column=column)


def _column_text(exchange: Exchange, column: tuple[int, ...], rules: Rules) -> str:
    """Return the value that the exchange has in this column, as people write it."""
    values = (format_value(rules.exchange[index].kind, exchange[index]) for index in column if exchange)
    return next((value for value in values if value != ABSENT), MISSING)

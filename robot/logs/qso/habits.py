"""A log's layout, settled from all its lines.

Lines of one layout are read together, a column at a time, which is also several times quicker. What fits no layout
is left to the reader that takes lines one by one and names their faults.
"""

from collections import Counter, defaultdict
from collections.abc import Iterable, Iterator, Sequence
from itertools import compress, product, repeat
from operator import itemgetter
from typing import Any

from msgspec import Struct

from robot.logs import fields
from robot.logs.model import Qso
from robot.logs.qso import head
from robot.logs.qso.calls import whole_positions
from robot.logs.qso.sides import TRANSMITTERS, Habit, Side, trimmed, whole
from robot.logs.qso.spellings import Grammar, Table
from robot.radio.calls import fold, is_usual_call

MOST_TOKENS = 24
_MOST_LAYOUTS = 8  # among lines of one width
_MOST_TRIES = 30
_ENOUGH = 3  # lines, to settle what one line leaves open
_BARE_REPORTS = {"59", "599", "5NN"}
_MARKS: fields.Memo[str, int | None] = fields.Memo(lambda token: TRANSMITTERS.get(fold(token)))

# Each line's number, its text, and then its tokens from the tag on, all by column.
Lines = Sequence[Sequence[Any]]
_HEAD, _REST = 3, 3 + head.WIDTH


class Way(Struct, frozen=True):
    """Where the other call stands after the head, and how the sides are written."""

    position: int
    sent: Side
    received: Side

    @property
    def sides(self) -> tuple[tuple[Side, int], tuple[Side, int]]:
        """Each with the column of `Lines` at which it starts."""
        return (self.sent, _REST), (self.received, _REST + self.position + 1)


class Group(Struct, frozen=True):
    way: Way
    lines: Lines
    qsos: list[Qso]


class Habits(Struct, frozen=True):
    position: int | None = None
    sent: Habit = Habit()
    received: Habit = Habit()


def tables(numbers: Sequence[int], texts: Sequence[str]) -> Iterator[Lines]:
    """The lines by their count of tokens. In most logs all have the same, and one split is enough."""
    tokens = " ".join(texts).split()
    width = len(tokens) // (len(texts) or 1)
    if tokens and width * len(texts) == len(tokens):
        lines: Lines = [numbers, texts, *(tokens[at::width] for at in range(min(width, MOST_TOKENS + 1)))]
        if lines[2].count(tokens[0]) == len(texts):
            yield lines
            return
    rows: defaultdict[int, list[tuple[Any, ...]]] = defaultdict(list)
    for number, text in zip(numbers, texts, strict=True):
        row = (number, text, *text.split(maxsplit=MOST_TOKENS))
        rows[len(row)].append(row)
    yield from (list(zip(*alike, strict=True)) for alike in rows.values())


def read_alike(grammar: Grammar, lines: Lines, own_call: str) -> tuple[list[Group], Lines]:
    """The sound lines in groups, and the others."""
    groups: list[Group] = []
    at = tries = 0
    while _REST + 2 < len(lines) <= MOST_TOKENS + 2 and at < min(len(lines[0]), _MOST_TRIES) and tries < _MOST_LAYOUTS:
        if way := _way_of(grammar, lines, at):
            qsos, fits = _read(grammar, lines, way, own_call)
            if fits is None:
                return [*groups, Group(way, lines, qsos)], [(), ()]
            groups += [Group(way, _chosen(lines, fits), qsos)] if qsos else []
            lines, tries = _chosen(lines, [not fit for fit in fits]), tries + 1
            at = fits[: at + 1].count(False)
        else:
            at += 1
    return groups, lines


def settle(groups: Sequence[Group]) -> Habits:
    ways: Counter[Way] = Counter()
    reports: tuple[Counter[bool], Counter[bool]] = Counter(), Counter()
    for group in groups:
        ways[group.way] += len(group.qsos)
        for (side, start), votes in zip(group.way.sides, reports, strict=True):
            bare = side.begins_with_a_number and all(map(_BARE_REPORTS.__contains__, group.lines[start + side.keep[0]]))
            if not bare or len(group.qsos) >= _ENOUGH:  # every partner cannot have sent number 59
                votes[bare or side.spelling.has_report] += len(group.qsos)
    if not ways:
        return Habits()
    way = ways.most_common(1)[0][0]
    sent, received = (votes[True] >= votes[False] if votes else None for votes in reports)
    return Habits(
        way.position,
        Habit(way.sent, received if sent is None else sent),
        Habit(way.received, sent if received is None else received),
    )


def _way_of(grammar: Grammar, lines: Lines, row: int) -> Way | None:
    """One line's layout. If it could have several, the one that suits the lines of its width best."""
    tokens = fold(" ".join([column[row] for column in lines[_REST:]])).split()
    ways = list(_ways(grammar, tokens))
    if len(ways) > 1 and len(lines[0]) >= _ENOUGH:
        merits = [_merit(way, [column[:_MOST_TRIES] for column in lines]) for way in ways]
        ways = [way for way, merit in zip(ways, merits, strict=True) if merit == max(merits)]
    if len(ways) == 1 and any(side.is_strained for side, _ in ways[0].sides):
        sample = [column[:_MOST_TRIES] for column in lines]
        if len(_read(grammar, sample, ways[0], "")[0]) < max(_ENOUGH, len(sample[0]) / 2):
            return None
    return ways[0] if len(ways) == 1 else None


def _ways(grammar: Grammar, tokens: Sequence[str]) -> Iterator[Way]:
    for at in whole_positions(grammar, tokens) or [at for at, token in enumerate(tokens) if is_usual_call(token)][:3]:
        before, after = tokens[:at], tokens[at + 1 :]
        sent = [side] if (side := whole(grammar, before)) else trimmed(grammar, before, False)
        received = [side] if (side := whole(grammar, after, at)) else trimmed(grammar, after, True) if sent else []
        yield from (Way(at, *sides) for sides in product(sent, received))


def _merit(way: Way, lines: Lines) -> int:
    """How many different calls and exchanges it reads: an extra column is mostly the same on every line."""
    found = (side.spelling.read_table(_table(lines, side, start))[0] for side, start in way.sides)
    calls = set(lines[_REST + way.position])
    return len(calls) + sum(len({values for values in exchanges if None not in values}) for exchanges in found)


def _read(grammar: Grammar, lines: Lines, way: Way, own_call: str) -> tuple[list[Qso], list[bool] | None]:
    """The QSOs of the lines that fit, and which those are; None if all do."""
    calls = fields.calls(grammar.layout.dropped_suffixes)
    frequencies, modes, dates, times, owns = lines[_HEAD:_REST]
    (sent, sent_parts), (received, received_parts) = (
        side.spelling.read_table(_table(lines, side, start)) for side, start in way.sides
    )
    marked = _REST + way.position + 1 + len(way.received.keep) + len(way.received.extra) < len(lines)
    head_columns: Lines = [
        fields.minutes(dates, times),
        fields.FREQUENCIES.each(frequencies),
        fields.MODES.each(modes),
        calls.each(lines[_REST + way.position]),
    ]
    marks = _MARKS.each(lines[-1]) if marked else []
    flawed = [column for column in head_columns if not all(column)]
    parts: Lines = [*sent_parts, *received_parts, marks]
    flawed += [column for column in parts if not all(column) and None in column]
    if own_call and (found_owns := calls.each(owns)).count(own_call) < len(owns):
        flawed.append([own == own_call or None for own in found_owns])
    columns: Lines = [*lines[:2], *head_columns, sent, received, marks]
    fits = [None not in row for row in zip(*flawed, strict=True)] if flawed else None
    numbers, texts, minutes, found, *others, transmitters = _chosen(columns, fits) if fits else columns
    bands, khz = map(itemgetter(0), found), map(itemgetter(1), found)
    defaults: Iterable[Any] = (repeat(True), repeat(True), repeat(()), transmitters) if marked else ()
    return list(map(Qso, numbers, texts, minutes, bands, khz, *others, *defaults)), fits


def _table(lines: Lines, side: Side, start: int) -> Table:
    return [lines[start + at] for at in side.keep]


def _chosen(lines: Lines, mask: Sequence[bool]) -> Lines:
    return [list(compress(column, mask)) for column in lines]

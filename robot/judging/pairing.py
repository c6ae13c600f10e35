"""Which line of which other log tells of the same QSO.

Pairs are made in rounds, best evidence first: equal exchanges count for more than closeness in
time, since two stations often work each other at the end of one tour and the start of the next.
Each round joins lines by a hash key, so no round compares every line with every other.
"""

from bisect import bisect_left
from collections import Counter, defaultdict
from collections.abc import Callable, Hashable, Iterator, Mapping, Sequence
from operator import attrgetter
from typing import Any, NamedTuple

from robot.judging.damaged import borrow_unread, pair_the_damaged
from robot.judging.model import Line
from robot.judging.words import edits_between
from robot.regulation.schema import Rules

_ONE_EXCHANGE_MINUTES = 30
_MOST_EDITS = 2
_ANY_TIME = 10**9
# How many different minutes on either side of a line are tried. It bounds the work on absurd logs.
_REACH = 32

# Which exchanges must agree: a line's fields, and the fields of its partner that they must equal.
_BOTH = ((("qso.sent", "qso.received"), ("qso.received", "qso.sent")),)
_EITHER = ((("qso.sent",), ("qso.received",)), (("qso.received",), ("qso.sent",)))
_NEITHER = (((), ()),)


class _Round(NamedTuple):
    exchanges: tuple[tuple[tuple[str, ...], tuple[str, ...]], ...]
    minutes: int
    same_channel: bool = True
    wrong_call: bool = False  # the seeker names another call; the line it seeks names the seeker

    def joins(self) -> Iterator[tuple[Callable[[Line], Hashable], Callable[[Line], Hashable]]]:
        """Each way to join: the key of a seeker, and the key of the line it seeks."""
        channel = ["channel"] if self.same_channel else []
        named, naming = ([], []) if self.wrong_call else (["qso.call"], ["own"])
        for mine, theirs in self.exchanges:
            yield (attrgetter("own", *named, *channel, *mine), attrgetter("qso.call", *naming, *channel, *theirs))


def _rounds(tolerance: int) -> list[_Round]:
    return [
        _Round(_BOTH, tolerance),
        _Round(_BOTH, _ANY_TIME),
        _Round(_BOTH, _ANY_TIME, same_channel=False),
        _Round(_BOTH, tolerance, wrong_call=True),
        _Round(_EITHER, tolerance),
        _Round(_EITHER, tolerance, wrong_call=True),
        _Round(_EITHER, _ONE_EXCHANGE_MINUTES),
        _Round(_EITHER, _ONE_EXCHANGE_MINUTES, same_channel=False),
        _Round(_NEITHER, tolerance),
    ]


def pair(logs: Mapping[str, list[Line]], rules: Rules) -> None:
    """Set each line's partner. `logs` must be in the order of their calls, so that ties fall one way."""
    tolerance = rules.checking.tolerance_minutes
    serials = [index for index, field in enumerate(rules.exchange) if field.kind in ("serial", "number")]
    _pair_the_obvious(logs, tolerance)
    damaged: list[Line] = []
    single: list[Line] = []
    mutual: list[Line] = []
    # In one pass, since these lines lie far apart in memory. One with something to borrow has a verdict already.
    for line in (line for lines in logs.values() for line in lines if not line.agreed or line.verdict):
        qso = line.qso
        if qso.unread:
            damaged.append(line)
        if line.partner is None and qso.received:  # without a call, a line is known by its exchanges
            single.append(line)
            if qso.call in logs and qso.call != line.own:
                mutual.append(line)
    naming = {(line.own, line.qso.call) for line in mutual}
    answered = [line for line in mutual if (line.qso.call, line.own) in naming]
    lower = [line for line in answered if line.own < line.qso.call]
    higher = [line for line in answered if line.own > line.qso.call]
    suspects = _named_about_then(single, mutual, tolerance)
    for step in _rounds(tolerance):
        sides = (suspects, mutual) if step.wrong_call else (lower, higher)
        for side in sides:
            side[:] = [line for line in side if line.partner is None]
        _pair_closest(*sides, step, serials)
    pair_the_damaged([line for line in answered if line.partner is None], tolerance, _ONE_EXCHANGE_MINUTES)
    for line in damaged:
        if line.partner:
            borrow_unread(line, line.partner)


def _pair_the_obvious(logs: Mapping[str, list[Line]], tolerance: int) -> None:
    """Nearly every QSO agrees in everything and has no rival. This is the first two rounds, done quickly."""
    # A line waits with its key beside it: to fetch the key later, from all over memory, costs more than the rest.
    waiting: defaultdict[str, list[Any]] = defaultdict(list)
    for own, lines in logs.items():
        theirs = _by_key(waiting.pop(own, []))
        for line in lines:
            qso = line.qso
            if qso.call > own:
                waiting[qso.call] += own, line.channel, qso.received, qso.sent, line
            elif other := theirs.get(key := (qso.call, line.channel, qso.sent, qso.received)):
                if other.partner is None:
                    line.partner, other.partner = other, line
                    line.agreed = other.agreed = abs(line.minute - other.minute) <= tolerance
                else:
                    other.agreed = other.partner.agreed = False
                    other.partner.partner = None
                    other.partner = theirs[key] = None


def _by_key(rows: list[Any]) -> dict[Hashable, Line | None]:
    """`rows` has the four parts of each line's key and then the line. None stands where there are rivals."""
    keys = list(zip(rows[0::5], rows[1::5], rows[2::5], rows[3::5], strict=True))
    found: dict[Hashable, Line | None] = dict(zip(keys, rows[4::5], strict=True))
    if len(found) < len(keys):
        found |= {key: None for key, count in Counter(keys).items() if count > 1}
    return found


def _named_about_then(lines: list[Line], naming: list[Line], tolerance: int) -> list[Line]:
    """Most lines with no partner name a station that sent no log. Only these can hold a miscopied call."""
    span, edges = 2 * tolerance + 1, (-tolerance, tolerance)
    near = {(line.qso.call, line.channel, (line.minute + edge) // span) for line in naming for edge in edges}
    return [line for line in lines if (line.own, line.channel, line.minute // span) in near]


def _pair_closest(seekers: list[Line], sought: list[Line], step: _Round, serials: Sequence[int]) -> None:
    candidates: list[tuple[int, int, int, list[Line]]] = []
    for seeker_key, sought_key in step.joins():
        # Lines of one station and minute are alike, so they stand in one queue, with the first in the file at its end.
        queues: dict[Hashable, dict[tuple[int, str], list[Line]]] = {}
        keys = list(map(seeker_key, seekers))
        wanted = set(keys)
        for line in reversed(sought):
            if (key := sought_key(line)) in wanted:
                queues.setdefault(key, {}).setdefault((line.minute, line.own), []).append(line)
        slots = {key: sorted(found) for key, found in queues.items()}
        for index, key in enumerate(keys):
            if key not in slots:
                continue
            line = seekers[index]
            # Equal zones or oblasts are common to many stations, so they prove no more than one exchange does.
            is_proof = step.exchanges is _BOTH and _has_serial(line, serials)
            minutes = step.minutes if is_proof or step.same_channel else _ONE_EXCHANGE_MINUTES
            middle = bisect_left(slots[key], (line.minute, ""))
            for minute, station in slots[key][max(0, middle - _REACH) : middle + _REACH]:
                gap = abs(minute - line.minute)
                if gap <= minutes and (not step.wrong_call or _may_mean(line, station, is_proof)):
                    candidates.append((gap, index, len(candidates), queues[key][minute, station]))
    for _, index, _, queue in sorted(candidates):
        line = seekers[index]
        while queue and queue[-1].partner is not None:
            queue.pop()
        if queue and line.partner is None:
            other = queue.pop()
            line.partner, other.partner = other, line


def _has_serial(line: Line, serials: Sequence[int]) -> bool:
    return any(isinstance(side[index], int) for side in (line.qso.sent, line.qso.received) for index in serials)


def _may_mean(line: Line, station: str, is_proof: bool) -> bool:
    """Whether the call on the line can be a miscopy of this station's."""
    if station in (line.qso.call, line.own):
        return False
    return is_proof or edits_between(line.qso.call, station) <= _MOST_EDITS

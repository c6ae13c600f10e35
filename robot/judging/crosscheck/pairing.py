"""Pair each QSO line with the line in another log that records the same QSO.

Pairs are made in rounds, with the strongest evidence first. Equal exchanges count for more than closeness in time,
because two stations often work each other at the end of one tour and again at the start of the next.
Each round joins lines by a hash key, so no round compares every line with every other.
"""

from bisect import bisect_left
from collections import Counter, defaultdict
from collections.abc import Callable, Hashable, Iterator, Mapping, Sequence
from operator import attrgetter
from typing import NamedTuple

from robot.judging.crosscheck.damaged_lines import fill_unread_fields, pair_damaged_lines
from robot.judging.model import Line
from robot.judging.text_search import edit_distance
from robot.radio.exchange import Exchange
from robot.regulation.schema import Rules

_WEAK_MATCH_MINUTES = 30  # the largest time difference if only one exchange agrees
_MAX_CALL_EDITS = 2
_UNLIMITED_MINUTES = 10**9
# How many different logged minutes are tried on each side of a line. This limits the work on pathological logs.
_MAX_NEARBY_MINUTES = 32

# Which exchanges must agree. Each alternative lists a line's attributes, then the partner's that they must equal.
_BOTH = ((("qso.sent", "qso.received"), ("qso.received", "qso.sent")),)
_EITHER = ((("qso.sent",), ("qso.received",)), (("qso.received",), ("qso.sent",)))
_NEITHER = (((), ()),)

# A QSO as one of its stations should have logged it: the other call, the channel, and the sent and received exchanges.
_QsoKey = tuple[str, str, Exchange, Exchange]


class _Round(NamedTuple):
    """The conditions under which one round of pairing joins two lines."""

    exchanges: tuple[tuple[tuple[str, ...], tuple[str, ...]], ...]
    minutes: int
    same_channel: bool = True
    wrong_call: bool = (
        False  # the searching line has a miscopied call, and the line that it looks for has the right one
    )

    def key_functions(self) -> Iterator[tuple[Callable[[Line], Hashable], Callable[[Line], Hashable]]]:
        """Yield a pair of key functions for each way to match: for the searching line, and for its partner."""
        channel = ["channel"] if self.same_channel else []
        partner_call, own_call = ([], []) if self.wrong_call else (["qso.call"], ["own"])
        for mine, theirs in self.exchanges:
            yield (
                attrgetter("own", *partner_call, *channel, *mine),
                attrgetter("qso.call", *own_call, *channel, *theirs),
            )


def _rounds(tolerance: int) -> list[_Round]:
    """Return the rounds of pairing in order. `tolerance` is the allowed time difference in minutes."""
    return [
        _Round(_BOTH, tolerance),
        _Round(_BOTH, _UNLIMITED_MINUTES),
        _Round(_BOTH, _UNLIMITED_MINUTES, same_channel=False),
        _Round(_BOTH, tolerance, wrong_call=True),
        _Round(_EITHER, tolerance),
        _Round(_EITHER, tolerance, wrong_call=True),
        _Round(_EITHER, _WEAK_MATCH_MINUTES),
        _Round(_EITHER, _WEAK_MATCH_MINUTES, same_channel=False),
        _Round(_NEITHER, tolerance),
    ]


def pair_lines(logs: Mapping[str, list[Line]], rules: Rules) -> None:
    """Set `partner` on each line that another log also records.

    `logs` maps calls to lines. It must be sorted by call, so that ties are always broken the same way.
    """
    tolerance = rules.checking.tolerance_minutes
    serial_indexes = [index for index, field in enumerate(rules.exchange) if field.kind in ("serial", "number")]
    _pair_exact_matches(logs, tolerance)
    damaged: list[Line] = []
    unpaired: list[Line] = []
    with_partner_log: list[Line] = []
    # One pass, because the lines are scattered in memory. An agreed line with unread fields has a verdict already.
    for line in (line for lines in logs.values() for line in lines if not line.agreed or line.verdict):
        qso = line.qso
        if qso.unread:
            damaged.append(line)
        if line.partner is None and qso.received:  # a line with no call can still pair by its exchanges
            unpaired.append(line)
            if qso.call in logs and qso.call != line.own:
                with_partner_log.append(line)
    reciprocal = _reciprocal_lines(with_partner_log)
    from_lower_call = [line for line in reciprocal if line.own < line.qso.call]
    from_higher_call = [line for line in reciprocal if line.own > line.qso.call]
    for round_ in _rounds(tolerance):
        sides = (unpaired, with_partner_log) if round_.wrong_call else (from_lower_call, from_higher_call)
        for side in sides:
            side[:] = [line for line in side if line.partner is None]
        _pair_closest(*sides, round_, serial_indexes)
    pair_damaged_lines([line for line in reciprocal if line.partner is None], tolerance, _WEAK_MATCH_MINUTES)
    for line in damaged:
        if line.partner:
            fill_unread_fields(line, line.partner)


def _reciprocal_lines(lines: list[Line]) -> list[Line]:
    """Return the lines whose other station also has one of these lines, naming this station."""
    named: defaultdict[str, set[str]] = defaultdict(set)
    for line in lines:
        named[line.own].add(line.qso.call)
    return [line for line in lines if line.own in named[line.qso.call]]


def _pair_exact_matches(logs: Mapping[str, list[Line]], tolerance: int) -> None:
    """Pair the lines that agree in calls, channel and both exchanges, and have no competing line.

    This is a fast path for the first two rounds, and it covers nearly every QSO. It sets `agreed` on the pairs whose
    times also agree, so that the cross-check need not compare them again.
    """
    pending: defaultdict[str, list[Line]] = defaultdict(list)  # for each later station, the lines that name it
    for own_call, lines in logs.items():
        partner_lines = _index_by_partners_key(pending.pop(own_call, []))
        for line in lines:
            qso = line.qso
            if qso.call > own_call:
                pending[qso.call].append(line)
                continue
            key = (qso.call, line.channel, qso.sent, qso.received)
            other = partner_lines.get(key)
            if other is None:
                continue
            if other.partner is None:
                line.partner, other.partner = other, line
                line.agreed = other.agreed = abs(line.minute - other.minute) <= tolerance
            else:
                # Two lines of this log match one line. Undo the pair, and let the rounds choose by time.
                other.agreed = other.partner.agreed = False
                other.partner.partner = None
                other.partner = None
                del partner_lines[key]


def _index_by_partners_key(lines: list[Line]) -> dict[_QsoKey, Line]:
    """Return the lines by the key that their partners' lines should have. Lines that share a key are left out."""
    qsos = [line.qso for line in lines]  # a short loop of its own is faster, because the lines are scattered in memory
    keys = [(line.own, line.channel, qso.received, qso.sent) for line, qso in zip(lines, qsos, strict=True)]
    index = dict(zip(keys, lines, strict=True))
    if len(index) < len(keys):
        return {key: index[key] for key, count in Counter(keys).items() if count == 1}
    return index


def _pair_closest(seekers: list[Line], targets: list[Line], round_: _Round, serial_indexes: Sequence[int]) -> None:
    """Run one round: pair `seekers` with the `targets` that meet its conditions, closest in time first."""
    candidates: list[tuple[int, int, int, list[Line]]] = []
    for indexes, matching in _join(seekers, targets, round_):
        # Lines of one station and minute are interchangeable. They share a stack, with the first in the file on top.
        stacks: dict[tuple[int, str], list[Line]] = {}
        for line in reversed(matching):
            stacks.setdefault((line.minute, line.own), []).append(line)
        slots = sorted(stacks)
        for index in indexes:
            line = seekers[index]
            # Many stations send the same zone or oblast, so without a serial two equal exchanges are weak evidence.
            is_strong_match = round_.exchanges is _BOTH and _has_serial(line, serial_indexes)
            minutes = round_.minutes if is_strong_match or round_.same_channel else _WEAK_MATCH_MINUTES
            middle = bisect_left(slots, (line.minute, ""))
            for minute, station in slots[max(0, middle - _MAX_NEARBY_MINUTES) : middle + _MAX_NEARBY_MINUTES]:
                gap = abs(minute - line.minute)
                if gap <= minutes and (not round_.wrong_call or _may_be_miscopy_of(line, station, is_strong_match)):
                    candidates.append((gap, index, len(candidates), stacks[minute, station]))
    for _, index, _, stack in sorted(candidates):
        line = seekers[index]
        while stack and stack[-1].partner is not None:
            stack.pop()
        if stack and line.partner is None:
            other = stack.pop()
            line.partner, other.partner = other, line


def _join(seekers: list[Line], targets: list[Line], round_: _Round) -> Iterator[tuple[list[int], list[Line]]]:
    """Yield the seekers' indexes and the targets for each key of the round that lines on both sides have."""
    for seeker_key, target_key in round_.key_functions():
        groups: defaultdict[Hashable, list[Line]] = defaultdict(list)
        for line in targets:
            groups[target_key(line)].append(line)
        indexes: defaultdict[Hashable, list[int]] = defaultdict(list)
        for index, key in enumerate(map(seeker_key, seekers)):
            if key in groups:
                indexes[key].append(index)
        for key, own_indexes in indexes.items():
            yield own_indexes, groups[key]


def _has_serial(line: Line, serial_indexes: Sequence[int]) -> bool:
    """Return True if the line's sent or received exchange has a number at one of these indexes."""
    return any(
        isinstance(exchange[index], int) for exchange in (line.qso.sent, line.qso.received) for index in serial_indexes
    )


def _may_be_miscopy_of(line: Line, station: str, is_strong_match: bool) -> bool:
    """Return True if the call logged on the line can be a miscopy of `station`.

    With a strong match of the exchanges, the two calls need not be similar.
    """
    if station in (line.qso.call, line.own):
        return False
    return is_strong_match or edit_distance(line.qso.call, station) <= _MAX_CALL_EDITS

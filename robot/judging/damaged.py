"""Lines with a field that could not be read. What is unread is never held against the partner."""

from collections import defaultdict
from collections.abc import Iterable

from robot.judging.model import Line
from robot.logs.model import Qso
from robot.radio.exchange import UNKNOWN, Exchange

_DAY = 24 * 60
_TRIED = 32  # of one partner's unpaired lines, on either side of the likeliest. It bounds the work on absurd logs


def agrees(sent: Exchange, received: Exchange) -> bool:
    if sent == received or UNKNOWN not in sent:
        return sent == received
    return len(sent) == len(received) and all(
        one in (other, UNKNOWN) for one, other in zip(sent, received, strict=True)
    )


def is_copied(sender: Qso, receiver: Qso) -> bool:
    """A malformed value is a miscopy, whatever was sent."""
    return "received" not in receiver.unread and agrees(sender.sent, receiver.received)


def names(qso: Qso, partner: Line) -> bool:
    """A call that is copied as the partner's own line has it is right, whatever that log's header says."""
    return qso.call == partner.own or (bool(qso.call) and qso.call == partner.qso.signed)


def is_off_band(mine: Qso, theirs: Qso) -> bool:
    """A frequency in no band at all is the partner's slip, and so is a header with a band that the contest lacks."""
    return theirs.band not in (mine.band, None) and "band" not in theirs.unread


def as_sent(sender: Qso, receiver: Qso) -> Exchange:
    """What was sent, with the receiver's copy of any part that the sender's log does not give."""
    pairs = zip(sender.sent, receiver.received, strict=False)
    return tuple(copied if sent == UNKNOWN else sent for sent, copied in pairs) or receiver.received


def pair_the_damaged(lines: Iterable[Line], tolerance: int, one_exchange_minutes: int) -> None:
    """The last round, for lines that name each other: as the others, with whatever is unread taken to agree."""
    naming: defaultdict[tuple[str, str], list[Line]] = defaultdict(list)
    for line in lines:
        naming[line.own, line.qso.call].append(line)
    candidates: list[tuple[int, int, bool, int, Line, Line]] = []
    for (own, call), mine in naming.items():
        theirs = naming.get((call, own), [])
        for at, line in enumerate(mine):
            middle = at * len(theirs) // len(mine)
            for other in theirs[max(0, middle - _TRIED) : middle + _TRIED] if _is_damaged(line.qso) else ():
                copied = is_copied(line.qso, other.qso) + is_copied(other.qso, line.qso)
                gap, apart = _gap(line, other), not _share_a_channel(line, other)
                if copied == 2 or (copied and gap <= one_exchange_minutes) or (gap <= tolerance and not apart):
                    candidates.append((-copied, gap, apart, len(candidates), line, other))
    for *_, line, other in sorted(candidates):
        if line.partner is None and other.partner is None:
            line.partner, other.partner = other, line


def borrow_unread(line: Line, other: Line) -> None:
    """Take from the partner's line the date, time, band or mode that this one does not give."""
    line.minute = _minute(line, other)
    if "mode" in line.qso.unread:
        line.mode = other.mode
    if _share_a_channel(line, other):
        line.channel = other.channel


def _is_damaged(qso: Qso) -> bool:
    return bool(qso.unread) or UNKNOWN in qso.sent


def _minute(line: Line, other: Line) -> int:
    """The line's own, as far as it is known."""
    if "time" in line.qso.unread:
        return other.minute
    if "date" in line.qso.unread:
        return line.minute + round((other.minute - line.minute) / _DAY) * _DAY
    return line.minute


def _share_a_channel(line: Line, other: Line) -> bool:
    unread = {*line.qso.unread, *other.qso.unread}
    if unread.isdisjoint(("band", "mode")):
        return line.channel == other.channel
    return "band" in unread or line.qso.band == other.qso.band


def _gap(line: Line, other: Line) -> int:
    return min(abs(_minute(line, other) - other.minute), abs(_minute(other, line) - line.minute))

"""Compare and pair QSO lines that have an unreadable field. Such a field never counts against the partner."""

from collections import defaultdict
from collections.abc import Iterable

from robot.judging.model import Line
from robot.logs.dates import MINUTES_PER_DAY
from robot.logs.model import Qso
from robot.radio.exchange import UNKNOWN, Exchange

_MAX_NEARBY_LINES = 32  # tried on each side of the likeliest line; limits the work on pathological logs


def exchanges_agree(sent: Exchange, received: Exchange) -> bool:
    """Return True if the received exchange equals the sent one. An unknown sent part matches anything."""
    if sent == received or UNKNOWN not in sent:
        return sent == received
    return len(sent) == len(received) and all(
        sent_part in (received_part, UNKNOWN) for sent_part, received_part in zip(sent, received, strict=True)
    )


def is_copied_correctly(sender: Qso, receiver: Qso) -> bool:
    """Return True if the receiver logged the sender's exchange correctly.

    A malformed received value is always a miscopy, whatever was sent.
    """
    return "received" not in receiver.unread and exchanges_agree(sender.sent, receiver.received)


def has_partner_call(qso: Qso, partner: Line) -> bool:
    """Return True if the QSO has the partner's call.

    The own call written on the partner's line is also accepted, even if that log's header gives another.
    """
    return qso.call == partner.own or (bool(qso.call) and qso.call == partner.qso.differing_own_call)


def is_off_band(mine: Qso, theirs: Qso) -> bool:
    """Return True if the partner's QSO is on another band than mine.

    Return False if the partner's frequency is in no band, or its header gives a band that the contest lacks. Those are
    the partner's own mistakes.
    """
    return theirs.band not in (mine.band, None) and "band" not in theirs.unread


def exchange_as_sent(sender: Qso, receiver: Qso) -> Exchange:
    """Return the exchange that the sender sent, with its unknown parts filled in from the receiver's copy."""
    pairs = zip(sender.sent, receiver.received, strict=False)
    return tuple(copied if sent == UNKNOWN else sent for sent, copied in pairs) or receiver.received


def pair_damaged_lines(lines: Iterable[Line], tolerance: int, one_exchange_minutes: int) -> None:
    """Pair the remaining lines that name each other and of which one has an unreadable field.

    This is the last round of pairing. It accepts the same evidence as the others, and assumes that unreadable
    fields agree.
    """
    lines_by_calls: defaultdict[tuple[str, str], list[Line]] = defaultdict(list)
    for line in lines:
        lines_by_calls[line.own, line.qso.call].append(line)
    candidates: list[tuple[int, int, bool, int, Line, Line]] = []
    for (own, call), mine in lines_by_calls.items():
        theirs = lines_by_calls.get((call, own), [])
        for index, line in enumerate(mine):
            if not _is_damaged(line.qso):
                continue
            middle = index * len(theirs) // len(mine)
            for other in theirs[max(0, middle - _MAX_NEARBY_LINES) : middle + _MAX_NEARBY_LINES]:
                copied = is_copied_correctly(line.qso, other.qso) + is_copied_correctly(other.qso, line.qso)
                gap = _minutes_apart(line, other)
                off_channel = not _share_a_channel(line, other)
                if copied == 2 or (copied and gap <= one_exchange_minutes) or (gap <= tolerance and not off_channel):
                    candidates.append((-copied, gap, off_channel, len(candidates), line, other))
    for *_, line, other in sorted(candidates):
        if line.partner is None and other.partner is None:
            line.partner, other.partner = other, line


def fill_unread_fields(line: Line, other: Line) -> None:
    """Fill in the line's unreadable date, time, band or mode from its partner line `other`."""
    line.minute = _estimated_minute(line, other)
    if "mode" in line.qso.unread:
        line.mode = other.mode
    if _share_a_channel(line, other):
        line.channel = other.channel


def _is_damaged(qso: Qso) -> bool:
    """Return True if the QSO has an unreadable field or an unknown sent part."""
    return bool(qso.unread) or UNKNOWN in qso.sent


def _estimated_minute(line: Line, other: Line) -> int:
    """Return the line's time in minutes, taking an unreadable date or time from `other`."""
    if "time" in line.qso.unread:
        return other.minute
    if "date" in line.qso.unread:
        return line.minute + round((other.minute - line.minute) / MINUTES_PER_DAY) * MINUTES_PER_DAY
    return line.minute


def _share_a_channel(line: Line, other: Line) -> bool:
    """Return True if the lines agree in band and mode, as far as these could be read."""
    unread = {*line.qso.unread, *other.qso.unread}
    if unread.isdisjoint(("band", "mode")):
        return line.channel == other.channel
    return "band" in unread or line.qso.band == other.qso.band


def _minutes_apart(line: Line, other: Line) -> int:
    """Return the minutes between the two lines, ignoring an unreadable date or time."""
    return min(abs(_estimated_minute(line, other) - other.minute), abs(_estimated_minute(other, line) - line.minute))

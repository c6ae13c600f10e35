"""Check listeners' (SWL) logs. Each correctly heard exchange scores as a QSO between the listener and its sender."""

from collections import defaultdict
from collections.abc import Iterable, Mapping

from msgspec.structs import replace

from robot.judging.crosscheck.damaged_lines import exchanges_agree
from robot.judging.model import Entry, Line
from robot.logs.model import HeardStation
from robot.radio.exchange import ABSENT
from robot.regulation.schema import Rules


class QsoIndex:
    """An index of the transmitting stations' lines by both calls, channel and minute."""

    def __init__(self, logs: Mapping[str, list[Line]], excused: set[Line], tolerance: int) -> None:
        """Index the lines.

        `excused` holds the lines whose partner has a systematic error in time or band. That partner's line is indexed
        under the time and channel of the excused line.
        """
        self.stations = logs.keys()
        self.tolerance = tolerance
        self._lines: defaultdict[tuple[str, str, str, int], list[Line]] = defaultdict(list)
        for lines in logs.values():
            for line in lines:
                reliable = line.partner if line.partner and line.partner in excused else line  # gives the time and band
                self._lines[line.own, line.qso.call, reliable.channel, reliable.minute].append(line)

    def matching_lines(self, heard: Line, sender: str, other: str) -> list[Line]:
        """Return the lines of `sender` that name `other`, on the heard line's channel and within the time tolerance."""
        minutes = range(heard.minute - self.tolerance, heard.minute + self.tolerance + 1)
        return [line for minute in minutes for line in self._lines.get((sender, other, heard.channel, minute), ())]


def check_listener(lines: Iterable[Line], qso_index: QsoIndex) -> dict[Line, list[HeardStation]]:
    """Give verdicts to a listener's lines, and return for each line the stations that it copied correctly.

    Repeats are found later, in scoring.
    """
    copied: dict[Line, list[HeardStation]] = {}
    for line in lines:
        if line.verdict:
            continue
        first, second = line.qso.heard
        matches: list[Line] = []
        for sender, other in ((first, second), (second, first)):
            logged = qso_index.matching_lines(line, sender.call, other.call)
            matches = logged + matches if sender.exchange else matches + logged
            if sender.exchange and any(exchanges_agree(theirs.qso.sent, sender.exchange) for theirs in logged):
                copied.setdefault(line, []).append(sender)
        line.partner = matches[0] if matches else None  # set on this side only: a listener confirms nobody
        if line in copied:
            line.verdict = "ok"
        elif matches:
            line.verdict = "busted_exchange"
        else:
            both_sent_logs = first.call in qso_index.stations and second.call in qso_index.stations
            line.verdict = "not_in_log" if both_sent_logs else "no_log"
    return copied


def as_contacts(line: Line, heard: Iterable[HeardStation], entry: Entry, rules: Rules) -> list[Line]:
    """Return a line for each heard station with an exchange, as if the listener had worked it, for scoring."""
    own_exchange = tuple(entry.location if field.key == rules.log.location else ABSENT for field in rules.exchange)
    return [
        replace(line, qso=replace(line.qso, call=station.call, sent=own_exchange, received=station.exchange))
        for station in heard
        if station.exchange
    ]

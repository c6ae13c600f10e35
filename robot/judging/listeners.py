"""Listeners' logs. Each exchange heard right scores as a QSO between the listener and its sender."""

from collections import defaultdict
from collections.abc import Iterable, Mapping

from msgspec.structs import replace

from robot.judging.damaged import agrees
from robot.judging.model import Entry, Line
from robot.logs.model import Heard
from robot.regulation.schema import Rules


class Airwaves:
    """The transmitting stations' lines, found by who worked whom."""

    def __init__(self, logs: Mapping[str, list[Line]], excused: set[Line], tolerance: int) -> None:
        """`excused` are the lines whose partner's time or band is a systematic error."""
        self.stations = logs.keys()
        self.tolerance = tolerance
        self._lines: defaultdict[tuple[str, str, str, int], list[Line]] = defaultdict(list)
        for lines in logs.values():
            for line in lines:
                true = line.partner if line.partner and line.partner in excused else line  # for its time and band
                self._lines[line.own, line.qso.call, true.channel, true.minute].append(line)

    def near(self, heard: Line, sender: str, other: str) -> list[Line]:
        minutes = range(heard.minute - self.tolerance, heard.minute + self.tolerance + 1)
        return [line for minute in minutes for line in self._lines.get((sender, other, heard.channel, minute), ())]


def check_listener(lines: Iterable[Line], airwaves: Airwaves) -> dict[Line, list[Heard]]:
    """Give the lines their verdicts, repeats aside, and return what each heard right."""
    right: dict[Line, list[Heard]] = {}
    for line in lines:
        if line.verdict:
            continue
        first, second = line.qso.heard
        found: list[Line] = []
        for sender, other in ((first, second), (second, first)):
            logged = airwaves.near(line, sender.call, other.call)
            found = logged + found if sender.exchange else found + logged
            if sender.exchange and any(agrees(theirs.qso.sent, sender.exchange) for theirs in logged):
                right.setdefault(line, []).append(sender)
        line.partner = found[0] if found else None  # one way only: a listener confirms nobody
        if line in right:
            line.verdict = "ok"
        elif found:
            line.verdict = "busted_exchange"
        else:
            both_sent_logs = first.call in airwaves.stations and second.call in airwaves.stations
            line.verdict = "not_in_log" if both_sent_logs else "no_log"
    return right


def as_contacts(line: Line, heard: Iterable[Heard], entry: Entry, rules: Rules) -> list[Line]:
    """What was heard, as lines that the ordinary scoring can count."""
    own = tuple(entry.location if field.key == rules.log.location else 0 for field in rules.exchange)
    return [
        replace(line, qso=replace(line.qso, call=station.call, sent=own, received=station.exchange))
        for station in heard
        if station.exchange
    ]

"""Choose an entry's location and oblast from its header and its exchange, and tell whether it lacks a locator."""

from collections import Counter, defaultdict
from collections.abc import Iterable
from functools import cached_property

from robot.judging.entries.file_checks import location_of
from robot.judging.evaluation.station_directory import StationDirectory, most_often_sent
from robot.judging.model import Entry
from robot.logs.model import Log
from robot.radio.calls import fold, home_call
from robot.radio.exchange import BLANKS, Value, parse_value
from robot.radio.oblasts import OBLASTS, oblast_of
from robot.regulation.schema import Rules
from robot.regulation.usage import needs_header_locator


class CopiedLocations:
    """The locations that a contest's logs copied from each station. They are counted only if one is asked for."""

    def __init__(self, logs: Iterable[Log], rules: Rules) -> None:
        self._logs = list(logs)
        self._rules = rules

    def most_common(self, call: str) -> Value | None:
        """Return the location that this station's partners copied most often, or None."""
        copies = self._copies[call]
        return max(sorted(copies, key=str), key=copies.__getitem__, default=None)

    @cached_property
    def _copies(self) -> defaultdict[str, Counter[Value]]:
        index = self._rules.field_index[self._rules.log.location]
        copies: defaultdict[str, Counter[Value]] = defaultdict(Counter)
        for qso in (qso for log in self._logs for qso in log.qsos if qso.received):
            if qso.received[index] not in BLANKS:
                copies[qso.call][qso.received[index]] += 1
        return copies


def choose_location(log: Log, rules: Rules, copied: CopiedLocations | None) -> str:
    """Return the header's location, unless every line sends one other location and the partners confirm it.

    A receipt has no partners' logs (`copied` is None). It trusts the lines, unless only the header's value is known.
    """
    stated = location_of(log, rules)
    if not stated:
        return ""
    index = rules.field_index[rules.log.location]
    values = (qso.sent[index] for qso in log.qsos if qso.sent and qso.sent[index] not in BLANKS)
    sent = next(values, stated)
    if str(sent) == stated or any(value != sent for value in values):
        return stated
    if copied:
        return str(sent) if copied.most_common(log.call) == sent else stated
    is_known = rules.known_tests.get(index)
    return stated if is_known and is_known(stated) and not is_known(sent) else str(sent)


def oblast_of_log(log: Log, location: str, rules: Rules) -> str:
    """Return the oblast that the station sends.

    If the exchange has no oblast, it is the call's. If a Russian station sends an alternative to it, it is the
    header's, or else the call's.
    """
    index, by_call = rules.oblast_index, oblast_of(log.call)
    if index is None:
        return by_call
    sent = location if rules.exchange[index].key == rules.log.location else most_often_sent([log], index)
    if sent or not rules.may_be_absent(index):
        return str(sent or "")[:2]
    stated = fold(log.tags.get("LOCATION", "")).strip()
    is_russian = oblast_of(home_call(log.call))  # elsewhere, MA is Massachusetts
    is_oblast = stated[:2] in OBLASTS and (parse_value("district", stated) or parse_value("oblast", stated))
    return stated[:2] if is_russian and is_oblast else by_call


def lacks_locator(entry: Entry, directory: StationDirectory) -> bool:
    """Return True if scoring needs a locator from the entry's header, and the header has none."""
    return needs_header_locator(directory.rules) and not directory.entry_value("position", entry)

"""Choose among several files for one call and band, and recognise files that are parts of one log."""

from collections.abc import Iterable, Sequence

from msgspec.structs import replace

from robot.logs.model import Finding, Log
from robot.regulation.schema import Rules

_MAX_SKIPPED_SERIALS = 2  # between the end of one file and the start of the next

_MinuteAndSerial = tuple[int, int]  # a QSO's minute and its sent serial


def choose_logs(logs: Iterable[Log], rules: Rules) -> tuple[list[Log], list[Finding]]:
    """Return the logs that count, and a finding for each duplicate that does not.

    For each call and band, the file with the most QSOs in the contest period counts. So do files whose serials continue
    it.
    """

    def merit(log: Log) -> tuple[int, int, str, list[str]]:
        readable = sum(qso.readable for qso in log.qsos)
        return count_in_period(log, rules), readable, log.file, [qso.text for qso in log.qsos]

    groups: dict[tuple[str, str], list[Log]] = {}
    for log in logs:
        groups.setdefault((log.call, log.band or ""), []).append(log)
    chosen, findings = [], _drop_second_format(groups, rules) if len(rules.log.formats) > 1 else []
    for _, group in sorted(groups.items()):
        best, *others = sorted(group, key=merit, reverse=True) if len(group) > 1 else group
        parts = join_continuations([best], others, rules)
        chosen += [parts[0], *(_with_joined_finding(log, parts[0]) for log in parts[1:])]
        unused = (log for log in reversed(others) if all(log is not part for part in parts))
        findings += [log.finding("duplicate_file", other=best.file, call=log.call) for log in unused]
    return chosen, findings


def _drop_second_format(groups: dict[tuple[str, str], list[Log]], rules: Rules) -> list[Finding]:
    """Remove from `groups` either a station's whole log or its logs by band, and return a finding for each.

    Both would hold the same QSOs. The one with more QSOs in the contest period stays.
    """
    findings = []
    for call in [call for call, band in groups if not band]:
        whole, by_band = [(call, "")], [key for key in groups if key[0] == call and key[1]]
        if by_band:
            dropped, kept = sorted(
                (by_band, whole),
                key=lambda keys: sum(max(count_in_period(log, rules) for log in groups[key]) for key in keys),
            )
            other = groups[kept[0]][0].file
            findings += [
                log.finding("duplicate_file", other=other, call=call) for key in dropped for log in groups.pop(key)
            ]
    return findings


def join_continuations(parts: Sequence[Log], others: Sequence[Log], rules: Rules) -> list[Log]:
    """Return `parts` in order, extended with those of `others` whose serials precede or continue them.

    If several fit at the same place, the first one is taken.
    """
    chain = list(parts)
    spans = [(log, span) for log in others if (span := _span([log], rules))]
    whole = _span(chain, rules) if spans else None
    while whole:
        first, last = whole
        for log, (start, end) in spans:
            if _continues(last, start):
                chain, whole = [*chain, log], (first, end)
                break
            if _continues(end, first):
                chain, whole = [log, *chain], (start, last)
                break
        else:
            break  # no other file fits at either end
    return chain


def count_in_period(log: Log, rules: Rules) -> int:
    """Return the number of the log's QSOs that are inside a tour."""
    tours = rules.calendar.tour_by_minute
    return sum(qso.minute in tours for qso in log.qsos)


def _with_joined_finding(log: Log, first: Log) -> Log:
    """Return the log with a finding that says that it was joined to the log `first`."""
    return replace(log, breaches=(*log.breaches, log.finding("files_joined", other=first.file)))


def _span(logs: Sequence[Log], rules: Rules) -> tuple[_MinuteAndSerial, _MinuteAndSerial] | None:
    """Return the minute and serial of the first and last QSOs in the contest period, or None if there are none."""
    index, tours = rules.index_of("serial"), rules.calendar.tour_by_minute
    marks = [
        (qso.minute, serial)
        for log in logs
        for qso in log.qsos
        if index is not None and qso.sent and qso.minute in tours and isinstance(serial := qso.sent[index], int)
    ]
    return (min(marks), max(marks)) if marks else None


def _continues(last: _MinuteAndSerial, first: _MinuteAndSerial) -> bool:
    """Return True if a file that starts at `first` continues one that ends at `last`, in both time and serial."""
    return last[0] <= first[0] and 0 < first[1] - last[1] <= 1 + _MAX_SKIPPED_SERIALS

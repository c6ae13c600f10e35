"""Several files for one call and band: which counts, and which are parts of one log."""

from collections.abc import Iterable, Sequence

from msgspec.structs import replace

from robot.logs.model import Finding, Log
from robot.regulation.schema import Rules

_MOST_SKIPPED = 2  # serials between one file and the next

_Mark = tuple[int, int]  # a QSO's minute, and the serial that it sent


def choose_logs(logs: Iterable[Log], rules: Rules) -> tuple[list[Log], list[Finding]]:
    """For each call and band, the file with the most QSOs in the contest, and those whose serials run on from it."""

    def merit(log: Log) -> tuple[int, int, str, list[str]]:
        readable = sum(qso.readable for qso in log.qsos)
        return count_in_period(log, rules), readable, log.file, [qso.text for qso in log.qsos]

    rivals: dict[tuple[str, str], list[Log]] = {}
    for log in logs:
        rivals.setdefault((log.call, log.band or ""), []).append(log)
    chosen, findings = [], []
    for _, group in sorted(rivals.items()):
        best, *others = sorted(group, key=merit, reverse=True) if len(group) > 1 else group
        parts = joined([best], others, rules)
        chosen += [parts[0], *(_noted(log, parts[0]) for log in parts[1:])]
        unused = (log for log in reversed(others) if all(log is not part for part in parts))
        findings += [log.finding("duplicate_file", other=best.file, call=log.call) for log in unused]
    return chosen, findings


def joined(parts: Sequence[Log], others: Sequence[Log], rules: Rules) -> list[Log]:
    """`parts`, in order, with those of `others` that lead up to them or go on from them, the first that fits."""
    chain = list(parts)
    spans = [(log, span) for log in others if (span := _span([log], rules))]
    whole = _span(chain, rules) if spans else None
    while whole:
        first, last = whole
        fitting = next((found for found in spans if _runs_on(last, found[1][0]) or _runs_on(found[1][1], first)), None)
        if fitting is None:
            break
        log, (start, end) = fitting
        chain, whole = ([*chain, log], (first, end)) if _runs_on(last, start) else ([log, *chain], (start, last))
    return chain


def count_in_period(log: Log, rules: Rules) -> int:
    tours = rules.calendar.tour_by_minute
    return sum(qso.minute in tours for qso in log.qsos)


def _noted(log: Log, first: Log) -> Log:
    return replace(log, breaches=(*log.breaches, log.finding("files_joined", other=first.file)))


def _span(logs: Sequence[Log], rules: Rules) -> tuple[_Mark, _Mark] | None:
    """The first and last QSOs in the contest."""
    index, tours = rules.index_of("serial"), rules.calendar.tour_by_minute
    marks = [
        (qso.minute, serial)
        for log in logs
        for qso in log.qsos
        if index is not None and qso.sent and qso.minute in tours and isinstance(serial := qso.sent[index], int)
    ]
    return (min(marks), max(marks)) if marks else None


def _runs_on(last: _Mark, first: _Mark) -> bool:
    return last[0] <= first[0] and 0 < first[1] - last[1] <= 1 + _MOST_SKIPPED

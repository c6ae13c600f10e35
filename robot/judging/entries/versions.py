"""Tell whether a resent log still has the fault that a judge corrected in an earlier version."""

from collections.abc import Sequence

from robot.judging.decisions import Decision
from robot.judging.entries.corrections import LOCATOR_TAG, Correction, correctable_fields, field_values
from robot.logs.model import Log
from robot.regulation.schema import Rules

_Row = tuple[object, str]  # what identifies a QSO in every version of a log, and the value of one of its fields


def has_same_fault(log: Log, decision: Decision, corrected: Sequence[Log], rules: Rules) -> bool:
    """Return True if `log` has the fault that a `shift` or `correct` decision fixed in the `corrected` logs.

    It has if most of the corrected QSOs that it repeats are written as before. A log that repeats none of them, such as
    the file for another band, has it if it shows the same wrong value, or if the shift keeps it inside the contest.
    """
    correction = Correction.from_decision(decision) if decision.verb == "correct" else None
    if correction is None or correction.what == "date":
        earlier = {row for version in corrected for row in _times(version)}
        if (unchanged := _is_unchanged(_times(log), earlier, earlier)) is not None:
            return unchanged
        if correction:
            return _count_in_contest(log, 0, rules) < len(log.qsos)
        return _count_in_contest(log, int(decision.value), rules) >= _count_in_contest(log, 0, rules)
    if correction.what in correctable_fields(rules):
        earlier = {row for version in corrected for row in _values(version, correction.what, rules)}
        # If no line has the old value, the correction changes what an earlier correction wrote.
        faulty = {(qso, value) for qso, value in earlier if correction.covers(value)} or earlier
        rows = _values(log, correction.what, rules)
        if (unchanged := _is_unchanged(rows, faulty, earlier)) is not None:
            return unchanged
        wrong_values = {value for _, value in faulty}
        return 2 * sum(value in wrong_values for _, value in rows) > len(rows)
    # A header item is left. The call is always the same, because a log with another call is another station's.
    locator = log.tags.get(LOCATOR_TAG)
    return correction.what == "call" or any(version.tags.get(LOCATOR_TAG) == locator for version in corrected)


def _is_unchanged(rows: list[_Row], faulty: set[_Row], earlier: set[_Row]) -> bool | None:
    """Return True if most of the faulty QSOs among `rows` are as before, or None if no `earlier` QSO is among them."""
    if {qso for qso, _ in earlier}.isdisjoint(qso for qso, _ in rows):
        return None
    faulty_qsos = {qso for qso, _ in faulty}
    repeated = [(qso, value) for qso, value in rows if qso in faulty_qsos]
    return 2 * sum(row in faulty for row in repeated) > len(repeated)


def _times(log: Log) -> list[_Row]:
    """Return each QSO's time. The QSO is identified by its file's band, the call and the numbers received."""
    return [
        ((log.band, qso.call, *(value for value in qso.received if isinstance(value, int))), str(qso.minute))
        for qso in log.qsos
    ]


def _values(log: Log, what: str, rules: Rules) -> list[_Row]:
    """Return each QSO's value of the field `what`. The QSO is identified by its call and time."""
    return list(zip(((qso.call, qso.minute) for qso in log.qsos), field_values(log.qsos, what, rules), strict=True))


def _count_in_contest(log: Log, shift: int, rules: Rules) -> int:
    """Return how many of the log's QSOs are inside a tour after this shift."""
    return sum(qso.minute + shift in rules.calendar.tour_by_minute for qso in log.qsos)

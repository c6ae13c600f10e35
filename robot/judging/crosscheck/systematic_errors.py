"""Find systematic errors: runs of consecutive lines with a wrong time, date or band. The partners keep these QSOs."""

from collections.abc import Container, Iterable, Iterator
from itertools import groupby

from robot.judging.crosscheck.damaged_lines import is_off_band
from robot.judging.model import Line
from robot.regulation.tables.qsos import Checking


def mark_systematic_errors(logs: Iterable[list[Line]], checking: Checking, bands: Container[object]) -> set[Line]:
    """Mark the runs of faulty lines as `systematic_error`, and return their partner lines, which are excused.

    If both logs show a run, the log that is outside the contest period or its `bands` is at fault. Otherwise the log
    whose run has more different partners is.
    """
    partner_counts: dict[Line, int] = {}  # the number of different partners in the line's run
    for lines in logs:
        for run in _faulty_runs(lines, checking):
            partner_counts |= dict.fromkeys(run, len({line.partner.own for line in run if line.partner}))
    excused = set()
    for line, stations in partner_counts.items():
        is_outside_contest = _is_outside_tours(line) or line.qso.band not in bands
        if line.partner and (is_outside_contest or stations > partner_counts.get(line.partner, 0)):
            excused.add(line.partner)
            if line.verdict in ("", "out_of_period"):
                line.verdict = "systematic_error"
    return excused


def _faulty_runs(lines: list[Line], checking: Checking) -> Iterator[list[Line]]:
    """Yield each long enough run of consecutive lines whose time or band is wrong."""

    def is_faulty(line: Line) -> bool:
        if _is_outside_tours(line) or line.agreed:
            return _is_outside_tours(line)
        other = line.partner or line
        return is_off_band(line.qso, other.qso) or abs(line.minute - other.minute) > checking.tolerance_minutes

    # A line neither extends nor breaks a run if it has no partner, or if the partner is clearly at fault.
    relevant = (
        line
        for line in lines
        if line.partner and (line.agreed or _is_outside_tours(line) or not _is_outside_tours(line.partner))
    )
    for faulty, group in groupby(relevant, is_faulty):
        if faulty and len(run := list(group)) >= (checking.systematic_run or 0):
            yield run


def _is_outside_tours(line: Line) -> bool:
    """Return True if the line is in no tour. That includes a line with an unreadable date or time."""
    return not line.tour

"""Systematic errors: rows of lines with a wrong time, date or band, for which the partners do not pay."""

from collections.abc import Container, Iterable, Iterator
from itertools import groupby

from robot.judging.damaged import is_off_band
from robot.judging.model import Line
from robot.regulation.contact_rules import Checking


def mark_systematic_errors(logs: Iterable[list[Line]], checking: Checking, bands: Container[object]) -> set[Line]:
    """Mark the rows, and return their partners, who are not to blame.

    Where both logs show a row, the fault lies with the one outside the contest or its `bands`, or else with the one
    that has more different partners.
    """
    breadth: dict[Line, int] = {}  # how many different stations the line's row has
    for lines in logs:
        for row in _faulty_rows(lines, checking):
            breadth |= dict.fromkeys(row, len({line.partner.own for line in row if line.partner}))
    excused = set()
    for line, stations in breadth.items():
        is_astray = _is_outside(line) or line.qso.band not in bands
        if line.partner and (is_astray or stations > breadth.get(line.partner, 0)):
            excused.add(line.partner)
            if line.verdict in ("", "out_of_period"):
                line.verdict = "systematic_error"
    return excused


def _faulty_rows(lines: list[Line], checking: Checking) -> Iterator[list[Line]]:
    def is_faulty(line: Line) -> bool:
        if _is_outside(line) or line.agreed:
            return _is_outside(line)
        other = line.partner or line
        return is_off_band(line.qso, other.qso) or abs(line.minute - other.minute) > checking.tolerance_minutes

    # A line neither extends a row nor breaks it if it has no partner, or one that is plainly the one at fault.
    telling = (
        line for line in lines if line.partner and (line.agreed or _is_outside(line) or not _is_outside(line.partner))
    )
    for faulty, group in groupby(telling, is_faulty):
        if faulty and len(row := list(group)) >= (checking.systematic_run or 0):
            yield row


def _is_outside(line: Line) -> bool:
    """A line whose date or time cannot be read is in no tour either."""
    return not line.tour

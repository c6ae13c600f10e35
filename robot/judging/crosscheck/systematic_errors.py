"""Find systematic errors: runs of consecutive lines with a wrong time, date or band. The partners keep these QSOs."""

from collections.abc import Iterable, Iterator
from itertools import groupby
from typing import NamedTuple

from robot.judging.crosscheck.damaged_lines import is_off_band
from robot.judging.model import Line
from robot.regulation.schema import Rules


class _Blame(NamedTuple):
    """The evidence that a line in a run is the faulty side of its QSO. The greater one is at fault."""

    is_outside_contest: bool = False
    partners: int = 0  # the number of different partners in the run
    repeats: int = 0  # the number of the run's lines that would repeat an earlier QSO of the log


def mark_systematic_errors(logs: Iterable[list[Line]], rules: Rules) -> set[Line]:
    """Mark the runs of faulty lines as `systematic_error`, and return their partner lines, which are excused.

    An excused line is no part of a run in its own log. So the clearest runs are marked first, and what is left of the
    others is weighed again.
    """
    runs: list[list[Line]] = []
    repeats: set[Line] = set()
    for lines in logs:
        if own_runs := list(_faulty_runs(lines, rules)):
            runs += own_runs
            repeats.update(_repeated_lines(lines, rules))
    excused: set[Line] = set()
    while faulty := _clearest_faults(runs, repeats, excused, rules):
        for line, partner in faulty:
            excused.add(partner)
            if line.verdict in ("", "out_of_period"):
                line.verdict = "systematic_error"
        runs = [[line for line in run if line not in excused or _is_outside_contest(line, rules)] for run in runs]
        runs = [run for run in runs if len(run) >= (rules.checking.systematic_run or 0)]
    return excused


def undecided_runs(lines: list[Line], rules: Rules) -> Iterator[list[Line]]:
    """Yield the runs of a judged log for which it could not be told which side is at fault."""
    for run in _faulty_runs(lines, rules):
        mismatches = [line for line in run if line.verdict in ("band_mismatch", "time_mismatch")]
        if len(mismatches) >= (rules.checking.systematic_run or 0):
            yield mismatches


def _clearest_faults(
    runs: list[list[Line]], repeats: set[Line], excused: set[Line], rules: Rules
) -> list[tuple[Line, Line]]:
    """Return the next lines to mark, each with its partner line.

    A run waits while it may still lose a line to a partner's run, unless every run would wait.
    """
    blame: dict[Line, _Blame] = {}
    for run in runs:
        partners, repeated = len({line.partner.own for line in run if line.partner}), len(repeats.intersection(run))
        for line in run:
            blame[line] = _Blame(True) if _is_outside_contest(line, rules) else _Blame(False, partners, repeated)
    clear: list[tuple[Line, Line]] = []
    waiting: list[tuple[Line, Line]] = []
    for run in runs:
        pairs = [(line, line.partner) for line in run if line.partner and line.partner not in excused]
        may_shrink = any(blame.get(partner, _Blame()) > blame[line] for line, partner in pairs)
        (waiting if may_shrink else clear).extend(
            (line, partner)
            for line, partner in pairs
            if blame[line].is_outside_contest or blame[line] > blame.get(partner, _Blame())
        )
    return clear or waiting


def _faulty_runs(lines: list[Line], rules: Rules) -> Iterator[list[Line]]:
    """Yield each long enough run of consecutive lines whose time or band is wrong."""
    checking = rules.checking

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


def _repeated_lines(lines: list[Line], rules: Rules) -> Iterator[Line]:
    """Yield the lines that, as logged, repeat a QSO on an earlier line of the log."""
    seen = set()
    for line in lines:
        scopes = {"band": line.qso.band, "mode": line.mode, "tour": line.tour}
        key = (line.qso.call, *(scopes.get(name) for name in rules.repeats.per))
        if key in seen:
            yield line
        seen.add(key)


def _is_outside_contest(line: Line, rules: Rules) -> bool:
    """Return True if the line is in no tour, or on a band that the contest does not have."""
    return _is_outside_tours(line) or line.qso.band not in rules.qso.bands


def _is_outside_tours(line: Line) -> bool:
    """Return True if the line is in no tour. That includes a line with an unreadable date or time."""
    return not line.tour

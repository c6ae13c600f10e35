"""The verdicts that come from holding a line against its partner."""

from collections.abc import Iterable, Iterator, Mapping
from itertools import groupby

from robot.judging.lines import mark_repeated_serials
from robot.judging.model import Line
from robot.regulation.contact_rules import Checking
from robot.regulation.parts import Verdict
from robot.regulation.schema import Rules


def cross_check(logs: Mapping[str, list[Line]], rules: Rules) -> None:
    """Give a verdict to every line that has none. Lines must be paired already."""
    checking = rules.checking
    excused = _mark_systematic_errors(logs.values(), checking) if checking.systematic_run else set()
    for lines in logs.values():
        for line in lines:
            if line.verdict:
                continue
            if line.agreed:
                line.verdict = "ok"
            elif line.partner:
                line.verdict = _compare(line, line.partner, checking, line in excused)
            else:
                line.verdict = "not_in_log" if line.qso.call in logs else "no_log"
    if checking.repeated_serial_costs != "nobody":
        for lines in logs.values():
            for line in mark_repeated_serials(lines, rules):
                for loser in (line, line.partner) if checking.repeated_serial_costs == "both" else (line,):
                    if loser and loser.verdict == "ok":
                        loser.verdict = "repeated_serial"


def _compare(line: Line, other: Line, checking: Checking, excused: bool) -> Verdict:
    """The first verdict that applies. An excused line is judged as if time and band agreed."""
    mine, theirs = line.qso, other.qso
    faults: tuple[tuple[Verdict, bool], ...] = (
        ("busted_call", mine.call != other.own),
        ("partner_busted_call", theirs.call != line.own and checking.miscopied_call_costs == "both"),
        ("band_mismatch", mine.band != theirs.band and not excused),
        ("mode_mismatch", checking.compare_modes and line.mode != other.mode),
        ("time_mismatch", abs(line.minute - other.minute) > checking.tolerance_minutes and not excused),
        ("busted_exchange", mine.received != theirs.sent),
        ("partner_busted_exchange", mine.sent != theirs.received and checking.miscopied_exchange_costs == "both"),
    )
    return next((verdict for verdict, applies in faults if applies), "ok")


def _mark_systematic_errors(logs: Iterable[list[Line]], checking: Checking) -> set[Line]:
    """Mark rows of lines with a wrong time or band, and return their partners, who are not to blame."""
    breadth: dict[Line, int] = {}  # how many different stations the line's row has
    for lines in logs:
        for row in _faulty_rows(lines, checking):
            breadth |= dict.fromkeys(row, len({line.partner.own for line in row if line.partner}))
    excused = set()
    for line, stations in breadth.items():
        if line.partner and stations > breadth.get(line.partner, 0):
            excused.add(line.partner)
            if line.verdict in ("", "out_of_period"):
                line.verdict = "systematic_error"
    return excused


def _faulty_rows(lines: list[Line], checking: Checking) -> Iterator[list[Line]]:
    def is_faulty(line: Line) -> bool:
        if line.agreed:
            return False
        other = line.partner or line
        return line.qso.band != other.qso.band or abs(line.minute - other.minute) > checking.tolerance_minutes

    # A line without a partner neither extends a row nor breaks it.
    for faulty, group in groupby((line for line in lines if line.partner), is_faulty):
        if faulty and len(row := list(group)) >= (checking.systematic_run or 0):
            yield row

"""Give each line its verdict by comparing it with its partner's line."""

from collections.abc import Mapping

from robot.judging.crosscheck.damaged_lines import has_partner_call, is_copied_correctly, is_off_band
from robot.judging.crosscheck.lines import mark_repeated_serials
from robot.judging.crosscheck.systematic_errors import mark_systematic_errors
from robot.judging.model import Line
from robot.regulation.schema import Rules
from robot.regulation.tables.common import Verdict


def cross_check(logs: Mapping[str, list[Line]], rules: Rules) -> set[Line]:
    """Give a verdict to every line that has none. Call it after pairing.

    Return the excused lines: those whose partner has a systematic error.
    """
    checking = rules.checking
    excused = mark_systematic_errors(logs.values(), rules) if checking.systematic_run else set()
    for lines in logs.values():
        for line in lines:
            if line.verdict:
                continue
            if line.agreed:
                line.verdict = "ok"
            elif line.partner:
                line.verdict = _compare(line, line.partner, rules, line in excused)
            else:
                line.verdict = "not_in_log" if line.qso.call in logs else "no_log"
    if checking.repeated_serial_costs != "nobody":
        for lines in logs.values():
            for line in mark_repeated_serials(lines, rules):
                if line.verdict == "ok":
                    line.verdict = "repeated_serial"
                if checking.repeated_serial_costs == "both" and line.partner and line.partner.verdict == "ok":
                    line.partner.verdict = "repeated_serial"
    return excused


def _compare(line: Line, other: Line, rules: Rules, excused: bool) -> Verdict:
    """Return the first verdict that applies to a paired line. If it is excused, time and band count as equal."""
    mine, theirs, checking = line.qso, other.qso, rules.checking
    if other.own.endswith(rules.qso.forbidden_suffixes):
        return "not_allowed"
    if not has_partner_call(mine, other):
        return "busted_call"
    if not has_partner_call(theirs, line) and checking.miscopied_call_costs == "both":
        return "partner_busted_call"
    if is_off_band(mine, theirs) and not excused:
        return "band_mismatch"
    if checking.compare_modes and line.mode != other.mode:
        return "mode_mismatch"
    if abs(line.minute - other.minute) > checking.tolerance_minutes and not excused:
        return "time_mismatch"
    if not is_copied_correctly(theirs, mine):
        return "busted_exchange"
    if checking.miscopied_exchange_costs == "both" and not is_copied_correctly(mine, theirs):
        return "partner_busted_exchange"
    return "ok"

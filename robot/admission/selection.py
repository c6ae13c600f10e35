"""Choose which logs are judged, and explain why the others are not."""

from collections.abc import Iterable, Sequence

from msgspec import Struct
from msgspec.structs import replace

from robot.admission.duplicates import choose_logs
from robot.admission.wrong_headers import separate_bands, separate_stations
from robot.judging.model import Filing
from robot.language import Phrase
from robot.logs.model import Finding, Log
from robot.radio.exchange import SAMPLE_VALUES
from robot.regulation.schema import Rules
from robot.regulation.tables.entries import CHECKLOG


class LogSelection(Struct, frozen=True):
    """The logs to judge, and the findings that explain why others are left out or used as check logs."""

    filings: list[Filing]
    left_out: list[Finding]  # why a log is not judged at all
    for_checking: list[Finding]  # why a log only confirms its partners


def refusals(findings: Iterable[Finding], rules: Rules) -> list[Finding]:
    """Return the findings for which the rule file refuses a log."""
    return [finding for finding in findings if rules.severity(finding.code) == "refuse"]


def choose_filings(logs: Iterable[Log], rules: Rules) -> LogSelection:
    """Choose which of these logs are judged, which become check logs, and which are left out."""
    logs = separate_bands(separate_stations(list(logs), rules), rules)
    checked = [(log, refusals(log.all_findings, rules)) for log in logs]
    accepted, left_out = choose_logs((log for log, faults in checked if not faults), rules)
    check_logs = refused_as_check_logs([log for log, faults in checked if faults], accepted, rules)
    used = {id(filing.log.header) for filing in check_logs}
    for_checking: list[Finding] = []
    for log, faults in checked:
        (for_checking if id(log.header) in used else left_out).extend(faults)
    return LogSelection([*map(Filing, accepted), *check_logs], left_out, for_checking)


def can_confirm(log: Log) -> bool:
    """Return True if the log has its own call and a QSO with a call, so it can confirm partners' QSOs."""
    return bool(log.call) and any(qso.call for qso in log.qsos)


def refused_as_check_logs(refused: Sequence[Log], accepted: Sequence[Log], rules: Rules) -> list[Filing]:
    """Return, as check logs, the refused logs that no accepted log replaces.

    Their partners then do not lose QSOs because of another station's formatting errors.
    """
    calls = {log.call for log in refused}
    same_calls = [log for log in accepted if log.call in calls]
    unreplaced = [log for log in refused if can_confirm(log) and not any(_replaces(other, log) for other in same_calls)]
    return [as_check_log(log) for log in choose_logs(unreplaced, rules)[0]]


def as_check_log(log: Log) -> Filing:
    """Return a refused log as a check log, with its breaches replaced by one finding that says so."""
    return Filing(replace(log, breaches=(log.finding("taken_for_checking"),)), CHECKLOG)


def _replaces(log: Log, refused: Log) -> bool:
    """Return True if the log replaces the refused one: it has the same call and band.

    If one of them is an EDI file with no band, they must share more than half of the shorter one's QSOs.
    """
    if log.call != refused.call:
        return False
    if log.band == refused.band or (log.band and refused.band):
        return log.band == refused.band
    shared = {(qso.minute, qso.call) for qso in log.qsos} & {(qso.minute, qso.call) for qso in refused.qsos}
    return 2 * len(shared) > min(len(log.qsos), len(refused.qsos))


def finding_message(finding: Finding, rules: Rules, part: str = "problem") -> Phrase:
    """Return a message for the finding. `part` selects its `problem`, its `fix`, or the `detail` for one line."""
    if part == "fix" and isinstance(own_fix := finding.params.get("fix"), Phrase):
        return own_fix
    general: dict[str, object] = {"format": rules.log.format_names}
    if part == "fix":
        fields = [rules.exchange[index] for index in rules.exchange_forms[0]]
        general["exchange"] = [field.label for field in fields]
        general["sample"] = " ".join(SAMPLE_VALUES[field.kind] for field in fields)
    return Phrase(f"findings.{finding.code}.{part}", **general, **finding.params)

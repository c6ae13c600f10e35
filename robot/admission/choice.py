"""Which logs are judged, and the words for why another is not."""

from collections.abc import Iterable, Sequence

from msgspec import Struct
from msgspec.structs import replace

from robot.admission.rivals import choose_logs
from robot.judging.model import Filing
from robot.language import Phrase
from robot.logs.model import Finding, Log
from robot.radio.exchange import SAMPLES
from robot.regulation.entry_rules import CHECKLOG
from robot.regulation.schema import Rules


class Choice(Struct, frozen=True):
    filings: list[Filing]
    left_out: list[Finding]  # why a log is not judged at all
    for_checking: list[Finding]  # why a log only confirms its partners


def refusals(findings: Iterable[Finding], rules: Rules) -> list[Finding]:
    return [finding for finding in findings if rules.severity(finding.code) == "refuse"]


def choose_filings(logs: Iterable[Log], rules: Rules) -> Choice:
    """What to judge of a folder's logs."""
    checked = [(log, refusals(log.all_findings, rules)) for log in logs]
    taken, left_out = choose_logs((log for log, faults in checked if not faults), rules)
    spare = stand_ins([log for log, faults in checked if faults], taken, rules)
    used = {id(filing.log.header) for filing in spare}
    for_checking: list[Finding] = []
    for log, faults in checked:
        (for_checking if id(log.header) in used else left_out).extend(faults)
    return Choice([*map(Filing, taken), *spare], left_out, for_checking)


def can_confirm(log: Log) -> bool:
    return bool(log.call) and any(qso.call for qso in log.qsos)


def stand_ins(refused: Sequence[Log], taken: Sequence[Log], rules: Rules) -> list[Filing]:
    """Logs that were refused for their form and never put right, as check logs: their partners are not to blame."""
    calls = {log.call for log in refused}
    rivals = [log for log in taken if log.call in calls]
    spare = [log for log in refused if can_confirm(log) and not any(_mends(other, log) for other in rivals)]
    return [as_stand_in(log) for log in choose_logs(spare, rules)[0]]


def as_stand_in(log: Log) -> Filing:
    return Filing(replace(log, breaches=(log.finding("taken_for_checking"),)), CHECKLOG)


def _mends(log: Log, refused: Log) -> bool:
    """Whether the log takes the refused one's place. An EDI file that names no band is known by its QSOs."""
    if log.call != refused.call:
        return False
    if log.band == refused.band or (log.band and refused.band):
        return log.band == refused.band
    shared = {(qso.minute, qso.call) for qso in log.qsos} & {(qso.minute, qso.call) for qso in refused.qsos}
    return 2 * len(shared) > min(len(log.qsos), len(refused.qsos))


def problem_of(finding: Finding, rules: Rules, part: str = "problem") -> Phrase:
    """A finding's words: its `problem`, its `fix`, or the `detail` beside one line."""
    general: dict[str, object] = {"format": Phrase(f"findings.kinds.{rules.log.format}")}
    if part == "fix":
        fields = [rules.exchange[index] for index in rules.exchange_forms[0]]
        general["exchange"] = [field.label for field in fields]
        general["sample"] = " ".join(SAMPLES[field.kind] for field in fields)
    return Phrase(f"findings.{finding.code}.{part}", **general, **finding.params)

"""Which logs are judged, and the words for why another is not."""

from collections.abc import Iterable

from robot.judging.file_checks import file_findings
from robot.language import Phrase
from robot.logs.model import Finding, Log
from robot.radio.exchange import SAMPLES
from robot.regulation.schema import Rules


def refusals(findings: Iterable[Finding], rules: Rules) -> list[Finding]:
    return [finding for finding in findings if rules.severity(finding.code) == "refuse"]


def choose_logs(logs: Iterable[Log]) -> tuple[list[Log], list[Finding]]:
    """One log for each call and band: the one with more readable QSOs, else the name that sorts last."""

    def merit(log: Log) -> tuple[int, str, list[str]]:
        return sum(qso.readable for qso in log.qsos), log.file, [qso.text for qso in log.qsos]

    rivals: dict[tuple[str, str], list[Log]] = {}
    for log in logs:
        rivals.setdefault((log.call, log.band or ""), []).append(log)
    chosen, findings = [], []
    for _, group in sorted(rivals.items()):
        *others, best = sorted(group, key=merit) if len(group) > 1 else group
        chosen.append(best)
        findings += [log.finding("duplicate_file", other=best.file, call=log.call) for log in others]
    return chosen, findings


def usable_logs(logs: Iterable[Log], rules: Rules) -> tuple[list[Log], list[Finding]]:
    """The logs to judge, and why each of the others is left out."""
    sound, left_out = [], []
    for log in logs:
        if faults := refusals(file_findings(log, rules), rules):
            left_out += faults
        else:
            sound.append(log)
    chosen, duplicates = choose_logs(sound)
    return chosen, left_out + duplicates


def problem_of(finding: Finding, rules: Rules, part: str = "problem") -> Phrase:
    """A finding's words: its `problem`, its `fix`, or the `detail` beside one line."""
    general: dict[str, object] = {"format": Phrase(f"findings.kinds.{rules.log.format}")}
    if part == "fix":
        general["exchange"] = [field.title or Phrase(f"words.field.{field.kind}") for field in rules.exchange]
        general["sample"] = " ".join(SAMPLES[field.kind] for field in rules.exchange)
    return Phrase(f"findings.{finding.code}.{part}", **general, **finding.params)

"""Review an entry by itself, before any cross-check. The outcome is what the receipt reports."""

from collections.abc import Sequence
from itertools import chain
from typing import Literal

from msgspec import Struct
from msgspec.structs import replace

from robot.admission.conditional_findings import conditional_findings
from robot.admission.duplicates import choose_logs
from robot.admission.line_findings import finding_at, line_findings, line_number
from robot.admission.selection import can_confirm, refusals
from robot.admission.wrong_headers import separate_bands
from robot.judging.crosscheck.lines import LineFactory, mark_repeated_serials
from robot.judging.decisions import Decision
from robot.judging.entries.builder import build_entry
from robot.judging.entries.categories import named_category
from robot.judging.entries.file_checks import has_qsos
from robot.judging.evaluation.station_directory import StationDirectory
from robot.judging.limits.enforcement import apply_limits
from robot.judging.model import Filing, Result
from robot.judging.scoring.scorer import Scorer
from robot.language import Phrase
from robot.logs.model import Finding, Log
from robot.regulation.schema import Rules
from robot.regulation.tables.entries import CHECKLOG

ReceiptStatus = Literal["accepted", "checklog", "held", "refused", "trial"]


class Review(Struct, frozen=True):
    """The outcome of checking one station's files in one email."""

    is_acceptable: bool  # True if no finding refuses the submission
    logs: tuple[Log, ...]  # the accepted logs; in a refused email, those that a judge could still accept
    claim: Result | None  # the entry as it would score if every QSO were confirmed
    other_findings: tuple[Finding, ...]  # findings about the email, and about files that are not in the claim
    refused_check_logs: tuple[Log, ...] = ()  # the other refused logs that can still confirm their partners

    @property
    def status(self) -> ReceiptStatus:
        """Return the receipt's status: refused, accepted or check log."""
        if not (self.is_acceptable and self.claim):
            return "refused"
        return "accepted" if self.claim.entry.category else "checklog"

    @property
    def findings(self) -> list[Finding]:
        """Return all findings: those about the email and unused files, then those of the entry."""
        return [*self.other_findings, *(self.claim.entry.findings if self.claim else ())]


def review_logs(logs: Sequence[Log], rules: Rules, category: str = "", others: Sequence[Finding] = ()) -> Review:
    """Check one station's logs from one email, and return whether they are accepted and what they claim.

    `category` is the one in the subject. `others` are findings about the email and its other files. One bad file does
    not cause the rest to be refused.
    """
    if in_format := [log for log in logs if log.format in rules.log.formats]:  # an ADIF copy beside them is not needed
        copies = {log.file: log.breaches[0] for log in logs if log.format not in rules.log.formats}
        logs, others = in_format, [*others, *(replace(finding, code="extra_file") for finding in copies.values())]
    checked = [(log, log.all_findings) for log in separate_bands(logs, rules)]
    # If all logs are refused, review them anyway, so that the receipt names every problem at once.
    candidates = [log for log, findings in checked if not refusals(findings, rules)]
    candidates = candidates or [log for log, _ in checked if log.call and log.qsos]
    chosen, duplicates = choose_logs(candidates, rules)
    claim = claimed_result([Filing(log, category) for log in chosen], rules) if chosen else None
    left_out = [findings for log, findings in checked if all(log is not other for other in candidates)]
    # A check log need not name a category.
    if others and logs and all(named_category(Filing(log), rules) == CHECKLOG for log in logs):
        others = [finding for finding in others if finding.code != "subject_no_category"]
    about_the_email = [finding for finding in others if not finding.file]
    sound = bool(claim and not refusals([*about_the_email, *claim.entry.findings], rules))
    acceptable = tuple(log for log in chosen if has_qsos(log) and (log.band or log.format != "edi"))
    acceptable_ids = {id(log.header) for log in acceptable}
    spares = [log for log, findings in checked if refusals(findings, rules) and id(log.header) not in acceptable_ids]
    aside = (*others, *chain.from_iterable(left_out), *duplicates)
    return Review(sound, acceptable, claim, aside, tuple(filter(can_confirm, spares)))


def claimed_result(filings: Sequence[Filing], rules: Rules, decisions: Sequence[Decision] = ()) -> Result:
    """Return the result that the entry would get if its partners confirmed every QSO.

    The problems that its own lines show are added to the entry's findings.
    """
    entry = build_entry(filings, rules, decisions)
    lines, directory = LineFactory(rules).lines(entry), StationDirectory(rules)
    apply_limits(entry, lines, directory)
    for line in lines:
        if "received" in line.qso.unread:
            line.verdict = line.verdict or "busted_exchange"
    repeated = mark_repeated_serials(lines, rules)
    reused = [(line, line.earlier) for line in repeated if line.qso.readable]
    if rules.checking.repeated_serial_costs != "nobody":
        for line in repeated:
            line.verdict = line.verdict or "repeated_serial"
    for line in lines:
        line.verdict = line.verdict or "ok"
    result = Scorer(directory, {}).result(entry, lines, {})
    cost = Phrase(f"findings.serial_costs.{rules.checking.repeated_serial_costs}")
    entry.findings += [
        finding_at(line, "repeated_serial", earlier=line_number(first), cost=cost) for line, first in reused
    ]
    entry.findings += [*line_findings(entry, lines, rules), *conditional_findings(entry, lines, directory)]
    return result

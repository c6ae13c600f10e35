"""What can be said of an entry by itself, before any cross-check: the substance of a receipt."""

from collections.abc import Sequence
from itertools import chain
from typing import Literal

from msgspec import Struct

from robot.admission.choice import can_confirm, refusals
from robot.admission.conditional import conditional_findings
from robot.admission.line_findings import finding_at, line_findings, number_of
from robot.admission.rivals import choose_logs
from robot.judging.categories import named_category
from robot.judging.decisions import Decision
from robot.judging.directory import Directory
from robot.judging.entries import build_entry
from robot.judging.file_checks import has_qsos
from robot.judging.limits import apply_limits
from robot.judging.lines import LineMaker, mark_repeated_serials
from robot.judging.model import Filing, Result
from robot.judging.scoring import Scorer
from robot.language import Phrase
from robot.logs.model import Finding, Log
from robot.regulation.entry_rules import CHECKLOG
from robot.regulation.schema import Rules

ReceiptStatus = Literal["accepted", "checklog", "held", "refused", "trial"]


class Review(Struct, frozen=True):
    """The verdict on one station's files in one letter."""

    sound: bool
    logs: tuple[Log, ...]  # those taken; of a refused letter, those that a judge could still accept
    claim: Result | None  # the entry as it would score if every QSO were confirmed
    aside: tuple[Finding, ...]  # about the letter, and about files that are not in the claim
    spares: tuple[Log, ...] = ()  # other refused ones, which can still confirm their partners

    @property
    def status(self) -> ReceiptStatus:
        if not (self.sound and self.claim):
            return "refused"
        return "accepted" if self.claim.entry.category else "checklog"

    @property
    def findings(self) -> list[Finding]:
        return [*self.aside, *(self.claim.entry.findings if self.claim else ())]


def review(logs: Sequence[Log], rules: Rules, category: str = "", others: Sequence[Finding] = ()) -> Review:
    """`others` are about the letter and its other files; `category` is its subject's.

    A bad file does not sink the rest.
    """
    checked = [(log, log.all_findings) for log in logs]
    # If all are refused they are still reviewed, so that every problem is named at once.
    candidates = [log for log, findings in checked if not refusals(findings, rules)]
    candidates = candidates or [log for log in logs if log.call and log.qsos]
    shown, duplicates = choose_logs(candidates, rules)
    claim = claim_of([Filing(log, category) for log in shown], rules) if shown else None
    left_out = [findings for log, findings in checked if all(log is not other for other in candidates)]
    # A check log has no category to name.
    if others and logs and all(named_category(Filing(log), rules) == CHECKLOG for log in logs):
        others = [finding for finding in others if finding.code != "subject_no_category"]
    about_the_letter = [finding for finding in others if not finding.file]
    sound = bool(claim and not refusals([*about_the_letter, *claim.entry.findings], rules))
    acceptable = tuple(log for log in shown if has_qsos(log) and (log.band or log.format != "edi"))
    taken = {id(log.header) for log in acceptable}
    spares = [log for log, findings in checked if refusals(findings, rules) and id(log.header) not in taken]
    aside = (*others, *chain.from_iterable(left_out), *duplicates)
    return Review(sound, acceptable, claim, aside, tuple(filter(can_confirm, spares)))


def claim_of(filings: Sequence[Filing], rules: Rules, decisions: Sequence[Decision] = ()) -> Result:
    """The entry's own claim. What its lines show is added to the entry's findings."""
    entry = build_entry(filings, rules, decisions)
    lines, directory = LineMaker(rules).lines(entry), Directory(rules)
    apply_limits(entry, lines, directory)
    for line in lines:
        if "received" in line.qso.unread:
            line.verdict = line.verdict or "busted_exchange"
    repeated = mark_repeated_serials(lines, rules)
    reused = [(line, line.earlier) for line in repeated if line.qso.readable]
    for line in repeated if rules.checking.repeated_serial_costs != "nobody" else ():
        line.verdict = line.verdict or "repeated_serial"
    for line in lines:
        line.verdict = line.verdict or "ok"
    result = Scorer(directory, {}).result(entry, lines, {})
    cost = Phrase(f"findings.serial_costs.{rules.checking.repeated_serial_costs}")
    entry.findings += [
        finding_at(line, "repeated_serial", earlier=number_of(first), cost=cost) for line, first in reused
    ]
    entry.findings += [*line_findings(entry, lines, rules), *conditional_findings(entry, lines, directory)]
    return result

"""Send the answers to judges' command emails.

An answer can show results, so it is built by the worker that judges the contest and not during intake.
"""

from collections.abc import Iterator
from functools import cached_property

from robot.documents.blocks import Banner, Block, Item, Paragraph
from robot.documents.formats.text import page_text
from robot.documents.reports.check_report import Reporter
from robot.documents.results.output import report_name
from robot.files.kinds import File
from robot.files.names import plain
from robot.judging.decisions import Decision
from robot.judging.model import Result, Results
from robot.service.app.core import Contest, Office
from robot.service.app.station_submissions import dossier_of
from robot.service.app.stored_logs import judge_contest, logs_of
from robot.service.commands.folder import make_folder, send_folder
from robot.service.commands.outcomes import Answer, read_answer
from robot.service.delivery.judge_mailer import Desk
from robot.service.delivery.tokens import excerpt
from robot.service.digest.builder import Digest
from robot.service.digest.pending import outlook_item
from robot.service.publishing.pending import outlook
from robot.service.store.journal import Unanswered
from robot.service.store.outbox import Priority

_MAX_ATTEMPTS = 2  # after this many failures, the answer omits everything that needs judging
_MAX_DESCRIBED_ENTRIES = 20  # per answer, not counting entries whose reports were requested


def answer_judges(office: Office, contest: Contest) -> None:
    """Queue an answer to each of the contest's command emails that has none yet."""
    sender = _AnswerSender(office, contest)
    for unanswered in office.store.journal.unanswered(contest.key):
        office.store.journal.attempt_answer(unanswered.id)
        sender.send(unanswered)


class _AnswerSender:
    """A builder of the answers for one contest. It judges the contest at most once for all of them."""

    def __init__(self, office: Office, contest: Contest) -> None:
        self.office = office
        self.contest = contest
        self.say = contest.say

    @cached_property
    def results(self) -> Results:
        """Return the contest's current results, judging it on first use."""
        return judge_contest(self.office, self.contest)

    def send(self, unanswered: Unanswered) -> None:
        """Build and queue one answer, with any digest or folder that was requested, and mark it as answered."""
        office, contest, answer = self.office, self.contest, read_answer(unanswered.content)
        mailer = Desk(office, contest, answer.judge)
        mailer.asks_about(answer.precedents)
        blocks, files = list(self._outcome_blocks(answer, mailer)), list[File]()
        can_judge = unanswered.attempts < _MAX_ATTEMPTS
        if can_judge:
            self._add_entry_results(answer, mailer, blocks, files)
        else:
            blocks.append(Paragraph(self.say("commands.without_results")))
        # The token in this answer can approve the pending edition, so the judge must see that edition.
        if answer.trusted and (pending := outlook(office, contest)):
            blocks.append(outlook_item(mailer, pending))
            files += pending.files
        if "help" in answer.requests:
            blocks += mailer.reference()
        wants_digest = "digest" in answer.requests or not answer.trusted
        digest = Digest(office, contest, in_full=True) if wants_digest and can_judge else None
        folder = make_folder(mailer, self.results) if "folder" in answer.requests and can_judge else []
        with office.store.transaction():
            if digest and not answer.trusted:
                digest.send(mailer, lead=blocks)
            else:
                mailer.send("decision", self.say("commands.subject"), blocks, Priority.ALARM, files, answer.thread)
                if digest:
                    digest.send(Desk(office, contest, answer.judge))
            send_folder(mailer, folder)
            office.store.journal.mark_answered(unanswered.id)

    def _outcome_blocks(self, answer: Answer, mailer: Desk) -> Iterator[Block]:
        """Yield the warning, each command line with its outcome and links, and the lines skipped as courtesies."""
        if answer.warning:
            yield Banner(answer.warning, "warn" if answer.trusted else "bad")
        for outcome in answer.outcomes:
            actions = [mailer.link(offer.label, offer.command) for offer in outcome.offers]
            yield Item(
                excerpt(outcome.title, 1000),
                _quoted_lines([outcome.line]),
                outcome.notes,
                actions,
                outcome.tone,
                quiet=True,
            )
        if answer.courtesies:
            yield Item(self.say("commands.courtesies"), _quoted_lines(answer.courtesies), quiet=True)

    def _add_entry_results(self, answer: Answer, mailer: Desk, blocks: list[Block], files: list[File]) -> None:
        """Append to `blocks` and `files` the result and check report of each affected or requested entry.

        The logs themselves are attached only if the judge requested the entry's report.
        """
        office, contest = self.office, self.contest
        decisions = [
            decision for decision in office.store.journal.of_contest(contest.key) if decision.number in answer.decisions
        ]
        affected = [
            decision.call
            for decision in decisions
            if decision.call and decision.verb not in ("close", "write", "resend", "address")
        ]
        calls = {*answer.reports, *list(dict.fromkeys(affected))[:_MAX_DESCRIBED_ENTRIES]}
        if not calls:
            return
        reporter = Reporter(self.results, contest.context)
        for result in self.results.entries:
            if (call := result.entry.call) in calls:
                blocks += [reporter.summary(result), *self._partner_warnings(result, decisions, mailer)]
                files.append(File(report_name(call), page_text(reporter.page(result), self.say).encode()))
            if call in answer.reports:
                files += logs_of(office, contest, dossier_of(office, contest, call))

    def _partner_warnings(self, result: Result, decisions: list[Decision], mailer: Desk) -> Iterator[Item]:
        """Yield a warning, with a link to restore it, for each restored QSO that the partner still loses."""
        restored = {decision.number for decision in decisions if decision.verb == "restore"}
        for line in result.lines:
            partner = line.partner
            if (
                line.decision
                and line.decision.number in restored
                and partner
                and not (partner.decision or partner.points)
            ):
                place = f"{partner.file}:{partner.qso.line}"
                title = self.say("commands.still_lost", call=partner.own)
                action = mailer.action("restore", "restore", partner.own, place)
                yield Item(title, [(place, plain(partner.qso.text))], actions=[action], tone="warn")


def _quoted_lines(lines: list[str]) -> list[tuple[str, str]]:
    """Return the non-empty lines as (marker, text) quotations, shortened and with tokens masked."""
    return [("»", plain(excerpt(line, 2000), 2000)) for line in lines if line]

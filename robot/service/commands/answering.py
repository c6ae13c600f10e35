"""Send the answers to judges' command emails.

An answer can show results, so it is built by the worker that judges the contest and not during intake.
"""

from collections.abc import Iterator
from functools import cached_property

from robot.documents.blocks import Banner, Block, Item, Paragraph
from robot.documents.formats.text import page_text
from robot.documents.reports.check_report import CheckReporter
from robot.documents.results.output import report_file_name
from robot.files.kinds import File
from robot.files.names import sanitise_line
from robot.judging.decisions import Decision
from robot.judging.model import Result, Results
from robot.service.app.core import App, Contest
from robot.service.app.station_submissions import station_submissions
from robot.service.app.stored_logs import judge_contest, judged_files
from robot.service.commands.effects import describe_effects, may_change_scores
from robot.service.commands.folder import build_folder_archives, send_folder
from robot.service.commands.outcomes import Answer, decode_answer
from robot.service.delivery.judge_mailer import JudgeMailer
from robot.service.delivery.tokens import redacted_excerpt
from robot.service.digest.builder import Digest
from robot.service.digest.pending import pending_publication_item
from robot.service.publishing.pending import pending_publication
from robot.service.store.journal import PendingAnswer
from robot.service.store.outbox import Priority

_MAX_ATTEMPTS = 2  # after this many failures, the answer omits everything that needs judging
_MAX_JUDGED_PREVIEWS = 12  # per answer; each one judges the contest again
_MAX_DESCRIBED_ENTRIES = 20  # per answer, not counting entries whose reports were requested


def send_command_answers(app: App, contest: Contest) -> None:
    """Queue an answer to each of the contest's command emails that has none yet."""
    sender = _AnswerSender(app, contest)
    for unanswered in app.store.journal.pending_answers(contest.key):
        app.store.journal.count_answer_attempt(unanswered.id)
        sender.send(unanswered)


class _AnswerSender:
    """A builder of the answers for one contest. It judges the contest at most once for all of them."""

    def __init__(self, app: App, contest: Contest) -> None:
        self.app = app
        self.contest = contest
        self.say = contest.say

    @cached_property
    def results(self) -> Results:
        """Return the contest's current results, judging it on first use."""
        return judge_contest(self.app, self.contest)

    def send(self, unanswered: PendingAnswer) -> None:
        """Build and queue one answer, with any digest or folder that was requested, and mark it as answered."""
        app, contest, answer = self.app, self.contest, decode_answer(unanswered.content)
        mailer = JudgeMailer(app, contest, answer.judge)
        mailer.record_shown_decisions(answer.precedents)
        can_judge = unanswered.attempts < _MAX_ATTEMPTS
        if can_judge:
            self._add_effects(answer)
        blocks, files = list(self._outcome_blocks(answer, mailer)), list[File]()
        if can_judge:
            self._add_entry_results(answer, mailer, blocks, files)
        else:
            blocks.append(Paragraph(self.say("commands.without_results")))
        # The token in this answer can approve the pending edition, so the judge must see that edition.
        if answer.trusted and (pending := pending_publication(app, contest)):
            blocks.append(pending_publication_item(mailer, pending))
            files += pending.files
        if "help" in answer.requests:
            blocks += mailer.command_help()
        wants_digest = "digest" in answer.requests or not answer.trusted
        digest = Digest(app, contest, in_full=True) if wants_digest and can_judge else None
        folder = build_folder_archives(mailer, self.results) if "folder" in answer.requests and can_judge else []
        with app.store.transaction():
            if digest and not answer.trusted:
                digest.send(mailer, lead=blocks)
            else:
                mailer.send("decision", self.say("commands.subject"), blocks, Priority.ALARM, files, answer.thread)
                if digest:
                    digest.send(JudgeMailer(app, contest, answer.judge))
            send_folder(mailer, folder)
            app.store.journal.mark_answered(unanswered.id)

    def _add_effects(self, answer: Answer) -> None:
        """Add to the notes of each preview how it would change scores and places."""
        previews = [outcome for outcome in answer.outcomes if outcome.drafts and may_change_scores(outcome.drafts[0])]
        for preview in self.app.progress(previews[:_MAX_JUDGED_PREVIEWS], "judging"):
            preview.notes += describe_effects(self.app, self.contest, self.results, preview.drafts)

    def _outcome_blocks(self, answer: Answer, mailer: JudgeMailer) -> Iterator[Block]:
        """Yield the warning, each command line with its outcome and links, and the lines skipped as courtesies."""
        if answer.warning:
            yield Banner(answer.warning, "warn" if answer.trusted else "bad")
        for outcome in answer.outcomes:
            actions = [mailer.mailto_button(offer.label, offer.command) for offer in outcome.offers]
            yield Item(
                redacted_excerpt(outcome.title, 1000),
                _quoted_lines([outcome.line]),
                outcome.notes,
                actions,
                outcome.tone,
                quiet=True,
            )
        if answer.courtesies:
            yield Item(self.say("commands.courtesies"), _quoted_lines(answer.courtesies), quiet=True)

    def _add_entry_results(self, answer: Answer, mailer: JudgeMailer, blocks: list[Block], files: list[File]) -> None:
        """Append to `blocks` and `files` the result and check report of each affected or requested entry.

        The logs themselves are attached only if the judge requested the entry's report.
        """
        app, contest = self.app, self.contest
        decisions = [
            decision for decision in app.store.journal.of_contest(contest.key) if decision.number in answer.decisions
        ]
        affected = [
            decision.call
            for decision in decisions
            if decision.call and decision.spec.public and decision.spec.affects_results
        ]
        calls = {*answer.reports, *list(dict.fromkeys(affected))[:_MAX_DESCRIBED_ENTRIES]}
        if not calls:
            return
        reporter = CheckReporter(self.results, contest.context)
        for result in self.results.entries:
            if (call := result.entry.submitted_call) in calls:
                blocks += [reporter.summary(result), *self._partner_warnings(result, decisions, mailer)]
                files.append(
                    File(report_file_name(result.entry.call), page_text(reporter.page(result), self.say).encode())
                )
            if call in answer.reports:
                files += judged_files(app, contest, station_submissions(app, contest, call))

    def _partner_warnings(self, result: Result, decisions: list[Decision], mailer: JudgeMailer) -> Iterator[Item]:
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
                action = mailer.catalogue_button("restore", "restore", partner.own, place)
                yield Item(title, [(place, sanitise_line(partner.qso.text))], actions=[action], tone="warn")


def _quoted_lines(lines: list[str]) -> list[tuple[str, str]]:
    """Return the non-empty lines as (marker, text) quotations, shortened and with tokens masked."""
    return [("»", sanitise_line(redacted_excerpt(line, 2000), 2000)) for line in lines if line]

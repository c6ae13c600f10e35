"""The answers to judges' letters. They show results, so they are made with the contest's heavy work."""

from collections.abc import Iterator
from functools import cached_property

from robot.documents.blocks import Banner, Block, Item, Paragraph
from robot.documents.output import report_name
from robot.documents.report import Reporter
from robot.documents.text import page_text
from robot.files.kinds import File
from robot.files.names import plain
from robot.judging.decisions import Decision
from robot.judging.model import Result, Results
from robot.office.dossier import dossier_of
from robot.office.office import Contest, Office
from robot.office.shelf import judge_contest, logs_of
from robot.panel.digest import Digest
from robot.panel.folder import make_folder, send_folder
from robot.panel.outcomes import Answer, read_answer
from robot.panel.pending import outlook_item
from robot.post.desk import Desk
from robot.post.tokens import excerpt
from robot.publishing.outlook import outlook
from robot.store.journal import Unanswered
from robot.store.outbox import Priority

_MOST_ATTEMPTS = 2  # after which an answer goes without anything that needs judging
_MOST_DESCRIBED = 20  # entries in one answer, besides those whose reports were asked for


def answer_judges(office: Office, contest: Contest) -> None:
    clerk = _Clerk(office, contest)
    for owed in office.store.journal.unanswered(contest.key):
        office.store.journal.attempt_answer(owed.id)
        clerk.send(owed)


class _Clerk:
    """Judges the contest at most once, however many answers are owed."""

    def __init__(self, office: Office, contest: Contest) -> None:
        self.office = office
        self.contest = contest
        self.say = contest.say

    @cached_property
    def results(self) -> Results:
        return judge_contest(self.office, self.contest)

    def send(self, owed: Unanswered) -> None:
        office, contest, answer = self.office, self.contest, read_answer(owed.content)
        desk = Desk(office, contest, answer.judge)
        desk.asks_about(answer.precedents)
        blocks, files = list(self._echo(answer, desk)), list[File]()
        can_judge = owed.attempts < _MOST_ATTEMPTS
        if can_judge:
            self._describe(answer, desk, blocks, files)
        else:
            blocks.append(Paragraph(self.say("commands.without_results")))
        if answer.trusted and (pending := outlook(office, contest)):  # its links could approve, so it shows what
            blocks.append(outlook_item(desk, pending))
            files += pending.files
        blocks += desk.reference() if "help" in answer.requests else []
        wants_digest = "digest" in answer.requests or not answer.trusted
        digest = Digest(office, contest, in_full=True) if wants_digest and can_judge else None
        folder = make_folder(desk, self.results) if "folder" in answer.requests and can_judge else []
        with office.store.transaction():
            if digest and not answer.trusted:
                digest.send(desk, lead=blocks)
            else:
                desk.send("decision", self.say("commands.subject"), blocks, Priority.ALARM, files, answer.thread)
                if digest:
                    digest.send(Desk(office, contest, answer.judge))
            send_folder(desk, folder)
            office.store.journal.mark_answered(owed.id)

    def _echo(self, answer: Answer, desk: Desk) -> Iterator[Block]:
        if answer.warning:
            yield Banner(answer.warning, "warn" if answer.trusted else "bad")
        for found in answer.outcomes:
            actions = [desk.link(offer.label, offer.command) for offer in found.offers]
            yield Item(excerpt(found.title, 1000), _echoed([found.line]), found.notes, actions, found.tone, quiet=True)
        if answer.courtesies:
            yield Item(self.say("commands.courtesies"), _echoed(answer.courtesies), quiet=True)

    def _describe(self, answer: Answer, desk: Desk, blocks: list[Block], files: list[File]) -> None:
        """Where each entry that was touched now stands."""
        office, contest = self.office, self.contest
        decisions = [
            found for found in office.store.journal.of_contest(contest.key) if found.number in answer.decisions
        ]
        touched = [
            found.call
            for found in decisions
            if found.call and found.verb not in ("close", "write", "resend", "address")
        ]
        calls = {*answer.reports, *list(dict.fromkeys(touched))[:_MOST_DESCRIBED]}
        if not calls:
            return
        reporter = Reporter(self.results, contest.context)
        for result in self.results.entries:
            if (call := result.entry.call) in calls:
                blocks += [reporter.summary(result), *self._other_sides(result, decisions, desk)]
                files.append(File(report_name(call), page_text(reporter.page(result), self.say).encode()))
            if call in answer.reports:
                files += logs_of(office, contest, dossier_of(office, contest, call))

    def _other_sides(self, result: Result, decisions: list[Decision], desk: Desk) -> Iterator[Item]:
        """A QSO that was restored for one station is often still lost for the other."""
        restored = {found.number for found in decisions if found.verb == "restore"}
        for line in result.lines:
            other = line.partner
            if line.decision and line.decision.number in restored and other and not (other.decision or other.points):
                place = f"{other.file}:{other.qso.line}"
                title = self.say("commands.still_lost", call=other.own)
                action = desk.action("restore", "restore", other.own, place)
                yield Item(title, [(place, plain(other.qso.text))], actions=[action], tone="warn")


def _echoed(lines: list[str]) -> list[tuple[str, str]]:
    return [("»", plain(excerpt(line, 2000), 2000)) for line in lines if line]

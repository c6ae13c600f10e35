"""Commands that judges send by mail. Each needs a judge's address and a token sent to that judge."""

from datetime import timedelta

from robot.documents.blocks import Banner, Block, Item
from robot.documents.report import Reporter
from robot.documents.rulings import ruling
from robot.documents.text import page_text
from robot.files.kinds import File
from robot.files.names import plain, safe_name
from robot.judging.model import Results
from robot.language import Phrase, RobotError
from robot.mail.incoming import Letter
from robot.office.dossier import judge_contest
from robot.office.office import Contest, Office
from robot.panel.deciding import decide, entry_named
from robot.panel.digest import send_digest
from robot.post.commands import Command, command_lines, parse_command, verb_of
from robot.post.desk import Desk
from robot.post.queueing import thread_of
from robot.post.tokens import token_in
from robot.radio.calls import fold
from robot.store.journal import Token
from robot.store.letters import StoredLetter
from robot.store.outbox import Priority

_MOST_COMMANDS = 100
_MOST_REMINDERS = 5  # a day, to a judge whose letters come without a good token


def take_commands(office: Office, letter: Letter, stored: StoredLetter) -> bool:
    secret, lines = token_in(letter), command_lines(letter.text)
    served = [contest for contest in office.contests if letter.sender in contest.judges]
    if not (secret or (served and lines and verb_of(letter.text) and not letter.logs)):
        return False
    token = office.store.journal.token(secret)
    contest = next((found for found in served if token and token.contest == found.key), None)
    if not served or letter.forged:
        office.report(
            None,
            "trouble",
            Phrase("news.false_command", sender=letter.sender),
            once=f"false {letter.sender} {office.now():%F}",
        )
    elif letter.nature != "person":
        pass  # an out-of-office reply to a digest
    elif contest and token and token.judge == letter.sender and stored.received <= token.expires:
        _Session(office, contest, token).run(lines[:_MOST_COMMANDS], letter)
    else:
        current = [found for found in office.current() if found in served]
        for each in [contest] if contest else current or served[-1:]:
            _send_fresh_token(office, each, letter.sender, refused=any(verb_of(line) != "digest" for line in lines))
    return True


def _send_fresh_token(office: Office, contest: Contest, judge: str, refused: bool) -> None:
    """Safe whoever asked: it goes to the judge's own address."""
    if office.store.outbox.queued_since(judge, "refusal", office.now() - timedelta(days=1)) < _MOST_REMINDERS:
        lead: list[Block] = [Banner(contest.say("digest.bad_token"), "bad")] if refused else []
        send_digest(office, contest, [judge], lead=lead, filed_as="refusal")


class _Session:
    """One letter's commands, and the answer that says what came of each."""

    def __init__(self, office: Office, contest: Contest, token: Token) -> None:
        self.office = office
        self.contest = contest
        self.token = token
        self.desk = Desk(office, contest, token.judge)
        self.touched: dict[str, bool] = {}  # calls, and whether their files are wanted

    def run(self, lines: list[str], letter: Letter) -> None:
        say = self.contest.say
        blocks: list[Block] = [self._outcome(line) for line in lines] or [Banner(say("commands.none"), "warn")]
        files: list[File] = []
        if self.touched:
            self._describe(judge_contest(self.office, self.contest), blocks, files)
        self.desk.send("decision", say("commands.subject"), blocks, Priority.ALARM, files, thread_of(letter))

    def _outcome(self, line: str) -> Item:
        say = self.contest.say
        try:
            return self._obey(parse_command(line))
        except RobotError as error:
            return Item(say("commands.failed", why=say.explain(error)), [("»", plain(line))], tone="bad")

    def _obey(self, command: Command) -> Item:
        office, contest, say = self.office, self.contest, self.contest.say
        if command.verb == "digest":
            send_digest(office, contest, [self.token.judge])
            return Item(say("commands.digest_sent"), tone="good")
        if command.verb == "report":
            call = entry_named(office, contest, command.arguments[0]).call
            self.touched[call] = True
            return Item(say("commands.report_attached", call=call), tone="good")
        # A copy of the letter, sent again by anyone, must not act twice, even after an undo.
        key = fold(" ".join([command.verb, *command.arguments]))
        if office.store.journal.is_spent(self.token, key):
            raise RobotError(Phrase("commands.repeated"))
        decision = decide(office, contest, command, self.token.judge)
        office.store.journal.spend(self.token, key)
        if decision.call:
            self.touched.setdefault(decision.call, False)
        title = say("commands.done", number=decision.number, text=ruling(decision, contest.context))
        notes = [say("rulings.answer_text" if decision.verb == "answer" else "rulings.reason", reason=decision.reason)]
        return Item(title, notes=notes, actions=[self.desk.action("undo", "undo", decision.number)], tone="good")

    def _describe(self, results: Results, blocks: list[Block], files: list[File]) -> None:
        """Where each entry that was touched now stands."""
        reporter = Reporter(results, self.contest.context)
        for result in results.entries:
            call = result.entry.call
            if call in self.touched:
                blocks.append(reporter.summary(result))
                files.append(
                    File(f"{safe_name(call)}.txt", page_text(reporter.page(result), self.contest.say).encode())
                )
            if self.touched.get(call):
                counted = entry_named(self.office, self.contest, call).counted.values()
                files += [self.office.store.submissions.file(part) for _, part in counted]

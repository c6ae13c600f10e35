"""A letter to one judge. It carries a token of that judge's own, with which its commands are given."""

import re
import textwrap
from collections.abc import Iterable, Sequence

from robot.documents.blocks import Action, Block, Facts, Heading, Page, Paragraph
from robot.documents.templating import letter_bodies
from robot.files.kinds import File
from robot.files.names import plain
from robot.language import RobotError
from robot.mail.outgoing import LARGEST_LETTER
from robot.mail.quotations import CUT_MARK
from robot.office.office import Contest, Office
from robot.post.commands import GRAMMAR, VERBS, Word, parse_command, spell
from robot.post.queueing import mailto, post
from robot.post.tokens import TOKEN_LIFE, new_token
from robot.store.outbox import Priority

_LONGEST_BODIES = LARGEST_LETTER // 5  # bytes of text and HTML; the rest is for attachments
_MOST_LINES = 30
_WORD_JOINER = "\u2060"  # it has no width, and no line is broken at it
_VERB = re.compile(rf"(?<!\S)(?:{'|'.join(VERBS)})(?=[:.!,]?(?:\s|$))", re.IGNORECASE)


def inert(text: str) -> str:
    """Somebody's words, which read the same but decide nothing, wherever a mail program breaks the line."""

    def disarm(verb: re.Match[str]) -> str:
        try:
            command = parse_command(text[verb.start() : verb.end() + 300])
        except RobotError:
            return verb[0]
        return verb[0] if GRAMMAR[command.verb].ending == "nothing" else _WORD_JOINER + verb[0]

    return _VERB.sub(disarm, text)


def quoted(text: str) -> list[tuple[str, str]]:
    """Other people's lines. Very many short ones are run together, since each line costs its markup."""
    lines = [plain(line, 2000) for line in text.split("\n") if line.strip()]
    if len(lines) > _MOST_LINES:
        lines = textwrap.wrap(" / ".join(lines), 2000)
    return [("»", inert(line)) for line in lines]


class Desk:
    def __init__(self, office: Office, contest: Contest, judge: str) -> None:
        self.office = office
        self.contest = contest
        self.judge = judge
        self.say = contest.say
        self._token = new_token(office, contest, judge)

    def action(self, name: str, verb: Word, *arguments: object) -> Action:
        """`name` is the key of its label and of its ready-made reason."""
        reason = [self.say(key)] if self.say.knows(key := f"digest.action.{name}.reason") else []
        return self.worded(self.say(f"digest.action.{name}.label"), verb, *arguments, *reason)

    def worded(self, label: str, verb: Word, *words: object) -> Action:
        return self.link(label, spell(verb, self.say.code, *words))

    def link(self, label: str, commands: str) -> Action:
        """Several commands have blank lines between them."""
        link = mailto(self.office, self._token, commands)
        return Action(label, plain(commands.replace("\n\n", "; "), 300), link)

    def asks_about(self, decisions: Iterable[int]) -> None:
        """This letter shows them, so its links may repeat or overrule them."""
        self.office.store.journal.show(self._token, decisions)

    def reference(self) -> list[Block]:
        say = self.say
        forms = Facts([(say(f"commands.help.{verb}"), say(f"commands.usage.{verb}")) for verb in GRAMMAR])
        return [Heading(say("digest.heading.commands")), forms, Paragraph(say("commands.manner"))]

    def send(
        self,
        kind: str,
        subject: str,
        blocks: list[Block],
        priority: Priority,
        files: Sequence[File] = (),
        thread: Sequence[str] = (),
        filed_as: str = "",
    ) -> None:
        """What is too long for one letter is continued in others. The files go with the first."""
        guide = Paragraph(self.say("digest.how", expires=(self.office.now() + TOKEN_LIFE).date()))
        parts = self._parts(blocks)
        for number, part in enumerate(parts, 1):
            heading = (
                self.say("digest.part", subject=subject, number=number, count=len(parts)) if parts[1:] else subject
            )
            post(
                self.office,
                self.contest,
                self.judge,
                Page(f"{CUT_MARK} {self.contest.context.title}", [*part, guide]),
                kind=kind,
                subject=f"{heading} [{self._token}]",
                priority=priority,
                thread=thread,
                files=files if number == 1 else (),
                filed_as=filed_as,
            )

    def _parts(self, blocks: list[Block]) -> list[list[Block]]:
        size = sum(len(body.encode()) for body in letter_bodies(Page("", blocks), self.say))
        if size <= _LONGEST_BODIES or len(blocks) == 1:
            return [blocks]
        half = len(blocks) // 2
        return self._parts(blocks[:half]) + self._parts(blocks[half:])

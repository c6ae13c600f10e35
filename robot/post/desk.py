"""A letter to one judge. It carries a token of that judge's own, with which its commands are given."""

from collections.abc import Sequence
from urllib.parse import quote

from robot.documents.blocks import Action, Block, Facts, Heading, Item, Page, Paragraph
from robot.files.kinds import File
from robot.files.names import plain
from robot.judging.decisions import Verb
from robot.mail.quotations import CUT_MARK
from robot.office.office import Contest, Office
from robot.post.commands import GRAMMAR, Request, spell
from robot.post.queueing import post
from robot.post.tokens import TOKEN_LIFE, new_token
from robot.store.contests import Protest
from robot.store.outbox import Priority


def quoted(text: str) -> list[tuple[str, str]]:
    return [("»", plain(line, 2000)) for line in text.split("\n") if line.strip()]


class Desk:
    def __init__(self, office: Office, contest: Contest, judge: str) -> None:
        self.office = office
        self.contest = contest
        self.judge = judge
        self.say = contest.say
        self._token = new_token(office, contest, judge)

    def action(self, name: str, verb: Verb | Request, *arguments: object) -> Action:
        """`name` is the key of its label and of its ready-made reason."""
        reason = [self.say(key)] if self.say.knows(key := f"digest.action.{name}.reason") else []
        command = spell(verb, self.say.code, *arguments, *reason)
        link = f"mailto:{quote(self.office.config.address, safe='@')}?subject={self._token}&body={quote(command)}"
        return Action(self.say(f"digest.action.{name}.label"), command, link)

    def protest(self, protest: Protest) -> Item:
        title = self.say("digest.protest", number=protest.id, call=protest.call, time=protest.received)
        actions = [self.action(name, "answer", protest.id) for name in ("uphold", "dismiss")]
        return Item(title, quoted(protest.text), actions=actions, tone="warn")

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
        say = self.say
        expires = (self.office.now() + TOKEN_LIFE).date()
        reference = Facts([(say(f"commands.help.{verb}"), say(f"commands.usage.{verb}")) for verb in GRAMMAR])
        guide: list[Block] = [
            Heading(say("digest.heading.commands")),
            Paragraph(say("digest.how", expires=expires)),
            reference,
        ]
        page = Page(f"{CUT_MARK} {self.contest.context.title}", blocks + guide)
        subject = f"{subject} [{self._token}]"
        post(
            self.office,
            self.contest,
            self.judge,
            page,
            kind=kind,
            subject=subject,
            priority=priority,
            thread=thread,
            files=files,
            filed_as=filed_as,
        )

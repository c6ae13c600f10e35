"""Build and queue emails to judges. Each carries a personal token that authorises that judge's commands."""

import re
import textwrap
from collections.abc import Iterable, Sequence

from robot.documents.blocks import Action, Block, Facts, Heading, Page, Paragraph
from robot.documents.formats.templating import email_bodies
from robot.files.kinds import File
from robot.files.names import sanitise_line
from robot.judging.command_specs import COMMANDS, CommandVerb
from robot.language import RobotError
from robot.mail.outgoing import MAX_EMAIL_BYTES
from robot.mail.quotations import CUT_MARK
from robot.service.app.core import App, Contest
from robot.service.delivery.command_buttons import as_button_line
from robot.service.delivery.command_grammar import VERBS, format_command_line, parse_command
from robot.service.delivery.queueing import mailto_link, queue_email
from robot.service.delivery.tokens import TOKEN_LIFETIME, new_token
from robot.service.store.outbox import Priority

_MAX_BODY_BYTES = MAX_EMAIL_BYTES // 5  # text and HTML together; the rest of the size limit is for attachments
_MAX_QUOTED_LINES = 30
_MAX_LABEL_CALLS = 3
_WORD_JOINER = "\u2060"  # invisible, and lines are never broken at it
_VERB = re.compile(rf"(?<!\S)(?:{'|'.join(VERBS)})(?=[:.!,]?(?:\s|$))", re.IGNORECASE)


def neutralise_commands(text: str) -> str:
    """Return the text with an invisible character before each decision command, so that it cannot be carried out.

    The text looks the same. It stays harmless in a judge's reply, wherever the mail client breaks its lines.
    """

    def neutralise(verb: re.Match[str]) -> str:
        try:
            command = parse_command(text[verb.start() : verb.end() + 300])
        except RobotError:
            return verb[0]
        return verb[0] if COMMANDS[command.verb].ending == "nothing" else _WORD_JOINER + verb[0]

    return _VERB.sub(neutralise, text)


def is_neutralised(line: str) -> bool:
    """Return True if the line has another person's words that `neutralise_commands` marked."""
    return _WORD_JOINER in line


def quote_for_judges(text: str) -> list[tuple[str, str]]:
    """Return another person's text as ("»", line) rows for an email to a judge, with any commands neutralised.

    If there are very many lines they are joined, because each line adds HTML markup.
    """
    lines = [sanitise_line(line, 2000) for line in text.split("\n") if line.strip()]
    if len(lines) > _MAX_QUOTED_LINES:
        lines = textwrap.wrap(" / ".join(lines), 2000)
    return [("»", neutralise_commands(line)) for line in lines]


class JudgeMailer:
    """Builds and queues one email to one judge, with a new token and buttons that send commands."""

    def __init__(self, app: App, contest: Contest, judge: str) -> None:
        self.app = app
        self.contest = contest
        self.judge = judge
        self.say = contest.say
        self._token = new_token(app, contest, judge)

    def catalogue_button(self, name: str, verb: CommandVerb, *arguments: object, calls: Sequence[str] = ()) -> Action:
        """Return a button for a command, with its label and default reason from the message catalogue under `name`.

        The label names the calls that it affects. Give `calls` if the command has none as its first argument.
        """
        reason = [self.say(key)] if self.say.has_message(key := f"digest.action.{name}.reason") else []
        if COMMANDS[verb].arguments.startswith("call"):
            calls = [str(arguments[0])]
        label = self.label_with_calls(self.say(f"digest.action.{name}.label"), calls)
        return self.command_button(label, verb, *arguments, *reason)

    def label_with_calls(self, label: str, calls: Iterable[str]) -> str:
        """Return the label followed by the first few of these calls, if there are any."""
        names = list(dict.fromkeys(filter(None, calls)))
        if len(names) > _MAX_LABEL_CALLS:
            names[_MAX_LABEL_CALLS:] = [self.say("rulings.more", count=len(names) - _MAX_LABEL_CALLS)]
        return f"{label} — {', '.join(names)}" if names else label

    def command_button(self, label: str, verb: CommandVerb, *words: object) -> Action:
        """Return a button with the given label that sends the command made of `verb` and `words`."""
        return self.mailto_button(label, format_command_line(verb, self.say.code, *words))

    def mailto_button(self, label: str, commands: str) -> Action:
        """Return a button that opens an email to the robot with this judge's token and the given command text.

        Separate several commands with blank lines.
        """
        commands = "\n\n".join(as_button_line(line, self.say) for line in commands.split("\n\n"))
        link = mailto_link(self.app, self._token, commands)
        return Action(label, sanitise_line(commands.replace("\n\n", "; "), 300), link)

    def record_shown_decisions(self, decisions: Iterable[int]) -> None:
        """Record that this email shows these decisions, so that its buttons may repeat or overrule them."""
        self.app.store.journal.record_shown_decisions(self._token, decisions)

    def command_help(self) -> list[Block]:
        """Return the blocks of a help section that lists every command with its syntax."""
        say = self.say
        forms = Facts([(say(f"commands.help.{verb}"), say(f"commands.usage.{verb}")) for verb in COMMANDS])
        return [Heading(say("digest.heading.commands")), forms, Paragraph(say("commands.manner"))]

    def send(
        self,
        kind: str,
        subject: str,
        blocks: list[Block],
        priority: Priority,
        files: Sequence[File] = (),
        thread: Sequence[str] = (),
        stored_kind: str = "",
    ) -> None:
        """Queue the email to the judge, with the token in its subject.

        Content that is too long is split over several emails. The files are attached to the first.
        """
        instructions = Paragraph(self.say("digest.how", expires=(self.app.now() + TOKEN_LIFETIME).date()))
        parts = self._split_by_size(blocks)
        for number, part in enumerate(parts, 1):
            part_subject = subject
            if len(parts) > 1:
                part_subject = self.say("digest.part", subject=subject, number=number, count=len(parts))
            queue_email(
                self.app,
                self.contest,
                self.judge,
                Page(f"{CUT_MARK} {self.contest.context.title}", [*part, instructions]),
                kind=kind,
                subject=f"{part_subject} [{self._token}]",
                priority=priority,
                thread=thread,
                files=files if number == 1 else (),
                stored_kind=stored_kind,
            )

    def _split_by_size(self, blocks: list[Block]) -> list[list[Block]]:
        """Split the blocks into groups that each fit in one email."""
        size = sum(len(body.encode()) for body in email_bodies(Page("", blocks), self.say))
        if size <= _MAX_BODY_BYTES or len(blocks) == 1:
            return [blocks]
        half = len(blocks) // 2
        return self._split_by_size(blocks[:half]) + self._split_by_size(blocks[half:])

"""Parse a judge's email into statements, and mark those that are ambiguous.

An email is unambiguous if it holds only complete commands, a greeting and a signature.
"""

import re

from robot.documents.context import DocumentContext
from robot.judging.command_specs import COMMANDS
from robot.judging.text_search import calls_in
from robot.language import Phrase, RobotError
from robot.service.commands.parsing import courtesies
from robot.service.commands.parsing.guessing import begins_a_command
from robot.service.commands.parsing.plain_reasons import has_plain_ending, is_plain_name
from robot.service.commands.parsing.statements import (
    Statement,
    join_lines,
    looks_like_command,
)
from robot.service.commands.parsing.strict_parsing import parse_command_strictly
from robot.service.delivery.command_buttons import default_reason, is_button_command
from robot.service.delivery.command_grammar import MAX_COMMAND_CHARS, Command, verb_of
from robot.service.delivery.tokens import redacted_excerpt
from robot.service.store.journal import TOKEN_PATTERN

MAX_LINES = 400
_MAX_SIGNATURE_LINES = 30
_DISCLAIMER_LINE_CHARS = 50  # below a footer, any longer line is treated as part of the footer


def parse_statements(
    text: str, context: DocumentContext, from_link: bool = False, signature: str = ""
) -> list[Statement]:
    """Parse the text of a judge's email into statements: commands, courtesies and ambiguous lines.

    `from_link` says that a command link created the email. The mail client may then have added any signature below the
    command. `signature` is the text below the "--" separator.
    """
    lines = _normalised_lines(text)
    statements = join_lines(
        [line for line in lines[:MAX_LINES] if not TOKEN_PATTERN.fullmatch(line.strip("[]"))], context, from_link
    )
    last_command = -1
    for index, statement in enumerate(statements):
        if _is_command_line(statement.text, may_be_signature=from_link and last_command >= 0):
            last_command = index
            if not statement.ambiguity:
                _read_command(statement, context, from_link)
    last = statements[last_command].command if last_command >= 0 else None
    _mark_prose(statements[: max(last_command, 0)], below_commands=False)
    below, is_button = statements[last_command + 1 :], bool(last and from_link and _is_from_button(last, context))
    if last and is_button:
        _mark_afterthought(last, below)
    else:
        _mark_prose(below, below_commands=True)
    _link_answer_paragraphs(statements)
    for line in filter(None, _normalised_lines(signature)[:_MAX_SIGNATURE_LINES]):
        statements.append(Statement(line, ambiguity=None if is_button else _signature_ambiguity(line)))
    if len(lines) > MAX_LINES:
        statements.append(Statement("…", ambiguity=Phrase("commands.doubt.too_many", limit=MAX_LINES)))
    return statements


def _normalised_lines(text: str) -> list[str]:
    """Split the text into lines of limited length, collapsing repeated spaces and repeated blank lines."""
    return [" ".join(line.split())[: MAX_COMMAND_CHARS + 1] for line in re.sub(r"\n{3,}", "\n\n", text).split("\n")]


def _is_command_line(line: str, may_be_signature: bool) -> bool:
    """Return True if the line is meant as a command. A line of a signature may begin with a verb: «Адрес: …»."""
    if may_be_signature and not (begins_a_command(line) or calls_in(" ".join(line.split()[1:2]))):
        return False
    return looks_like_command(line)


def _is_from_button(command: Command, context: DocumentContext) -> bool:
    """Return True if a button wrote the command, apart from any text for an entrant, which the judge types."""
    return COMMANDS[command.verb].ending == "text" or is_button_command(command, context.say)


def _mark_prose(statements: list[Statement], below_commands: bool) -> None:
    """Mark as ambiguous each statement that is not a command, a greeting, or a signature below the commands."""
    in_signature = in_footer = False
    for index, statement in enumerate(statements):
        line = statement.text
        if statement.command or statement.ambiguity or courtesies.is_greeting(line):
            continue
        if courtesies.is_footer(line) or (below_commands and courtesies.is_disclaimer(line)):
            in_signature = in_footer = below_commands
        elif courtesies.is_farewell(line):
            in_signature = below_commands
        elif below_commands and index < _MAX_SIGNATURE_LINES and courtesies.is_signature(line, expected=in_signature):
            in_signature = in_signature or " " in line  # a full name; a job title may follow it
        elif not (in_footer and len(line) > _DISCLAIMER_LINE_CHARS):
            statement.ambiguity = Phrase("commands.doubt.prose")


def _mark_afterthought(command: Command, below: list[Statement]) -> None:
    """Mark as ambiguous the sentences that the judge seems to have typed under a button's command.

    They come before any signature, and follow the command with no blank line unless they may continue a text for an
    entrant. Sentences that run on into a name or a call are a motto in a signature. The buttons of a preview quote
    their reasons, and are obeyed whatever follows them.
    """
    if command.quoted or not command.reason:
        return
    is_text = COMMANDS[command.verb].ending == "text"
    typed: list[Statement] = []
    for statement in below:
        line = statement.text
        is_courtesy = courtesies.is_farewell(line) or courtesies.is_footer(line) or courtesies.is_disclaimer(line)
        if is_courtesy or (statement.after_blank_line and not is_text):
            break
        if not courtesies.is_sentence(line):
            starts_paragraph = statement.after_blank_line
            while typed and not starts_paragraph:
                starts_paragraph = typed.pop().after_blank_line
            break
        typed.append(statement)
    for statement in typed:
        statement.ambiguity = Phrase("commands.doubt.prose")


def _signature_ambiguity(line: str) -> Phrase | None:
    """Return why a line under the "--" separator makes the email ambiguous, or None.

    A signature may say anything and is never carried out. But a command, a postscript or a sentence without a capital
    suggests that the judge went on typing below it.
    """
    is_command = begins_a_command(line) and (calls_in(line) or verb_of(line))
    is_typed = courtesies.is_postscript(line) or (line[0].islower() and courtesies.is_sentence(line))
    return Phrase("commands.doubt.in_signature") if is_command or is_typed else None


def _link_answer_paragraphs(statements: list[Statement]) -> None:
    """Mark any prose that follows an `answer` or `write` command as its possible continuation."""
    text = ""
    for statement in statements:
        if text and statement.ambiguity and statement.ambiguity.key == "commands.doubt.prose":
            statement.ambiguity, statement.previous_text = Phrase("commands.doubt.paragraphs"), text
            text = f"{text} {statement.text}"[: MAX_COMMAND_CHARS + 1]
        else:
            verb = verb_of(statement.text)
            text = statement.text if verb and COMMANDS[verb].ending == "text" else ""


def _read_command(statement: Statement, context: DocumentContext, from_link: bool) -> None:
    """Parse the statement's text, and set either its command or the reason why it is ambiguous."""
    if not verb_of(statement.text):
        statement.ambiguity = Phrase("commands.doubt.near_miss", word=statement.text.split()[0][:40])
        return
    try:
        command = parse_command_strictly(statement.text, context.rules)
    except RobotError as error:
        statement.ambiguity = error.phrases[0]
        return
    say, spec = context.say, COMMANDS[command.verb]
    is_ready_made = command.reason == default_reason(command.verb, say) or (
        from_link and is_button_command(command, say)
    )
    if command.verb == "name" and not re.search('[«"]', statement.text) and not is_plain_name(command.arguments[1]):
        statement.ambiguity = Phrase("commands.doubt.not_a_name", words=redacted_excerpt(command.arguments[1], 60))
    elif is_ready_made or has_plain_ending(command):
        statement.command = command
    elif spec.ending == "text":
        statement.ambiguity = Phrase("commands.doubt.not_a_letter")
    else:
        key = "commands.doubt.assent" if command.verb == "approve" else "commands.doubt.hedge"
        statement.ambiguity = Phrase(key, words=redacted_excerpt(command.reason, 60))

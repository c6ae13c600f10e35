"""Parse a judge's email into statements, and mark those that are ambiguous.

An email is unambiguous if it holds only complete commands, a greeting and a signature.
"""

import re

from robot.documents.context import DocumentContext
from robot.judging.command_specs import COMMANDS
from robot.judging.text_search import calls_in
from robot.language import Phrase, RobotError
from robot.service.commands import courtesies
from robot.service.commands.guessing import begins_a_command, find_second_command
from robot.service.commands.hedges import hedge_in
from robot.service.commands.statements import (
    Statement,
    default_reasons,
    is_complete_link_command,
    join_lines,
    looks_like_command,
)
from robot.service.commands.strict_parsing import parse_command_strictly
from robot.service.delivery.command_grammar import MAX_COMMAND_CHARS, verb_of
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
        [line for line in lines[:MAX_LINES] if not TOKEN_PATTERN.fullmatch(line.strip("[]"))], context
    )
    last_command = max(
        (index for index, statement in enumerate(statements) if looks_like_command(statement.text)), default=-1
    )
    is_link_command = (
        from_link and last_command >= 0 and is_complete_link_command(statements[last_command].text, context)
    )
    in_signature, in_footer = is_link_command, False
    for index, statement in enumerate(statements):
        line = statement.text
        if statement.ambiguity:
            continue
        if looks_like_command(line):
            _read_command(statement, context)
            continue
        in_footer = in_footer or (index > last_command and courtesies.is_footer(line))
        if (
            (in_footer and len(line) > _DISCLAIMER_LINE_CHARS)
            or courtesies.is_footer(line)
            or courtesies.is_greeting(line)
        ):
            continue
        if courtesies.is_farewell(line):
            in_signature = in_signature or index > last_command
        elif index < last_command or not courtesies.is_signature(line, expected=in_signature or in_footer):
            statement.ambiguity = Phrase("commands.doubt.prose")
        elif " " in line:  # a name; a job title may follow it
            in_signature = True
    statements = _merge_answer_paragraphs(statements)
    for line in filter(None, _normalised_lines(signature)[:_MAX_SIGNATURE_LINES]):
        statements.append(Statement(line, ambiguity=None if is_link_command else _signature_ambiguity(line)))
    if len(lines) > MAX_LINES:
        statements.append(Statement("…", ambiguity=Phrase("commands.doubt.too_many", limit=MAX_LINES)))
    return statements


def _normalised_lines(text: str) -> list[str]:
    """Split the text into lines of limited length, collapsing repeated spaces and repeated blank lines."""
    return [" ".join(line.split())[: MAX_COMMAND_CHARS + 1] for line in re.sub(r"\n{3,}", "\n\n", text).split("\n")]


def _signature_ambiguity(line: str) -> Phrase | None:
    """Return why a signature line makes the email ambiguous, or None.

    A signature may say anything and is never carried out. But a line that looks like a command or a postscript suggests
    that the judge went on typing below it.
    """
    is_command = begins_a_command(line) and (calls_in(line) or verb_of(line) in ("approve", "hold", "undo", "answer"))
    return Phrase("commands.doubt.in_signature") if is_command or courtesies.is_postscript(line) else None


def _merge_answer_paragraphs(statements: list[Statement]) -> list[Statement]:
    """Merge any prose that follows an `answer` or `write` command into it, and mark the result as ambiguous.

    The prose may continue the text for the entrant, or may not be meant for the entrant at all.
    """
    merged: list[Statement] = []
    text_command = None
    for statement in statements:
        if text_command and statement.ambiguity and statement.ambiguity.key == "commands.doubt.prose":
            text_command.text = f"{text_command.text} {statement.text}"[: MAX_COMMAND_CHARS + 1]
            text_command.command, text_command.ambiguity = None, Phrase("commands.doubt.paragraphs")
        else:
            merged.append(statement)
            text_command = (
                statement if statement.command and COMMANDS[statement.command.verb].ending == "text" else None
            )
    return merged


def _read_command(statement: Statement, context: DocumentContext) -> None:
    """Parse the statement's text, and set either its command or the reason why it is ambiguous."""
    if not verb_of(statement.text):
        statement.ambiguity = Phrase("commands.doubt.near_miss", word=statement.text.split()[0][:40])
        return
    try:
        command = parse_command_strictly(statement.text, context.rules)
    except RobotError as error:
        statement.ambiguity = error.phrases[0]
        return
    is_trusted_reason = command.quoted or command.reason in default_reasons(command, context)
    if not is_trusted_reason and (words := hedge_in(command)):
        key = "commands.doubt.assent" if command.verb == "approve" else "commands.doubt.hedge"
        statement.ambiguity = Phrase(key, words=words)
    elif (
        not is_trusted_reason
        and COMMANDS[command.verb].ending != "text"
        and (word := find_second_command(command.reason))
    ):
        statement.ambiguity = Phrase("commands.doubt.second_command", word=word)
    else:
        statement.command = command

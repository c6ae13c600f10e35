"""Whether a judge's letter is exact. It is so if it is nothing but whole commands, a greeting and a signature."""

import re

from robot.documents.context import Context
from robot.judging.words import calls_in
from robot.language import Phrase, RobotError
from robot.panel import courtesies
from robot.panel.guessing import begins_a_command, second_command
from robot.panel.hedges import hedge_in
from robot.panel.leftovers import whole_command
from robot.panel.statements import Statement, is_attempt, is_closed, joined, ready_reasons
from robot.post.commands import GRAMMAR, LONGEST_COMMAND, verb_of
from robot.store.journal import TOKEN

MOST_LINES = 400
_SIGNATURE_LINES = 30
_DISCLAIMER = 50  # characters. Under a footer, a longer line is more of it, whatever it says


def read_letter(text: str, context: Context, from_link: bool = False, signature: str = "") -> list[Statement]:
    """Under a ready link's command, the mail program may have put any signature."""
    lines = _lines(text)
    statements = joined([line for line in lines[:MOST_LINES] if not TOKEN.fullmatch(line.strip("[]"))], context)
    last = max((at for at, found in enumerate(statements) if is_attempt(found.text)), default=-1)
    is_ready = from_link and last >= 0 and is_closed(statements[last].text, context)
    signing, footer = is_ready, False
    for at, statement in enumerate(statements):
        line = statement.text
        if statement.doubt:
            continue
        if is_attempt(line):
            _read_command(statement, context)
            continue
        footer = footer or (at > last and courtesies.is_footer(line))
        if (footer and len(line) > _DISCLAIMER) or courtesies.is_footer(line) or courtesies.is_greeting(line):
            continue
        if courtesies.is_farewell(line):
            signing = signing or at > last
        elif at < last or not courtesies.is_signature(line, expected=signing or footer):
            statement.doubt = Phrase("commands.doubt.prose")
        elif " " in line:  # a name, under which may come a post
            signing = True
    statements = _with_paragraphs(statements)
    for line in filter(None, _lines(signature)[:_SIGNATURE_LINES]):
        statements.append(Statement(line, doubt=None if is_ready else _doubt_in_signature(line)))
    if len(lines) > MOST_LINES:
        statements.append(Statement("…", doubt=Phrase("commands.doubt.too_many", limit=MOST_LINES)))
    return statements


def _lines(text: str) -> list[str]:
    return [" ".join(line.split())[: LONGEST_COMMAND + 1] for line in re.sub(r"\n{3,}", "\n\n", text).split("\n")]


def _doubt_in_signature(line: str) -> Phrase | None:
    """It may say anything and is never obeyed, but its writer may have typed on below it."""
    is_command = begins_a_command(line) and (calls_in(line) or verb_of(line) in ("approve", "hold", "undo", "answer"))
    return Phrase("commands.doubt.in_signature") if is_command or courtesies.is_postscript(line) else None


def _with_paragraphs(statements: list[Statement]) -> list[Statement]:
    """Words under an answer may be more of it, or may not be for the entrant at all."""
    kept: list[Statement] = []
    letter = None
    for statement in statements:
        if letter and statement.doubt and statement.doubt.key == "commands.doubt.prose":
            letter.text = f"{letter.text} {statement.text}"[: LONGEST_COMMAND + 1]
            letter.command, letter.doubt = None, Phrase("commands.doubt.paragraphs")
        else:
            kept.append(statement)
            letter = statement if statement.command and GRAMMAR[statement.command.verb].ending == "text" else None
    return kept


def _read_command(statement: Statement, context: Context) -> None:
    if not verb_of(statement.text):
        statement.doubt = Phrase("commands.doubt.near_miss", word=statement.text.split()[0][:40])
        return
    try:
        command = whole_command(statement.text, context.rules)
    except RobotError as error:
        statement.doubt = error.phrases[0]
        return
    is_free = command.quoted or command.reason in ready_reasons(command, context)
    if not is_free and (words := hedge_in(command)):
        key = "commands.doubt.assent" if command.verb == "approve" else "commands.doubt.hedge"
        statement.doubt = Phrase(key, words=words)
    elif not is_free and GRAMMAR[command.verb].ending != "text" and (word := second_command(command.reason)):
        statement.doubt = Phrase("commands.doubt.second_command", word=word)
    else:
        statement.command = command

"""A judge's letter as statements. It is exact if it is nothing but whole commands, a greeting and a signature."""

import re
from itertools import takewhile

from msgspec import Struct

from robot.documents.context import Context
from robot.language import Phrase, RobotError
from robot.panel import courtesies
from robot.panel.guessing import begins_a_command, second_command
from robot.panel.hedges import hedge_in
from robot.panel.leftovers import whole_command
from robot.post.commands import GRAMMAR, LONGEST_COMMAND, Command, verb_of
from robot.store.journal import TOKEN

MOST_LINES = 400
# Clients wrap at 70 to 80 columns, and a few wider. A line that the next word would have taken past the
# narrowest of these may have been wrapped.
_NARROWEST, _WIDEST = 66, 100
_LONG = 50
_UNFINISHED = re.compile(
    r"(?:[,:(—–-]|\b(?:и|а|но|или|не|что|чтобы|то|как|в|на|за|по|с|о|из|от|для|его|е[её]|их|надо|нужно|следует|решено"
    r"|(?:про[сш]|предл|треб|реши)\w+|and|or|but|not|to|the|of|for|that|should|must|we))$",
    re.IGNORECASE,
)


class Statement(Struct):
    """A line, with those that continue it."""

    text: str
    command: Command | None = None
    doubt: Phrase | None = None  # with neither, it is a greeting or a signature
    rival: str = ""  # the text of the statement that it may be the end of


def read_letter(text: str, context: Context, from_link: bool = False) -> list[Statement]:
    """Under a ready link's command, the mail program may have put any signature."""
    lines = [" ".join(line.split()) for line in re.sub(r"\n{3,}", "\n\n", text).split("\n")]
    statements = _joined([line for line in lines[:MOST_LINES] if not TOKEN.fullmatch(line.strip("[]"))], context)
    last = max((at for at, found in enumerate(statements) if _is_attempt(found.text)), default=-1)
    signing, footer = from_link and last >= 0, False
    for at, statement in enumerate(statements):
        line = statement.text
        if statement.doubt:
            continue
        if _is_attempt(line):
            _read_command(statement, context)
            continue
        footer = footer or (at > last and courtesies.is_footer(line))
        if (footer and len(line) > _LONG) or courtesies.is_footer(line) or courtesies.is_greeting(line):
            continue
        if courtesies.is_farewell(line):
            signing = signing or at > last
        elif at < last or not courtesies.is_signature(line, expected=signing or footer):
            statement.doubt = Phrase("commands.doubt.prose")
    statements = _with_paragraphs(statements)
    if len(lines) > MOST_LINES:
        statements.append(Statement("…", doubt=Phrase("commands.doubt.too_many", limit=MOST_LINES)))
    return statements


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


def _is_attempt(line: str) -> bool:
    """At a command, be it a bad one. «Команды:» only introduces some."""
    return (bool(verb_of(line)) or begins_a_command(line)) and not (line.endswith(":") and courtesies.is_greeting(line))


def _joined(lines: list[str], context: Context) -> list[Statement]:
    """A command runs on over lines that a mail program may have wrapped; a letter's text, to a blank line."""
    statements: list[Statement] = []
    for at, (above, line) in enumerate(zip(["", *lines], lines, strict=False)):
        if not line:
            continue
        previous = statements[-1] if above and _is_attempt(statements[-1].text[:300]) else None
        if previous is None or courtesies.is_footer(line) or _is_closed(previous.text, context):
            statements.append(Statement(line))
        elif begins_a_command(line) and not _is_inside_quotes(previous.text, lines[at:]):
            statements.append(Statement(line))
            if _may_be_wrapped(above, line):
                statements[-1].doubt, statements[-1].rival = Phrase("commands.doubt.wrapped"), previous.text
        elif _continues(previous.text, above, line) or _is_inside_quotes(previous.text, lines[at:]):
            previous.text = f"{previous.text} {line}"[: LONGEST_COMMAND + 1]
        else:
            statements.append(Statement(line))
    return statements


def _is_closed(text: str, context: Context) -> bool:
    """Nothing can follow a ready-made reason, or one in quotation marks."""
    if text[-1] not in '»"' and not text.endswith(ready_reason(verb_of(text), context) or "\n"):
        return False
    try:
        command = whole_command(text, context.rules)
    except RobotError:
        return False
    return command.quoted or command.reason == ready_reason(command.verb, context)


def _is_inside_quotes(text: str, below: list[str]) -> bool:
    return text.count("«") > text.count("»") and any("»" in line for line in takewhile(bool, below))


def _may_be_wrapped(above: str, line: str) -> bool:
    is_full = len(above) <= _WIDEST and len(above) + 1 + len(line.partition(" ")[0]) > _NARROWEST
    return is_full or _UNFINISHED.search(above[-40:]) is not None


def _continues(command: str, above: str, line: str) -> bool:
    verb = verb_of(command)
    if courtesies.is_farewell(line) and not _UNFINISHED.search(above[-40:]):
        return False
    if verb and GRAMMAR[verb].ending == "text":
        return True
    return _may_be_wrapped(above, line) or (len(above) >= _LONG and line[0].islower())


def _read_command(statement: Statement, context: Context) -> None:
    if not verb_of(statement.text):
        statement.doubt = Phrase("commands.doubt.near_miss", word=statement.text.split()[0][:40])
        return
    try:
        command = whole_command(statement.text, context.rules)
    except RobotError as error:
        statement.doubt = error.phrases[0]
        return
    is_free = command.quoted or command.reason == ready_reason(command.verb, context)
    if not is_free and (words := hedge_in(command)):
        statement.doubt = Phrase("commands.doubt.hedge", words=words)
    elif not is_free and GRAMMAR[command.verb].ending != "text" and (word := second_command(command.reason)):
        statement.doubt = Phrase("commands.doubt.second_command", word=word)
    else:
        statement.command = command


def ready_reason(verb: str | None, context: Context) -> str:
    """The reason that the verb's ready link gives. An organiser may have put it in any words."""
    return context.say(key) if context.say.knows(key := f"digest.action.{verb}.reason") else ""

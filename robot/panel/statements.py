"""The lines of a judge's letter as statements: which line continues which, since mail programs wrap long ones."""

import re
from itertools import takewhile

from msgspec import Struct

from robot.documents.context import Context
from robot.language import Phrase, RobotError
from robot.panel import courtesies
from robot.panel.guessing import begins_a_command
from robot.post.commands import GRAMMAR, LONGEST_COMMAND, Command, parse_command, verb_of

# Clients wrap at 70 to 80 columns, and a few wider. A line that the next word would have taken past the
# narrowest of these may have been wrapped.
_NARROWEST, _WIDEST = 66, 100
_LONG = 50
_OTHER_LINKS = {"answer": ("uphold", "dismiss"), "approve": ("hasten",), "reject": ("ring",), "shift": ("redate",)}
_USUAL_REASONS = ("commands.usual_reason", "folder.reason.line", "folder.reason.entry")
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


def is_attempt(line: str) -> bool:
    """At a command, be it a bad one. «Команды:» only introduces some."""
    return (bool(verb_of(line)) or begins_a_command(line)) and not (line.endswith(":") and courtesies.is_greeting(line))


def joined(lines: list[str], context: Context) -> list[Statement]:
    """A command runs on over lines that a mail program may have wrapped; a letter's text, to a blank line."""
    statements: list[Statement] = []
    lines = [part for line in lines for part in _parts(line)]
    for at, (above, line) in enumerate(zip(["", *lines], lines, strict=False)):
        if not line:
            continue
        previous = statements[-1] if statements and is_attempt(statements[-1].text[:300]) else None
        if previous and _awaits_text(previous.text) and not (begins_a_command(line) or _is_ending(line)):
            previous.text = f"{previous.text} {line}"
        elif not (previous and above) or courtesies.is_footer(line) or _takes_no_more(previous.text, context):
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


def _parts(line: str) -> list[str]:
    """A letter to an entrant keeps its farewell, and a reason in quotation marks keeps everything."""
    if line.endswith(("»", '"')):
        return [line]
    verb = verb_of(line)
    return courtesies.apart(line, keeps_farewell=verb is None or GRAMMAR[verb].ending == "text")


def _bare(text: str) -> Command | None:
    try:
        return parse_command(text)
    except RobotError:
        return None


def _awaits_text(text: str) -> bool:
    """The link for writing an answer gives only «ответ 1», and its judge may write below that."""
    command = _bare(text[:100])
    return command is not None and GRAMMAR[command.verb].ending == "text" and not command.reason


def _is_ending(line: str) -> bool:
    is_name = courtesies.is_signature(line, expected=False) and not line.endswith((".", "!"))
    return is_name or courtesies.is_farewell(line) or courtesies.is_footer(line)


def _takes_no_more(text: str, context: Context) -> bool:
    """A judge may add to a ready-made answer, but not to a ready-made reason."""
    is_open_answer = verb_of(text) == "answer" and text.endswith(".")
    return is_closed(text, context) and not is_open_answer


def is_closed(text: str, context: Context) -> bool:
    """As a link leaves it: with a ready-made reason, with one in quotation marks, or needing none."""
    command = _bare(text)
    if command is None:
        return False
    if not command.reason:
        return command.verb in ("close", "resend", "digest", "report") or GRAMMAR[command.verb].ending == "text"
    return command.quoted or command.reason in ready_reasons(command, context)


def ready_reasons(command: Command, context: Context) -> list[str]:
    names = (command.verb, *_OTHER_LINKS.get(command.verb, ()))
    return [*(ready_reason(name, context) for name in names), *map(context.say, _USUAL_REASONS)]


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


def ready_reason(verb: str, context: Context) -> str:
    """The reason that the verb's ready link gives. An organiser may have put it in any words."""
    return context.say(key) if context.say.knows(key := f"digest.action.{verb}.reason") else ""

"""Join the lines of a judge's email into statements, since mail clients wrap long lines."""

import re
from itertools import takewhile

from msgspec import Struct

from robot.documents.context import DocumentContext
from robot.judging.command_specs import COMMANDS
from robot.language import Phrase, RobotError
from robot.service.app.morphology import tag_words
from robot.service.commands.parsing import courtesies
from robot.service.commands.parsing.guessing import begins_a_command
from robot.service.delivery.command_buttons import is_button_command
from robot.service.delivery.command_grammar import MAX_COMMAND_CHARS, Command, parse_command, verb_of

# Most clients wrap at 70 to 80 columns, and a few wrap wider. A line may have been wrapped if the next word would
# have taken it past the minimum.
_MIN_WRAP_COLUMNS = 66
_MAX_WRAP_COLUMNS = 100
_LONG_LINE_CHARS = 50
_LINKING_PARTS_OF_SPEECH = ("PREP", "CONJ", "PRCL", "CLOSED")


class Statement(Struct):
    """One line of a judge's email, together with the lines that continue it."""

    text: str
    command: Command | None = None
    ambiguity: Phrase | None = None  # why it is ambiguous; with no command either, it is a greeting or a signature
    after_blank_line: bool = False
    previous_text: str = ""  # the text of the previous statement, if this one may be its continuation


def looks_like_command(line: str) -> bool:
    """Return True if the line looks like a command, valid or not. An introduction such as «Команды:» does not."""
    return (bool(verb_of(line)) or begins_a_command(line)) and not (line.endswith(":") and courtesies.is_greeting(line))


def join_lines(lines: list[str], context: DocumentContext, from_link: bool) -> list[Statement]:
    """Group the lines into statements, leaving their commands unparsed.

    A command continues over lines that a mail client may have wrapped. A text for an entrant continues up to a blank
    line. `from_link` says that a button created the email.
    """
    statements: list[Statement] = []
    lines = [part for line in _split_greeting(lines) for part in _split_line(line)]
    for index, (above, line) in enumerate(zip(["", *lines], lines, strict=False)):
        if not line:
            continue
        previous = statements[-1] if statements and looks_like_command(statements[-1].text[:300]) else None
        if previous and _awaits_text(previous.text) and not begins_a_command(line) and not _is_sign_off(line):
            previous.text = f"{previous.text} {line}"
        elif (
            not (previous and above)
            or courtesies.is_footer(line)
            or _cannot_continue(previous.text, context, from_link)
        ):
            statements.append(Statement(line, after_blank_line=not above))
        elif begins_a_command(line) and not _is_inside_quotes(previous.text, lines[index:]):
            statements.append(Statement(line))
            if _may_be_wrapped(above, line):
                statements[-1].ambiguity, statements[-1].previous_text = Phrase("commands.doubt.wrapped"), previous.text
        elif _continues(previous.text, above, line) or _is_inside_quotes(previous.text, lines[index:]):
            previous.text = f"{previous.text} {line}"[: MAX_COMMAND_CHARS + 1]
        else:
            statements.append(Statement(line))
    return statements


def _split_greeting(lines: list[str]) -> list[str]:
    """Return the lines with a greeting split off the first one, if a command follows it on that line."""
    first = next(filter(None, lines), "")
    for gap in () if verb_of(first) else re.finditer("[!.,:] ", first[:_LONG_LINE_CHARS]):
        greeting, rest = first[: gap.end() - 1], first[gap.end() :]
        if verb_of(rest) and begins_a_command(rest) and courtesies.is_greeting(greeting):
            return [greeting, rest, *lines[lines.index(first) + 1 :]]
    return lines


def _split_line(line: str) -> list[str]:
    """Split a trailing farewell and footer off the line.

    A text for an entrant keeps its farewell, and a line that ends in a quotation mark is not split.
    """
    if line.endswith(("»", '"')):
        return [line]
    verb = verb_of(line)
    return courtesies.split_sign_off(line, keeps_farewell=verb is None or COMMANDS[verb].ending == "text")


def _try_parse(text: str) -> Command | None:
    """Return the text parsed as a command, or None if it does not parse."""
    try:
        return parse_command(text)
    except RobotError:
        return None


def _awaits_text(text: str) -> bool:
    """Return True if this is an `answer` or `write` command that has no text yet.

    The link for writing an answer gives only «ответ 1», and the judge may type below that.
    """
    command = _try_parse(text[:100])
    return command is not None and COMMANDS[command.verb].ending == "text" and not command.reason


def _is_sign_off(line: str) -> bool:
    """Return True if the line is a farewell, a footer, or anything else that does not begin a letter."""
    if courtesies.is_farewell(line) or courtesies.is_footer(line) or courtesies.is_disclaimer(line):
        return True
    return not (courtesies.is_greeting(line) or courtesies.is_sentence(line))


def _cannot_continue(text: str, context: DocumentContext, from_link: bool) -> bool:
    """Return True if no following line can continue this command, because it is complete as a button writes it."""
    command = _try_parse(text)
    if command is None or not is_button_command(command, context.say):
        return False
    is_open_text = COMMANDS[command.verb].ending == "text" and command.reason and not command.quoted
    return from_link or not is_open_text


def _is_inside_quotes(text: str, below: list[str]) -> bool:
    """Return True if `text` opens a «quotation» that a line in `below` closes before the next blank line."""
    return text.count("«") > text.count("»") and any("»" in line for line in takewhile(bool, below))


def _may_be_wrapped(above: str, line: str) -> bool:
    """Return True if `line` may be the wrapped rest of `above`, because `above` is full or ends mid-sentence."""
    is_full = len(above) <= _MAX_WRAP_COLUMNS and len(above) + 1 + len(line.partition(" ")[0]) > _MIN_WRAP_COLUMNS
    return is_full or _ends_mid_sentence(above)


def _continues(command: str, above: str, line: str) -> bool:
    """Return True if `line` continues `command`, whose last line is `above`."""
    verb = verb_of(command)
    if courtesies.is_farewell(line) and not _ends_mid_sentence(above):
        return False
    if above.endswith((".", "!", "?")) and courtesies.is_signature(line, expected=False):
        return False
    if verb and COMMANDS[verb].ending == "text":
        return True
    return _may_be_wrapped(above, line) or (len(above) >= _LONG_LINE_CHARS and line[0].islower())


def _ends_mid_sentence(line: str) -> bool:
    """Return True if the line ends in a comma, a dash, or a word that needs another after it."""
    if not line[-1].isalpha():
        return line.endswith((",", ":", "(", "—", "–", "-"))
    return any(word.part_of_speech in _LINKING_PARTS_OF_SPEECH for word in tag_words(line[-40:])[-1:])

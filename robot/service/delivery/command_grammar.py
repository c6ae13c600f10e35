"""Parse and format the judges' one-line commands, in Russian or English: a verb, its arguments, then a reason."""

import re

from msgspec import Struct

from robot.judging.command_specs import COMMANDS, CommandVerb
from robot.language import LanguageCode, Phrase, RobotError
from robot.service.delivery.command_arguments import ARGUMENT_END, ARGUMENT_TYPES, BOTH

MAX_COMMAND_CHARS = 5000
VERBS = {word: verb for verb, spec in COMMANDS.items() for word in (verb, *spec.russian.split())}
_RUSSIAN_VALUES = {"yes": "да", "no": "нет", BOTH: "обоим", "logs": "отчёты", "protests": "протесты"}
_QUOTED = re.compile(r"(?:«([^«»]+)»|\"([^\"]+)\"|[“„]([^“”„]+)[”“])\.?")


class Command(Struct, frozen=True):
    """A parsed command of a judge."""

    verb: CommandVerb
    arguments: tuple[str, ...]  # in canonical form; "" for an optional argument that was omitted
    reason: str
    quoted: bool = False  # the reason was in quotation marks, so it is accepted whatever it says


def verb_of(line: str) -> CommandVerb | None:
    """Return the English command verb that the line starts with, in either language, or None."""
    words = line[:100].lower().split(maxsplit=1)
    return VERBS.get(words[0].rstrip(":.!,")) if words else None


def parse_command(line: str) -> Command:
    """Parse a line into a `Command`. Raises RobotError if the verb is unknown or the line is malformed.

    A missing reason is not an error here: `require_reason` checks it.
    """
    verb = verb_of(line)
    if verb is None:
        raise RobotError(Phrase("commands.unknown", word=next(iter(line[:100].split()), ""), words=list(COMMANDS)))
    if len(line) > MAX_COMMAND_CHARS:
        raise RobotError(Phrase("commands.too_long", limit=MAX_COMMAND_CHARS))
    rest, values = " ".join(line.split()[1:]), []
    try:
        for name in COMMANDS[verb].arguments.split():
            value, rest = _parse_argument(name, rest)
            values.append(value)
    except ValueError:
        raise RobotError(Phrase("commands.malformed", usage=Phrase(f"commands.usage.{verb}"))) from None
    return build_command(verb, tuple(values), rest)


def build_command(verb: CommandVerb, arguments: tuple[str, ...], trailing_text: str) -> Command:
    """Build a `Command` whose reason is `trailing_text`, the text that follows the arguments.

    Leading punctuation and enclosing quotation marks are removed from the reason.
    """
    reason = re.sub(r"^[.,:;!]?(?:[\s—–:]|-(?![0-9]))*", "", trailing_text)
    quoted = _QUOTED.fullmatch(reason)
    return Command(verb, arguments, "".join(quoted.groups("")).strip() if quoted else reason, bool(quoted))


def require_reason(command: Command) -> None:
    """Raise RobotError if the command needs a reason or a message text and has none."""
    ending = COMMANDS[command.verb].ending
    if ending in ("reason", "text") and not command.reason:
        key = "commands.no_text" if ending == "text" else "commands.no_reason"
        raise RobotError(Phrase(key, usage=Phrase(f"commands.usage.{command.verb}")))


def format_command_line(verb: CommandVerb, language: LanguageCode, *words: object) -> str:
    """Return a command line made of the verb, in the given language, and the words after it."""
    return " ".join(map(str, [COMMANDS[verb].russian.split()[0] if language == "ru" else verb, *words]))


def format_command(command: Command, language: LanguageCode) -> str:
    """Format a command as a line, in the given language, that parses back to the same command."""
    words = []
    for name, value in zip(COMMANDS[command.verb].arguments.split(), command.arguments, strict=True):
        if name == "name":
            words.append(f"«{value}»")
        else:
            is_translated = language == "ru" and name in ("flag", "sides", "deadline")
            words.append(_RUSSIAN_VALUES.get(value, value) if is_translated else value)
    reason = f"«{command.reason.replace('«', '„').replace('»', '“')}»" if command.quoted else command.reason
    return format_command_line(command.verb, language, *filter(None, [*words, reason]))


def _parse_argument(type_name: str, text: str) -> tuple[str, str]:
    """Parse an argument of the named type from the start of the text, and return its value and the rest.

    Raises ValueError if the argument is required and the text does not start with it.
    """
    argument_type = ARGUMENT_TYPES[type_name]
    stripped = re.sub(r"^[.,:]?\s*", "", text)
    if match := re.match(f"(?:{argument_type.pattern}){ARGUMENT_END}", stripped, re.IGNORECASE):
        return argument_type.normalise(match[0]), stripped[match.end() :]
    if argument_type.optional:
        return "", text
    raise ValueError(text)

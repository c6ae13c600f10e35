"""Parse and format the judges' one-line commands, in Russian or English: a verb, its arguments, then a reason."""

import re
from typing import Literal

from msgspec import Struct

from robot.judging.decisions import Verb
from robot.language import LanguageCode, Phrase, RobotError
from robot.service.delivery.command_arguments import BOTH, END, KINDS

Request = Literal["report", "digest", "folder", "help"]  # commands that ask for information and change nothing
Word = Verb | Request
LONGEST_COMMAND = 5000


class Form(Struct, frozen=True):
    """The syntax of one command: its Russian verbs, its argument types, and what follows the arguments."""

    russian: str  # space-separated synonyms; the robot prints the first
    arguments: str  # space-separated names of argument types
    ending: Literal["reason", "optional reason", "text", "nothing"] = "reason"


# Each key is the command's English verb.
GRAMMAR: dict[Word, Form] = {
    "accept": Form("принять", "numbers"),
    "reject": Form("отклонить", "logs"),
    "withdraw": Form("отозвать", "call", "optional reason"),
    "category": Form("группа категория", "call word"),
    "region": Form("регион", "call word"),
    "checklog": Form("контроль", "call flag"),
    "shift": Form("сдвиг сдвинуть", "call minutes"),
    "correct": Form("исправить", "call part value", "optional reason"),
    "restore": Form("засчитать восстановить", "call lines sides"),
    "void": Form("снять", "call lines sides"),
    "penalty": Form("штраф", "call amount"),
    "disqualify": Form("дисквалифицировать дисквалификация", "call"),
    "name": Form("имя", "call name", "optional reason"),
    "address": Form("адрес", "call address", "optional reason"),
    "answer": Form("ответ ответить", "number", "text"),
    "close": Form("закрыть", "numbers", "optional reason"),
    "write": Form("написать", "call", "text"),
    "resend": Form("выслать", "call", "optional reason"),
    "approve": Form("утвердить", "edition"),
    "hold": Form("задержать", ""),
    "undo": Form("отменить отмена", "numbers"),
    "report": Form("отчёт отчет", "call", "nothing"),
    "digest": Form("сводка", "", "nothing"),
    "folder": Form("папка", "", "nothing"),
    "help": Form("помощь справка команды", "", "nothing"),
}
VERBS = {word: verb for verb, form in GRAMMAR.items() for word in (verb, *form.russian.split())}
_RUSSIAN_VALUES = {"yes": "да", "no": "нет", BOTH: "обоим"}
_QUOTED = re.compile(r"(?:«([^«»]+)»|\"([^\"]+)\"|[“„]([^“”„]+)[”“])\.?")


class Command(Struct, frozen=True):
    """A parsed command of a judge."""

    verb: Word
    arguments: tuple[str, ...]  # in canonical form; "" for an optional argument that was omitted
    reason: str
    quoted: bool = False  # the reason was in quotation marks, so it is accepted whatever it says


def verb_of(line: str) -> Word | None:
    """Return the English command verb that the line starts with, in either language, or None."""
    words = line[:100].lower().split(maxsplit=1)
    return VERBS.get(words[0].rstrip(":.!,")) if words else None


def parse_command(line: str) -> Command:
    """Parse a line into a `Command`. Raises RobotError if the verb is unknown or the line is malformed.

    A missing reason is not an error here: `require_reason` checks it.
    """
    verb = verb_of(line)
    if verb is None:
        raise RobotError(Phrase("commands.unknown", word=next(iter(line[:100].split()), ""), words=list(GRAMMAR)))
    if len(line) > LONGEST_COMMAND:
        raise RobotError(Phrase("commands.too_long", limit=LONGEST_COMMAND))
    rest, values = " ".join(line.split()[1:]), []
    try:
        for name in GRAMMAR[verb].arguments.split():
            value, rest = _parse_argument(name, rest)
            values.append(value)
    except ValueError:
        raise RobotError(Phrase("commands.malformed", usage=Phrase(f"commands.usage.{verb}"))) from None
    return with_reason(verb, tuple(values), rest)


def with_reason(verb: Word, arguments: tuple[str, ...], trailing_text: str) -> Command:
    """Build a `Command` whose reason is `trailing_text`, the text that follows the arguments.

    Leading punctuation and enclosing quotation marks are removed from the reason.
    """
    reason = re.sub(r"^[.,:;!]?(?:[\s—–:]|-(?![0-9]))*", "", trailing_text)
    quoted = _QUOTED.fullmatch(reason)
    return Command(verb, arguments, "".join(quoted.groups("")).strip() if quoted else reason, bool(quoted))


def require_reason(command: Command) -> None:
    """Raise RobotError if the command needs a reason or a message text and has none."""
    ending = GRAMMAR[command.verb].ending
    if ending in ("reason", "text") and not command.reason:
        key = "commands.no_text" if ending == "text" else "commands.no_reason"
        raise RobotError(Phrase(key, usage=Phrase(f"commands.usage.{command.verb}")))


def spell(verb: Word, language: LanguageCode, *words: object) -> str:
    """Return a command line made of the verb, in the given language, and the words after it."""
    return " ".join(map(str, [GRAMMAR[verb].russian.split()[0] if language == "ru" else verb, *words]))


def spell_command(command: Command, language: LanguageCode) -> str:
    """Format a command as a line, in the given language, that parses back to the same command."""
    words = []
    for name, value in zip(GRAMMAR[command.verb].arguments.split(), command.arguments, strict=True):
        if name == "name":
            words.append(f"«{value}»")
        else:
            words.append(_RUSSIAN_VALUES.get(value, value) if language == "ru" and name in ("flag", "sides") else value)
    reason = f"«{command.reason.replace('«', '„').replace('»', '“')}»" if command.quoted else command.reason
    return spell(command.verb, language, *filter(None, [*words, reason]))


def _parse_argument(type_name: str, text: str) -> tuple[str, str]:
    """Parse an argument of the named type from the start of the text, and return its value and the rest.

    Raises ValueError if the argument is required and the text does not start with it.
    """
    argument_type = KINDS[type_name]
    stripped = re.sub(r"^[.,:]?\s*", "", text)
    if match := re.match(f"(?:{argument_type.pattern}){END}", stripped, re.IGNORECASE):
        return argument_type.spelling(match[0]), stripped[match.end() :]
    if argument_type.optional:
        return "", text
    raise ValueError(text)

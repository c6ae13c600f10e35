"""The judges' one-line commands, in Russian or English: a verb, its arguments, then the reason."""

import re
from typing import Literal

from msgspec import Struct

from robot.judging.decisions import Verb
from robot.language import LanguageCode, Phrase, RobotError
from robot.post.arguments import BOTH, END, KINDS

Request = Literal["report", "digest", "folder", "help"]  # these ask for something, and decide nothing
Word = Verb | Request
LONGEST_COMMAND = 5000


class Form(Struct, frozen=True):
    russian: str  # its words, the first being the one we print
    arguments: str
    ending: Literal["reason", "optional reason", "text", "nothing"] = "reason"


# The English word is the key.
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
    verb: Word
    arguments: tuple[str, ...]  # each in its one spelling; empty if it is optional and left out
    reason: str
    quoted: bool = False  # the reason stood in quotation marks, so it is a reason whatever it says


def verb_of(line: str) -> Word | None:
    words = line[:100].lower().split(maxsplit=1)
    return VERBS.get(words[0].rstrip(":.!,")) if words else None


def parse_command(line: str) -> Command:
    """The reason may be missing: see `require_reason`."""
    verb = verb_of(line)
    if verb is None:
        raise RobotError(Phrase("commands.unknown", word=next(iter(line[:100].split()), ""), words=list(GRAMMAR)))
    if len(line) > LONGEST_COMMAND:
        raise RobotError(Phrase("commands.too_long", limit=LONGEST_COMMAND))
    rest, values = " ".join(line.split()[1:]), []
    try:
        for name in GRAMMAR[verb].arguments.split():
            value, rest = _argument(name, rest)
            values.append(value)
    except ValueError:
        raise RobotError(Phrase("commands.malformed", usage=Phrase(f"commands.usage.{verb}"))) from None
    return with_reason(verb, tuple(values), rest)


def with_reason(verb: Word, arguments: tuple[str, ...], words: str) -> Command:
    """`words` are all that follows the arguments."""
    reason = re.sub(r"^[.,:;!]?(?:[\s—–:]|-(?![0-9]))*", "", words)
    quoted = _QUOTED.fullmatch(reason)
    return Command(verb, arguments, "".join(quoted.groups("")).strip() if quoted else reason, bool(quoted))


def require_reason(command: Command) -> None:
    ending = GRAMMAR[command.verb].ending
    if ending in ("reason", "text") and not command.reason:
        key = "commands.no_text" if ending == "text" else "commands.no_reason"
        raise RobotError(Phrase(key, usage=Phrase(f"commands.usage.{command.verb}")))


def spell(verb: Word, language: LanguageCode, *words: object) -> str:
    return " ".join(map(str, [GRAMMAR[verb].russian.split()[0] if language == "ru" else verb, *words]))


def spell_command(command: Command, language: LanguageCode) -> str:
    """The line that is read as this very command."""
    words = []
    for name, value in zip(GRAMMAR[command.verb].arguments.split(), command.arguments, strict=True):
        if name == "name":
            words.append(f"«{value}»")
        else:
            words.append(_RUSSIAN_VALUES.get(value, value) if language == "ru" and name in ("flag", "sides") else value)
    reason = f"«{command.reason.replace('«', '„').replace('»', '“')}»" if command.quoted else command.reason
    return spell(command.verb, language, *filter(None, [*words, reason]))


def _argument(name: str, text: str) -> tuple[str, str]:
    """Its value, and the text after it. Raises ValueError if the text does not begin with one."""
    kind = KINDS[name]
    start = re.sub(r"^[.,:]?\s*", "", text)
    if found := re.match(f"(?:{kind.pattern}){END}", start, re.IGNORECASE):
        return kind.spelling(found[0]), start[found.end() :]
    if kind.optional:
        return "", text
    raise ValueError(text)

"""The judges' one-line commands, in Russian or English: a verb, its arguments, then the reason."""

import re
from typing import Literal

from msgspec import Struct

from robot.judging.decisions import Verb
from robot.language import LanguageCode, Phrase, RobotError

Request = Literal["report", "digest"]  # these ask for something, and decide nothing

# The English word is the key. Then the Russian words, the first being the one we print, and the arguments.
GRAMMAR: dict[Verb | Request, tuple[str, str]] = {
    "accept": ("принять", "number"),
    "reject": ("отклонить", "number"),
    "category": ("группа категория", "call word"),
    "region": ("регион", "call word"),
    "checklog": ("контроль", "call flag"),
    "shift": ("сдвиг сдвинуть", "call minutes"),
    "restore": ("засчитать восстановить", "call line"),
    "void": ("снять", "call line"),
    "penalty": ("штраф", "call amount"),
    "disqualify": ("дисквалифицировать дисквалификация", "call"),
    "answer": ("ответ ответить", "number"),
    "approve": ("утвердить", ""),
    "hold": ("задержать", ""),
    "undo": ("отменить отмена", "number"),
    "report": ("отчёт отчет", "call"),
    "digest": ("сводка", ""),
}
_VERBS = {word: verb for verb, (russian, _) in GRAMMAR.items() for word in (verb, *russian.split())}
_ARGUMENTS = {
    "number": r"[№#]?\s*([0-9]{1,9})",
    "call": r"([\w/-]{3,20})",
    "word": r"([\w-]{1,40})",
    "flag": r"(yes|no|да|нет)",
    "minutes": r"([+−–-]?[0-9]{1,7})",
    "line": r"((?:[^:\n]{1,255}:)??[0-9]{1,7})",
    "amount": r"([0-9]{1,9}(?:[.,][0-9]{1,2})?(?:\s?%)?)",
}
_WRAPPED = 50  # a line this long may have been folded by the mail client
_FAREWELL = re.compile(r"с уважением|отправлено|sent from|best|regards|73\b", re.IGNORECASE)


class Command(Struct, frozen=True):
    verb: Verb | Request
    arguments: tuple[str, ...]
    reason: str


def verb_of(line: str) -> Verb | Request | None:
    words = line.lower().split(maxsplit=1)
    return _VERBS.get(words[0].rstrip(":.")) if words else None


def parse_command(line: str) -> Command:
    verb = verb_of(line)
    if verb is None:
        raise RobotError(Phrase("commands.unknown", word=next(iter(line.split()), ""), words=list(GRAMMAR)))
    arguments = "".join(rf"\s+{_ARGUMENTS[name]}" for name in GRAMMAR[verb][1].split())
    found = re.fullmatch(rf"\s*\S+{arguments}[.,:;]?(?:\s[\s—–:-]*(.*))?", line, re.IGNORECASE | re.DOTALL)
    if found is None:
        raise RobotError(Phrase("commands.malformed", usage=Phrase(f"commands.usage.{verb}")))
    *values, reason = found.groups("")
    if not reason and verb not in ("report", "digest"):
        raise RobotError(Phrase("commands.no_reason", usage=Phrase(f"commands.usage.{verb}")))
    return Command(verb, tuple(values), " ".join(reason.split()))


def command_lines(text: str) -> list[str]:
    """The lines of a letter that begin with a verb. A long reason, and any answer, runs on to a blank line."""
    lines: list[str] = []
    runs_on = False
    for line in text.split("\n"):
        line = line[:5000]
        if verb_of(line):
            lines.append(line)
        elif runs_on and line and not _FAREWELL.match(line):
            lines[-1] += f" {line}"
        else:
            runs_on = False
            continue
        runs_on = len(line) >= _WRAPPED or verb_of(lines[-1]) == "answer"
    return [" ".join(line.split())[:5000] for line in lines]


def spell(verb: Verb | Request, language: LanguageCode, *words: object) -> str:
    return " ".join(map(str, [GRAMMAR[verb][0].split()[0] if language == "ru" else verb, *words]))

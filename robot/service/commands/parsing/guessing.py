"""Guess which commands an unclear line may mean. A guess is offered as a link and never carried out."""

import re
from collections.abc import Iterator
from contextlib import suppress
from difflib import get_close_matches
from functools import lru_cache
from itertools import islice, product

from msgspec.structs import replace

from robot.judging.command_specs import COMMANDS, CommandVerb
from robot.judging.text_search import calls_in, categories_in
from robot.language import RobotError
from robot.radio.calls import fold, is_station_call
from robot.regulation.schema import Rules
from robot.service.app.morphology import tag_words
from robot.service.commands.parsing.courtesies import split_sign_off
from robot.service.commands.parsing.plain_reasons import has_plain_ending
from robot.service.commands.parsing.strict_parsing import parse_command_strictly, with_full_name
from robot.service.delivery.command_arguments import ARGUMENT_TYPES
from robot.service.delivery.command_grammar import VERBS, Command, parse_command, verb_of

_MAX_WORDS = 60  # verbs are searched for among this many first words of a line
_MAX_GUESSES = 6
_LINKS = ("PREP", "INFN", "VERB")
_NOUN_BEFORE_NUMBER = re.compile(r"^(?:(?:на|to) )?[^\W\d]{3,20} (?=[№#]? ?[0-9])")
_NEGATION = re.compile(r"\b(?:не|not)\b", re.IGNORECASE)
# Patterns for other forms of each verb, and for its synonyms.
_VERB_STEMS: dict[CommandVerb, str] = {
    "accept": "приня|прим[иеу]|приним|допуст|удовлетвор|admit|uphold",
    "reject": "отклон|отверг|refuse|decline|dismiss",
    "withdraw": "отоз|отзыв|удал|убра|убер|исключ|remove|delete",
    "category": "групп|категор|перев[её][сдл]|перевод|move",
    "checklog": "контрол|чеклог",
    "shift": "сдви[гн]|смест|подвин",
    "correct": "исправ|поправ|fix$",
    "restore": "засч[ие]т|зач[еи]ст|зачт|зачит|восстан|верн[иу]|credit|reinstate",
    "void": "сня[тл]|сним|аннул|вычеркн",
    "penalty": "о?штраф|наказ|penali",
    "disqualify": "дискв|dq$|dsq$|disq",
    "name": "фио$|переимен|rename",
    "answer": "ответь|отвеч|reply",
    "close": "закр[оы]",
    "write": "напиш|сообщи",
    "resend": "вышл|высыл|пересл|перешл",
    "approve": "утвер[дж]|о?публик|одобр|разосл|рассыл|publish|release",
    "hold": "задерж|придерж|п?р?и?останов|стоп$|stop$",
    "extend": "продл",
    "undo": "отмен|cancel|revert",
    "digest": "сводк",
    "folder": "папк",
}


@lru_cache(maxsize=1024)
def similar_verb(word: str) -> CommandVerb | None:
    """Return the command verb that the word is, or is a form, synonym or misspelling of. Else return None."""
    word = re.sub(r"^\W+|\W+$", "", word[:40]).lower()
    if word in VERBS:
        return VERBS[word]
    if by_stem := next((verb for verb, stems in _VERB_STEMS.items() if re.match(stems, word)), None):
        return by_stem
    similar = get_close_matches(word, VERBS, n=1, cutoff=0.75) if len(word) > 3 else []
    return VERBS[similar[0]] if similar else None


def verbs_in(text: str) -> list[CommandVerb]:
    """Return the command verbs that the words of the text resemble."""
    return list(dict.fromkeys(filter(None, map(similar_verb, text.split()[:_MAX_WORDS]))))


def begins_a_command(line: str) -> bool:
    """Return True if the line starts with a command verb, exact or similar, followed by valid arguments."""
    first, _, rest = re.sub(r"^(?:\W+|[0-9]{1,2}[.)]\s*)", "", line).partition(" ")
    verb = similar_verb(first)
    if verb is None:
        return False
    try:
        command = parse_command(f"{verb} {rest}")
    except RobotError:
        return False
    if COMMANDS[verb].ending == "nothing" and command.reason and not command.arguments:
        return False
    return any(command.arguments) or first.lower().strip(".,:!?") in VERBS or not rest


def guess_commands(text: str, rules: Rules) -> list[Command]:
    """Return the commands that the text may mean, the most likely first.

    A guess may have no reason. The caller must then supply a default one.
    """
    words = text.split()
    unsigned = split_sign_off(text, keeps_farewell=False)[0].split()  # «73» is then taken for no argument
    commands: list[Command] = []
    for index, word in enumerate(words[:_MAX_WORDS]):
        if verb := similar_verb(word):
            own = words if COMMANDS[verb].ending == "text" else unsigned
            commands += _guesses_for_verb(verb, " ".join(own[index + 1 :]), " ".join(own[:_MAX_WORDS]), rules)
            if commands and COMMANDS[commands[-1].verb].ending == "text":
                break  # the rest of the line is the text for the entrant
    return list(dict.fromkeys(commands))[:_MAX_GUESSES]


def _guesses_for_verb(verb: CommandVerb, rest: str, text: str, rules: Rules) -> Iterator[Command]:
    """Yield the commands with this verb that the line `text` may mean. `rest` is the part after the verb."""
    spec = COMMANDS[verb]
    # People name the thing before its number: «отклонить протест 1», «закрыть обращение 4».
    line = f"{verb} {_NOUN_BEFORE_NUMBER.sub('', rest) if spec.subject in ('log', 'ticket', 'decision') else rest}"
    if {"word", "part"} & set(spec.arguments.split()):  # any word fits these, so a sentence must be tidied first
        line = f"{verb} {_arguments_first(rest, text)}"
    with suppress(RobotError):
        command = parse_command_strictly(line, rules)
        if any(command.arguments) or verb_of(text) == verb:
            own_words = replace(command, quoted=bool(command.reason))
            if spec.ending == "text" or has_plain_ending(command):
                yield own_words if spec.ending == "text" else command
            else:  # the words may be a reason after all, or only a comment that should not be published
                bare = Command(verb, command.arguments, "")
                yield from (bare, own_words) if _NEGATION.search(command.reason) else (own_words, bare)
                yield from [Command("hold", (), "")] if verb == "approve" else []
            return
    if verb == "void" and re.search(r"(?i)с зач[её]та|с соревнован", text):
        yield from (Command("disqualify", (call,), "") for call in calls_in(text))
        return
    if spec.ending != "text":
        choices = [_argument_candidates(kind, rest, text, rules) for kind in spec.arguments.split()]
        yield from (Command(verb, arguments, "") for arguments in islice(product(*choices), _MAX_GUESSES))
    with suppress(RobotError):  # what looked like a leftover argument may begin the reason
        command = with_full_name(parse_command(line), rules)
        if any(command.arguments) and command.reason and spec.ending != "nothing":
            yield replace(command, quoted=True)
    if verb == "approve":
        yield Command("hold", (), "")


def _arguments_first(rest: str, text: str) -> str:
    """Return the words after a verb with the call in front, and without prepositions or verbs among the first of them.

    «у R0CAA район на HK06» becomes «R0CAA район HK06».
    """
    call = next(iter(_named_calls(rest, text)), "")
    words = [word for word in rest.split() if fold(word) != call and calls_in(word) != [call]]
    kept: list[str] = []
    while words and len(kept) < 2 and not (kept and kept[-1][0].isupper()):
        word = words.pop(0)
        is_link = word.islower() and any(tag.part_of_speech in _LINKS for tag in tag_words(word))
        kept += [] if is_link else [word]
    return " ".join([call, *kept, *words])


def _named_calls(rest: str, text: str) -> list[str]:
    """Return the calls in `rest`, the words after the verb, or else those in the whole line `text`.

    A call without a digit is recognised only right after the verb.
    """
    first = fold(rest.partition(" ")[0])
    unusual = [first] if first.isalpha() and is_station_call(first) else []
    return [*unusual, *calls_in(rest[:500])] or calls_in(text)


def _argument_candidates(kind: str, rest: str, text: str, rules: Rules) -> list[str]:
    """Return possible values for an argument of this kind.

    They are searched for first in `rest`, the words after the verb, and then in the whole line `text`.
    """
    if kind == "call":
        return _named_calls(rest, text)
    if kind == "flag":
        return ["yes", "no"]
    if kind == "word":
        return categories_in(text, rules) or [
            word for word in rest.split()[:9] if word.isupper() and not calls_in(word)
        ]
    if kind == "edition":
        return [""]
    argument = ARGUMENT_TYPES[kind]
    for words in (rest.split()[:_MAX_WORDS], text.split()):
        calls = calls_in(" ".join(words))
        without_calls = " ".join(word for word in words if fold(word.strip(".,:;!?")) not in calls)
        if kind in ("lines", "numbers", "logs"):
            without_calls = re.sub(
                r"(?<=[0-9]) (?=[0-9])",
                ",",
                without_calls if "@" in without_calls else without_calls.replace(": ", " "),
            )
        if match := re.search(rf"(?<![\w.:])(?:{argument.pattern})(?![\w%])", without_calls, re.IGNORECASE):
            with suppress(ValueError, RobotError):
                value = argument.normalise(match[0])
                unsigned = kind == "minutes" and value.startswith("+") and "+" not in match[0]
                return [value, f"-{value[1:]}"] if unsigned else [value]
    if kind == "deadline":
        return ["logs", "protests"]
    return [""] if argument.optional else []

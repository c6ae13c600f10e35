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
from robot.radio.calls import fold
from robot.regulation.schema import Rules
from robot.service.commands.hedges import hedge_in, reversal_in
from robot.service.commands.strict_parsing import parse_command_strictly, with_full_category_name
from robot.service.delivery.command_arguments import ARGUMENT_TYPES
from robot.service.delivery.command_grammar import VERBS, Command, parse_command, verb_of

_MAX_WORDS = 60  # verbs are searched for among this many first words of a line
_MAX_GUESSES = 6
# Patterns for other forms of each verb, and for its synonyms.
_VERB_STEMS: dict[CommandVerb, str] = {
    "accept": "приня|прим[иеу]|приним|допуст|admit",
    "reject": "отклон|отверг|refuse|decline",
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


def find_second_command(reason: str) -> str:
    """Return the word at which another command starts inside a reason, or "" if there is none."""
    words = reason.split()
    for index, word in enumerate(words[:_MAX_WORDS]):
        # «отчёт R0CAA» and «группа 2» are common in reasons, but «снять R0CAA 5» is a command.
        is_infinitive = word.lower().endswith(("ть", "ти")) or word.lower() in COMMANDS
        has_call = verb_of(word) and calls_in(" ".join(words[index + 1 : index + 2]))  # «…, штраф R0JBB 5»
        follows_semicolon = verb_of(word) and index and words[index - 1].endswith(";")
        verb = similar_verb(word) if is_infinitive or has_call or follows_semicolon else None
        if (
            verb
            and COMMANDS[verb].ending != "nothing"
            and begins_a_command(" ".join([*words[index : index + 12], "."]))
        ):
            return word
    return ""


def guess_commands(text: str, rules: Rules) -> list[Command]:
    """Return the commands that the text may mean, the most likely first.

    A guess may have no reason. The caller must then supply a default one.
    """
    words = text.split()
    commands: list[Command] = []
    for index, word in enumerate(words[:_MAX_WORDS]):
        if verb := similar_verb(word):
            commands += _guesses_for_verb(verb, " ".join(words[index + 1 :]), " ".join(words[:_MAX_WORDS]), rules)
            if commands and COMMANDS[commands[-1].verb].ending == "text":
                break  # the rest of the line is the text for the entrant
    return list(dict.fromkeys(commands))[:_MAX_GUESSES]


def _guesses_for_verb(verb: CommandVerb, rest: str, text: str, rules: Rules) -> Iterator[Command]:
    """Yield the commands with this verb that the line `text` may mean. `rest` is the part after the verb."""
    with suppress(RobotError):
        command = parse_command_strictly(f"{verb} {rest}", rules)
        if any(command.arguments) and not hedge_in(command) and not find_second_command(command.reason):
            yield replace(command, quoted=COMMANDS[verb].ending == "text")
            return
    if verb == "void" and re.search(r"(?i)с зач[её]та|с соревнован", text):
        yield from (Command("disqualify", (call,), "") for call in calls_in(text))
        return
    form = COMMANDS[verb]
    if form.ending != "text":
        choices = [_argument_candidates(kind, rest, text, rules) for kind in form.arguments.split()]
        yield from (Command(verb, arguments, "") for arguments in islice(product(*choices), _MAX_GUESSES))
    with suppress(RobotError):  # the unclear words may be the reason after all
        command = with_full_category_name(parse_command(f"{verb} {rest}"), rules)
        is_retracted = reversal_in(command.reason) and form.ending != "text"
        if any(command.arguments) and command.reason and form.ending != "nothing" and not is_retracted:
            yield replace(command, quoted=True)
    if verb == "approve":
        yield Command("hold", (), "")


def _argument_candidates(kind: str, rest: str, text: str, rules: Rules) -> list[str]:
    """Return possible values for an argument of this kind.

    They are searched for first in `rest`, the words after the verb, and then in the whole line `text`.
    """
    if kind == "call":
        return calls_in(rest[:500]) or calls_in(text)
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
            with suppress(ValueError):
                value = argument.normalise(match[0])
                unsigned = kind == "minutes" and value.startswith("+") and "+" not in match[0]
                return [value, f"-{value[1:]}"] if unsigned else [value]
    return [""] if argument.optional else []

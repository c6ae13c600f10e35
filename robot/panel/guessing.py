"""The commands that doubtful words may have meant. A guess is only ever offered as a link."""

import re
from collections.abc import Iterator
from contextlib import suppress
from difflib import get_close_matches
from functools import lru_cache
from itertools import islice, product

from msgspec.structs import replace

from robot.judging.words import calls_in, categories_in
from robot.language import RobotError
from robot.panel.hedges import hedge_in, reversal_in
from robot.panel.leftovers import whole_command, with_whole_category
from robot.post.arguments import KINDS
from robot.post.commands import GRAMMAR, VERBS, Command, Word, parse_command, verb_of
from robot.radio.calls import fold
from robot.regulation.schema import Rules

_MOST_WORDS = 60  # of a line, among which verbs are looked for
_MOST_GUESSES = 6
# How else people say it: other forms of the verb, and other verbs.
_STEMS: dict[Word, str] = {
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
def verb_like(word: str) -> Word | None:
    """The verb that this word is, is a form of, or is a slip of the finger away from."""
    word = re.sub(r"^\W+|\W+$", "", word[:40]).lower()
    if word in VERBS:
        return VERBS[word]
    if by_stem := next((verb for verb, stems in _STEMS.items() if re.match(stems, word)), None):
        return by_stem
    near = get_close_matches(word, VERBS, n=1, cutoff=0.75) if len(word) > 3 else []
    return VERBS[near[0]] if near else None


def begins_a_command(line: str) -> bool:
    """Whether a verb, or a near miss of one, is followed by that verb's arguments."""
    first, _, rest = re.sub(r"^(?:\W+|[0-9]{1,2}[.)]\s*)", "", line).partition(" ")
    verb = verb_like(first)
    if verb is None:
        return False
    try:
        command = parse_command(f"{verb} {rest}")
    except RobotError:
        return False
    if GRAMMAR[verb].ending == "nothing" and command.reason and not command.arguments:
        return False
    return any(command.arguments) or first.lower().strip(".,:!?") in VERBS or not rest


def second_command(reason: str) -> str:
    """The verb of another command, with its arguments, inside what should be a reason."""
    words = reason.split()
    for at, word in enumerate(words[:_MOST_WORDS]):
        # «отчёт R0CAA» and «группа 2» are what reasons are made of; «снять R0CAA 5» is not.
        is_infinitive = word.lower().endswith(("ть", "ти")) or word.lower() in GRAMMAR
        has_call = verb_of(word) and calls_in(" ".join(words[at + 1 : at + 2]))  # «…, штраф R0JBB 5»
        follows_stop = verb_of(word) and at and words[at - 1].endswith(";")
        verb = verb_like(word) if is_infinitive or has_call or follows_stop else None
        if verb and GRAMMAR[verb].ending != "nothing" and begins_a_command(" ".join([*words[at : at + 12], "."])):
            return word
    return ""


def guesses(text: str, rules: Rules) -> list[Command]:
    """The likeliest first. One that has no reason needs a ready-made one."""
    words = text.split()
    found: list[Command] = []
    for at, word in enumerate(words[:_MOST_WORDS]):
        if verb := verb_like(word):
            found += _readings(verb, " ".join(words[at + 1 :]), " ".join(words[:_MOST_WORDS]), rules)
            if found and GRAMMAR[found[-1].verb].ending == "text":
                break  # the rest is that letter's own words
    return list(dict.fromkeys(found))[:_MOST_GUESSES]


def _readings(verb: Word, rest: str, text: str, rules: Rules) -> Iterator[Command]:
    with suppress(RobotError):
        command = whole_command(f"{verb} {rest}", rules)
        if any(command.arguments) and not hedge_in(command) and not second_command(command.reason):
            yield replace(command, quoted=GRAMMAR[verb].ending == "text")
            return
    if verb == "void" and re.search(r"(?i)с зач[её]та|с соревнован", text):
        yield from (Command("disqualify", (call,), "") for call in calls_in(text))
        return
    form = GRAMMAR[verb]
    if form.ending != "text":
        choices = [_candidates(kind, rest, text, rules) for kind in form.arguments.split()]
        yield from (Command(verb, arguments, "") for arguments in islice(product(*choices), _MOST_GUESSES))
    with suppress(RobotError):  # the words that looked doubtful may be the reason after all
        command = with_whole_category(parse_command(f"{verb} {rest}"), rules)
        is_taken_back = reversal_in(command.reason) and form.ending != "text"
        if any(command.arguments) and command.reason and form.ending != "nothing" and not is_taken_back:
            yield replace(command, quoted=True)
    if verb == "approve":
        yield Command("hold", (), "")


def _candidates(kind: str, rest: str, text: str, rules: Rules) -> list[str]:
    """What could be such an argument: first among the words after the verb, then anywhere in the line."""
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
    argument = KINDS[kind]
    for words in (rest.split()[:_MOST_WORDS], text.split()):
        calls = calls_in(" ".join(words))
        others = " ".join(word for word in words if fold(word.strip(".,:;!?")) not in calls)
        if kind in ("lines", "numbers", "logs"):
            others = re.sub(r"(?<=[0-9]) (?=[0-9])", ",", others if "@" in others else others.replace(": ", " "))
        if found := re.search(rf"(?<![\w.:])(?:{argument.pattern})(?![\w%])", others, re.IGNORECASE):
            with suppress(ValueError):
                value = argument.spelling(found[0])
                unsigned = kind == "minutes" and value.startswith("+") and "+" not in found[0]
                return [value, f"-{value[1:]}"] if unsigned else [value]
    return [""] if argument.optional else []

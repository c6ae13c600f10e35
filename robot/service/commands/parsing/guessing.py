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
from robot.service.app.allowed_words import allowed_words, as_listed
from robot.service.app.morphology import tag_words
from robot.service.commands.parsing.courtesies import split_sign_off
from robot.service.commands.parsing.plain_reasons import has_plain_ending
from robot.service.commands.parsing.strict_parsing import parse_command_strictly, with_full_name
from robot.service.delivery.command_arguments import ARGUMENT_TYPES
from robot.service.delivery.command_grammar import VERBS, Command, format_command, parse_command, verb_of

_MAX_WORDS = 60  # verbs are searched for among this many first words of a line
_MAX_GUESSES = 6
_LINKS = ("PREP", "INFN", "VERB")
# People put a few words before a number or a call: «отклонить протест 1», «ответ на 2», «напишите участнику R0CAA».
_WORDS_BEFORE_TARGET = re.compile(r"^(?:[^\W\d]{1,20},? ){1,3}(?=[№#]? ?[^\W\d]{0,3}[0-9])")
_PUNCTUATION = ".,:;!—–-"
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
    if verb := VERBS.get(word) or _verb_by_stem(word):
        return verb
    similar = get_close_matches(word, VERBS, n=1, cutoff=0.75) if len(word) > 3 else []
    return VERBS[similar[0]] if similar else None


def _verb_by_stem(word: str) -> CommandVerb | None:
    return next((verb for verb, stems in _VERB_STEMS.items() if re.match(stems, word.lower())), None)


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
    reason_start = len(words)
    for index, word in enumerate(words[:_MAX_WORDS]):
        verb = similar_verb(word)
        if verb is None or (index >= reason_start and not _starts_new_order(words[index : index + 3], commands)):
            continue
        if COMMANDS[verb].ending == "text":
            if letter := _guess_letter(verb, words, index):
                commands.append(letter)
                break  # the rest of the line is the text for the entrant
            continue
        guesses = list(_guesses_for_verb(verb, unsigned, index, rules))
        commands += guesses
        reason_lengths = [len(guess.reason.split()) for guess in guesses if guess.reason and _is_decision(guess)]
        reason_start = min([reason_start, *(len(unsigned) - length for length in reason_lengths)])
    if any(_is_decision(command) and any(command.arguments) for command in commands):
        commands = list(filter(_is_decision, commands))  # in «отозвать отчёт R0CAA», «отчёт» is no request
    if _NEGATION.search(text) and any(command.verb == "approve" for command in commands):
        commands.append(Command("hold", (), ""))  # a refusal to approve does not itself stop the results
    return list(dict.fromkeys(commands))[:_MAX_GUESSES]


def deadlines_in(text: str, rules: Rules) -> list[str]:
    """Return the deadline that the text names, "logs" or "protests", or both if it names none."""
    return _argument_candidates("deadline", text, text, rules)


def words_after(words: list[str], count: int) -> list[str]:
    """Return what follows the first `count` words, starting with any punctuation that ends them."""
    return " ".join(words).removeprefix(" ".join(words[:count]).rstrip(_PUNCTUATION)).split()


def with_own_reason(command: Command, following: list[str], rules: Rules) -> list[Command]:
    """Return the command with and without a reason taken from the words that follow it, the likelier first.

    A reason starts with a new clause or a word of cause. Words that start otherwise may only complete the order.
    """
    *others, last = " ".join(following).rstrip(_PUNCTUATION).split(", ")
    if as_listed(last) in allowed_words("polite", "introduction"):  # «, пожалуйста» is no reason
        following = ", ".join(others).split()
    for start, word in enumerate(following[:_MAX_WORDS]):
        if as_listed(word) in allowed_words("cause") or (start and following[start - 1][-1] in _PUNCTUATION):
            return _variants(command, " ".join(following[start:]))
    reason = " ".join(following)
    try:
        parse_command_strictly(f"{format_command(command, 'en')} {reason}", rules)
    except RobotError:  # the first word belongs to an argument: «2 очка»
        reason = " ".join(following[1:])
    return sorted(_variants(command, reason), key=lambda variant: variant.quoted)


def _variants(command: Command, reason: str) -> list[Command]:
    """Return the command with and without the reason, which may be only a comment that should not be published."""
    bare, reason = Command(command.verb, command.arguments, ""), reason.lstrip(f"{_PUNCTUATION} ")
    if not reason or not _is_decision(command):
        return [bare]
    own_words = replace(bare, reason=reason, quoted=True)
    return [bare, own_words] if _NEGATION.search(reason) else [own_words, bare]


def _is_decision(command: Command) -> bool:
    return COMMANDS[command.verb].subject != "request"


def _starts_new_order(words: list[str], earlier: list[Command]) -> bool:
    """Return True if the first of these words, which stand in another command's reason, is meant as a verb too.

    It must have an argument of its own, or else be a new verb in a form that gives an order.
    """
    first, *following = words
    if any(word.isupper() or any(map(str.isdigit, word)) for word in following) and first[-1] not in _PUNCTUATION:
        return True
    is_order = any(word.can_be("INFN") or word.can_be("impr") for word in tag_words(first))
    verb = verb_of(first) or (_verb_by_stem(first) if is_order else None)
    return verb is not None and all(command.verb != verb for command in earlier)


def _guess_letter(verb: CommandVerb, words: list[str], index: int) -> Command | None:
    """Return the command that sends an entrant the words after the verb at `index`, or None if it has no addressee.

    The addressee stands just after the verb, or else before it.
    """
    rest = " ".join(words[index + 1 :])
    earlier = [word.strip(_PUNCTUATION) for word in words[:index] if any(map(str.isdigit, word))]
    readings = [_WORDS_BEFORE_TARGET.sub("", rest), *(f"{target}: {rest}" for target in reversed(earlier))]
    if words[index].endswith(":"):  # the text starts here, so a number among its first words is no addressee
        readings = [*readings[1:], rest]
    for reading in readings:
        with suppress(RobotError):
            command = parse_command(f"{verb} {reading}")
            return replace(command, quoted=bool(command.reason))
    return None


def _guesses_for_verb(verb: CommandVerb, words: list[str], index: int, rules: Rules) -> Iterator[Command]:
    """Yield the commands that the words of a line may mean, if the one at `index` is this verb."""
    spec, rest, text = COMMANDS[verb], " ".join(words[index + 1 :]), " ".join(words[:_MAX_WORDS])
    line = f"{verb} {_WORDS_BEFORE_TARGET.sub('', rest) if spec.subject in ('log', 'ticket', 'decision') else rest}"
    if {"word", "part"} & set(spec.arguments.split()):  # any word fits these, so a sentence must be tidied first
        line = f"{verb} {_arguments_first(rest, text)}"
    with suppress(RobotError):
        command = parse_command_strictly(line, rules)
        if any(command.arguments) or verb_of(text) == verb:
            yield from [command] if has_plain_ending(command) else _variants(command, command.reason)
            return
    if verb == "void" and (phrase := re.search(r"(?i)с (?:зач[её]та|соревнован\w*)", text)):
        for call in calls_in(text):
            yield from with_own_reason(Command("disqualify", (call,), ""), text[phrase.end() :].split(), rules)
        return
    guesses = list(_guesses_in_free_order(verb, words, index, rules))
    with suppress(RobotError):  # what looked like a leftover argument may begin the reason
        command = with_full_name(parse_command(line), rules)
        if any(command.arguments) and command.reason and spec.ending != "nothing":
            guesses = [guess for guess in guesses if not (guess.reason and guess.arguments == command.arguments)]
            guesses.append(replace(command, quoted=True))
    yield from guesses


def _guesses_in_free_order(verb: CommandVerb, words: list[str], index: int, rules: Rules) -> Iterator[Command]:
    """Yield the commands whose arguments stand anywhere around the verb at `index`.

    The order is the shortest start of the line that holds the verb and all its arguments. The reason comes after it.
    """

    def arguments_before(end: int) -> list[tuple[str, ...]]:
        rest, text = " ".join(words[index + 1 : end]), " ".join(words[:end])
        choices = [_argument_candidates(kind, rest, text, rules) for kind in COMMANDS[verb].arguments.split()]
        return list(islice(product(*choices), _MAX_GUESSES))

    if not (choices := arguments_before(_MAX_WORDS)):
        return
    end = next(end for end in range(index + 1, _MAX_WORDS + 1) if arguments_before(end) == choices)
    for arguments in choices:
        yield from with_own_reason(Command(verb, arguments, ""), words_after(words, end), rules)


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
    # Any capitalised word fits a name, so it must follow the verb.
    for words in (rest.split()[:_MAX_WORDS], [] if kind == "name" else text.split()):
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

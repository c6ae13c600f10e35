"""Parse a command strictly, so that no number, unit or part of a name is mistaken for the start of its reason."""

import re
from difflib import get_close_matches

from msgspec.structs import replace

from robot.judging.command_specs import COMMANDS
from robot.judging.text_search import calls_in, categories_in, words_of
from robot.language import LANGUAGES, Language, Phrase, RobotError
from robot.radio.calls import fold
from robot.radio.oblasts import OBLASTS
from robot.regulation.schema import Rules
from robot.regulation.tables.entries import CHECKLOG
from robot.service.delivery.command_grammar import Command, build_command, parse_command

_MAX_NAME_WORDS = 5
_WORDINGS = [Language(code) for code in LANGUAGES]
_KIND_OF_PLACE = re.compile(r"(?i)\b(?:область|обл|край|республика|респ|oblast|krai|republic(?: of)?)\b")
# A larger shift given in hours is probably a misreading: «-600 часов не перевёл» does not mean 25 days.
_MAX_SHIFT_MINUTES = 48 * 60
_CONJUNCTION = r"(?:(?:и|или|а также|а ещё|плюс|and|or|plus|also)\s|[&+/]\s?)?"
_NUMBER = re.compile(rf"{_CONJUNCTION}(?:(?:строк\w*|lines?|до|по|из|to|of)\s)?[(№#+−-]?\s?[0-9]\S*", re.IGNORECASE)
_UNIT = re.compile(
    r"(?:%|(?:сек|мин|проц|очк|бал|недел|месяц|тыс|штук)(?:унд[аы]?|ут[аы]?|ент\w*|[аоиье]|ов|л\w*|ев|яч\w*)?"
    r"|час(?:а|ов)?|сут(?:ки|ок)|дн(?:я|ей)|года?|лет|раза|назад|впер[её]д|с половиной|строк|связей|отч[её]т(?:а|ов)"
    r"|писем|кажд\w+|за кажд\w+|(?:связи|строки)(?! не)|втор\w+ тур\w*|кроме|только|и|рубл\w+|к сведению"
    r"|seconds?|minutes?|mins?|hours?|days?|weeks?|years?|points?|percent|times|qsos|lines|logs|each|per|except|only"
    r"|back|forward|and|для контроля|as a check\s?log)(?!\w)",
    re.IGNORECASE,
)
_WORD = re.compile(r"\w+")
_MONTH = r"(?i)(?:янв|фев|март|апр|мая|июн|июл|авг|сент|окт|нояб|дек|числа)\w*"
_BOTH = re.compile(r"\b(?:обоим|обеим|корреспонденту|партн[её]ру)\b|\bfor both\b|\bboth sides\b", re.IGNORECASE)
# In «у обоих записано верно» and "both logs agree", "both" starts the reason and is not an argument.
_BOTH_AS_SUBJECT = re.compile(
    r"\d\W{1,3}(?:у обоих (?!по |за |из-за |[«\"—–-])\w+|both (?:sides )?(?:\w+s|are|have|were|agree|\w+ed)\b)",
    re.IGNORECASE,
)
_CATEGORY_WORD = re.compile(
    r"(?:[A-Z][A-Z0-9-]{0,9}|[А-Я]{2,4}|(?i:[lh]p|qrp|low|high|power|yl|cw|ssb|mix\w*|лп"
    r"|[мг]гц|[mg]hz|(?:с )?мал\w+ мощност\w+))(?!\w)"
)
_PATRONYMIC = re.compile(r"\w+(?:ич|[вч]на)\b")
_UNIT_NAMES = ("процентов", "процента", "очков", "баллов", "часов", "минут", "percent", "points", "hours", "minutes")
_MISSPELT_HOURS = re.compile(r"ч(?!ас[ыт]|ужо)\w{1,2}с\w{0,2}\b|чса\b")
_FRACTION = re.compile(r"(?i)(?:цел|десят|сот|полов|четверт)\w* (?:процент|очк|балл|час|минут|[0-9])\w*")
_ABBREVIATION = re.compile(r"(?!пп?\.|см\.)\w{1,4}\.(?=\s|$)")


def parse_command_strictly(line: str, rules: Rules) -> Command:
    """Parse a line as a command.

    Raise RobotError if it is malformed, or if its reason starts with what may be part of an argument.
    """
    command = with_full_name(parse_command(line), rules)
    if word := _leftover_argument(command, line):
        raise RobotError(Phrase("commands.left_over", word=word[:40], usage=Phrase(f"commands.usage.{command.verb}")))
    return command


def with_full_name(command: Command, rules: Rules) -> Command:
    """Return the command with the rest of a category's or region's name moved from its reason to its argument.

    The grammar reads only the first word of a name such as `SOAB LP`. Other commands are returned unchanged.
    """
    if command.verb == "region":
        return _with_region_code(command, rules)
    return _with_category_id(command, rules) if command.verb == "category" and not command.quoted else command


def _with_region_code(command: Command, rules: Rules) -> Command:
    """Replace the name of an oblast or a region, such as «Хабаровский край», with its code.

    If no reason follows, the name is also the reason.
    """
    call, first = command.arguments
    if fold(first) in OBLASTS or first in rules.regions:
        return command
    words, codes = [first, *command.reason.split()], _region_codes_by_name(rules)
    if command.quoted:
        return replace(command, arguments=(call, codes.get(_place_key(first), first)))
    for length in range(min(_MAX_NAME_WORDS, len(words)), 0, -1):
        name = " ".join(words[:length])
        if words_of(words[length - 1]) and (code := codes.get(_place_key(name))):
            return build_command("region", (call, code), " ".join(words[length:]) or f"«{name.rstrip('.')}»")
    return command


def _region_codes_by_name(rules: Rules) -> dict[str, str]:
    """Return the code of each oblast and of each of the contest's regions, by its name in either language."""
    titles = {code: Phrase(f"oblasts.{code}") for code in OBLASTS} | {
        code: region.title for code, region in rules.regions.items()
    }
    return {_place_key(say.show(title)): code for say in _WORDINGS for code, title in titles.items()}


def _place_key(name: str) -> str:
    """Return a place's name without punctuation, and without words such as «область» that people often leave out."""
    return "".join(words_of(_KIND_OF_PLACE.sub("", name).replace("ё", "е")))


def _with_category_id(command: Command, rules: Rules) -> Command:
    """Replace the words that name a category with its id."""
    call, first = command.arguments
    words = [first, *command.reason.split()]
    names = {"".join(words_of(name)) for category in rules.categories for name in (category.id, *category.aliases)}
    for length in range(min(_MAX_NAME_WORDS, len(words)), 0, -1):
        name = " ".join(words[:length])
        is_named = "".join(words_of(name)) in names or (length == 2 and categories_in(name, rules) == [CHECKLOG])
        if is_named and words_of(words[length - 1]):
            return build_command("category", (call, categories_in(name, rules)[0]), " ".join(words[length:]))
    return command


def _leftover_argument(command: Command, line: str) -> str:
    """Return the words of the reason that may belong to the arguments, or "" if there are none."""
    form, reason = COMMANDS[command.verb], command.reason
    if command.quoted or form.ending == "text":
        return ""
    if form.ending == "nothing":
        return "" if re.fullmatch(r"(?i)(пожалуйста|please|спасибо|thanks)?[.!]*", reason) else reason
    kinds = form.arguments.split()
    given = [kind for kind, value in zip(kinds, command.arguments, strict=True) if value]
    if not given:
        return ""
    match = _NUMBER.match(reason) or _UNIT.match(reason)
    if "sides" in kinds:
        match = match or (_BOTH_AS_SUBJECT.search(line) if "sides" in given else _BOTH.search(reason))
    elif command.verb == "approve":  # the number may be a day of the month and not an edition
        match = match or re.match(_MONTH, reason)
    elif command.verb == "category":
        match = match or _CATEGORY_WORD.match(reason)
    elif command.verb == "name" and reason[:1].islower():
        match = match or (_PATRONYMIC if " " in command.arguments[1] else _WORD).match(reason)
    elif command.verb == "shift" and abs(int(command.arguments[1])) > _MAX_SHIFT_MINUTES:
        match = match or re.search(r"(?i)(?<=\d\s)(час(а|ов)?|hours?)\b", line)
    if match := match or _FRACTION.match(reason):
        return match[0]
    first = re.sub(f"^{_CONJUNCTION}", "", reason, flags=re.IGNORECASE).partition(" ")[0]
    is_unit = command.verb in ("penalty", "shift") and _looks_like_unit(first.lower())
    return first if is_unit or calls_in(first) or "@" in first else ""


def _looks_like_unit(word: str) -> bool:
    """Return True if the word may be an abbreviated or misspelt unit, such as points, percent or hours."""
    is_short = _ABBREVIATION.match(word) or _MISSPELT_HOURS.match(word)
    return bool(is_short or get_close_matches(word.strip(".,:"), _UNIT_NAMES, cutoff=0.78))

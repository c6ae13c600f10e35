"""Decides whether some words are a person's name, and where the name ends."""

import re
from collections.abc import Sequence

from robot.logs.people.tokens import Token

_GIVEN_NAMES_TEXT = """
    александр алексей альберт анатолий андрей антон аркадий арсений артем артур богдан борис вадим валентин валерий
    василий вениамин виктор виталий владимир владислав всеволод вячеслав геннадий георгий герман глеб григорий даниил
    данил данила денис дмитрий евгений егор захар иван игорь ильдар илья кирилл константин лев леонид максим марат марк
    матвей михаил никита николай олег павел петр ринат роберт родион роман ростислав руслан рустам савелий святослав
    семен сергей станислав степан тимофей тимур федор филипп эдуард юрий яков ярослав александра алена алина алиса алла
    анастасия анна валентина валерия варвара вера вероника виктория галина дарья диана евгения екатерина елена елизавета
    зоя инна ирина кристина ксения лариса лидия любовь людмила маргарита марина мария надежда наталия наталья нина
    оксана ольга полина светлана софия софья тамара татьяна ульяна юлия яна
"""
_GIVEN_NAMES = frozenset(_GIVEN_NAMES_TEXT.split())
_PATRONYMIC = re.compile(r".{2,}(?:[иы]ч|[ое]вна|ична|v[iy]t?ch|[iy]i?ch|[oe]vna|ichna)")
_TURKIC_SUFFIXES = ("оглы", "кызы", "улы", "уулу")  # they follow the father's name
# Words from the name of a place, a club or a title. A field that contains one is not a person.
_IMPERSONAL = re.compile(
    r"город|гор|пос|поселок|пгт|село|деревня|ул|улица|обл|область|край|района?|р-н|республика|респ|округ|россия|russia"
    r"|\w*клуб\w*|\w*club|\w*klub|team|school|станция|радиостанция|коллективная|команда|школа|лицей|гимназия|центр|дом"
    r"|имени|им|\w*дюсш|\w*сдюс?шор|досааф|срр|[мг][абк]?оу|мбу|судья|судьи|заслуженный|зтр|ветеран|тел|телефон|tel|ex|экс"
    r"|без|нет|сам|none|unknown|single|multi|single-op|multi-op"
)
_PLACE_ABBREVIATIONS = ("г", "с", "п", "д")  # as in «г. Хабаровск»
_MAX_FOREIGN_NAME_WORDS = 5


def is_impersonal(field: Sequence[Token]) -> bool:
    """Return True if the words of one field describe something other than a person, such as a town or club."""
    if _has_given_name_and_patronymic(field) and field[0].text.istitle():
        return False  # any word may be a surname
    marked = len(field) > 1 and field[0].text in _PLACE_ABBREVIATIONS and field[1].text[0].isupper()
    return marked or any(_IMPERSONAL.fullmatch(_lower(token)) for token in field)


def _has_given_name_and_patronymic(words: Sequence[Token]) -> bool:
    """Return True if the words are exactly a surname, a known given name and a patronymic."""
    return len(words) == 3 and _is_given_name(words[1]) and _is_patronymic(words[2])


def name_length(words: Sequence[Token]) -> int:
    """Return how many of the leading words and initials make up one person's full name."""
    field_length = next((index for index, word in enumerate(words) if index and word.separators), len(words))
    if words[0].kind == "initial":
        return min(_count_initials(words[:field_length]) + 1, field_length)
    if initials := _count_initials(words[1:]):
        has_last_name = words[0].text.isascii() and initials + 2 == field_length  # `John F. Sample`
        return 1 + initials + has_last_name
    if len(words) > 2 and _is_patronymic(words[2]):
        # A surname such as Станкевич looks like a patronymic, but a given name follows it closely.
        return 2 if len(words) > 3 and _is_given_name(words[3]) and words[3].separators <= words[2].separators else 3
    if len(words) > 3 and _lower(words[3]) in _TURKIC_SUFFIXES:
        return 4
    if (
        field_length == 1
        and len(words) > 2
        and not words[2].separators
        and _is_patronymic(words[min(3, len(words) - 1)])
    ):
        return 1  # an unrelated word before a full name
    if not any(map(_is_russian, words[:2])):
        return min(field_length if field_length > 1 else 2, len(words), _MAX_FOREIGN_NAME_WORDS)
    if len(words) < 3 or (field_length == 2 and words[2].kind != "initial"):
        return min(len(words), 2)
    if words[2].kind == "initial":
        return 3 if _count_initials(words[2:]) == 1 else 2
    if _is_patronymic(words[1]) and not _is_given_name(words[2]):
        return 3
    return 2 if any(map(_is_given_name, words[:3])) else 3


def is_surely_a_name(words: Sequence[Token]) -> bool:
    """Return True if the words include initials, a patronymic or a common given name.

    The town «Большой Камень», for example, has none of these.
    """
    kinds = {word.kind for word in words}
    if len(words) < 2 or "word" not in kinds:
        return False
    initials = [word.text for word in words if word.kind == "initial"]
    has_initials = len(initials) > 1 or "".join(initials).isupper()  # one small letter is a preposition
    return has_initials or any(map(_is_given_name, words)) or any(map(_is_patronymic, words[1:]))


def is_foreign_name(words: Sequence[Token]) -> bool:
    """Return True if there are two or more words and none has Russian letters."""
    return len(words) > 1 and not any(map(_is_russian, words))


def format_name(words: Sequence[Token], text: str) -> str:
    """Join the words of a name as typed in `text`, with single spaces and the full stops after initials."""
    name = ""
    for before, word in zip([None, *words], words, strict=False):
        is_adjacent = before and before.kind == word.kind == "initial" and word.gap == "."
        name += word.text if is_adjacent else f" {word.text}"
        if word.kind == "initial" and text.startswith(".", word.end):
            name += "."
    return name.strip()


def same_name(first: str, second: str) -> bool:
    """Return True if two names can be the same person's, ignoring word order, case and abbreviation.

    `Пробин Я. И.`, `Яков Пробин` and `ПРОБИН Яков Ильич` all match.
    """
    shorter, longer = sorted(
        (re.findall(r"\w+", name.lower().replace("ё", "е")) for name in (first, second)), key=_size
    )
    if not any(len(word) > 1 and word in longer for word in shorter):
        return False
    for word in sorted(shorter, key=len, reverse=True):
        match = next((other for other in longer if word in (other, other[0]) or word[0] == other), None)
        if match is None:
            return False
        longer.remove(match)
    return True


def _size(words: list[str]) -> tuple[int, int]:
    """Return the number of words and of letters, as a sort key."""
    return len(words), sum(map(len, words))


def _count_initials(words: Sequence[Token]) -> int:
    """Return how many initials the words begin with, at most two."""
    return next((index for index, word in enumerate(words[:2]) if word.kind != "initial"), len(words[:2]))


def _lower(word: Token) -> str:
    """Return the word in lower case, with ё replaced by е."""
    return word.text.lower().replace("ё", "е")


def _is_russian(word: Token) -> bool:
    return re.search("[а-я]", _lower(word)) is not None


def _is_given_name(word: Token) -> bool:
    return _lower(word) in _GIVEN_NAMES


def _is_patronymic(word: Token) -> bool:
    return _PATRONYMIC.fullmatch(_lower(word)) is not None

"""Where a name ends, and whether some words are a name at all."""

import re
from collections.abc import Sequence

from robot.logs.people.tokens import Token

_GIVEN = """
    александр алексей альберт анатолий андрей антон аркадий арсений артем артур богдан борис вадим валентин валерий
    василий вениамин виктор виталий владимир владислав всеволод вячеслав геннадий георгий герман глеб григорий даниил
    данил данила денис дмитрий евгений егор захар иван игорь ильдар илья кирилл константин лев леонид максим марат марк
    матвей михаил никита николай олег павел петр ринат роберт родион роман ростислав руслан рустам савелий святослав
    семен сергей станислав степан тимофей тимур федор филипп эдуард юрий яков ярослав александра алена алина алиса алла
    анастасия анна валентина валерия варвара вера вероника виктория галина дарья диана евгения екатерина елена елизавета
    зоя инна ирина кристина ксения лариса лидия любовь людмила маргарита марина мария надежда наталия наталья нина
    оксана ольга полина светлана софия софья тамара татьяна ульяна юлия яна
"""
_GIVEN_NAMES = frozenset(_GIVEN.split())
_PATRONYMIC = re.compile(r".{2,}(?:[иы]ч|[ое]вна|ична|v[iy]t?ch|[iy]i?ch|[oe]vna|ichna)")
_TURKIC = ("оглы", "кызы", "улы", "уулу")  # they follow the father's name
# Words that begin or end the name of a place, a club or a title. Their whole field is no person.
_IMPERSONAL = re.compile(
    r"город|гор|пос|поселок|пгт|село|деревня|ул|улица|обл|область|край|района?|р-н|республика|респ|округ|россия|russia"
    r"|\w*клуб\w*|\w*club|\w*klub|team|school|станция|радиостанция|коллективная|команда|школа|лицей|гимназия|центр|дом"
    r"|имени|им|\w*дюсш|\w*сдюс?шор|досааф|срр|[мг][абк]?оу|мбу|судья|судьи|заслуженный|зтр|ветеран|тел|телефон|tel|ex|экс"
    r"|без|нет|сам|none|unknown|single|multi|single-op|multi-op"
)
_PLACE_MARKS = ("г", "с", "п", "д")  # as in «г. Хабаровск»
_LONGEST = 5  # words in a foreign name


def is_impersonal(field: Sequence[Token]) -> bool:
    """Whether these words, which share a field, tell of something other than a person."""
    if has_given_name_and_patronymic(field) and field[0].text.istitle():
        return False  # any word may be a surname
    marked = len(field) > 1 and field[0].text in _PLACE_MARKS and field[1].text[0].isupper()
    return marked or any(_IMPERSONAL.fullmatch(_lower(token)) for token in field)


def has_given_name_and_patronymic(words: Sequence[Token]) -> bool:
    """After a surname, and nothing else."""
    return len(words) == 3 and _is_given(words[1]) and _is_patronymic(words[2])


def name_length(words: Sequence[Token]) -> int:
    """How many of these words and initials the first name takes."""
    field = next((at for at, word in enumerate(words) if at and word.separators), len(words))
    if words[0].kind == "initial":
        return min(_initials(words[:field]) + 1, field)
    if initials := _initials(words[1:]):
        between = words[0].text.isascii() and initials + 2 == field  # `John F. Sample`
        return 1 + initials + between
    if len(words) > 2 and _is_patronymic(words[2]):
        # A surname such as Станкевич looks like a patronymic, but a given name follows it closely.
        return 2 if len(words) > 3 and _is_given(words[3]) and words[3].separators <= words[2].separators else 3
    if len(words) > 3 and _lower(words[3]) in _TURKIC:
        return 4
    if field == 1 and len(words) > 2 and not words[2].separators and _is_patronymic(words[min(3, len(words) - 1)]):
        return 1  # a stray word before a whole name
    if not any(map(_is_russian, words[:2])):
        return min(field if field > 1 else 2, len(words), _LONGEST)
    if len(words) < 3 or (field == 2 and words[2].kind != "initial"):
        return min(len(words), 2)
    if words[2].kind == "initial":
        return 3 if _initials(words[2:]) == 1 else 2
    if _is_patronymic(words[1]) and not _is_given(words[2]):
        return 3
    return 2 if any(map(_is_given, words[:3])) else 3


def is_surely_a_name(words: Sequence[Token]) -> bool:
    """A surname with initials, a patronymic or a common given name. «Большой Камень» has none of them."""
    kinds = {word.kind for word in words}
    if len(words) < 2 or "word" not in kinds:
        return False
    initials = [word.text for word in words if word.kind == "initial"]
    has_initials = len(initials) > 1 or "".join(initials).isupper()  # one small letter is a preposition
    return has_initials or any(map(_is_given, words)) or any(map(_is_patronymic, words[1:]))


def is_foreign_name(words: Sequence[Token]) -> bool:
    return len(words) > 1 and not any(map(_is_russian, words))


def spelt(words: Sequence[Token], text: str) -> str:
    """The name as typed, with one space between its words."""
    name = ""
    for before, word in zip([None, *words], words, strict=False):
        close = before and before.kind == word.kind == "initial" and word.gap == "."
        name += ("" if close else " ") + word.text + "." * (word.kind == "initial" and text.startswith(".", word.end))
    return name.strip()


def same_name(first: str, second: str) -> bool:
    """`Пробин Я. И.`, `Яков Пробин` and `ПРОБИН Яков Ильич` are one person."""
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
    return len(words), sum(map(len, words))


def _initials(words: Sequence[Token]) -> int:
    return next((at for at, word in enumerate(words[:2]) if word.kind != "initial"), len(words[:2]))


def _lower(word: Token) -> str:
    return word.text.lower().replace("ё", "е")


def _is_russian(word: Token) -> bool:
    return re.search("[а-я]", _lower(word)) is not None


def _is_given(word: Token) -> bool:
    return _lower(word) in _GIVEN_NAMES


def _is_patronymic(word: Token) -> bool:
    return _PATRONYMIC.fullmatch(_lower(word)) is not None

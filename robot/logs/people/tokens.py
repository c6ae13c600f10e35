"""A line about people, cut into words of known kinds."""

import re
from collections.abc import Iterator
from functools import lru_cache
from typing import Literal

from msgspec import Struct

from robot.radio.calls import fold, is_listener_call, is_usual_call
from robot.radio.locators import is_locator
from robot.radio.ranks import parse_rank

Kind = Literal["word", "initial", "year", "rank", "digit", "call", "coach", "number", "filler", "other"]

_PIECE = re.compile(
    r"(?P<other>[\w.+-]{1,40}@[\w.-]+|(?:https?:|www\.)\S+|(?:\+[0-9]|\b8)(?:[ ()-]{0,2}[0-9]){9,12})"
    r"|(?:[0-9]{1,2}(?:[./-][0-9]{1,2}[./-]| (?:янв|фев|мар|апр|мая|июн|июл|авг|сен|окт|ноя|дек)[а-я]{0,5}\.? ))?"
    r"(?P<year>(?:19|20)[0-9]{2})(?:[-.][0-9]{2}[-.][0-9]{2})?(?![0-9])"
    r"(?: ?(?:года? рожд\w*|года?\b|г\.? ?р\b|г/р|г\b(?!\.? ?[А-ЯЁ][а-яё]+(?:ск|град|бург)\b)))?"
    r"|(?P<filler>(?i:(?:[1-4]|I{1,3}|IV|перв\w+|втор\w+|треть\w+|четв[её]рт\w+)(?:-?[ао]?[яй])? ?(?:кат|категори.)\b"
    r"|(?:кат|категори.|класс|class)\b[.: ]*(?:[1-4]|I{1,3}|IV)\b"
    r"|по радиоспорту|год рождения|г\. ?р\.(?= ?[0-9:])|ф\.? ?и\.? ?о\b"
    r"|(?:оператор|operator|op|оп)[ .№]*[0-9](?= ?[:.)-])))"
    r"|(?P<compound>[^\W_]+(?:(?:[-'’]|/(?!19|20))[^\W_]+){0,4})"
)
_SIMPLE = re.compile(r"[^\W_]+")
_RUN = re.compile(r"[0-9]+|[^\W\d_]+")
_WORD = re.compile(r"[^\W\d_]+(?:[-'’][^\W\d_]+)*")
_COACH = re.compile(r"тренеры?|тренер-\w+|тр|трен|наставник|руководитель|педагог|coach|trener|trainer")
_FILLER = re.compile(
    r"разряда?|разр|взр|сп|звание|спортивн(?:ый|ое|ого)|позывной|личный|капитан"
    r"|операторы?|operators?|оп|op|спортсмен|участник|россии|рф|ссср"
)
_LABELS = ("фамилия", "имя", "отчество")  # left from a blank form
_NUMBERED = re.compile(r" *([.):-]?) *[^\W\d_][^\W_]")
_MOST_WORDS = 5  # of a rank such as «мастер спорта России международного класса»


class Token(Struct):
    kind: Kind
    text: str
    start: int
    gap: str = ""  # the punctuation since the token before
    value: str = ""  # a year, rank or call in its one form

    @property
    def end(self) -> int:
        return self.start + len(self.text)

    @property
    def separators(self) -> int:
        """How many fields have ended since the token before: more than one, and some were left empty."""
        return self.gap.count(",") + self.gap.count(";")


def tokens_of(text: str) -> list[Token]:
    pieces = list(_pieces(text))
    for before, piece in zip([None, *pieces], pieces, strict=False):
        piece.gap = text[before.end if before else 0 : piece.start]
    tokens: list[Token] = []
    at = 0
    while at < len(pieces):
        token, length = _rank_at(text, pieces[at : at + _MOST_WORDS], tokens) or (pieces[at], 1)
        at += length
        if token.kind == "digit" and _is_a_list_number(token, tokens, text):
            token.kind = "number"
        if token.text in ("и", "and") and not text.startswith(".", token.end) and at < len(pieces):
            pieces[at].gap += ","
        elif token.text.lower() in _LABELS:
            if at < len(pieces):
                pieces[at].gap = token.gap
        else:
            tokens.append(token)
    return tokens


def _pieces(text: str) -> Iterator[Token]:
    for found in _PIECE.finditer(text):
        if found["compound"]:
            yield from _classified(found[0], found.start(), (_SIMPLE, _RUN))
        elif found["year"]:
            yield Token("year", found[0], found.start(), value=found["year"])
        else:
            yield Token("other" if found["other"] else "filler", found[0], found.start())


def _classified(text: str, start: int, finer: tuple[re.Pattern[str], ...]) -> Iterator[Token]:
    """What is nothing as a whole, such as `Ильич/1971/КМС`, is cut finer."""
    kind, folded = _kind(text), fold(text)
    if kind or not finer:
        yield Token(kind or "other", text, start, value=folded)
        return
    parts = [
        token for part in finer[0].finditer(text) for token in _classified(part[0], start + part.start(), finer[1:])
    ]
    if finer[0] is _RUN and not any(part.kind == "year" for part in parts):
        parts = [Token("other", text, start)]
    yield from parts


@lru_cache(maxsize=4096)
def _kind(text: str) -> Kind | None:
    folded, lower = fold(text), text.lower()
    if _COACH.fullmatch(lower):
        return "coach"
    if _FILLER.fullmatch(lower):
        return "filler"
    if _WORD.fullmatch(text):
        ends_in_a_rank = "-" in text and parse_rank(text.rpartition("-")[2]) and not parse_rank(text)
        return None if ends_in_a_rank else "initial" if len(text) == 1 else "word"
    if text.isdecimal():
        return "digit" if len(text) == 1 else "year" if re.fullmatch("(19|20)[0-9]{2}", text) else "other"
    if (is_usual_call(folded) and not is_locator(folded)) or is_listener_call(folded):
        return None if parse_rank(text.partition("/")[0]) else "call"
    return "rank" if parse_rank(text) else None


def _rank_at(text: str, pieces: list[Token], before: list[Token]) -> tuple[Token, int] | None:
    """The longest rank that the pieces begin with, and how many it takes. A bare digit may be other things too."""
    first = pieces[0]
    if first.kind not in ("word", "initial", "digit", "rank"):
        return None
    reach = next((at for at, piece in enumerate(pieces) if at and piece.separators), len(pieces))
    denies_a_word = first.text.lower() in ("без", "нет") and reach > 1 and pieces[1].kind == "word"  # «без тренера»
    for length in range(reach, denies_a_word, -1):
        spelt = text[first.start : pieces[length - 1].end]
        rank = parse_rank(spelt)
        if rank and not (first.kind == "digit" and length == 1) and not _are_initials(pieces, length, before):
            return Token("rank", spelt, first.start, first.gap, rank), length
    return None


def _are_initials(pieces: list[Token], length: int, before: list[Token]) -> bool:
    """`М. С.` are initials beside a lone surname, and a rank anywhere else."""
    letters = pieces[:length]
    if letters[0].kind == "digit":  # a numbered list: `1. Ю. И. Пробин`
        return letters[1].kind == "initial" and letters[1].text.isupper() and letters[1].gap.strip() in (".", ")")
    if length > 2 or not all(piece.kind == "initial" and piece.text.isupper() for piece in letters):
        return False
    kinds = [token.kind for token in before[-2:]]
    if kinds[-1:] == ["word"] and (kinds != ["word", "word"] or "," in before[-1].gap) and not letters[0].separators:
        return True
    if kinds == ["word", "initial"] or (kinds == ["word"] and len(before) == 1):
        return True
    after = pieces[length : length + 2]
    alone = len(after) < 2 or after[1].kind != "word" or after[1].separators > 0
    return bool(after) and after[0].kind in ("word", "initial") and not after[0].separators and alone


def _is_a_list_number(digit: Token, before: list[Token], text: str) -> bool:
    """`1.` begins a line, and `2.` follows `1.`; anywhere else they are a rank and a full stop."""
    named = _NUMBERED.match(text, digit.end)
    if not named or not before:
        return bool(named)
    numbers = [token.text for token in before if token.kind == "number"]
    return bool(named[1]) and numbers[-1:] == [str(int(digit.text) - 1)]

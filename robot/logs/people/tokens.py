"""Splits a line about people into tokens, and classifies each as a word, a year, a rank, a call and so on."""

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
_LABELS = ("фамилия", "имя", "отчество")  # field labels left over from a blank form
_NUMBERED = re.compile(r" *([.):-]?) *[^\W\d_][^\W_]")
_MAX_RANK_WORDS = 5  # as in «мастер спорта России международного класса»


class Token(Struct):
    """A classified piece of a line about people."""

    kind: Kind
    text: str
    start: int
    gap: str = ""  # the text between the previous token and this one
    value: str = ""  # the normalised year, rank or call

    @property
    def end(self) -> int:
        return self.start + len(self.text)

    @property
    def separators(self) -> int:
        """Return the number of commas and semicolons before the token. More than one means empty fields."""
        return self.gap.count(",") + self.gap.count(";")


def tokens_of(text: str) -> list[Token]:
    """Split a line about people into classified tokens.

    A rank of several words is one token. Field labels are dropped, and "and" counts as a comma.
    """
    pieces = list(_split_pieces(text))
    for before, piece in zip([None, *pieces], pieces, strict=False):
        piece.gap = text[before.end if before else 0 : piece.start]
    tokens: list[Token] = []
    index = 0
    while index < len(pieces):
        token, length = _rank_at(text, pieces[index : index + _MAX_RANK_WORDS], tokens) or (pieces[index], 1)
        index += length
        if token.kind == "digit" and _is_list_number(token, tokens, text):
            token.kind = "number"
        if token.text in ("и", "and") and not text.startswith(".", token.end) and index < len(pieces):
            pieces[index].gap += ","
        elif token.text.lower() in _LABELS:
            if index < len(pieces):
                pieces[index].gap = token.gap
        else:
            tokens.append(token)
    return tokens


def _split_pieces(text: str) -> Iterator[Token]:
    """Yield the line's tokens before ranks of several words are joined."""
    for match in _PIECE.finditer(text):
        if match["compound"]:
            yield from _classify(match[0], match.start(), (_SIMPLE, _RUN))
        elif match["year"]:
            yield Token("year", match[0], match.start(), value=match["year"])
        else:
            yield Token("other" if match["other"] else "filler", match[0], match.start())


def _classify(text: str, start: int, finer: tuple[re.Pattern[str], ...]) -> Iterator[Token]:
    """Yield the text as one token, or split it with the `finer` patterns if it has no kind as a whole.

    For example, `Ильич/1971/КМС` becomes three tokens.
    """
    kind, folded = _kind(text), fold(text)
    if kind or not finer:
        yield Token(kind or "other", text, start, value=folded)
        return
    parts = [token for part in finer[0].finditer(text) for token in _classify(part[0], start + part.start(), finer[1:])]
    if finer[0] is _RUN and not any(part.kind == "year" for part in parts):
        parts = [Token("other", text, start)]
    yield from parts


@lru_cache(maxsize=4096)
def _kind(text: str) -> Kind | None:
    """Return the token kind of the text, or None if it must be split further."""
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
    """Return the longest rank that the pieces begin with and the number of pieces in it, or None.

    A single digit is not taken for a rank here, because it may mean other things.
    """
    first = pieces[0]
    if first.kind not in ("word", "initial", "digit", "rank"):
        return None
    field_length = next((index for index, piece in enumerate(pieces) if index and piece.separators), len(pieces))
    # As in «без тренера» ("without a coach"), where «без» alone is not a rank.
    negates_word = first.text.lower() in ("без", "нет") and field_length > 1 and pieces[1].kind == "word"
    min_length = 2 if negates_word else 1
    for length in range(field_length, min_length - 1, -1):
        spelling = text[first.start : pieces[length - 1].end]
        rank = parse_rank(spelling)
        if rank and not (first.kind == "digit" and length == 1) and not _are_initials(pieces, length, before):
            return Token("rank", spelling, first.start, first.gap, rank), length
    return None


def _are_initials(pieces: list[Token], length: int, before: list[Token]) -> bool:
    """Return True if the first `length` pieces are a person's initials and not a rank.

    `М. С.` is initials next to a lone surname, and a rank anywhere else.
    """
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


def _is_list_number(digit: Token, before: list[Token], text: str) -> bool:
    """Return True if the digit numbers an item in a list of people.

    It does if it begins the line or continues the numbering. Anywhere else, `2.` is a rank and a full stop.
    """
    match = _NUMBERED.match(text, digit.end)
    if not match or not before:
        return bool(match)
    numbers = [token.text for token in before if token.kind == "number"]
    return bool(match[1]) and numbers[-1:] == [str(int(digit.text) - 1)]

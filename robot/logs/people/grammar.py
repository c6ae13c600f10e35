"""The people named in one line.

ERMAK's order is surname, name, patronymic, year of birth, rank, call, licence class and `Тренер`, but any may be
missing or elsewhere. A name, or a second of anything, begins the next person. The rest is left over.
"""

import re
from functools import lru_cache
from unicodedata import normalize

from msgspec import Struct
from msgspec.structs import replace

from robot.logs.model import Operator
from robot.logs.people import names
from robot.logs.people.ermak import in_ermak_order
from robot.logs.people.tokens import Token, tokens_of
from robot.radio.ranks import parse_rank

_NOBODY = Operator()
_NAME_PARTS = ("word", "initial")
_DETAILS = ("year", "rank", "digit", "call")


class Reading(Struct):
    people: list[Operator] = []
    leftovers: list[str] = []
    rank: str = ""  # the first operator's rank, as it was typed


@lru_cache(maxsize=16)  # a station's files for each band have the same lines
def read_people(text: str, is_first: bool = True) -> Reading:
    """`is_first` says that no line before has named anybody, so that any word at its start is taken for a name."""
    text = normalize("NFC", text)  # a Mac may write ё and й as a letter and a mark
    if found := in_ermak_order(text):
        return Reading([found[0]], rank=found[1])
    return _Parser(text, is_first).read()


class _Parser:
    def __init__(self, text: str, is_first: bool) -> None:
        self.text = text
        self.tokens = tokens_of(text)
        self.at = 0
        self.reading = Reading()
        self.person = _NOBODY
        self.expects_name = is_first
        self.coaches = 0  # how many of the names to come are coaches'
        self.left_end = -1  # the token after the last one that was left over

    def read(self) -> Reading:
        while self.at < len(self.tokens):
            token = self.tokens[self.at]
            if token.kind in _NAME_PARTS:
                self._take_words()
            elif token.kind == "other" or (token.kind == "digit" and self._goes_with_the_leftover(token)):
                self._leave(1)
            else:
                self.at += 1
                if token.kind == "coach":
                    self._take_coach(token)
                elif token.kind == "number":
                    self._next_person()
                    self.expects_name = True
                elif token.kind != "filler":
                    self._take_detail(token)
        self._next_person()
        return self.reading

    def _goes_with_the_leftover(self, digit: Token) -> bool:
        """The number of a house or a school is no rank."""
        return self.left_end == self.at and not (digit.separators and self._kind_at(self.at + 1) == "call")

    def _take_words(self) -> None:
        words = self._words_ahead()
        if not words:
            field = self._field(self.at)
            is_former_call = field[-1].text.lower() in ("ex", "экс") and self._kind_at(self.at + len(field)) == "call"
            self.coaches = 0
            self._leave(len(field) + is_former_call)
            return
        words = words[: names.name_length(words)]
        if not self._is_a_person(words):
            self._leave(len(words))
            return
        if self.person.name:
            self._next_person()
        self.person = replace(self.person, name=names.spelt(words, self.text))
        self._mark_coach()
        self.at += len(words)
        self.expects_name = False

    def _words_ahead(self) -> list[Token]:
        """Enough for one name, up to anything that is no part of one."""
        words: list[Token] = []
        while len(words) < 6 and (field := self._field(self.at + len(words))):
            if words and field[0].separators > 1:
                break
            if names.is_impersonal(field):
                name = field[: names.name_length(field)]
                return words + (name if names.is_surely_a_name(name) and not names.is_impersonal(name) else [])
            words += field
        return words

    def _field(self, start: int) -> list[Token]:
        end = start
        while self._kind_at(end) in _NAME_PARTS and end < start + 12:
            if end > start and (self.tokens[end].separators or re.search(r"[()/|]|- | -", self.tokens[end].gap)):
                break
            end += 1
        return self.tokens[start:end]

    def _is_a_person(self, words: list[Token]) -> bool:
        if all(word.kind == "initial" for word in words):
            return False
        if self.expects_name or self.coaches or names.is_surely_a_name(words):
            return True
        after = self.at + len(words)
        detail = self.tokens[after] if self._kind_at(after) in _DETAILS else None
        if self.person == _NOBODY:
            return bool(detail) or names.is_foreign_name(words)
        if not self.person.name:  # `R0CAA Yakov`
            return names.is_foreign_name(words) or not words[0].separators
        in_a_list = names.is_foreign_name(words) and self.person == Operator(self.person.name)
        return in_a_list or bool(detail and self._repeats(detail))

    def _take_coach(self, mark: Token) -> None:
        """The word marks the name after it, or else the person before it."""
        after = self.tokens[self.at] if self.at < len(self.tokens) else None
        gap = after.gap if after else self.text[mark.end :]
        closes = ")" in gap or (";" in gap and ";" not in mark.gap)
        named = after is not None and (after.kind == "call" or names.is_surely_a_name(self._words_ahead()[:3]))
        joined = after is not None and not after.separators
        if self.person != _NOBODY and (closes or not (named or joined or re.search("[:–—-]", gap))):
            self.person = replace(self.person, coach=True)
        else:
            self._next_person()
            self.coaches = len(self.tokens) if mark.text.lower() == "тренеры" else 1

    def _mark_coach(self) -> None:
        if self.coaches and not self.person.coach:
            self.person, self.coaches = replace(self.person, coach=True), self.coaches - 1

    def _take_detail(self, token: Token) -> None:
        if "@" in token.gap or (token.kind in ("digit", "rank") and self._is_licence_class(token)):
            return  # `@` is Cabrillo's mark for the host station
        if token.kind == "call" and token.value == self.person.call:
            return
        if self._repeats(token):
            is_aside = token.kind != "call" or "(" in token.gap  # `R0CAA (UA0CZZ)` is one person's two calls
            if is_aside and self._kind_at(self.at) not in _NAME_PARTS:
                self.at -= 1
                self._leave(1)
                return
            self._next_person()
        if token.kind == "call":
            self.person = replace(self.person, call=token.value)
            self._mark_coach()
        elif token.kind == "year":
            self.person = replace(self.person, birth_year=int(token.value))
        elif not (self.coaches and token.text.lower() == "нет"):
            self.person = replace(self.person, rank=parse_rank(token.text))
            self.reading.rank = self.reading.rank or ("" if self.person.coach else token.text)

    def _is_licence_class(self, token: Token) -> bool:
        """A bare number is a rank only in the rank's place: after the year, and before the call."""
        if not re.fullmatch("[0-9]|I{1,3}", token.text):
            return False
        before = self.tokens[self.at - 2] if self.at > 1 else token
        if self.person.rank or not parse_rank(token.text):
            return True
        if before.kind == "filler" or (self._kind_at(self.at) == "call" and not self.person.call):
            return False
        if before.kind == "call":
            return token.kind == "digit" or before.separators > 1
        # Empty fields are counted: the year's, and before it the patronymic's.
        words = len(self.person.name.split())
        return token.separators > (1 if before.kind == "year" else 3 if words == 2 and before.separators else 2)

    def _repeats(self, detail: Token) -> bool:
        """Whether the person has this already."""
        person = self.person
        if detail.kind == "digit":
            return False
        return bool(
            person.call if detail.kind == "call" else person.birth_year if detail.kind == "year" else person.rank
        )

    def _leave(self, count: int) -> None:
        first, last = self.tokens[self.at], self.tokens[self.at + count - 1]
        leftovers = self.reading.leftovers
        joined = leftovers.pop() + first.gap if self.left_end == self.at else ""
        leftovers.append(joined + self.text[first.start : last.end])
        self.at = self.left_end = self.at + count

    def _next_person(self) -> None:
        if replace(self.person, coach=False) != _NOBODY:
            self.reading.people.append(self.person)
        self.person = _NOBODY

    def _kind_at(self, at: int) -> str:
        return self.tokens[at].kind if at < len(self.tokens) else ""

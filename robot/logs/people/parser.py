"""Parses one line that names people.

ERMAK's order is surname, name, patronymic, year of birth, rank, call, licence class and `Тренер` (coach), but any item
may be missing or misplaced. A name, or a second value of any item, begins the next person. Text that is not understood
is returned as leftovers.
"""

import re
from functools import lru_cache
from unicodedata import normalize

from msgspec import Struct
from msgspec.structs import replace

from robot.logs.model import Operator
from robot.logs.people import names
from robot.logs.people.tokens import Token, tokens_of
from robot.radio.ranks import parse_rank

_NOBODY = Operator()
_NAME_PARTS = ("word", "initial")
_DETAILS = ("year", "rank", "digit", "call")


class ParsedPeople(Struct):
    """The people on one line, and the pieces of text that were not understood."""

    people: list[Operator] = []
    leftovers: list[str] = []
    rank: str = ""  # the first operator's rank, as it was typed


@lru_cache(maxsize=16)  # a station's files for each band have the same lines
def parse_people(text: str, is_first: bool = True) -> ParsedPeople:
    """Parse a header line into people and leftover text.

    `is_first` means that no earlier line named anybody. Any word at the start of the line is then taken for a name.
    """
    text = normalize("NFC", text)  # macOS may write ё and й as a letter and a combining mark
    return _Parser(text, is_first).read()


class _Parser:
    """Reads the tokens of one line from left to right, building one person at a time."""

    def __init__(self, text: str, is_first: bool) -> None:
        self.text = text
        self.tokens = tokens_of(text)
        self.position = 0
        self.parsed = ParsedPeople()
        self.person = _NOBODY
        self.expects_name = is_first
        self.coaches_expected = 0  # how many of the next names belong to coaches
        self.leftover_end = -1  # the index of the token after the last leftover

    def read(self) -> ParsedPeople:
        """Parse the whole line and return its people and leftovers."""
        while self.position < len(self.tokens):
            token = self.tokens[self.position]
            if token.kind in _NAME_PARTS:
                self._take_words()
            elif token.kind == "other" or (token.kind == "digit" and self._continues_leftover(token)):
                self._add_leftover(1)
            else:
                self.position += 1
                if token.kind == "coach":
                    self._take_coach(token)
                elif token.kind == "number":
                    self._finish_person()
                    self.expects_name = True
                elif token.kind != "filler":
                    self._take_detail(token)
        self._finish_person()
        return self.parsed

    def _continues_leftover(self, digit: Token) -> bool:
        """Return True if the digit belongs to the leftover before it, like a house number, and is not a rank."""
        return self.leftover_end == self.position and not (
            digit.separators and self._kind_at(self.position + 1) == "call"
        )

    def _take_words(self) -> None:
        """Consume the next words, either as a person's name or as a leftover."""
        words = self._words_ahead()
        if not words:
            field = self._field(self.position)
            is_former_call = (
                field[-1].text.lower() in ("ex", "экс") and self._kind_at(self.position + len(field)) == "call"
            )
            self.coaches_expected = 0
            self._add_leftover(len(field) + is_former_call)
            return
        words = words[: names.name_length(words)]
        if not self._is_person(words):
            self._add_leftover(len(words))
            return
        if self.person.name:
            self._finish_person()
        self.person = replace(self.person, name=names.format_name(words, self.text))
        self._mark_coach()
        self.position += len(words)
        self.expects_name = False

    def _words_ahead(self) -> list[Token]:
        """Return enough of the next words for one name, stopping at anything that cannot be part of a name."""
        words: list[Token] = []
        while len(words) < 6 and (field := self._field(self.position + len(words))):
            if words and field[0].separators > 1:
                break
            if names.is_impersonal(field):
                name = field[: names.name_length(field)]
                return words + (name if names.is_surely_a_name(name) and not names.is_impersonal(name) else [])
            words += field
        return words

    def _field(self, start: int) -> list[Token]:
        """Return the words and initials from index `start` to the next separator or other kind of token."""
        end = start
        while self._kind_at(end) in _NAME_PARTS and end < start + 12:
            if end > start and (self.tokens[end].separators or re.search(r"[()/|]|- | -", self.tokens[end].gap)):
                break
            end += 1
        return self.tokens[start:end]

    def _is_person(self, words: list[Token]) -> bool:
        """Return True if the next words are a person's name, judging by them and by the tokens around them."""
        if all(word.kind == "initial" for word in words):
            return False
        if self.expects_name or self.coaches_expected or names.is_surely_a_name(words):
            return True
        after = self.position + len(words)
        detail = self.tokens[after] if self._kind_at(after) in _DETAILS else None
        if self.person == _NOBODY:
            return bool(detail) or names.is_foreign_name(words)
        if not self.person.name:  # `R0CAA Yakov`
            return names.is_foreign_name(words) or not words[0].separators
        in_a_list = names.is_foreign_name(words) and self.person == Operator(self.person.name)
        return in_a_list or bool(detail and self._already_has(detail))

    def _take_coach(self, marker: Token) -> None:
        """Apply the word "coach" to the name after it, or else to the person before it."""
        after = self.tokens[self.position] if self.position < len(self.tokens) else None
        gap = after.gap if after else self.text[marker.end :]
        closes = ")" in gap or (";" in gap and ";" not in marker.gap)
        named = after is not None and (after.kind == "call" or names.is_surely_a_name(self._words_ahead()[:3]))
        joined = after is not None and not after.separators
        if self.person != _NOBODY and (closes or not (named or joined or re.search("[:–—-]", gap))):
            self.person = replace(self.person, coach=True)
        else:
            self._finish_person()
            self.coaches_expected = len(self.tokens) if marker.text.lower() == "тренеры" else 1

    def _mark_coach(self) -> None:
        """Mark the current person as a coach if a coach is expected."""
        if self.coaches_expected and not self.person.coach:
            self.person, self.coaches_expected = replace(self.person, coach=True), self.coaches_expected - 1

    def _take_detail(self, token: Token) -> None:
        """Give a call, year or rank to the current person. If they already have one, it begins the next person.

        A repeated detail that clearly begins no new person becomes a leftover.
        """
        if "@" in token.gap or (token.kind in ("digit", "rank") and self._is_licence_class(token)):
            return  # `@` is Cabrillo's mark for the host station
        if token.kind == "call" and token.value == self.person.call:
            return
        if self._already_has(token):
            is_aside = token.kind != "call" or "(" in token.gap  # `R0CAA (UA0CZZ)` is one person's two calls
            if is_aside and self._kind_at(self.position) not in _NAME_PARTS:
                self.position -= 1
                self._add_leftover(1)
                return
            self._finish_person()
        if token.kind == "call":
            self.person = replace(self.person, call=token.value)
            self._mark_coach()
        elif token.kind == "year":
            self.person = replace(self.person, birth_year=int(token.value))
        elif not (self.coaches_expected and token.text.lower() == "нет"):
            self.person = replace(self.person, rank=parse_rank(token.text))
            self.parsed.rank = self.parsed.rank or ("" if self.person.coach else token.text)

    def _is_licence_class(self, token: Token) -> bool:
        """Return True if a bare number is a licence class and not a sport rank.

        It is a rank only in the rank's position: after the year and before the call.
        """
        if not re.fullmatch("[0-9]|I{1,3}", token.text):
            return False
        before = self.tokens[self.position - 2] if self.position > 1 else token
        if self.person.rank or not parse_rank(token.text):
            return True
        if before.kind == "filler" or (self._kind_at(self.position) == "call" and not self.person.call):
            return False
        if before.kind == "call":
            return token.kind == "digit" or before.separators > 1
        # Count the empty fields: the year, and before it the patronymic.
        words = len(self.person.name.split())
        return token.separators > (1 if before.kind == "year" else 3 if words == 2 and before.separators else 2)

    def _already_has(self, detail: Token) -> bool:
        """Return True if the current person already has a detail of this kind: a call, a year or a rank."""
        if detail.kind == "digit":
            return False
        if detail.kind == "call":
            return bool(self.person.call)
        if detail.kind == "year":
            return bool(self.person.birth_year)
        return bool(self.person.rank)

    def _add_leftover(self, count: int) -> None:
        """Consume `count` tokens as a leftover, joining them to a leftover directly before them."""
        first, last = self.tokens[self.position], self.tokens[self.position + count - 1]
        leftovers = self.parsed.leftovers
        joined = leftovers.pop() + first.gap if self.leftover_end == self.position else ""
        leftovers.append(joined + self.text[first.start : last.end])
        self.position = self.leftover_end = self.position + count

    def _finish_person(self) -> None:
        """Add the current person to the result unless they are empty, and start a new one."""
        if replace(self.person, coach=False) != _NOBODY:
            self.parsed.people.append(self.person)
        self.person = _NOBODY

    def _kind_at(self, position: int) -> str:
        """Return the kind of the token at this position, or "" past the end of the line."""
        return self.tokens[position].kind if position < len(self.tokens) else ""

"""Tag words with their parts of speech. The Russian dictionary is loaded only when a Russian word is first tagged."""

import re
from functools import cache, lru_cache
from typing import Any

from msgspec import Struct

from robot.service.app.allowed_words import allowed_words, as_listed

_WORD = re.compile(r"[^\W_]+(?:['’/.-][^\W_]+)*")
_MAX_WORD_CHARS = 40


class Word(Struct, frozen=True):
    """A word with its grammar, in OpenCorpora's tags: `NOUN`, `gent`, `past` and so on.

    A word with a digit, such as a call, is a `NUMB`. An English word is a `PREP` if it only links others, `CLOSED` if
    it is a pronoun, an auxiliary or the like, and otherwise `LATN`.
    """

    text: str
    part_of_speech: str  # of the most likely reading
    lemmas: frozenset[str]  # the dictionary forms of all its readings, with е for ё
    readings: tuple[frozenset[str], ...] = ()  # the most likely first

    def can_be(self, *tags: str) -> bool:
        """Return True if one of the word's readings has all these tags."""
        return any(reading.issuperset(tags) for reading in self.readings)

    def is_likely(self, *tags: str) -> bool:
        """Return True if the word's most likely reading has all these tags."""
        return any(reading.issuperset(tags) for reading in self.readings[:1])


def tag_words(text: str) -> list[Word]:
    """Return the words of the text with their grammar."""
    return [_tag(word[:_MAX_WORD_CHARS]) for word in _WORD.findall(text)]


@lru_cache(maxsize=4096)
def _tag(text: str) -> Word:
    """Tag one word."""
    lower = as_listed(text)
    if any(map(str.isdigit, text)):
        return Word(text, "NUMB", frozenset([lower]))
    if not re.search("[а-я]", lower):
        is_closed = lower in allowed_words("english_closed_class") or re.search("['’](?!s$)", lower)
        kind = "PREP" if lower in allowed_words("english_link") else "CLOSED" if is_closed else "LATN"
        return Word(text, kind, frozenset([lower, lower.removesuffix("s")]))
    parses = _analyzer().parse(text)
    # A guessed reading of a word that the dictionary lacks also gets the tag UNKN.
    unknown = [] if parses[0].is_known else ["UNKN"]
    readings = tuple(frozenset([*parse.tag.grammemes, *unknown]) for parse in parses)
    lemmas = frozenset(as_listed(parse.normal_form) for parse in parses)
    return Word(text, str(parses[0].tag.POS or "UNKN"), lemmas, readings)


@cache
def _analyzer() -> Any:
    from pymorphy3 import MorphAnalyzer  # type: ignore[import-untyped]  # slow to load, and most emails do not need it

    return MorphAnalyzer()

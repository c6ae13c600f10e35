"""The one matcher for the values, ranges and wildcards of a rule file.

Conditions, lookup tables, groups, regions and lists of known values all use it, so a text means the same in each.
"""

import re
from collections.abc import Callable, Sequence
from decimal import Decimal
from fnmatch import translate
from functools import lru_cache
from typing import Literal, NamedTuple

from robot.radio.calls import fold
from robot.radio.exchange import FieldKind, normalise_word, parse_value
from robot.regulation.tables.common import normalise_number
from robot.regulation.tables.conditions import Bounds, Test, choices_of, has_wildcard
from robot.regulation.tables.ranges import expand_range

# A value of a station or a QSO. None means that it is absent or unknown.
Fact = int | Decimal | str | None
Column = list[Fact]
Matcher = Callable[[Fact], bool]
_NUMBER = re.compile(r"[+-]?[0-9]{1,18}(\.[0-9]{1,9})?")


class ValueFormat(NamedTuple):
    """How a value is written. The matcher needs it to read the rule file's text as the log reader would."""

    kind: FieldKind | Literal["club", ""] = ""
    digits: int = 0  # the width of a number with its leading zeros, or 0 if it has no fixed width
    is_free_text: bool = False  # a name that people choose, in which a hyphen is ordinary

    def text_of(self, value: int | Decimal | str) -> str:
        """Return the value as text, with the leading zeros of a number."""
        return str(value).zfill(self.digits) if isinstance(value, int) else str(value)


ANY_FORMAT = ValueFormat()
FREE_TEXT = ValueFormat(is_free_text=True)


def normalise_value(value: int | Decimal | str) -> int | Decimal | str:
    """Return the form of a value in which it is compared.

    `"05"` becomes 5. Case, extra spaces and look-alike Cyrillic and Latin letters make no difference.
    """
    if not isinstance(value, str):
        return value
    text = " ".join(fold(value).split())
    return normalise_number(Decimal(text)) if _NUMBER.fullmatch(text) else text


@lru_cache(maxsize=1024, typed=True)
def compile_test(test: Test, value_format: ValueFormat = ANY_FORMAT) -> Matcher:
    """Return a function that says whether a value passes the test.

    The function caches its answers, because even a million QSOs have few different values.
    """
    if isinstance(test, bool):
        return lambda fact: (fact is not None and fact is not False) == test
    written = [fold(str(choice)) for choice in choices_of(test) if not isinstance(choice, Bounds)]
    # A text that looks like a range also stands for itself, as the listener's number R3-123 does.
    texts = {*written, *(item for text in written for item in expand_range(text, value_format.is_free_text))}
    exact = {normalise_value(spelling) for text in texts for spelling in _spellings(text, value_format)}
    patterns = [translate(text) for text in exact if isinstance(text, str) and has_wildcard(text)]
    wildcards = re.compile("|".join(patterns) or "(?!)")
    ranges = [choice for choice in choices_of(test) if isinstance(choice, Bounds)]

    @lru_cache(maxsize=1 << 16)
    def passes(fact: Fact) -> bool:
        value = None if fact is None else normalise_value(fact)
        if value is not None and (value in exact or wildcards.match(value_format.text_of(value))):
            return True
        return any(_is_within_bounds(value, bounds, value_format) for bounds in ranges)

    return passes


def compile_lookup(keys: Sequence[int | str], value_format: ValueFormat) -> Callable[[Fact], int | None]:
    """Return a function that gives the index of the table key that a value matches, or None."""
    tests = [(index, compile_test(keys[index], value_format)) for index in lookup_order(keys, value_format)]
    return lambda fact: next((index for index, passes in tests if passes(fact)), None)


def lookup_order(keys: Sequence[int | str], value_format: ValueFormat) -> list[int]:
    """Return the indexes of a table's keys in the order in which they are tried: single values, then the others."""
    return sorted(range(len(keys)), key=lambda index: is_pattern(keys[index], value_format))


def is_pattern(choice: int | str, value_format: ValueFormat = ANY_FORMAT) -> bool:
    """Return True if the choice is a range or has a wildcard, and so stands for several values."""
    return has_wildcard(str(choice)) or len(expand_range(fold(str(choice)), value_format.is_free_text)) > 1


def _spellings(text: str, value_format: ValueFormat) -> set[str]:
    """Return the forms in which judging may hold the value that is written as `text`.

    For example, `OR-02` may mean the district `OR02` or the word `OR2`.
    """
    kind, spellings = value_format.kind, {text, normalise_word(text)}
    if len(spellings) > 1 or kind in ("word", "district"):
        spellings.add(re.sub("[ -]", "", text))
    if kind == "club":
        spellings.add(re.sub(r"[^\w*?]|_", "", text))
    elif kind and (value := parse_value(kind, text)) is not None:
        spellings.add(str(value))
    return spellings


def _is_within_bounds(value: Fact, bounds: Bounds, value_format: ValueFormat) -> bool:
    """Return True if the normalised value lies within the bounds and is not one of their exceptions."""
    if compile_test(bounds.other_than, value_format)(value):
        return False
    if bounds.at_least is None and bounds.at_most is None:
        return True
    if not isinstance(value, int | Decimal):
        return False
    return (bounds.at_least is None or value >= bounds.at_least) and (bounds.at_most is None or value <= bounds.at_most)

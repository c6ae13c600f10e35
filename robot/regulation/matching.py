"""Test whether a value passes a test in the rule file."""

import re
from collections.abc import Callable
from decimal import Decimal
from fnmatch import translate
from functools import lru_cache

from robot.radio.calls import fold
from robot.radio.exchange import normalise_word
from robot.regulation.tables.common import expand_range
from robot.regulation.tables.conditions import Bounds, Test, choices_of, has_wildcard

# A value of a station or a QSO. None means that it is absent or unknown.
Fact = int | Decimal | str | None
Column = list[Fact]


def normalise_value(value: int | Decimal | str) -> int | Decimal | str:
    """Return the form of a value in which it is compared.

    `"05"` becomes 5. Case, extra spaces and look-alike Cyrillic and Latin letters make no difference.
    """
    if not isinstance(value, str):
        return value
    text = " ".join(fold(value).split())
    return int(text) if re.fullmatch("[0-9]{1,18}", text) else text


def spellings(value: int | str) -> set[Fact]:
    """Return the normalised values that a value in the rule file may mean.

    For example, `OR-02` may mean the district `OR02` or the word `OR2`.
    """
    text = normalise_value(value)
    if not isinstance(text, str) or normalise_word(text) == text:
        return {text}
    return {text, text.replace("-", ""), normalise_word(text)}


@lru_cache(maxsize=256, typed=True)
def compile_test(test: Test) -> Callable[[Fact], bool]:
    """Return a function that says whether a value passes the test.

    The function caches its answers, because even a million QSOs have few different values.
    """
    if isinstance(test, bool):
        return lambda fact: (fact is not None and fact is not False) == test
    choices = choices_of(test)
    texts = [item for choice in choices if not isinstance(choice, Bounds) for item in expand_range(str(choice))]
    exact = {spelling for text in texts for spelling in spellings(text)}
    wildcards = re.compile(
        "|".join(translate(str(normalise_value(text))) for text in texts if has_wildcard(text)) or "(?!)"
    )
    ranges = [choice for choice in choices if isinstance(choice, Bounds)]

    @lru_cache(maxsize=1 << 16)
    def passes(fact: Fact) -> bool:
        if fact is not None and ((value := normalise_value(fact)) in exact or wildcards.match(str(value))):
            return True
        return any(_is_within_bounds(fact, bounds) for bounds in ranges)

    return passes


def _is_within_bounds(fact: Fact, bounds: Bounds) -> bool:
    """Return True if the value lies within the bounds and is not one of their exceptions."""
    if compile_test(bounds.other_than)(fact):
        return False
    if bounds.at_least is None and bounds.at_most is None:
        return True
    number = None if fact is None else normalise_value(fact)
    if not isinstance(number, int | Decimal):
        return False
    return (bounds.at_least is None or number >= bounds.at_least) and (
        bounds.at_most is None or number <= bounds.at_most
    )

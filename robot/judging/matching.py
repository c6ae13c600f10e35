"""Whether a value passes a rule file's test."""

import re
from collections.abc import Callable
from decimal import Decimal
from fnmatch import translate
from functools import lru_cache

from robot.radio.calls import fold
from robot.radio.exchange import plain_word
from robot.regulation.conditions import Bounds, Test, choices_of, has_wildcard
from robot.regulation.parts import expand

# A value of a station or a QSO. None if it has none, or none that is known.
Fact = int | Decimal | str | None
Column = list[Fact]


def normal(value: int | Decimal | str) -> int | Decimal | str:
    """The one form that compares equal: `"05"` is 5, and case and look-alike letters make no difference."""
    if not isinstance(value, str):
        return value
    text = " ".join(fold(value).split())
    return int(text) if re.fullmatch("[0-9]{1,18}", text) else text


def spellings(value: int | str) -> set[Fact]:
    """What a rule file's `OR-02` may stand for: the district `OR02`, or the word `OR2`."""
    text = normal(value)
    if not isinstance(text, str) or plain_word(text) == text:
        return {text}
    return {text, text.replace("-", ""), plain_word(text)}


@lru_cache(maxsize=256, typed=True)
def matcher(test: Test) -> Callable[[Fact], bool]:
    """Remembers its answers, since a million QSOs have few different values."""
    if isinstance(test, bool):
        return lambda fact: (fact is not None and fact is not False) == test
    choices = choices_of(test)
    texts = [item for choice in choices if not isinstance(choice, Bounds) for item in expand(str(choice))]
    exact = {spelling for text in texts for spelling in spellings(text)}
    wild = re.compile("|".join(translate(str(normal(text))) for text in texts if has_wildcard(text)) or "(?!)")
    ranges = [choice for choice in choices if isinstance(choice, Bounds)]

    @lru_cache(maxsize=1 << 16)
    def passes(fact: Fact) -> bool:
        if fact is not None and ((value := normal(fact)) in exact or wild.match(str(value))):
            return True
        return any(_is_within(fact, bounds) for bounds in ranges)

    return passes


def _is_within(fact: Fact, bounds: Bounds) -> bool:
    if matcher(bounds.other_than)(fact):
        return False
    if bounds.at_least is None and bounds.at_most is None:
        return True
    number = None if fact is None else normal(fact)
    if not isinstance(number, int | Decimal):
        return False
    return (bounds.at_least is None or number >= bounds.at_least) and (
        bounds.at_most is None or number <= bounds.at_most
    )

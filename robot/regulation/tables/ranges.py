"""Expands the ranges of a rule file, such as `1-40`, `HK01-10` and `UA9CAA-UA9CZZ`."""

import re
from functools import lru_cache
from itertools import product
from string import ascii_uppercase

_MAX_VALUES = 20_000
_SHORT_RANGE = re.compile("([A-Z]+-?|)([0-9]{1,4})-([0-9]{1,4})")
# Both ends are written in full, and differ in one number or in one group of letters.
# These are compiled on first use, since few rule files need them.
_NUMBER_RANGE, _LETTER_RANGE = [
    rf"(?!-)([\w/*?-]*?)({kind}{{1,{length}}})(?!{kind})([\w/*?-]*)-\1({kind}{{1,{length}}})\3"
    for kind, length in (("[0-9]", 6), ("[A-Z]", 3))
]


@lru_cache(maxsize=1024)
def expand_range(text: str, is_free_text: bool = False) -> tuple[str, ...]:
    """Return the values of a range, or the text alone if it is no range. The text must have been passed through `fold`.

    Free text has only short ranges of numbers, because a name such as the category `MO-MT` looks like a full range.
    """
    if "-" not in text:
        return (text,)
    if match := _SHORT_RANGE.fullmatch(text):
        (start, first, last), end = match.groups(), ""
    elif not is_free_text and (match := re.fullmatch(_NUMBER_RANGE, text) or re.fullmatch(_LETTER_RANGE, text)):
        start, first, end, last = match.groups()
    else:
        return (text,)
    return tuple(start + middle + end for middle in _values_between(first, last)) or (text,)


def _values_between(first: str, last: str) -> list[str]:
    """Return the numbers, or the groups of letters of one length, from `first` to `last`. Return [] if too many."""
    if first.isdecimal():
        numbers = range(int(first), int(last) + 1)
        return [f"{number:0{len(first)}}" for number in numbers] if len(numbers) <= _MAX_VALUES else []
    groups = map("".join, product(ascii_uppercase, repeat=len(first)))
    return [group for group in groups if first <= group <= last] if len(first) == len(last) else []

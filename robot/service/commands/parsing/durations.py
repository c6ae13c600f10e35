"""Find a number of days in free text, for an order that moves a deadline by a period and not to a date."""

import re

from robot.service.app.morphology import tag_words

_PERIOD = re.compile(
    r"\b(?:на|by|for) (?:(?P<count>\w{1,12}) )?(?:(?P<weeks>недел[июь]|weeks?)|день|дня|дней|сутки|суток|days?)\b",
    re.IGNORECASE,
)
_NUMERALS = (
    "один one a", "два двое пара two", "три трое three", "четыре четверо four", "пять five",
    "шесть six", "семь seven", "восемь eight", "девять nine", "десять ten",
)  # fmt: skip
_COUNTS = {word: count for count, words in enumerate(_NUMERALS, 1) for word in words.split()}
_MAX_COUNT_DIGITS = 3


def find_period(text: str) -> tuple[int, str] | None:
    """Return the days in the first period such as «на 3 дня» or "by a week" and the text after it, or None."""
    if not (period := _PERIOD.search(text)):
        return None
    written = period["count"] or "1"
    if written.isdecimal() and len(written) <= _MAX_COUNT_DIGITS:
        count = int(written)
    else:
        count = max((_COUNTS.get(lemma, 0) for word in tag_words(written) for lemma in word.lemmas), default=0)
    return (count * (7 if period["weeks"] else 1), text[period.end() :]) if count else None

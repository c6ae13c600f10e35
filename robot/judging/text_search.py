"""Find categories, bands and calls in free text, such as a subject or a `CATEGORY` line."""

import re
from collections.abc import Iterator
from contextlib import suppress
from functools import lru_cache

from robot.radio.bands import Band, parse_frequency
from robot.radio.calls import fold, home_call, is_listener_call, is_usual_call
from robot.radio.locators import is_locator
from robot.regulation.schema import Rules
from robot.regulation.tables.entries import CHECKLOG, Category

_CHECKLOG_WORDS = ("CHECKLOG", "для контроля", "на контроль", "чеклог", "контрольный отчёт", "контрольный отчет")
_CHECKLOG_ALONE = (["CHECK"], [fold("контроль")])
_NEGATIONS = (fold("не"), "NOT")
_MAX_CATEGORY_NAME_WORDS = 4
_ANY_WORD = re.compile(r"[^\W_]+")
_WORD = re.compile("[A-Z0-9]+")
_BAND = re.compile(r"(?<![0-9])[0-9]+(?:[.,][0-9]+)?(?: ?(?:[CС]?[MМ]|[KMGКМГ](?:HZ|ГЦ)?)\b)?")
_CALL_LIKE = re.compile(r"[A-Z0-9]+(?:/[A-Z0-9]+)*(?:-[0-9]+)*")


def words_of(text: str) -> list[str]:
    """Return the words of the text, in upper case and with look-alike Cyrillic letters made Latin."""
    return _ANY_WORD.findall(fold(text))


def edit_distance(one: str, other: str) -> int:
    """Return the Levenshtein distance between two strings."""
    from rapidfuzz.distance import Levenshtein  # slow to import, and a small contest rarely needs it

    return Levenshtein.distance(one, other)


def bands_in(text: str) -> tuple[Band, ...]:
    """Return the bands that the text names, as in `SOSB-432`, `SINGLE-OP 2M` or `1,2 ГГц`."""
    bands = []
    for word in _BAND.findall(text.upper()):
        with suppress(ValueError):
            bands.append(parse_frequency(word)[0] if len(word) > 1 else None)
    return tuple(dict.fromkeys(filter(None, bands)))


def categories_in(text: str, rules: Rules) -> list[str]:
    """Return the ids of the categories that the text names, in order.

    The longest name wins, so `SOAB LP` is not read as `SOAB`.
    """
    words = words_of(text)
    if words in _CHECKLOG_ALONE:
        return [CHECKLOG]
    return list(dict.fromkeys(_category_ids_in(words, rules))) if words else []


@lru_cache(maxsize=16)
def _category_ids_by_name(categories: tuple[Category, ...]) -> dict[str, str]:
    """Return a map from each category name and alias, with its words joined, to the category's id."""
    names = {"".join(words_of(name)): CHECKLOG for name in _CHECKLOG_WORDS}
    for category in categories:
        names |= {"".join(words_of(name)): category.id for name in (category.id, *category.aliases)}
    return names


def _category_ids_in(words: list[str], rules: Rules) -> Iterator[str]:
    """Yield the id of each category that the words name, unless it follows "not" or is followed by another band."""
    names, index = _category_ids_by_name(rules.categories), 0
    while index < len(words):
        length = next(
            (n for n in range(_MAX_CATEGORY_NAME_WORDS, 0, -1) if "".join(words[index : index + n]) in names), 0
        )
        if length and not (index and words[index - 1] in _NEGATIONS):
            name = names["".join(words[index : index + length])]
            if not _is_for_another_band(rules.category_by_id.get(name), words[index + length : index + length + 2]):
                yield name
        index += length or 1


def _is_for_another_band(category: Category | None, following: list[str]) -> bool:
    """Return True if the words after a category's name give a band that the category does not have.

    `SOSB` may be short for `SOSB-144`, but `SOSB-432` is not that category.
    """
    if not (category and category.bands and following and following[0][0].isdigit()):
        return False
    bands = bands_in(following[0]) or bands_in(".".join(following))
    return bool(bands) and bands[0] not in category.bands


def calls_in(text: str) -> list[str]:
    """Return the different words of the text that look like calls. Locators are left out."""
    calls = []
    for word in _CALL_LIKE.findall(fold(text)):
        word = word if is_listener_call(word) else word.partition("-")[0]
        if (is_usual_call(word) and not is_locator(word)) or is_listener_call(word):
            calls.append(word)
    return list(dict.fromkeys(calls))


def find_call(text: str, call: str) -> int | None:
    """Return the index of the call in the folded text, with or without portable prefix or suffix, or None."""
    folded, home = fold(text), home_call(call)
    starts = (word.start() for word in _WORD.finditer(folded) if folded.startswith(home, word.start()))
    return next((start for start in starts if not _WORD.match(folded, start + len(home))), None)

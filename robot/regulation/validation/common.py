"""Small validation helpers that are shared by the checks of several rule tables."""

from collections.abc import Collection, Iterable, Iterator, Mapping
from decimal import Decimal

from robot.language import Phrase
from robot.settings.mistakes import KeyPath, Mistake, unknown_choice_message

Mistakes = Iterator[Mistake]
_MAX_LISTED = 12


def check_choices(
    names: Iterable[str], choices: Collection[str], path: KeyPath, hint: Phrase | None = None
) -> Mistakes:
    """Yield a mistake for each non-empty name that is not one of `choices`."""
    return ((path, unknown_choice_message(name, choices, hint=hint)) for name in names if name and name not in choices)


def abridged(values: Iterable[object]) -> list[object]:
    """Return the first few different values, for a message, with an ellipsis if there are more."""
    different = list(dict.fromkeys(values))
    return different if len(different) <= _MAX_LISTED else [*different[:_MAX_LISTED], "…"]


def check_percentage(value: Decimal | None, path: KeyPath) -> Mistakes:
    """Yield a mistake if the value is set and is not between 0 and 100."""
    if value is not None and not (value.is_finite() and 0 <= value <= 100):
        yield path, Phrase("settings.not_percent")


def check_unique(names: list[str], table: str, key: str) -> Mistakes:
    """Yield a mistake for each name that repeats an earlier one. `names` holds `key` of each item of `table`."""
    for index, name in enumerate(names):
        if name in names[:index]:
            yield (table, index, key), Phrase("settings.repeated", value=name)


def check_exactly_one(rule: object, keys: list[str], path: KeyPath) -> Mistakes:
    """Yield mistakes unless the rule sets exactly one of these keys, to a finite number (0 to 10 for `share`)."""
    given: Mapping[str, Decimal] = {key: value for key in keys if (value := getattr(rule, key)) is not None}
    if len(given) != 1:
        yield path, Phrase("settings.one_of", keys=keys)
    for key, value in given.items():
        if key == "share" and not (value.is_finite() and 0 <= value <= 10):
            yield (*path, key), Phrase("settings.not_share")
        elif not value.is_finite():
            yield (*path, key), Phrase("settings.expected.number")


def check_tours_exist(tours: Iterable[int], count: int, path: KeyPath) -> Mistakes:
    """Yield a mistake for each tour number greater than `count`, the number of tours in the contest."""
    return ((path, Phrase("settings.no_tour", tour=tour, count=count)) for tour in tours if tour > count)

"""The small checks that the tables of a rule file share."""

from collections.abc import Collection, Iterable, Iterator, Mapping
from decimal import Decimal

from robot.language import Phrase
from robot.settings.mistakes import KeyPath, Mistake, unknown

Mistakes = Iterator[Mistake]


def among(names: Iterable[str], choices: Collection[str], path: KeyPath, hint: Phrase | None = None) -> Mistakes:
    return ((path, unknown(name, choices, hint=hint)) for name in names if name and name not in choices)


def percentage(value: Decimal | None, path: KeyPath) -> Mistakes:
    if value is not None and not (value.is_finite() and 0 <= value <= 100):
        yield path, Phrase("settings.not_percent")


def unique(names: list[str], table: str, key: str) -> Mistakes:
    for index, name in enumerate(names):
        if name in names[:index]:
            yield (table, index, key), Phrase("settings.repeated", value=name)


def one_of(rule: object, keys: list[str], path: KeyPath) -> Mistakes:
    """Exactly one of these keys, each of which holds a number."""
    given: Mapping[str, Decimal] = {key: value for key in keys if (value := getattr(rule, key)) is not None}
    if len(given) != 1:
        yield path, Phrase("settings.one_of", keys=keys)
    for key, value in given.items():
        if key == "share" and not (value.is_finite() and 0 <= value <= 10):
            yield (*path, key), Phrase("settings.not_share")
        elif not value.is_finite():
            yield (*path, key), Phrase("settings.expected.number")


def existing_tours(tours: Iterable[int], count: int, path: KeyPath) -> Mistakes:
    return ((path, Phrase("settings.no_tour", tour=tour, count=count)) for tour in tours if tour > count)

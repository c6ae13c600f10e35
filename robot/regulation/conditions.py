"""Conditions: the one way in which a rule file says whom and what a rule is for."""

from decimal import Decimal
from typing import Literal

from msgspec import field

from robot.language import Phrase
from robot.radio.bands import Band
from robot.radio.ranks import Rank
from robot.regulation.parts import Count, Names, Positive, Power
from robot.settings.table import Table


class Bounds(Table, frozen=True, kw_only=True):
    at_least: Decimal | None = None
    at_most: Decimal | None = None
    other_than: int | str | tuple[int | str, ...] = field(default=(), name="not")


Choice = int | str | Bounds
# What a value must be: this, one of these, within bounds, or (true, false) there at all.
Test = bool | Choice | tuple[Choice, ...]
# By the name of a value. Of a station, `inside` and `outside` name regions.
Tests = dict[str, Test]


def choices_of(test: Test) -> tuple[Choice, ...]:
    return test if isinstance(test, tuple) else (test,)


def has_wildcard(text: str) -> bool:
    return "*" in text or "?" in text


class Condition(Table, frozen=True, kw_only=True):
    """Every key that is given must hold; an empty condition holds for all."""

    # Of the entry
    categories: tuple[str, ...] = ()
    staffing: Literal["single", "multi", "listener"] | None = None
    power: tuple[Power, ...] = ()
    inside: str = ""
    outside: str = ""
    ranks: tuple[Literal[Rank, "unstated"], ...] = ()
    age_under: Positive | None = None
    operators_over: Positive | None = None
    me: Tests = {}
    # Of a judged entry
    inside_or_worked: str = ""
    worked: "Worked | None" = None
    # Of a QSO
    partner: Tests = {}
    qso: Tests = {}
    same: Names = ()
    different: Names = ()
    bands: tuple[Band, ...] = ()
    modes: tuple[str, ...] = ()
    tours: tuple[Positive, ...] = ()
    # Of other conditions
    any_of: "tuple[Condition, ...]" = field(default=(), name="any")
    unless: "Condition | None" = field(default=None, name="not")

    @classmethod
    def hint_for(cls, key: str) -> Phrase:
        return Phrase("settings.whose_value", name=key, names=cls.__struct_encode_fields__)


ALWAYS = Condition()


class Worked(Table, frozen=True, kw_only=True):
    """How many scoring QSOs an entry has, or how many different things it has worked."""

    each: str = "qso"
    when: Condition = ALWAYS
    at_least: Count = 1

"""Conditions, which a rule file uses to say which entries and QSOs a rule applies to."""

from decimal import Decimal
from typing import Literal

from msgspec import field

from robot.language import Phrase
from robot.radio.bands import Band
from robot.radio.ranks import Rank
from robot.regulation.tables.common import Count, Names, Positive, Power
from robot.settings.table import Table


class Bounds(Table, frozen=True, kw_only=True):
    """A test that a value is within a range and is not one of the excluded values."""

    at_least: Decimal | None = None
    at_most: Decimal | None = None
    other_than: "int | str | Bounds | tuple[int | str, ...]" = field(default=(), name="not")


Choice = int | str | Bounds
# A test of one value: a literal, bounds, a list of alternatives, or a bool that says whether the value must be present.
Test = bool | Choice | tuple[Choice, ...]
# Tests by the name of the value. For a station, the special names `inside` and `outside` test regions.
Tests = dict[str, Test]


def choices_of(test: Test) -> tuple[Choice, ...]:
    """Return the alternatives of a test as a tuple, even if there is only one."""
    return test if isinstance(test, tuple) else (test,)


def bounds_in(test: Test) -> list[Bounds]:
    """Return all the bounds of a test, including those under `not`."""
    outer = [choice for choice in choices_of(test) if isinstance(choice, Bounds)]
    return [*outer, *(inner for bounds in outer for inner in bounds_in(bounds.other_than))]


def has_wildcard(text: str) -> bool:
    return "*" in text or "?" in text


class Condition(Table, frozen=True, kw_only=True):
    """A filter for entries or QSOs. Every key that is set must match, so an empty condition matches everything."""

    # Tests of the entry
    categories: tuple[str, ...] = ()
    staffing: Literal["single", "multi", "listener"] | None = None
    power: tuple[Power, ...] = ()
    inside: str = ""
    outside: str = ""
    ranks: tuple[Literal[Rank, "unstated"], ...] = ()
    age_under: Positive | None = None
    operators_over: Positive | None = None
    me: Tests = {}
    # Tests of an entry after judging
    inside_or_worked: str = ""
    worked: "Worked | None" = None
    # Tests of a QSO
    partner: Tests = {}
    qso: Tests = {}
    same: Names = ()
    different: Names = ()
    bands: tuple[Band, ...] = ()
    modes: tuple[str, ...] = ()
    tours: tuple[Positive, ...] = ()
    # Combinations of other conditions
    any_of: "tuple[Condition, ...]" = field(default=(), name="any")
    unless: "Condition | None" = field(default=None, name="not")

    @property
    def needs_log(self) -> bool:
        """Return True if a key tests what only a station's own log tells, such as its category or its operators."""
        return bool(
            self.categories or self.staffing or self.power or self.ranks or self.age_under or self.operators_over
        )

    @property
    def own_tests(self) -> list[tuple[str, Test]]:
        """Return the `me` tests as (name, test), with the keys `inside` and `outside` in the same form."""
        regions = [("inside", self.inside), ("outside", self.outside)]
        return [*((key, name) for key, name in regions if name), *self.me.items()]

    @classmethod
    def hint_for(cls, key: str) -> Phrase:
        """Return a hint that the unknown key may be a value name that needs `me.`, `partner.` or `qso.` before it."""
        return Phrase("settings.whose_value", name=key, names=cls.__struct_encode_fields__)


ALWAYS = Condition()


class Worked(Table, frozen=True, kw_only=True):
    """A requirement that an entry has a minimum number of scoring QSOs, or of distinct values worked."""

    each: str = "qso"
    when: Condition = ALWAYS
    at_least: Count = 1

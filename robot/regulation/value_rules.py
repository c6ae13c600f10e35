"""Values that a rule file makes out of other values: tables, steps, sums and the like."""

from decimal import Decimal
from typing import Literal

from robot.language import Wording
from robot.regulation.conditions import Condition
from robot.regulation.parts import Amount, Cited, Count, Names, Positive, listed
from robot.settings.table import Table

Rounding = Literal["down", "nearest", "up"]
Cell = int | float | str
# The ways to make a value. A table gives exactly one of these keys; those of the first line work on `of`.
FROM_OF = ("table", "groups", "steps", "unit", "first", "last")
WAYS = (*FROM_OF, "sum", "product", "difference", "first_of", "cases")


class Step(Table, frozen=True, kw_only=True):
    up_to: Decimal | None = None
    value: Cell


class Case(Table, frozen=True, kw_only=True):
    when: Condition
    value: Cell


class NamedValue(Cited, frozen=True, kw_only=True):
    title: Wording = ""
    of: Names = ()
    table: dict[str, Cell | tuple[Cell, ...]] = {}
    columns: tuple[int | str, ...] = ()
    groups: dict[str, tuple[int | str, ...]] = {}
    steps: tuple[Step, ...] = ()
    unit: Positive | None = None
    rounding: Rounding = "up"
    first: Positive | None = None
    last: Positive | None = None
    skip: Count = 0
    sum: tuple[Amount, ...] = ()
    product: tuple[Amount, ...] = ()
    difference: tuple[Amount, Amount] | None = None
    around: Positive | None = None
    first_of: tuple[Amount, ...] = ()
    cases: tuple[Case, ...] = ()
    otherwise: Cell | None = None
    at_least: Decimal | None = None
    at_most: Decimal | None = None

    @property
    def ways(self) -> list[str]:
        return [way for way in WAYS if getattr(self, way)]

    @property
    def terms(self) -> tuple[Amount, ...]:
        """The values and numbers that this one is made of."""
        return (*listed(self.of), *self.sum, *self.product, *(self.difference or ()), *self.first_of)

    @property
    def headings(self) -> tuple[int | str, ...]:
        """Of the columns of a table by two values. Unless they are given, they are those of the rows."""
        return self.columns or tuple(self.table)

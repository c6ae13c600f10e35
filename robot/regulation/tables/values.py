"""Rule tables that define a value in terms of other values, with a lookup table, steps, a sum and so on."""

from decimal import Decimal
from typing import Literal

from robot.language import Wording
from robot.regulation.tables.common import Amount, CitedTable, Count, Names, Positive, as_tuple
from robot.regulation.tables.conditions import Condition
from robot.settings.table import Table

Rounding = Literal["down", "nearest", "up"]
Cell = int | float | str
# The operations that define a value. A definition sets exactly one. The first group takes its input from `of`.
OPERATIONS_WITH_INPUT = ("table", "groups", "steps", "unit", "first", "last")
OPERATIONS = (*OPERATIONS_WITH_INPUT, "sum", "product", "difference", "first_of", "cases")


class Step(Table, frozen=True, kw_only=True):
    """One step of a step function: the result for inputs up to `up_to`."""

    up_to: Decimal | None = None
    value: Cell


class Case(Table, frozen=True, kw_only=True):
    """One branch of a conditional value: the result if `when` matches."""

    when: Condition
    value: Cell


class NamedValue(CitedTable, frozen=True, kw_only=True):
    """The definition of one value in `[values]`."""

    title: Wording = ""
    of: Names = ()
    table: dict[str, Cell | tuple[Cell, ...]] = {}
    columns: tuple[int | str, ...] = ()
    groups: dict[str, tuple[int | str, ...]] = {}
    steps: tuple[Step, ...] = ()
    unit: Positive | None = None
    rounding: Rounding | None = None  # by default, `unit` rounds up and nothing else is rounded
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
    def operations(self) -> list[str]:
        """Return the operation keys that this definition sets. A valid definition sets exactly one."""
        return [operation for operation in OPERATIONS if getattr(self, operation)]

    @property
    def is_adjusted(self) -> bool:
        """Return True if the result is rounded or kept within bounds."""
        return bool(self.rounding) or self.at_least is not None or self.at_most is not None

    @property
    def terms(self) -> tuple[Amount, ...]:
        """Return the value names and numbers that this value is computed from."""
        return (*as_tuple(self.of), *self.sum, *self.product, *(self.difference or ()), *self.first_of)

    @property
    def cells(self) -> list[Cell]:
        """Return the results that the definition chooses among. Each is a number, a text or the name of a value."""
        cells = [cell for row in self.table.values() for cell in (row if isinstance(row, tuple) else (row,))]
        cells += [*(step.value for step in self.steps), *(case.value for case in self.cases)]
        return cells if self.otherwise is None else [*cells, self.otherwise]

    @property
    def key_tests(self) -> list[tuple[str, str, tuple[int | str, ...]]]:
        """Return the lists that the inputs are matched against, as (key of the definition, input, list)."""
        inputs = as_tuple(self.of)
        if self.table:
            return list(zip(("table", "columns"), inputs, (tuple(self.table), self.headings), strict=False))
        return [("groups", name, members) for name in inputs for members in self.groups.values()]

    @property
    def headings(self) -> tuple[int | str, ...]:
        """Return the column headings of a two-dimensional lookup table. They default to the row headings."""
        return self.columns or tuple(self.table)

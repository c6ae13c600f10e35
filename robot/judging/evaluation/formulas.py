"""Turn each value that a rule file defines into a function of the values that it is computed from."""

import math
from collections.abc import Callable
from decimal import Decimal
from functools import lru_cache
from itertools import product

from robot.regulation.matching import Fact, compile_test, normalise_value, spellings
from robot.regulation.tables.common import Number, normalise_number, parse_number
from robot.regulation.tables.values import Cell, NamedValue, Rounding

Formula = Callable[..., Fact]


def compile_formula(value: NamedValue) -> Formula:
    """Return a cached function that computes the named value, with its bounds and its default applied.

    The function's arguments are the value's terms. For `cases`, they say whether each case holds.
    """
    operation, otherwise = _FORMULA_BUILDERS[value.operations[0]](value), _cell_value(value.otherwise)

    @lru_cache(maxsize=1 << 16)
    def compute(*terms: Fact) -> Fact:
        result = operation(*terms)
        if isinstance(result, int | Decimal):
            result = result if value.at_least is None else max(result, value.at_least)
            return normalise_number(result if value.at_most is None else min(result, value.at_most))
        return otherwise if result is None else result

    return compute


def round_number(number: Number, rounding: Rounding) -> int:
    """Return the number rounded up, down or to the nearest integer. A half rounds up."""
    if rounding == "nearest":
        return math.floor(number + Decimal("0.5"))
    return math.ceil(number) if rounding == "up" else math.floor(number)


def difference(first: Fact, second: Fact) -> Number | None:
    """Return the absolute difference of two numbers, or None if either is not a number."""
    if isinstance(first, int | Decimal) and isinstance(second, int | Decimal):
        return max(first, second) - min(first, second)
    return None


def as_number(fact: Fact) -> Number:
    """Return the value if it is a number, otherwise 0."""
    return fact if isinstance(fact, int | Decimal) else 0


def _cell_value(cell: Cell | None) -> Fact:
    """Return a cell of the rule file as a number if it is one, otherwise as text or None."""
    number = None if cell is None else parse_number(cell)
    return cell if number is None and isinstance(cell, str) else number


def _table_formula(value: NamedValue) -> Formula:
    """Return a function that looks up one or two terms in the value's table."""
    cells: dict[tuple[Fact, ...], Fact] = {}
    for key, row in value.table.items():
        if isinstance(row, tuple):
            for heading, cell in zip(value.headings, row, strict=True):
                cells |= dict.fromkeys(product(spellings(key), spellings(heading)), _cell_value(cell))
        else:
            cells |= dict.fromkeys(product(spellings(key)), _cell_value(row))
    return lambda *terms: cells.get(tuple(term if term is None else normalise_value(term) for term in terms))


def _groups_formula(value: NamedValue) -> Formula:
    """Return a function that gives the name of the first group that contains its term."""
    groups = [(_cell_value(name), compile_test(members)) for name, members in value.groups.items()]
    return lambda term: next((name for name, contains in groups if contains(term)), None)


def _steps_formula(value: NamedValue) -> Formula:
    """Return a function that gives the value of the first step whose upper bound its term does not exceed."""

    def step_of(term: Fact) -> Fact:
        if not isinstance(term, int | Decimal):
            return None
        return _cell_value(next((step.value for step in value.steps if step.up_to is None or term <= step.up_to), None))

    return step_of


def _unit_formula(value: NamedValue) -> Formula:
    """Return a function that divides its term by the value's unit and rounds the result."""
    unit = Decimal(value.unit or 1)
    return lambda term: round_number(term / unit, value.rounding) if isinstance(term, int | Decimal) else None


def _substring_formula(value: NamedValue) -> Formula:
    """Return a function that takes the first or last characters of its term, after skipping `skip` of them."""

    def cut(term: Fact) -> Fact:
        text = "" if term is None else str(term)
        if value.first:
            text = text[value.skip : value.skip + value.first]
        else:
            if value.skip:
                text = text[: -value.skip]
            if value.last:
                text = text[-value.last :]
        return normalise_value(text) if text else None

    return cut


def _difference_formula(value: NamedValue) -> Formula:
    """Return a function that gives the difference of two terms.

    If `around` is set, the terms lie on a circle of that size, and the shorter way round is taken.
    """

    def shorter(first: Fact, second: Fact) -> Fact:
        gap = difference(first, second)
        return min(gap % value.around, value.around - gap % value.around) if gap and value.around else gap

    return shorter


def _cases_formula(value: NamedValue) -> Formula:
    """Return a function that takes a boolean for each case and gives the value of the first true one."""
    return lambda *holding: _cell_value(value.cases[holding.index(True)].value) if any(holding) else None


_FORMULA_BUILDERS: dict[str, Callable[[NamedValue], Formula]] = {
    "table": _table_formula,
    "groups": _groups_formula,
    "steps": _steps_formula,
    "unit": _unit_formula,
    "first": _substring_formula,
    "last": _substring_formula,
    "sum": lambda value: lambda *terms: sum(map(as_number, terms)),
    "product": lambda value: lambda *terms: math.prod(map(as_number, terms)),
    "difference": _difference_formula,
    "first_of": lambda value: lambda *terms: next((term for term in terms if term is not None), None),
    "cases": _cases_formula,
}

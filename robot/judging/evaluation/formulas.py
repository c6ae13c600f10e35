"""Turn each value that a rule file defines into a function of the values that it is computed from."""

import math
from collections.abc import Callable
from decimal import Decimal
from functools import lru_cache

from robot.regulation.matching import Fact, ValueFormat, compile_lookup, compile_test, normalise_value
from robot.regulation.schema import Rules
from robot.regulation.tables.common import Number, as_tuple, normalise_number, parse_number
from robot.regulation.tables.values import Cell, NamedValue, Rounding
from robot.regulation.vocabulary import format_of, parse_ref, result_names

Formula = Callable[..., Fact]
Formats = list[ValueFormat]  # of the values in `of`


def compile_formula(name: str, rules: Rules) -> Formula:
    """Return a cached function that computes the named value, with its rounding, bounds and default applied.

    The function's arguments are the values of `result_names`, then the value's terms, then whether each case holds.
    """
    value, names = rules.values[name], result_names(name, rules)
    formats = [format_of(parse_ref(term, "partner", rules), rules) for term in as_tuple(value.of)]
    operation = _FORMULA_BUILDERS[value.operations[0]](value, formats)
    chooses_cell = bool(value.table or value.steps or value.cases)

    @lru_cache(maxsize=1 << 16)
    def compute(*arguments: Fact) -> Fact:
        named: dict[Fact, Fact] = dict(zip(names, arguments, strict=False))
        result = operation(*arguments[len(names) :])
        if chooses_cell and names and isinstance(result, str):
            # A text is normalised, so that it equals the same text in one of the named values.
            result = named.get(result, normalise_value(result))
        if result is None and value.otherwise not in names:
            return _cell_value(value.otherwise)
        return _round_and_bound(named[str(value.otherwise)] if result is None else result, value)

    return compute


def _round_and_bound(result: Fact, value: NamedValue) -> Fact:
    """Return a number rounded and kept within bounds as the definition says, and anything else unchanged."""
    if not isinstance(result, int | Decimal):
        return result
    result = round_number(result, value.rounding) if value.rounding else result
    result = result if value.at_least is None else max(result, value.at_least)
    return normalise_number(result if value.at_most is None else min(result, value.at_most))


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


def _table_formula(value: NamedValue, formats: Formats) -> Formula:
    """Return a function that looks up one or two terms in the value's table."""
    rows = list(value.table.values())
    find_row, find_column = compile_lookup(list(value.table), formats[0]), compile_lookup(value.headings, formats[-1])

    def look_up(first: Fact, second: Fact = None) -> Fact:
        if (row_index := find_row(first)) is None:
            return None
        if not isinstance(row := rows[row_index], tuple):
            return _cell_value(row)
        column_index = find_column(second)
        return None if column_index is None else _cell_value(row[column_index])

    return look_up


def _groups_formula(value: NamedValue, formats: Formats) -> Formula:
    """Return a function that gives the name of the first group that contains its term."""
    groups = [(_cell_value(name), compile_test(members, formats[0])) for name, members in value.groups.items()]
    return lambda term: next((name for name, contains in groups if contains(term)), None)


def _steps_formula(value: NamedValue, _formats: Formats) -> Formula:
    """Return a function that gives the value of the first step whose upper bound its term does not exceed."""

    def step_of(term: Fact) -> Fact:
        if not isinstance(term, int | Decimal):
            return None
        return _cell_value(next((step.value for step in value.steps if step.up_to is None or term <= step.up_to), None))

    return step_of


def _unit_formula(value: NamedValue, _formats: Formats) -> Formula:
    """Return a function that divides its term by the value's unit and rounds the result."""
    unit = Decimal(value.unit or 1)
    return lambda term: round_number(term / unit, value.rounding or "up") if isinstance(term, int | Decimal) else None


def _substring_formula(value: NamedValue, formats: Formats) -> Formula:
    """Return a function that takes the first or last characters of its term, after skipping `skip` of them."""

    def cut(term: Fact) -> Fact:
        text = "" if term is None else formats[0].text_of(term)
        if value.first:
            text = text[value.skip : value.skip + value.first]
        else:
            if value.skip:
                text = text[: -value.skip]
            if value.last:
                text = text[-value.last :]
        return normalise_value(text) if text else None

    return cut


def _difference_formula(value: NamedValue, _formats: Formats) -> Formula:
    """Return a function that gives the difference of two terms.

    If `around` is set, the terms lie on a circle of that size, and the shorter way round is taken.
    """

    def shorter(first: Fact, second: Fact) -> Fact:
        gap = difference(first, second)
        return min(gap % value.around, value.around - gap % value.around) if gap and value.around else gap

    return shorter


def _cases_formula(value: NamedValue, _formats: Formats) -> Formula:
    """Return a function that takes a boolean for each case and gives the value of the first true one."""
    return lambda *holding: _cell_value(value.cases[holding.index(True)].value) if any(holding) else None


_FORMULA_BUILDERS: dict[str, Callable[[NamedValue, Formats], Formula]] = {
    "table": _table_formula,
    "groups": _groups_formula,
    "steps": _steps_formula,
    "unit": _unit_formula,
    "first": _substring_formula,
    "last": _substring_formula,
    "sum": lambda _value, _formats: lambda *terms: sum(map(as_number, terms)),
    "product": lambda _value, _formats: lambda *terms: math.prod(map(as_number, terms)),
    "difference": _difference_formula,
    "first_of": lambda _value, _formats: lambda *terms: next((term for term in terms if term is not None), None),
    "cases": _cases_formula,
}

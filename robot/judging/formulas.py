"""A rule file's own values, each as a function of the values that it is made of."""

import math
from collections.abc import Callable
from decimal import Decimal
from functools import lru_cache
from itertools import product

from robot.judging.matching import Fact, matcher, normal, spellings
from robot.regulation.parts import Number, exact, number_in
from robot.regulation.value_rules import Cell, NamedValue, Rounding

Formula = Callable[..., Fact]


def formula(value: NamedValue) -> Formula:
    """Takes the value's terms, or for `cases` whether each holds."""
    way, otherwise = _WAYS[value.ways[0]](value), _fact(value.otherwise)

    @lru_cache(maxsize=1 << 16)
    def compute(*terms: Fact) -> Fact:
        found = way(*terms)
        if isinstance(found, int | Decimal):
            found = found if value.at_least is None else max(found, value.at_least)
            return exact(found if value.at_most is None else min(found, value.at_most))
        return otherwise if found is None else found

    return compute


def rounded(number: Number, rounding: Rounding) -> int:
    if rounding == "nearest":
        return math.floor(number + Decimal("0.5"))
    return math.ceil(number) if rounding == "up" else math.floor(number)


def difference(first: Fact, second: Fact) -> Number | None:
    if isinstance(first, int | Decimal) and isinstance(second, int | Decimal):
        return max(first, second) - min(first, second)
    return None


def as_number(fact: Fact) -> Number:
    return fact if isinstance(fact, int | Decimal) else 0


def _fact(cell: Cell | None) -> Fact:
    number = None if cell is None else number_in(cell)
    return cell if number is None and isinstance(cell, str) else number


def _table(value: NamedValue) -> Formula:
    cells: dict[tuple[Fact, ...], Fact] = {}
    for key, row in value.table.items():
        if isinstance(row, tuple):
            for top, cell in zip(value.headings, row, strict=True):
                cells |= dict.fromkeys(product(spellings(key), spellings(top)), _fact(cell))
        else:
            cells |= dict.fromkeys(product(spellings(key)), _fact(row))
    return lambda *terms: cells.get(tuple(term if term is None else normal(term) for term in terms))


def _groups(value: NamedValue) -> Formula:
    groups = [(_fact(name), matcher(members)) for name, members in value.groups.items()]
    return lambda term: next((name for name, has in groups if has(term)), None)


def _steps(value: NamedValue) -> Formula:
    def step_of(term: Fact) -> Fact:
        if not isinstance(term, int | Decimal):
            return None
        return _fact(next((step.value for step in value.steps if step.up_to is None or term <= step.up_to), None))

    return step_of


def _unit(value: NamedValue) -> Formula:
    unit = Decimal(value.unit or 1)
    return lambda term: rounded(term / unit, value.rounding) if isinstance(term, int | Decimal) else None


def _characters(value: NamedValue) -> Formula:
    def cut(term: Fact) -> Fact:
        text = "" if term is None else str(term)
        text = text[value.skip :][: value.first] if value.first else text[: -value.skip or None][-(value.last or 0) :]
        return normal(text) if text else None

    return cut


def _difference(value: NamedValue) -> Formula:
    def shorter(first: Fact, second: Fact) -> Fact:
        gap = difference(first, second)
        return min(gap % value.around, value.around - gap % value.around) if gap and value.around else gap

    return shorter


def _cases(value: NamedValue) -> Formula:
    return lambda *holding: _fact(value.cases[holding.index(True)].value) if any(holding) else None


_WAYS: dict[str, Callable[[NamedValue], Formula]] = {
    "table": _table,
    "groups": _groups,
    "steps": _steps,
    "unit": _unit,
    "first": _characters,
    "last": _characters,
    "sum": lambda value: lambda *terms: sum(map(as_number, terms)),
    "product": lambda value: lambda *terms: math.prod(map(as_number, terms)),
    "difference": _difference,
    "first_of": lambda value: lambda *terms: next((term for term in terms if term is not None), None),
    "cases": _cases,
}

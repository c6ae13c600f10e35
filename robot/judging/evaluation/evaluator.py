"""Evaluate the rule file's values and conditions on an entry's lines. Each gives a column with a row for each line.

Working on whole columns keeps the interpretation of the rules out of the loop over a million lines.
"""

from collections.abc import Iterable, Iterator, Sequence
from decimal import Decimal
from itertools import compress, repeat
from operator import and_, not_, or_
from typing import cast

from robot.judging.evaluation.builtin_values import BuiltinValues
from robot.judging.evaluation.formulas import as_number, difference
from robot.judging.evaluation.station_directory import StationDirectory
from robot.judging.model import Entry, Line
from robot.regulation.matching import Column, Fact, compile_test
from robot.regulation.tables.common import Amount, Number, as_tuple, parse_number
from robot.regulation.tables.conditions import ALWAYS, Condition, Test, Worked, choices_of
from robot.regulation.vocabulary import (
    REGION_TESTS,
    Side,
    ValueRef,
    for_subject,
    format_of,
    parse_ref,
    result_names,
    source_of,
    subject_of,
)

Mask = list[bool]
_NUMBER_TYPES = frozenset((int, Decimal))


def condition_holds(
    condition: Condition, entry: Entry, directory: StationDirectory, contacts: Sequence[Line] = ()
) -> bool:
    """Return True if the condition holds for the entry as a whole.

    `contacts` are its scoring QSOs, if they are known yet.
    """
    return _log_matches(condition, entry) and RuleEvaluator(directory, entry, None, contacts).where(condition)[0]


class RuleEvaluator(BuiltinValues):
    """Evaluates the rule file's values and conditions on an entry's lines, and caches each column."""

    def __init__(
        self, directory: StationDirectory, entry: Entry, lines: Sequence[Line] | None, contacts: Sequence[Line] = ()
    ) -> None:
        super().__init__(directory, entry, lines)
        self._contacts = contacts
        self._columns: dict[ValueRef, Column] = {}

    def values(self, amount: Amount, side: Side = "partner", subject: Side | None = None) -> Column:
        """Return the value of a number or a named value for each line.

        `side` is used if the name gives none. `subject` is used even if it does: see `subject_of`.
        """
        if amount not in self.rules.field_index and (number := parse_number(amount)) is not None:
            return [number] * self.size
        return self._column(for_subject(parse_ref(str(amount), side, self.rules), subject))

    def numbers(self, amount: Amount, side: Side = "partner") -> list[Number]:
        """Return the amount for each line as a number. A missing or non-numeric value counts as 0."""
        facts = self.values(amount, side)
        if not isinstance(amount, str) or _NUMBER_TYPES.issuperset(map(type, facts)):
            return cast(list[Number], facts)
        return list(map(as_number, facts))

    def keys(self, names: Iterable[str]) -> Iterator[tuple[Fact, ...]]:
        """Return, for each line, the tuple of the values with these names."""
        columns = [self.values(name) for name in names]
        return zip(*columns, strict=True) if columns else repeat((), self.size)

    def where(self, condition: Condition, subject: Side | None = None) -> Mask:
        """Return, for each line, whether the condition holds. If `subject` is given, every test is of that station."""
        if condition is ALWAYS:
            return [True] * self.size
        combined: Mask | None = None
        for mask in self._masks(condition, subject):
            combined = list(mask if combined is None else map(and_, combined, mask))
            if not any(combined):
                break
        return [True] * self.size if combined is None else combined

    def select(self, condition: Condition) -> list[Line]:
        """Return the lines for which the condition holds."""
        return list(compress(self.lines, self.where(condition)))

    def filter_rows(self, mask: Mask) -> "RuleEvaluator":
        """Return an evaluator for only the lines where the mask is true, keeping the cached columns."""
        if all(mask):
            return self
        evaluator = RuleEvaluator(self.directory, self.entry, list(compress(self.lines, mask)))
        evaluator._columns = {ref: list(compress(column, mask)) for ref, column in self._columns.items()}
        return evaluator

    def _masks(self, condition: Condition, subject: Side | None) -> Iterator[Iterable[bool]]:
        """Yield a boolean column for each clause of the condition. The condition holds where all are true."""
        if subject == "partner" and condition.needs_log:
            partners = map(self.directory.entries.get, self.calls)
            yield [partner is not None and _log_matches(condition, partner) for partner in partners]
        elif not (_log_matches(condition, self.entry) and self._is_in_or_worked(condition.inside_or_worked)):
            yield repeat(False, self.size)
        if condition.worked and self._count_worked(condition.worked) < condition.worked.at_least:
            yield repeat(False, self.size)
        for name, choices in (("band", condition.bands), ("mode", condition.modes), ("tour", condition.tours)):
            if choices:
                yield map(frozenset(choices).__contains__, self._column(ValueRef("qso", name)))
        yield from (self._test(ValueRef(subject or "me", name), test) for name, test in condition.own_tests)
        for name in as_tuple(condition.same):
            yield [mine == theirs and mine is not None for mine, theirs in self._both_sides(name)]
        for name in as_tuple(condition.different):
            yield [mine != theirs and None not in (mine, theirs) for mine, theirs in self._both_sides(name)]
        for name, test in condition.partner.items():
            yield self._test(ValueRef(subject or "partner", name), test)
        for name, test in condition.qso.items():
            yield self._test(for_subject(parse_ref(name, "partner", self.rules), subject), test)
        if condition.any_of:
            any_holds = [False] * self.size
            for other in condition.any_of:
                any_holds = list(map(or_, any_holds, self.where(other, subject)))
            yield any_holds
        if condition.unless:
            yield map(not_, self.where(condition.unless, subject))

    def _is_in_or_worked(self, region: str) -> bool:
        """Return True if no region is given, or the entry is in it, or has a scoring QSO with a station in it."""
        if not region or region in self.entry.regions:
            return True
        worked = [] if self.entry.listener else [line for line in self._contacts if line.points]
        return any(RuleEvaluator(self.directory, self.entry, worked).where(Condition(partner={"inside": region})))

    def _count_worked(self, worked: Worked) -> int:
        """Return how many different values of `worked.each` the scoring QSOs that meet `worked.when` have."""
        evaluator = RuleEvaluator(self.directory, self.entry, self._contacts)
        return len(set(compress(evaluator.values(worked.each), evaluator.where(worked.when))) - {None})

    def _test(self, ref: ValueRef, test: Test) -> Iterable[bool]:
        """Return, for each line, whether the value passes the test."""
        side, name = ref
        if name not in REGION_TESTS:
            return map(compile_test(test, format_of(ref, self.rules)), self._column(ref))
        wanted = frozenset(choices_of(test))
        regions: Iterable[frozenset[str]] = repeat(self.entry.regions, self.size)
        if side == "partner":
            regions = map(self.directory.regions, self.calls, self.station_column("oblast", side))
        outside = map(wanted.isdisjoint, regions)
        return outside if name == "outside" else map(not_, outside)

    def _both_sides(self, name: str) -> Iterator[tuple[Fact, Fact]]:
        """Return, for each line, the entrant's and the partner's value of this name."""
        return zip(self._column(ValueRef("me", name)), self._column(ValueRef("partner", name)), strict=True)

    def _column(self, ref: ValueRef) -> Column:
        """Return the column of a value, computing it on first use."""
        if ref not in self._columns:
            self._columns[ref] = self._compute_column(ref)
        return self._columns[ref]

    def _compute_column(self, ref: ValueRef) -> Column:
        """Compute the column of a value."""
        side, name = ref
        if side == "difference":
            return [difference(*pair) for pair in self._both_sides(name)]
        match source_of(ref, self.rules):
            case "qso":
                return self.qso_column(name)
            case "part":
                return self.exchange_column(self.rules.field_index[name], side)
            case "named":
                value, subject = self.rules.values[name], subject_of(ref, self.rules)
                terms = [self.values(term, side, subject) for term in (*result_names(name, self.rules), *value.terms)]
                cases = [self.where(case.when, subject) for case in value.cases]
                return list(map(self.directory.formulas[name], *terms, *cases))
        return self.station_column(name, side)


def _log_matches(condition: Condition, entry: Entry) -> bool:
    """Return True if the entry meets the condition's clauses on category, staffing, power and operators."""
    return (
        (not condition.categories or entry.category_id in condition.categories)
        and condition.staffing in (None, entry.staffing)
        and (not condition.power or entry.power in condition.power)
        and (not condition.ranks or any(rank in condition.ranks for rank in _ranks(entry)))
        and (not condition.age_under or (entry.age is not None and entry.age < condition.age_under))
        and (not condition.operators_over or len(entry.operators) > condition.operators_over)
    )


def _ranks(entry: Entry) -> list[str]:
    """Return the sport rank of each operator, with "unstated" for a missing one."""
    return [person.rank or "unstated" for person in entry.operators] or ["unstated"]

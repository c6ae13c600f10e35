"""An entry's lines as a spreadsheet: each value and each condition of a rule file is a column.

Working a column at a time keeps the reading of the rules out of the loop over a million lines.
"""

from collections.abc import Iterable, Iterator, Sequence
from decimal import Decimal
from itertools import compress, repeat
from operator import and_, not_, or_
from typing import cast

from robot.judging.directory import Directory
from robot.judging.facts import Facts
from robot.judging.formulas import as_number, difference
from robot.judging.matching import Column, Fact, matcher
from robot.judging.model import Entry, Line
from robot.regulation.conditions import ALWAYS, Condition, Test, Worked, choices_of
from robot.regulation.parts import Amount, Number, listed, number_in
from robot.regulation.vocabulary import REGION_TESTS, Ref, Side, parse, source_of

Mask = list[bool]
_NUMBERS = frozenset((int, Decimal))


def holds(condition: Condition, entry: Entry, directory: Directory, contacts: Sequence[Line] = ()) -> bool:
    """Of the entry as a whole. `contacts` are its scoring QSOs, once they are known."""
    return _describes(condition, entry) and Sheet(directory, entry, None, contacts).where(condition)[0]


class Sheet(Facts):
    def __init__(
        self, directory: Directory, entry: Entry, lines: Sequence[Line] | None, contacts: Sequence[Line] = ()
    ) -> None:
        super().__init__(directory, entry, lines)
        self._contacts = contacts
        self._columns: dict[Ref, Column] = {}

    def values(self, amount: Amount, side: Side = "partner") -> Column:
        if amount not in self.rules.field_index and (number := number_in(amount)) is not None:
            return [number] * self.size
        return self._column(parse(str(amount), side, self.rules))

    def numbers(self, amount: Amount, side: Side = "partner") -> list[Number]:
        """A value that is missing, or is no number, counts as nought."""
        facts = self.values(amount, side)
        if not isinstance(amount, str) or _NUMBERS.issuperset(map(type, facts)):
            return cast(list[Number], facts)
        return list(map(as_number, facts))

    def keys(self, names: Iterable[str]) -> Iterator[tuple[Fact, ...]]:
        columns = [self.values(name) for name in names]
        return zip(*columns, strict=True) if columns else repeat((), self.size)

    def where(self, condition: Condition) -> Mask:
        found: Mask | None = None
        for mask in self._masks(condition) if condition is not ALWAYS else ():
            found = list(mask if found is None else map(and_, found, mask))
            if not any(found):
                break
        return [True] * self.size if found is None else found

    def select(self, condition: Condition) -> list[Line]:
        return list(compress(self.lines, self.where(condition)))

    def rows(self, mask: Mask) -> "Sheet":
        """These rows alone, with the columns that are made already."""
        if all(mask):
            return self
        sheet = Sheet(self.directory, self.entry, list(compress(self.lines, mask)))
        sheet._columns = {ref: list(compress(column, mask)) for ref, column in self._columns.items()}
        return sheet

    def _masks(self, condition: Condition) -> Iterator[Iterable[bool]]:
        if not (_describes(condition, self.entry) and self._reaches(condition.inside_or_worked)):
            yield repeat(False, self.size)
        if condition.worked and self._count(condition.worked) < condition.worked.at_least:
            yield repeat(False, self.size)
        for name, choices in (("band", condition.bands), ("mode", condition.modes), ("tour", condition.tours)):
            if choices:
                yield map(frozenset(choices).__contains__, self._column(Ref("qso", name)))
        yield from (self._test(name, test, "me") for name, test in condition.me.items())
        for name in listed(condition.same):
            yield [mine == theirs and mine is not None for mine, theirs in self._both(name)]
        for name in listed(condition.different):
            yield [mine != theirs and None not in (mine, theirs) for mine, theirs in self._both(name)]
        for name, test in (*condition.partner.items(), *condition.qso.items()):
            yield self._test(name, test, "partner")
        if condition.any_of:
            found = [False] * self.size
            for other in condition.any_of:
                found = list(map(or_, found, self.where(other)))
            yield found
        if condition.unless:
            yield map(not_, self.where(condition.unless))

    def _reaches(self, region: str) -> bool:
        if not region or region in self.entry.regions:
            return True
        worked = () if self.entry.listener else (line.qso.call for line in self._contacts if line.points)
        return any(region in self.directory.regions(call, None) for call in worked)

    def _count(self, worked: Worked) -> int:
        sheet = Sheet(self.directory, self.entry, self._contacts)
        return len(set(compress(sheet.values(worked.each), sheet.where(worked.when))) - {None})

    def _test(self, name: str, test: Test, side: Side) -> Iterable[bool]:
        if name not in REGION_TESTS:
            return map(matcher(test), self.values(name, side))
        wanted = frozenset(choices_of(test))
        regions: Iterable[frozenset[str]] = repeat(self.entry.regions, self.size)
        if side == "partner":
            regions = map(self.directory.regions, self.calls, self.station("oblast", side))
        outside = map(wanted.isdisjoint, regions)
        return outside if name == "outside" else map(not_, outside)

    def _both(self, name: str) -> Iterator[tuple[Fact, Fact]]:
        return zip(self._column(Ref("me", name)), self._column(Ref("partner", name)), strict=True)

    def _column(self, ref: Ref) -> Column:
        if ref not in self._columns:
            self._columns[ref] = self._make(ref)
        return self._columns[ref]

    def _make(self, ref: Ref) -> Column:
        side, name = ref
        if side == "difference":
            return [difference(*pair) for pair in self._both(name)]
        match source_of(ref, self.rules):
            case "qso":
                return self.of_qso(name)
            case "part":
                return self.part(self.rules.field_index[name], side)
            case "named":
                value = self.rules.values[name]
                terms = [self.values(term, side) for term in value.terms]
                return list(
                    map(self.directory.formulas[name], *terms, *(self.where(case.when) for case in value.cases))
                )
        return self.station(name, side)


def _describes(condition: Condition, entry: Entry) -> bool:
    return (
        (not condition.categories or entry.category_id in condition.categories)
        and condition.staffing in (None, entry.staffing)
        and (not condition.power or entry.power in condition.power)
        and (not condition.inside or condition.inside in entry.regions)
        and condition.outside not in entry.regions
        and (not condition.ranks or any(rank in condition.ranks for rank in _ranks(entry)))
        and (not condition.age_under or (entry.age is not None and entry.age < condition.age_under))
        and (not condition.operators_over or len(entry.operators) > condition.operators_over)
    )


def _ranks(entry: Entry) -> list[str]:
    return [person.rank or "unstated" for person in entry.operators] or ["unstated"]

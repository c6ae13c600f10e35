"""Decides whether a combination of conditions can ever hold, by trying the values that they test.

It errs on one side only: where it does not know enough, it says that the combination can hold.
"""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from decimal import Decimal
from functools import cache, partial
from itertools import count, permutations
from operator import eq
from typing import Literal, NamedTuple

from robot.radio.calls import fold
from robot.radio.oblasts import FEDERAL_DISTRICT
from robot.regulation.matching import Fact, Matcher, ValueFormat, compile_test, lookup_order, normalise_value
from robot.regulation.schema import Rules
from robot.regulation.tables.common import as_tuple
from robot.regulation.tables.conditions import Bounds, Condition, Test, bounds_in, choices_of, has_wildcard
from robot.regulation.tables.ranges import expand_range
from robot.regulation.validation.choices import literals_of
from robot.regulation.validation.domains import determined_by, possible_values
from robot.regulation.vocabulary import (
    REGION_TESTS,
    Side,
    ValueRef,
    for_subject,
    format_of,
    inputs_of,
    parse_ref,
    source_of,
    subject_of,
)

_MAX_STEPS = 20_000
_NO_LIMIT = Decimal("Infinity")
_UNLISTED = "§"  # stands for any value, or any character, that no test mentions


class Flag(NamedTuple):
    """A variable that is true or false, such as whether a station is in a region."""

    kind: str
    name: str


Variable = ValueRef | Flag


class Atom(NamedTuple):
    """A test of one variable."""

    variable: Variable
    passes: Matcher


class Group(NamedTuple):
    """Formulas of which all, any or none must hold."""

    need: Literal["all", "any", "none"]
    parts: Sequence["Atom | Group"]


Formula = Atom | Group


def can_hold(holding: Sequence[Condition], failing: Sequence[Condition], rules: Rules) -> bool:
    """Return True if some entry or QSO meets all the conditions in `holding`, and none of those in `failing`."""
    builder = _FormulaBuilder(rules)
    parts = [*map(builder.formula, holding), Group("none", list(map(builder.formula, failing)))]
    formula = Group("all", [*parts, *builder.facts()])
    steps = count()

    def search(values: dict[Variable, Fact]) -> bool:
        outcome = _evaluate(formula, values)
        if isinstance(outcome, bool):
            return outcome
        return next(steps) > _MAX_STEPS or any(search(values | {outcome: one}) for one in builder.samples[outcome])

    return search({})


def _evaluate(formula: Formula, values: dict[Variable, Fact]) -> bool | Variable:
    """Return whether the formula holds for these values, or else a variable that it still depends on."""
    if isinstance(formula, Atom):
        return formula.passes(values[formula.variable]) if formula.variable in values else formula.variable
    outcomes = [_evaluate(part, values) for part in formula.parts]
    if (formula.need != "all") in outcomes:
        return formula.need == "any"
    return next((outcome for outcome in outcomes if not isinstance(outcome, bool)), formula.need != "any")


def _implies(cause: Formula, effect: Formula) -> Formula:
    return Group("any", [Group("none", [cause]), effect])


class _FormulaBuilder:
    """Turns conditions into formulas, and collects the values that are worth trying for each variable."""

    def __init__(self, rules: Rules) -> None:
        self.rules = rules
        self.samples: defaultdict[Variable, dict[Fact, None]] = defaultdict(dict)  # the inner dicts are ordered sets

    def formula(self, condition: Condition, subject: Side | None = None) -> Formula:
        """Return the formula that holds when the condition does. With a `subject`, every test is of that station."""
        me: Side = subject or "me"
        tests = [(ValueRef("me", name), test) for name, test in condition.own_tests]
        tests += [(ValueRef("partner", name), test) for name, test in condition.partner.items()]
        tests += [(parse_ref(name, "partner", self.rules), test) for name, test in condition.qso.items()]
        parts = [self._test(for_subject(ref, subject), test) for ref, test in tests]
        shorthand: dict[ValueRef, Test | None] = {
            ValueRef(me, "category"): condition.categories,
            ValueRef(me, "staffing"): condition.staffing,
            ValueRef(me, "power"): condition.power,
            ValueRef(me, "age"): condition.age_under and Bounds(at_most=Decimal(condition.age_under - 1)),
            ValueRef("qso", "band"): condition.bands,
            ValueRef("qso", "mode"): condition.modes,
            ValueRef("qso", "tour"): condition.tours,
        }
        for ref, test in shorthand.items():
            if test:  # an exchange field of the same name hides the value, but not the key
                parts.append(self._flag(ref.text, str(test)) if self._is_field(ref) else self._test(ref, test))
        parts += [self._flag("same", name) for name in as_tuple(condition.same)]
        parts += [self._flag("different", name) for name in as_tuple(condition.different)]
        if condition.ranks:
            parts.append(Group("any", [self._flag(f"{me}.rank", rank) for rank in condition.ranks]))
        opaque_keys = ("operators_over", "inside_or_worked", "worked")
        parts += [self._flag(f"{me}.{key}", str(value)) for key in opaque_keys if (value := getattr(condition, key))]
        if condition.any_of:
            parts.append(Group("any", [self.formula(other, subject) for other in condition.any_of]))
        if condition.unless:
            parts.append(Group("none", [self.formula(condition.unless, subject)]))
        return Group("all", parts)

    def facts(self) -> Iterator[Formula]:
        """Yield what always holds between the variables met so far, such as that Germany is in Europe."""
        for first, second in permutations(list(self.samples), 2):
            if isinstance(first, Flag) and isinstance(second, Flag):
                yield from self._flag_facts(first, second)
            elif first[1] == "oldest_age" and second == (first[0], "youngest_age"):
                yield from self._age_facts(first, second)
            elif isinstance(first, ValueRef):
                for sample in list(self.samples[first]):
                    if sample is not None and (effect := self._consequence(first, sample, second)):
                        yield _implies(Atom(first, partial(eq, sample)), effect)

    def _flag_facts(self, first: Flag, second: Flag) -> Iterator[Formula]:
        """Yield what the first flag says about the second."""
        cause, effect = self._flag(*first), self._flag(*second)
        is_about_regions = first.kind == second.kind in ("me", "partner")
        if is_about_regions and second.name in self.rules.with_parent_regions([first.name]):
            yield _implies(cause, effect)
        elif first.kind == "same" and second.kind in ("same", "different"):
            follows = determined_by([ValueRef("partner", first.name)], self.rules)
            if ValueRef("partner", second.name) in follows:
                yield _implies(cause, effect if second.kind == "same" else Group("none", [effect]))

    def _age_facts(self, oldest: Variable, youngest: Variable) -> Iterator[Formula]:
        """Yield that a crew's youngest operator is no older than its oldest."""
        self.samples[oldest] = self.samples[youngest] = self.samples[oldest] | self.samples[youngest]
        for age in self.samples[oldest]:
            if isinstance(age, int | Decimal):
                is_older = compile_test(Bounds(at_least=Decimal(age), other_than=str(age)))
                yield _implies(Atom(oldest, partial(eq, age)), Group("none", [Atom(youngest, is_older)]))

    def _consequence(self, ref: ValueRef, value: Fact, other: Variable) -> Formula | None:
        """Return what a value says about another variable of the same station, or None if it says nothing."""
        if other[0] != ref.side or (self._is_field(ref) and format_of(ref, self.rules).kind != ref.name):
            return None
        text = str(value)
        if isinstance(other, Flag):
            key = {"oblast": "districts", "country": "countries", "continent": "continents", "call": "call_patterns"}
            regions = self.rules.regions.items() if ref.name in key else ()
            homes = [name for name, region in regions if compile_test(getattr(region, key[ref.name]))(value)]
            is_inside = other.name in self.rules.with_parent_regions(homes)
            return self._flag(*other) if is_inside else None
        if _UNLISTED in text or (self._is_field(other) and format_of(other, self.rules).kind != other.name):
            return None
        match ref.name, other.name:
            case "country" | "dxcc", "continent":
                result = self.rules.countries.continent_of(text)
            case "oblast", "federal_district":
                result = FEDERAL_DISTRICT.get(text, "")
            case ("district", "oblast") | ("locator" | "square", "field"):
                result = text[:2]
            case "locator", "square":
                result = text[:4]
            case "category", "staffing":
                result = next((one.staffing for one in self.rules.categories if fold(one.id) == text), "")
            case _:
                result = ""
        return self._test(other, result) if result else None

    def _is_field(self, ref: ValueRef) -> bool:
        return source_of(ref, self.rules) == "part"

    def _flag(self, kind: Side | str, name: str) -> Formula:
        self.samples[Flag(kind, name)] = dict.fromkeys((False, True))
        return Atom(Flag(kind, name), bool)

    def _test(self, ref: ValueRef, test: Test) -> Formula:
        """Return the formula for one test, and add the values that it tells apart to the samples."""
        if ref.name in REGION_TESTS:
            flags = [self._flag(ref.side, str(name)) for name in choices_of(test)]
            return Group("any" if ref.name == "inside" else "none", flags)
        return self._passing(ref, compile_test(test, format_of(ref, self.rules)), [test])

    def _passing(self, ref: ValueRef, passes: Matcher, tests: Sequence[Test]) -> Formula:
        """Return the formula that holds when the value passes. `tests` mention every value that `passes` tells apart.

        A named value that chooses among fixed results is replaced by what it chooses by.
        """
        values = possible_values(ref, self.rules)
        if values and source_of(ref, self.rules) == "named" and len(self.rules.values[ref.name].terms) < 2:
            value = self.rules.values[ref.name]
            return self._by_cases(ref, passes) if value.cases else self._by_input(ref, passes)
        samples = self.samples[ref]
        samples.update(dict.fromkeys(values or [_UNLISTED, None]))
        for test in () if values else tests:
            samples.update(dict.fromkeys(_samples_for(test, format_of(ref, self.rules), list(samples))))
        return Atom(ref, passes)

    def _by_cases(self, ref: ValueRef, passes: Matcher) -> Formula:
        """Return the formula that holds when the first case that holds, or else the default, passes."""
        value, subject = self.rules.values[ref.name], subject_of(ref, self.rules)
        cases = [*(self.formula(case.when, subject) for case in value.cases), Group("all", [])]
        results = [*(case.value for case in value.cases), value.otherwise]
        passing = [index for index, result in enumerate(results) if passes(_as_fact(result))]
        return Group("any", [Group("all", [cases[index], Group("none", cases[:index])]) for index in passing])

    def _by_input(self, ref: ValueRef, passes: Matcher) -> Formula:
        """Return the formula that holds when the result of a table, of groups or of steps passes."""
        value, (source,) = self.rules.values[ref.name], inputs_of(ref, self.rules)
        source_format, keys = format_of(source, self.rules), list(value.table)
        rows: list[tuple[Test, object]] = [(keys[i], value.table[keys[i]]) for i in lookup_order(keys, source_format)]
        rows += [(members, name) for name, members in value.groups.items()]
        rows += [(Bounds(at_most=_NO_LIMIT if step.up_to is None else step.up_to), step.value) for step in value.steps]
        matchers = [(compile_test(test, source_format), result) for test, result in rows]

        @cache
        def result_passes(fact: Fact) -> bool:
            return passes(_as_fact(next((result for fits, result in matchers if fits(fact)), value.otherwise)))

        return self._passing(source, result_passes, [test for test, _ in rows])


def _as_fact(result: object) -> Fact:
    """Return a result that a named value's definition lists, in the form in which it is tested."""
    return None if result is None else normalise_value(str(result))


def _samples_for(test: Test, value_format: ValueFormat, earlier: list[Fact]) -> Iterator[Fact]:
    """Yield values inside and just outside everything that the test mentions.

    A wildcard is also filled with the `earlier` samples of other wildcards, since one value may match both.
    """
    for text in (item for one in literals_of(test) for item in expand_range(fold(one), value_format.is_free_text)):
        if has_wildcard(text):
            fillers = [str(sample) for sample in earlier if _UNLISTED in str(sample)][:8]
            for filler in ("", _UNLISTED, *fillers):
                filled = text.replace("?", _UNLISTED).replace("*", filler)
                yield from (filled, *(other.replace(_UNLISTED, filled, 1) for other in fillers))
        else:
            yield normalise_value(text)
    for bounds in bounds_in(test):
        for edge in (bounds.at_least, bounds.at_most):
            if edge is not None:
                yield from (edge + step for step in (0, Decimal("0.001"), Decimal("-0.001")))

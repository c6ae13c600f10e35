"""Describes a rule file's values and conditions in plain words."""

from collections.abc import Iterable, Iterator

from robot.documents.blocks import Grid
from robot.documents.context import DocumentContext
from robot.judging.evaluation.station_directory import StationDirectory
from robot.judging.ranking.sections import value_label
from robot.language import Phrase
from robot.regulation.matching import normalise_value
from robot.regulation.tables.common import Amount, CitedTable, as_tuple, parse_number
from robot.regulation.tables.conditions import ALWAYS, Bounds, Condition, Test, Tests, choices_of, has_wildcard
from robot.regulation.tables.scoring import Bonus, CountingRule
from robot.regulation.vocabulary import REGION_TESTS, Side, ValueRef, parse_ref, source_of

# The parts of `rules show`. Each is a sentence with the rule that it describes, or a table of figures.
Statements = Iterator[tuple[str, CitedTable] | Grid]


class RuleDescriber:
    """Describes the values, tests and conditions of a contest's rule file in the document's language."""

    def __init__(self, context: DocumentContext) -> None:
        self.context, self.rules, self.say = context, context.rules, context.say

    def value_name(self, text: str) -> str:
        """Return the display name of a value, such as "locator". Say whose value it is only if `text` does."""
        ref = parse_ref(text, "partner", self.rules)
        return self._value_title(ref) if ref.name == text else self.describe_amount(text)

    def describe_amount(self, amount: Amount, side: Side = "partner") -> str:
        """Describe a number, or a value together with whose it is, such as "the partner's age".

        `side` says whose value it is if `amount` does not.
        """
        if amount not in self.rules.field_index and (number := parse_number(amount)) is not None:
            return self.say.show(number)
        ref = parse_ref(str(amount), side, self.rules)
        if ref.side == "qso" or (source_of(ref, self.rules) == "named" and ref.name == amount):
            return self._value_title(ref)
        return self.say(f"values.of.{ref.side}", what=self._value_title(ref))

    def describe_counted(self, rule: CountingRule) -> str:
        """Describe what a bonus or multiplier counts, such as "each district, once per band"."""
        say = self.say
        is_after_multipliers = isinstance(rule, Bonus) and rule.after_multipliers
        per = rule.per if is_after_multipliers else (*rule.per, *self.rules.scoring.multiply_per)
        scope = self.describe_scope(dict.fromkeys(per))
        if rule.each == "qso":
            text = say("values.each_qso")
        else:
            what = say("words.field.call") if rule.each == "call" else self.value_name(rule.counted_value)
            text = say("words.counted_per" if scope else "words.counted", what=what, scope=scope)
        return (
            text
            + self.condition_suffix(rule.when)
            + (say("values.min_qsos", count=rule.min_qsos) if rule.min_qsos > 1 else "")
        )

    def describe_scope(self, per: Iterable[str]) -> str:
        """Describe the scope in which something is counted, such as "per band and per mode". No scope gives ""."""
        say = self.say
        words = [
            say(f"words.per.{name}")
            if name in ("band", "mode", "tour")
            else say("values.per", what=self.describe_amount(name))
            for name in per
        ]
        return f" {say('words.and')} ".join(filter(None, [", ".join(words[:-1]), *words[-1:]]))

    def condition_suffix(self, condition: Condition) -> str:
        """Return a space and the description of a condition in parentheses, or "" if the condition always holds."""
        return "" if condition == ALWAYS else f" ({self.describe_condition(condition)})"

    def describe_condition(self, condition: Condition) -> str:
        """Describe a condition, with its parts separated by semicolons."""
        return "; ".join(self._condition_parts(condition)) or self.say("rules.when.always")

    def describe_tests(self, tests: Tests, side: Side | None) -> Iterator[str]:
        """Yield a description of each test, with the value that it tests.

        If `side` is None, do not say whose value it is.
        """
        for name, test in tests.items():
            if name in REGION_TESTS:
                yield self._describe_region_test(name, map(str, choices_of(test)), side)
            else:
                what = (
                    self.describe_amount(name if side == "qso" else f"{side}.{name}") if side else self.value_name(name)
                )
                yield self.say("values.test", what=what, test=self.describe_test(name, test))

    def describe_test(self, name: str, test: Test) -> str:
        """Describe what a test requires of the value `name`, such as "at least 5" or "CW or SSB"."""
        say = self.say
        if isinstance(test, bool):
            return say("values.present" if test else "values.absent")
        if isinstance(test, tuple):
            return self.join_with_or([self.describe_test(name, choice) for choice in test])
        if not isinstance(test, Bounds):
            return self.describe_choice(name, test)
        parts = [
            say(f"values.{key}", value=edge)
            for key in ("at_least", "at_most")
            if (edge := getattr(test, key)) is not None
        ]
        if test.other_than != ():
            parts.append(say("values.other_than", value=self.describe_test(name, test.other_than)))
        return f" {say('words.and')} ".join(parts)

    def describe_choice(self, name: str, choice: int | str) -> str:
        """Return the display form of one possible value of `name`, such as a country's name for its prefix."""
        ref = parse_ref(name, "partner", self.rules)
        if ref == ValueRef("qso", "band"):
            return self.say.show(
                next(
                    (band for band in self.rules.qso.bands if normalise_value(band) == normalise_value(choice)), choice
                )
            )
        if ref.name in ("tour", "category") or isinstance(choice, int) or has_wildcard(choice):
            return str(choice)
        title = self.say.show(
            value_label(
                ref.name,
                choice.lower() if ref.name == "staffing" else normalise_value(choice),
                StationDirectory(self.rules),
            )
        )
        if normalise_value(title) == normalise_value(choice):
            return choice
        return f"{choice} ({title})" if ref.name in ("country", "dxcc") else title

    def join_with_or(self, items: list[str]) -> str:
        """Join the items as "a, b or c"."""
        return self.say("values.or", items=items[:-1], last=items[-1]) if len(items) > 1 else "".join(items)

    def _value_title(self, ref: ValueRef) -> str:
        """Return the display name of a value, without saying whose it is."""
        match source_of(ref, self.rules):
            case "part":
                field = self.rules.exchange[self.rules.field_index[ref.name]]
                kind = Phrase(f"words.field.{field.kind}")
                return self.say.show(
                    field.title or (Phrase("values.part", kind=kind, name=field.name) if field.name else kind)
                )
            case "named":
                return self.say.show(self.rules.values[ref.name].title) or ref.name
            case "tag":
                return self.say("values.tag", tag=ref.name)
        return self.say(f"values.name.{ref.name}")

    def _describe_region_test(self, test: str, names: Iterable[str], side: Side | None) -> str:
        """Describe a test that a station is inside or outside the named regions or lists of calls."""
        regions = [self.rules.regions[name] for name in names]
        are_call_lists = all(
            region.calls and not (region.districts or region.call_areas or region.prefixes or region.countries)
            for region in regions
        )
        what = self.say("values.name.call" if are_call_lists else "values.region")
        return self.say(
            f"values.{test}.{'list' if are_call_lists else 'region'}",
            what=self.say(f"values.of.{side}", what=what) if side else what,
            names=self.join_with_or([self.say.show(region.title) for region in regions]),
        )

    def _condition_parts(self, condition: Condition) -> Iterator[str]:
        """Yield a description of each part of a condition."""
        say, reach = self.say, condition.inside_or_worked
        simple_tests = {
            "several_categories" if len(condition.categories) > 1 else "categories": condition.categories,
            "staffing": condition.staffing and Phrase(f"rules.staffing.{condition.staffing}"),
            "power": condition.power,
            "inside_or_worked": reach and self.rules.regions[reach].title,
            "ranks": [self.context.rank_name(rank) for rank in condition.ranks],
            "age_under": condition.age_under,
            "operators_over": condition.operators_over,
            "bands": condition.bands,
            "modes": condition.modes,
            "tours": condition.tours,
        }
        yield from (say(f"rules.when.{key}", value=value) for key, value in simple_tests.items() if value)
        own: Tests = {key: name for key in REGION_TESTS if (name := getattr(condition, key))}
        yield from (*self.describe_tests(own, "me"), *self.describe_tests(condition.me, "me"))
        yield from (*self.describe_tests(condition.partner, "partner"), *self.describe_tests(condition.qso, "qso"))
        for key in ("same", "different"):
            yield from (say(f"rules.{key}", what=self.value_name(name)) for name in as_tuple(getattr(condition, key)))
        if worked := condition.worked:
            key = "rules.when.qsos" if worked.each == "qso" else "rules.when.worked"
            yield say(
                key, what=self.value_name(worked.each), count=worked.at_least, when=self.condition_suffix(worked.when)
            )
        if condition.any_of:
            yield say(
                "rules.when.any",
                value=self.join_with_or(
                    [say("rules.quoted", name=self.describe_condition(one)) for one in condition.any_of]
                ),
            )
        if condition.unless:
            yield say("rules.when.not", value=self.describe_condition(condition.unless))

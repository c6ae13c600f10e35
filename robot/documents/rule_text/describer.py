"""Describes a rule file's values and conditions in plain words."""

import re
from collections.abc import Iterable, Iterator

from robot.documents.blocks import Grid
from robot.documents.context import DocumentContext
from robot.judging.evaluation.station_directory import StationDirectory
from robot.judging.ranking.sections import value_label
from robot.language import Phrase
from robot.radio.calls import fold
from robot.regulation.matching import is_pattern, normalise_value
from robot.regulation.tables.common import Amount, CitedTable, as_tuple, parse_number
from robot.regulation.tables.conditions import ALWAYS, Bounds, Condition, Test, Tests, choices_of, has_wildcard
from robot.regulation.tables.scoring import Bonus, CountingRule
from robot.regulation.vocabulary import REGION_TESTS, Side, ValueRef, format_of, parse_ref, source_of, stations_in

# The parts of `rules show`. Each is a sentence with the rule that it describes, or a table of figures.
Statements = Iterator[tuple[str, CitedTable] | Grid]
_INNER_QUOTES = {"«": "„", "»": "“", "“": "‘", "”": "’"}


def nest_quotes(text: str) -> str:
    """Return the text with inner quotation marks wherever one quotation stands inside another.

    A sentence is built from parts, such as titles and conditions, and none of them knows whether it is quoted.
    """
    opening, closing = "«»" if text.count("«") >= text.count("“") else "“”"
    if text.count(opening) != text.count(closing):
        return text
    characters, depth = [], 0
    for character in text:
        depth += character == opening
        is_inner = character in (opening, closing) and depth % 2 == 0
        characters.append(_INNER_QUOTES[character] if is_inner else character)
        depth -= character == closing
    return "".join(characters)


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
        is_named = source_of(ref, self.rules) == "named"
        if ref.side == "qso" or (is_named and ref.name == amount and len(stations_in(ref.name, self.rules)) != 1):
            return self._value_title(ref)
        title = self._value_title(ref)
        if is_named and ref.side != "difference":  # "of the partner" would read as a part of the title
            return self.say("values.named_of", what=title, station=Phrase(f"values.station.{ref.side}"))
        return self.say(f"values.of.{ref.side}", what=title)

    def describe_counted(self, rule: CountingRule) -> str:
        """Return a label for what a bonus or multiplier counts, such as "each district, once per band"."""
        say, scope = self.say, self._counting_scope(rule)
        if rule.each == "qso":
            text = say("values.each_qso")
        else:
            what = say("words.field.call") if rule.each == "call" else self.value_name(rule.counted_value)
            text = say("words.counted_per" if scope else "words.counted", what=what, scope=scope)
        return nest_quotes(
            text
            + self.condition_suffix(rule.when)
            + (say("values.min_qsos", count=rule.min_qsos) if rule.min_qsos > 1 else "")
        )

    def describe_earning(self, rule: CountingRule) -> str:
        """Describe what earns a bonus or multiplier, to follow "for", such as "each district, separately per band"."""
        say, ref = self.say, parse_ref(rule.counted_value, "partner", self.rules)
        noun = {"station": ref.name, "qso": ref.name}.get(source_of(ref, self.rules) or "", "")
        if source_of(ref, self.rules) == "part":
            field = self.rules.exchange[self.rules.field_index[ref.name]]
            noun = "" if field.title or field.name else field.kind
        # Russian needs another case here, which a title from the rule file does not have.
        is_once = ref == ValueRef("me", "call")  # it is the same on every line
        if is_once:
            text = say("values.own_qsos" if rule.min_qsos > 1 else "values.any_own_qso", count=rule.min_qsos)
        elif ref.side in ("partner", "qso") and say.has_message(f"values.each.{noun}"):
            text = say(f"values.each.{noun}")
        elif ref.side in ("me", "partner") and ref.name != rule.each:
            text = say(
                "values.each_value_of", what=self._value_title(ref), station=Phrase(f"values.station.{ref.side}")
            )
        else:
            text = say("values.each_value", what=self.value_name(rule.counted_value))
        scope = self._counting_scope(rule) if rule.each != "qso" else ""
        text += say("values.separately", scope=scope) if scope else ""
        text += self.condition_suffix(rule.when)
        return text + (say("values.min_qsos", count=rule.min_qsos) if rule.min_qsos > 1 and not is_once else "")

    def _counting_scope(self, rule: CountingRule) -> str:
        """Describe the scope in which a bonus or multiplier counts a value again, or return ""."""
        is_after_multipliers = isinstance(rule, Bonus) and rule.after_multipliers
        per = rule.per if is_after_multipliers else (*rule.per, *self.rules.scoring.multiply_per)
        return self.describe_scope(dict.fromkeys(per))

    def describe_scope(self, per: Iterable[str]) -> str:
        """Describe the scope in which something is counted, such as "per band and per mode". No scope gives ""."""
        say = self.say
        words = [
            say(f"words.per.{name}")
            if name in ("band", "mode", "tour")
            else say("values.per", what=self.describe_amount(name))
            for name in per
        ]
        return self.join_with_and(words)

    def condition_suffix(self, condition: Condition) -> str:
        """Return " (if …)" with the description of a condition, or "" if the condition always holds."""
        return "" if condition == ALWAYS else self.say("rules.if_suffix", when=self.describe_condition(condition))

    def listeners_note(self) -> str:
        """Return a sentence that exempts listeners from the rule before it, or "" if the contest has none."""
        return self.say("rules.not_for_listeners") if self.rules.has_listeners else ""

    def describe_condition(self, condition: Condition) -> str:
        """Describe a condition as clauses that can follow "if"."""
        parts, subject = list(self._condition_parts(condition)), self.say("values.who.me") + " "
        # In "the entrant is … and the entrant is …", the subject is said once.
        clauses = [
            part.removeprefix(subject) if previous.startswith(subject) else part
            for previous, part in zip(["", *parts], parts, strict=False)
        ]
        return self.join_with_and(clauses) or self.say("rules.when.always")

    def describe_tests(self, tests: Tests, side: Side | None) -> Iterator[str]:
        """Yield a description of each test, with the value that it tests.

        If `side` is None, do not say whose value it is.
        """
        for name, test in tests.items():
            if name in REGION_TESTS:
                yield self._describe_region_test(name, map(str, choices_of(test)), side)
            elif isinstance(test, bool) and side in ("me", "partner"):
                key = "sent_log" if name == "sent_log" else "has"
                answer, station = "yes" if test else "no", Phrase(f"values.station.{side}")
                yield self.say(f"values.{key}.{answer}", station=station, what=self.value_name(name))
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
        for excluded in choices_of(test.other_than):
            key = "values.outside_bounds" if isinstance(excluded, Bounds) else "values.other_than"
            parts.append(say(key, value=self.describe_test(name, excluded)))
        return f" {say('words.and')} ".join(parts)

    def describe_choice(self, name: str, choice: int | str) -> str:
        """Return the display form of one possible value of `name`, such as a country's name for its prefix."""
        ref = parse_ref(name, "partner", self.rules)
        if is_pattern(choice, format_of(ref, self.rules)):
            return self._describe_pattern(str(choice))
        if ref == ValueRef("qso", "band"):
            return self.say.show(
                next(
                    (band for band in self.rules.qso.bands if normalise_value(band) == normalise_value(choice)), choice
                )
            )
        if ref == ValueRef("qso", "verdict"):
            verdict = fold(str(choice)).lower()
            key = "folder.verdict.ok" if verdict == "ok" else f"compare.verdict.{verdict}"
            return self.say("rules.quoted", name=Phrase(key))
        if ref.name in ("tour", "category", "power") or isinstance(choice, int):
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

    def _describe_pattern(self, pattern: str) -> str:
        """Describe a range, or a text with wildcards, such as "starting with RP80"."""
        say, text = self.say, pattern.strip("*")
        if not has_wildcard(pattern):
            pieces = fold(pattern).split("-")  # the ends may have hyphens of their own, as in HK-01-10
            middle = (len(pieces) + 1) // 2
            return "-".join(pieces[:middle]) + "–" + "-".join(pieces[middle:])
        if not text:
            return say("values.pattern.anything")
        if re.fullmatch("[?]+", pattern):
            return say("values.pattern.length", count=len(pattern))
        if has_wildcard(text):
            return say("values.pattern.general", text=pattern)
        if pattern.startswith("*"):
            return say("values.pattern.contains" if pattern.endswith("*") else "values.pattern.ends", text=text)
        return say("values.pattern.starts", text=text)

    def join_with_and(self, items: list[str]) -> str:
        """Join the items as "a, b and c"."""
        return f" {self.say('words.and')} ".join(filter(None, [", ".join(items[:-1]), *items[-1:]]))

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
        if side and not are_call_lists:
            titles = [self.say("rules.quoted", name=region.title) for region in regions]
            joined = self.join_with_or(titles) if test == "inside" else self.join_with_and(titles)
            return self.say(
                f"values.located.{test}", station=Phrase(f"values.who.{side}"), names=joined, count=len(titles)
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
            "in_category": self._list_with_or(condition.categories),
            "staffing": condition.staffing and Phrase(f"rules.staffed.{condition.staffing}"),
            "power": self._list_with_or(condition.power),
            "ranks": self._list_with_or(map(self.context.rank_name, condition.ranks)),
            "age_under": condition.age_under,
            "operators_over": condition.operators_over,
            "bands": self._list_with_or(condition.bands),
            "modes": self._list_with_or(condition.modes),
            "tours": self._list_with_or(condition.tours),
        }
        yield from (say(f"rules.when.{key}", value=value) for key, value in simple_tests.items() if value)
        for name, test in condition.own_tests:
            yield from self.describe_tests({name: test}, "me")
        if reach:
            yield say("rules.when.inside_or_worked", value=self.rules.regions[reach].title)
        yield from (*self.describe_tests(condition.partner, "partner"), *self.describe_tests(condition.qso, "qso"))
        for key in ("same", "different"):
            yield from (say(f"rules.{key}", what=self.value_name(name)) for name in as_tuple(getattr(condition, key)))
        if worked := condition.worked:
            key = "rules.when.qsos" if worked.each == "qso" else "rules.when.worked"
            which = say("rules.only_those", when=self.describe_condition(worked.when)) if worked.when != ALWAYS else ""
            yield say(key, what=self.value_name(worked.each), count=worked.at_least, when=which)
        if condition.any_of:
            yield say(
                "rules.when.any",
                value=self.join_with_or(
                    [say("rules.quoted", name=self.describe_condition(one)) for one in condition.any_of]
                ),
            )
        if (unless := condition.unless) and unless.categories and unless == Condition(categories=unless.categories):
            yield say("rules.when.not_in_category", value=self._list_with_or(unless.categories))
        elif unless:
            yield say("rules.when.not", value=self.describe_condition(unless))

    def _list_with_or(self, values: Iterable[object]) -> str:
        """Format the values and join them as "a, b or c"."""
        return self.join_with_or(list(map(self.say.show, values)))

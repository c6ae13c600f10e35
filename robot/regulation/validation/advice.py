"""Warnings about settings that are valid in a rule file but probably unintended."""

from robot.language import Phrase
from robot.radio.exchange import FieldKind
from robot.regulation.matching import compile_test
from robot.regulation.schema import Rules
from robot.regulation.tables.common import as_tuple, parse_number
from robot.regulation.tables.conditions import Condition, has_wildcard
from robot.regulation.tables.scoring import Bonus, Multiplier, scope_value_names
from robot.regulation.usage import all_conditions, value_uses
from robot.regulation.validation.choices import literals_of
from robot.regulation.validation.common import Mistakes, abridged
from robot.regulation.validation.domains import determined_by, is_determined, possible_values
from robot.regulation.validation.idle_keys import idle_key_warnings
from robot.regulation.validation.logic import can_hold
from robot.regulation.validation.misreadings import misreading_warnings
from robot.regulation.validation.unreachable import LISTENING_PARTNER, tests_in, unreachable_warnings
from robot.regulation.vocabulary import (
    ValueRef,
    for_subject,
    format_of,
    is_number,
    parse_ref,
    source_of,
    stations_in,
    subject_of,
)
from robot.settings.mistakes import KeyPath

# The other kinds of field whose values the log reader always takes for a value of each kind.
_READS_ALSO: dict[FieldKind, tuple[FieldKind, ...]] = {
    "word": ("code", "oblast", "field", "square", "locator", "district", "coordinates"),
    "code": ("oblast",),
    "field": ("square", "locator"),
    "square": ("locator",),
}


def rule_warnings(rules: Rules) -> Mistakes:
    """Yield the key path and the message of each setting that is valid but probably unintended."""
    for check in (
        unreachable_warnings,
        idle_key_warnings,
        _unranked_categories,
        _bands_without_segments,
        _shadowed_alternatives,
        _incomplete_tables,
        _qsos_without_points,
        misreading_warnings,
        _numbers_without_width,
        _idle_prefixes,
        _order_dependent_amounts,
        _age_of_first_operator,
    ):
        yield from check(rules)


def _unranked_categories(rules: Rules) -> Mistakes:
    """Yield a warning for each category that no individual standing includes."""
    conditions = [standing.condition for standing in rules.standings if not standing.teams]
    for index, category in enumerate(rules.categories):
        if not any(can_hold([condition, Condition(categories=(category.id,))], [], rules) for condition in conditions):
            yield ("categories", index), Phrase("settings.no_standing", category=category.id)


def _bands_without_segments(rules: Rules) -> Mistakes:
    """Yield a warning if `frequencies` restricts some of the contest's bands and not others."""
    if rules.qso.frequencies and (bands := [band for band in rules.qso.bands if not rules.qso.segments_on(band)]):
        yield ("qso", "frequencies"), Phrase("settings.no_segment", bands=bands)


def _shadowed_alternatives(rules: Rules) -> Mistakes:
    """Yield a warning for each exchange field whose values are always read as an earlier alternative."""
    for column in rules.columns:
        for position, index in enumerate(column):
            field = rules.exchange[index]
            for earlier in (rules.exchange[other] for other in column[:position]):
                if field.sent_by == earlier.sent_by and field.kind in (
                    earlier.kind,
                    *_READS_ALSO.get(earlier.kind, ()),
                ):
                    yield ("exchange", index), Phrase("settings.read_as_other", name=field.key, other=earlier.key)


def _incomplete_tables(rules: Rules) -> Mistakes:
    """Yield a warning for each lookup by band or mode that lacks a band or mode and has no default."""
    expected: dict[ValueRef, list[str]] = {
        ValueRef("qso", "band"): [*rules.qso.bands],
        ValueRef("qso", "mode"): [*rules.qso.modes],
    }
    for name, value in rules.values.items():
        for key, term, choices in value.key_tests if value.table and value.otherwise is None else ():
            if missing := [
                one for one in expected.get(parse_ref(term, "partner", rules), ()) if not compile_test(choices)(one)
            ]:
                yield ("values", name, key), Phrase("settings.gap_in_table", name=name, names=missing)


def _qsos_without_points(rules: Rules) -> Mistakes:
    """Yield a warning for each lookup that gives a QSO its points, and has no result for some possible input."""
    conditions = [rule.condition for rule in rules.scoring.points]
    reported = {path[1] for path, _ in _incomplete_tables(rules)}
    for index, rule in enumerate(rules.scoring.points):
        for amount in (rule.points, *rule.factors):
            ref = parse_ref(str(amount), "partner", rules)
            if source_of(ref, rules) != "named" or (value := rules.values[ref.name]).otherwise is not None:
                continue
            for key, name, choices in value.key_tests if value.table else ():
                term = for_subject(parse_ref(name, ref.side, rules), subject_of(ref, rules))
                failing = [*conditions[:index], Condition(qso={term.text: choices}), LISTENING_PARTNER]
                missing = [
                    one
                    for one in dict.fromkeys(possible_values(term, rules))
                    if one is not None
                    if can_hold([rule.condition, Condition(qso={term.text: str(one)})], failing, rules)
                ]
                if missing and ref.name not in reported:
                    reported.add(ref.name)
                    yield (
                        ("values", ref.name, key),
                        Phrase("settings.gap_in_table", name=ref.name, names=abridged(missing)),
                    )


def _numbers_without_width(rules: Rules) -> Mistakes:
    """Yield a warning where the digits of a number are counted from its start, but its leading zeros are unknown."""
    uses = [
        (path, ref)
        for path, ref, test in tests_in(rules)
        if any(has_wildcard(text) and not text.startswith("*") for text in literals_of(test))
    ]
    for name, value in rules.values.items():
        if value.first:
            uses.append((("values", name, "first"), parse_ref(as_tuple(value.of)[0], "partner", rules)))
    for path, ref in uses:
        if source_of(ref, rules) == "part" and is_number(ref, rules) and not format_of(ref, rules).digits:
            yield path, Phrase("settings.no_width", name=ref.name)


def _idle_prefixes(rules: Rules) -> Mistakes:
    """Yield a warning where `me.` or `partner.` stands before a value that is computed from both stations."""
    uses = [(use.path, str(use.amount)) for use in value_uses(rules)]
    for path, condition, _ in all_conditions(rules):
        uses += [((*path, "me", name), f"me.{name}") for name in condition.me]
        uses += [((*path, "partner", name), f"partner.{name}") for name in condition.partner]
    for path, text in uses:
        side, _, name = text.partition(".")
        if side in ("me", "partner") and name in rules.values and len(stations_in(name, rules)) > 1:
            yield path, Phrase("settings.not_of_station", name=name)


def _order_dependent_amounts(rules: Rules) -> Mistakes:
    """Yield a warning for each multiplier or bonus whose amount depends on which QSO with a value came first."""
    scoring = rules.scoring
    amounts: list[tuple[KeyPath, Multiplier | Bonus, str]] = []
    for index, multiplier in enumerate(scoring.multipliers):
        amounts.append((("scoring", "multipliers", index, "weight"), multiplier, str(multiplier.weight)))
    for index, bonus in enumerate(scoring.bonuses):
        amounts.append((("scoring", "bonuses", index, "points"), bonus, str(bonus.points)))
    for path, rule, amount in amounts:
        if rule.each == "qso" or parse_number(amount) is not None:
            continue
        names = [rule.counted_value, *scope_value_names(rule.per)]
        if not (isinstance(rule, Bonus) and rule.after_multipliers):
            names += scope_value_names(scoring.multiply_per)
        names += [f"qso.{name}" for name in ("band", "mode", "tour") if len(getattr(rule.when, f"{name}s")) == 1]
        known = determined_by((parse_ref(name, "partner", rules) for name in names), rules)
        if not is_determined(parse_ref(amount, "partner", rules), known, rules):
            yield path, Phrase("settings.depends_on_order", name=amount, each=rule.each)


def _age_of_first_operator(rules: Rules) -> Mistakes:
    """Yield a warning for each `age_under` that may be tested on a crew, since it looks at only one operator."""
    crews = tuple(category.id for category in rules.categories if category.staffing == "multi")
    for path, condition, _ in all_conditions(rules) if crews and rules.index_of("age") is None else ():
        is_per_operator = path[0] == "awards" and rules.awards[int(path[1])].each_operator
        if (
            condition.age_under
            and not is_per_operator
            and can_hold([condition, Condition(categories=crews)], [], rules)
        ):
            yield (*path, "age_under"), Phrase("settings.first_operator_only", most=condition.age_under - 1)

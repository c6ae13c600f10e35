"""Finds the conditions in a rule file, and the values that it refers to."""

from collections.abc import Iterator
from operator import attrgetter
from typing import Literal, NamedTuple

from robot.regulation.schema import Rules
from robot.regulation.tables.common import Amount, as_tuple
from robot.regulation.tables.conditions import ALWAYS, Condition
from robot.regulation.tables.scoring import CountingRule, scope_value_names
from robot.regulation.vocabulary import (
    FROM_COUNTRY_FILE,
    Side,
    ValueRef,
    base_values,
    needs_other_logs,
    result_names,
    source_of,
    value_names_in,
)
from robot.settings.mistakes import KeyPath

# What a condition is evaluated for: an entry, an entry after judging, or a QSO.
Level = Literal["entry", "result", "qso"]


class ValueUse(NamedTuple):
    """One place in a rule file that holds a number or the name of a value."""

    path: KeyPath
    amount: Amount
    numeric: bool = False  # the value must be a number here
    side: Side = "partner"  # whose value a bare name means; `me` in rules that are not about one QSO


def all_conditions(rules: Rules) -> Iterator[tuple[KeyPath, Condition, Level]]:
    """Yield (key path, condition, level) for every non-empty condition in the rules, including nested ones."""
    stack = list(top_level_conditions(rules))
    stack.reverse()
    while stack:
        path, condition, level = stack.pop()
        if condition == ALWAYS:
            continue
        yield path, condition, level
        stack += [((*path, "any", index), other, level) for index, other in enumerate(condition.any_of)]
        if condition.unless:
            stack.append(((*path, "not"), condition.unless, level))
        if condition.worked:
            stack.append(((*path, "worked", "when"), condition.worked.when, "qso"))


def value_uses(rules: Rules) -> Iterator[ValueUse]:
    """Yield every place outside conditions where the rules hold a number or the name of a value."""
    scoring = rules.scoring
    yield from (ValueUse(("repeats", "per"), name) for name in scope_value_names(rules.repeats.per))
    for table in ("points", "extra_points"):
        for index, rule in enumerate(getattr(scoring, table)):
            for key, amounts in (("points", [rule.points]), ("times", rule.factors), ("plus", rule.plus)):
                yield from (ValueUse(("scoring", table, index, key), amount, numeric=True) for amount in amounts)
    for index, multiplier in enumerate(scoring.multipliers):
        yield from _counting_uses(("scoring", "multipliers", index), multiplier, "weight", multiplier.weight)
    for index, bonus in enumerate(scoring.bonuses):
        yield from _counting_uses(("scoring", "bonuses", index), bonus, "points", bonus.points)
        yield ValueUse(("scoring", "bonuses", index, "times_own"), bonus.times_own or 1, numeric=True, side="me")
    for index, factor in enumerate(scoring.factors):
        yield ValueUse(("scoring", "factors", index, "factor"), factor.factor, numeric=True, side="me")
    if "longest_qso" in scoring.tie_breaks:
        yield ValueUse(("scoring", "tie_break"), "qso.distance")
    for index, standing in enumerate(rules.standings):
        yield from (ValueUse(("standings", index, "each"), name) for name in as_tuple(standing.each))
        if standing.teams:
            yield ValueUse(("standings", index, "teams", "by"), standing.teams.by, side="me")
    for name, value in rules.values.items():
        numeric = not {"table", "groups", "first", "last", "first_of"}.intersection(value.operations)
        yield from (ValueUse(("values", name), term, numeric) for term in value.terms)
        yield from (ValueUse(("values", name), result) for result in result_names(name, rules))
    for path, condition, _ in all_conditions(rules):
        if condition.worked:
            yield ValueUse((*path, "worked", "each"), condition.worked.each)


def used_values(rules: Rules, within: KeyPath = ()) -> set[ValueRef]:
    """Return the base values that the rules depend on, excluding exchange fields.

    `within` limits the search to one table. The result is cached, because every receipt needs it.
    """
    cache = rules.usage_cache
    if within not in cache:
        cache[within] = _find_used_values(rules, within)
    return cache[within]


def _find_used_values(rules: Rules, within: KeyPath) -> set[ValueRef]:
    """Return the base values that the rules under the key path `within` depend on, without using the cache."""
    named = [(use.path, use.amount, use.side) for use in value_uses(rules)]
    named += [
        (path, name, "partner") for path, condition, _ in all_conditions(rules) for name in value_names_in(condition)
    ]
    refs = {
        ref for path, name, side in named if path[: len(within)] == within for ref in base_values(name, side, rules)
    }
    return {ref for ref in refs if source_of(ref, rules) != "part"}


def needs_countries(rules: Rules) -> bool:
    """Return True if the rules need the country file."""
    by_regions = any(region.countries or region.continents for region in rules.regions.values())
    return by_regions or any(ref.name in FROM_COUNTRY_FILE for ref in used_values(rules))


def needs_header_locator(rules: Rules) -> bool:
    """Return True if scoring needs a locator that is not in the exchange, and so must come from the log's header."""
    names = {"distance", "bracket", "locator", "square", "field", "latitude", "longitude"}
    return rules.position_index is None and any(ref.name in names for ref in used_values(rules, ("scoring",)))


def score_needs_other_logs(rules: Rules) -> bool:
    """Return True if an entry's score depends on values that only other stations' logs can give."""
    return any(needs_other_logs(ref, rules) for ref in used_values(rules, ("scoring",)))


def _counting_uses(path: KeyPath, rule: CountingRule, amount_key: str, amount: Amount) -> Iterator[ValueUse]:
    """Yield the values that a multiplier or bonus refers to: what it counts, its scopes, and its amount."""
    yield ValueUse((*path, "each"), rule.counted_value)
    yield from (ValueUse((*path, "per"), name) for name in scope_value_names(rule.per))
    yield ValueUse((*path, amount_key), amount, numeric=True)


def top_level_conditions(rules: Rules) -> Iterator[tuple[KeyPath, Condition, Level]]:
    """Yield (key path, condition, level) for every condition that is not nested in another condition."""
    entry_tables = [
        "implied_categories",
        "eligibility",
        "flags",
        *(f"limits.{key}" for key in rules.limits.__struct_fields__),
    ]
    qso_tables = ["qso.forbidden", "checking.credits", "scoring.bonuses", "scoring.multipliers"]
    tables: dict[Level, list[str]] = {"entry": entry_tables, "result": ["scoring.factors", "awards"], "qso": qso_tables}
    for level, names in tables.items():
        for name in names:
            for index, rule in enumerate(attrgetter(name)(rules)):
                yield (*name.split("."), index, "when"), rule.when, level
    for name in ("points", "extra_points"):
        for index, points in enumerate(getattr(rules.scoring, name)):
            path: KeyPath = ("scoring", name, index)
            if points.when != ALWAYS:
                path += ("when",)
            yield path, points.condition, "qso"
    for index, penalty in enumerate(rules.scoring.penalties):
        yield ("scoring", "penalties", index, "when"), penalty.when, "qso" if penalty.verdicts else "result"
    for index, field in enumerate(rules.exchange):
        yield ("exchange", index, "sent_by"), Condition(me=field.sent_by), "entry"
    for name, value in rules.values.items():
        yield from ((("values", name, "cases", index), case.when, "qso") for index, case in enumerate(value.cases))
    for index, standing in enumerate(rules.standings):
        if standing.teams:
            yield ("standings", index, "teams", "when"), standing.teams.when, "result"
        else:
            yield ("standings", index, "when" if standing.when else "id"), standing.condition, "result"
            yield ("standings", index, "counts"), standing.counts, "qso"

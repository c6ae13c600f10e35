"""Every place in a rule file that holds a condition or names a value."""

from collections.abc import Iterator
from operator import attrgetter
from typing import Literal, NamedTuple

from robot.regulation.conditions import ALWAYS, Condition
from robot.regulation.parts import Amount, listed
from robot.regulation.schema import Rules
from robot.regulation.score_rules import Counting, scopes
from robot.regulation.vocabulary import FROM_COUNTRY_FILE, Ref, Side, basics, names_in, needs_other_logs, source_of
from robot.settings.mistakes import KeyPath

# What is at hand there: an entry, a judged entry, or a QSO.
Level = Literal["entry", "result", "qso"]


class Use(NamedTuple):
    path: KeyPath
    amount: Amount
    numeric: bool = False
    side: Side = "partner"  # `me` where there is no QSO at hand


def conditions(rules: Rules) -> Iterator[tuple[KeyPath, Condition, Level]]:
    """Those within others too."""
    waiting = list(_outer_conditions(rules))[::-1]
    while waiting:
        path, condition, level = waiting.pop()
        if condition == ALWAYS:
            continue
        yield path, condition, level
        waiting += [((*path, "any", index), other, level) for index, other in enumerate(condition.any_of)]
        if condition.unless:
            waiting.append(((*path, "not"), condition.unless, level))
        if condition.worked:
            waiting.append(((*path, "worked", "when"), condition.worked.when, "qso"))


def uses(rules: Rules) -> Iterator[Use]:
    """The values that are named outside conditions."""
    scoring = rules.scoring
    yield from (Use(("repeats", "per"), name) for name in scopes(rules.repeats.per))
    for table in ("points", "extra_points"):
        for index, rule in enumerate(getattr(scoring, table)):
            for key, amounts in (("points", [rule.points]), ("times", rule.factors), ("plus", rule.plus)):
                yield from (Use(("scoring", table, index, key), amount, True) for amount in amounts)
    for index, multiplier in enumerate(scoring.multipliers):
        yield from _counting(("scoring", "multipliers", index), multiplier, "weight", multiplier.weight)
    for index, bonus in enumerate(scoring.bonuses):
        yield from _counting(("scoring", "bonuses", index), bonus, "points", bonus.points)
        yield Use(("scoring", "bonuses", index, "times_own"), bonus.times_own or 1, True, "me")
    for index, factor in enumerate(scoring.factors):
        yield Use(("scoring", "factors", index, "factor"), factor.factor, True, "me")
    for index, standing in enumerate(rules.standings):
        yield from (Use(("standings", index, "each"), name) for name in listed(standing.each))
        if standing.teams:
            yield Use(("standings", index, "teams", "by"), standing.teams.by, side="me")
    for name, value in rules.values.items():
        numeric = not {"table", "groups", "first", "last", "first_of"}.intersection(value.ways)
        yield from (Use(("values", name), term, numeric) for term in value.terms)
    for path, condition, _ in conditions(rules):
        if condition.worked:
            yield Use((*path, "worked", "each"), condition.worked.each)


def used(rules: Rules, within: KeyPath = ()) -> set[Ref]:
    """All that the rules, or one table of them, come down to. Parts of the exchange are left out."""
    if within not in (known := rules.worked_out):  # every receipt asks
        known[within] = _used(rules, within)
    return known[within]


def _used(rules: Rules, within: KeyPath) -> set[Ref]:
    named = [(use.path, use.amount, use.side) for use in uses(rules)]
    named += [(path, name, "partner") for path, condition, _ in conditions(rules) for name in names_in(condition)]
    refs = {ref for path, name, side in named if path[: len(within)] == within for ref in basics(name, side, rules)}
    return {ref for ref in refs if source_of(ref, rules) != "part"}


def needs_countries(rules: Rules) -> bool:
    by_regions = any(region.countries or region.continents for region in rules.regions.values())
    return by_regions or any(ref.name in FROM_COUNTRY_FILE for ref in used(rules))


def needs_header_locator(rules: Rules) -> bool:
    """Whether QSOs score by a locator that is not in the exchange."""
    names = {"distance", "bracket", "locator", "square", "field", "latitude", "longitude"}
    return rules.position_index is None and any(ref.name in names for ref in used(rules, ("scoring",)))


def score_needs_other_logs(rules: Rules) -> bool:
    return any(needs_other_logs(ref, rules) for ref in used(rules, ("scoring",)))


def _counting(path: KeyPath, rule: Counting, key: str, worth: Amount) -> Iterator[Use]:
    yield Use((*path, "each"), rule.counted)
    yield from (Use((*path, "per"), name) for name in scopes(rule.per))
    yield Use((*path, key), worth, True)


def _outer_conditions(rules: Rules) -> Iterator[tuple[KeyPath, Condition, Level]]:
    of_entries = [
        "implied_categories",
        "eligibility",
        "flags",
        *(f"limits.{key}" for key in rules.limits.__struct_fields__),
    ]
    of_qsos = ["qso.forbidden", "checking.credits", "scoring.bonuses", "scoring.multipliers"]
    tables: dict[Level, list[str]] = {"entry": of_entries, "result": ["scoring.factors", "awards"], "qso": of_qsos}
    for level, names in tables.items():
        for name in names:
            for index, rule in enumerate(attrgetter(name)(rules)):
                yield (*name.split("."), index, "when"), rule.when, level
    for name in ("points", "extra_points"):
        for index, points in enumerate(getattr(rules.scoring, name)):
            short = points.when == ALWAYS
            yield ("scoring", name, index, *(() if short else ["when"])), points.condition, "qso"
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

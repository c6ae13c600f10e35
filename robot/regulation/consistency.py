"""Mistakes that span tables: names that lead nowhere, and settings that contradict each other."""

from collections.abc import Collection, Iterable, Iterator
from decimal import Decimal
from itertools import pairwise
from zoneinfo import ZoneInfo, ZoneInfoNotFoundError

from msgspec import Struct
from msgspec.structs import fields

from robot.language import Phrase
from robot.radio.exchange import NUMERIC, REPORTS
from robot.radio.locators import is_locator
from robot.regulation.entry_rules import CHECKLOG
from robot.regulation.findings import DEFAULT_SEVERITY, FATAL
from robot.regulation.parts import Condition
from robot.regulation.schema import Rules
from robot.settings.mistakes import KeyPath, Mistake, unknown

Mistakes = Iterator[Mistake]
_MOST_FIELDS = 5


def mistakes(rules: Rules) -> Mistakes:
    yield from _blanks(rules, ())
    for check in (calendar_mistakes, _exchange, _findings, _categories, _points, _extras, _standings, _awards):
        yield from check(rules)
    yield from norms_mistakes(rules)
    yield from zone_mistakes(rules.time_zone, ("time_zone",))


def calendar_mistakes(rules: Rules) -> Mistakes:
    calendar = rules.calendar
    if rules.deadlines.logs is None and rules.deadlines.logs_days is None:
        yield ("deadlines",), Phrase("settings.one_of", keys=["logs", "logs_days"])
    elif calendar.deadline < calendar.end:
        yield (("deadlines", "logs"), Phrase("settings.deadline_early", deadline=calendar.deadline, end=calendar.end))
    if calendar.checklog_deadline < calendar.deadline:
        yield (("deadlines", "checklogs"), Phrase("settings.checklog_deadline_early", deadline=calendar.deadline))
    if any(later.start < earlier.stop for earlier, later in pairwise(calendar.tours)):
        yield ("period", "stages"), Phrase("settings.stages_overlap")


def norms_mistakes(rules: Rules) -> Mistakes:
    personal = [standing.id for standing in rules.standings if not standing.teams]
    yield from _names(rules.norms.standings, personal, ("norms", "standings"))
    if rules.norms.percent and not rules.norms.top:
        yield ("norms", "top"), Phrase("settings.needed_by", key="percent")
    if rules.norms.top and not rules.norms.standings:
        yield ("norms", "standings"), Phrase("settings.needed_by", key="top")
    for key in ("voided_percent", "skipped_serials_percent"):
        yield from _percent(getattr(rules.removal, key), ("removal", key))


def zone_mistakes(zone: str, path: KeyPath) -> Mistakes:
    try:
        ZoneInfo(zone)
    except (ZoneInfoNotFoundError, ValueError, OSError):
        yield path, Phrase("settings.unknown_zone", value=zone)


def _blanks(value: object, path: KeyPath) -> Mistakes:
    """Text that a table requires, such as a title or a reason, and that is there but empty."""
    if isinstance(value, Struct):
        for field in fields(value):
            found = getattr(value, field.name)
            if field.required and isinstance(found, str) and not found.strip():
                yield (*path, field.encode_name), Phrase("settings.blank")
            yield from _blanks(found, (*path, field.encode_name))
    elif isinstance(value, tuple | dict):
        for key, item in value.items() if isinstance(value, dict) else enumerate(value):
            yield from _blanks(item, (*path, key))


def _exchange(rules: Rules) -> Mistakes:
    yield from _unique([field.key for field in rules.exchange], "exchange", "name")
    yield from _names([rules.log.location], rules.field_index, ("log", "location"))
    if len(rules.exchange) > _MOST_FIELDS:
        yield ("exchange",), Phrase("settings.too_big", most=_MOST_FIELDS)
    if not rules.qso.modes:
        yield ("qso", "modes"), Phrase("settings.empty")
    if rules.checking.repeated_serial_costs != "nobody":
        yield from _needs(rules, "serial", ("checking", "repeated_serial_costs"))
    listed = [field.key for field in rules.exchange if field.known]
    for index, credit in enumerate(rules.checking.credits):
        yield from _names([credit.known], listed, ("checking", "credits", index, "known"))
    if any(low > high for low, high in rules.qso.frequencies):
        yield ("qso", "frequencies"), Phrase("settings.not_ascending")


def _findings(rules: Rules) -> Mistakes:
    for code, rule in rules.findings.items():
        if code not in DEFAULT_SEVERITY:
            yield ("findings", code), unknown(code, DEFAULT_SEVERITY, "settings.unknown_key")
        elif code in FATAL and rule.severity not in (None, "refuse"):
            yield ("findings", code), Phrase("settings.always_refused")


def _categories(rules: Rules) -> Mistakes:
    yield from _unique([category.id for category in rules.categories], "categories", "id")
    for index, category in enumerate(rules.categories):
        yield from _names(category.bands, rules.qso.bands, ("categories", index, "bands"))
        yield from _names(category.modes, rules.qso.modes, ("categories", index, "modes"))
    for name, region in rules.regions.items():
        yield from _names([region.within], rules.regions.keys() - {name}, ("regions", name, "within"))
        if region.outline and (len(region.outline) < 3 or not all(map(is_locator, region.outline))):
            yield ("regions", name, "outline"), Phrase("settings.bad_outline")
        if region.districts:
            yield from _needs(rules, "district", ("regions", name, "districts"))
    targets = [*rules.category_by_id, CHECKLOG]
    for table in ("implied_categories", "eligibility", "flags"):
        for index, rule in enumerate(getattr(rules, table)):
            yield from _condition(rules, rule.when, (table, index, "when"))
            if rule.when.inside_or_worked:
                yield (table, index, "when"), Phrase("settings.known_after_judging")
            if table != "flags":
                yield from _names([rule.category], targets, (table, index, "category"))


def _points(rules: Rules) -> Mistakes:
    factors = ["distance", "bracket", *_numbers(rules)]
    open_cases = {(band, mode) for band in rules.qso.bands for mode in rules.qso.modes}
    for index, rule in enumerate(rules.scoring.points):
        path = ("scoring", "points", index)
        yield from _names(rule.bands, rules.qso.bands, (*path, "bands"))
        yield from _names(rule.modes, rules.qso.modes, (*path, "modes"))
        yield from _names([rule.same], rules.field_index, (*path, "same"))
        yield from _names(rule.times, factors, (*path, "times"))
        if {"distance", "bracket"} & set(rule.times):
            yield from _needs(rules, "locator", (*path, "times"))
        if "bracket" in rule.times and not rules.scoring.brackets:
            yield ("scoring", "brackets"), Phrase("settings.needed_by", key="times")
        cases = {(band, mode) for band in rule.bands or rules.qso.bands for mode in rule.modes or rules.qso.modes}
        if not cases & open_cases:
            yield path, Phrase("settings.never_reached")
        if not rule.same:
            open_cases -= cases
    if open_cases:
        yield (("scoring", "points"), Phrase("settings.no_points", bands=sorted({band for band, _ in open_cases})))


def _extras(rules: Rules) -> Mistakes:
    scoring = rules.scoring
    for table, counted in (("bonuses", scoring.bonuses), ("multipliers", scoring.multipliers)):
        for index, rule in enumerate(counted):
            yield from _names([rule.each], ["call", "band", *rules.field_index], ("scoring", table, index, "each"))
    for index, bonus in enumerate(scoring.bonuses):
        yield from _names([bonus.times_own], _numbers(rules), ("scoring", "bonuses", index, "times_own"))
    for index, penalty in enumerate(scoring.penalties):
        yield from _names(penalty.findings, DEFAULT_SEVERITY, ("scoring", "penalties", index, "findings"))
        yield from _percent(penalty.percent, ("scoring", "penalties", index, "percent"))
    edges = [bracket.up_to_km or float("inf") for bracket in scoring.brackets]
    if edges and (edges != sorted(set(edges)) or edges[-1] != float("inf")):
        yield ("scoring", "brackets"), Phrase("settings.bad_brackets")


def _standings(rules: Rules) -> Mistakes:
    yield from _unique([standing.id for standing in rules.standings], "standings", "id")
    personal = [standing.id for standing in rules.standings if not standing.teams]
    lasting = [standing.id for standing in rules.standings if not standing.teams and not standing.merge_into]
    for index, standing in enumerate(rules.standings):
        path = ("standings", index)
        if standing.teams:
            yield from _names([standing.teams.region], rules.regions, (*path, "teams"))
            yield from _names(standing.teams.best, personal, (*path, "teams"))
        else:
            yield from _condition(rules, standing.condition, (*path, "when" if standing.when else "id"))
        yield from _names([standing.merge_into], lasting, (*path, "merge_into"))
        if bool(standing.merge_into) != bool(standing.min_entries):
            yield path, Phrase("settings.both_or_neither", keys=["min_entries", "merge_into"])


def _awards(rules: Rules) -> Mistakes:
    standings = [standing.id for standing in rules.standings]
    for index, award in enumerate(rules.awards):
        path = ("awards", index)
        yield from _names(award.standings, standings, (*path, "standings"))
        yield from _names(award.unless_diploma_in, standings, (*path, "unless_diploma_in"))
        yield from _condition(rules, award.when, (*path, "when"))
        if award.kind == "prize" and not award.titles:
            yield (*path, "titles"), Phrase("settings.needed_by", key='kind = "prize"')
        if len(award.titles) > 1 and len(award.titles) != len(award.places):
            yield (*path, "titles"), Phrase("settings.length", count=len(award.places) or 1)


def _condition(rules: Rules, condition: Condition, path: KeyPath) -> Mistakes:
    yield from _names(condition.categories, rules.category_by_id, path)
    yield from _names([condition.inside, condition.outside, condition.inside_or_worked], rules.regions, path)
    if condition.inside and condition.inside == condition.outside:
        yield path, Phrase("settings.never_holds")


def _numbers(rules: Rules) -> list[str]:
    return [field.key for field in rules.exchange if field.kind in NUMERIC and field.kind not in REPORTS]


def _names(names: Iterable[str], choices: Collection[str], path: KeyPath) -> Mistakes:
    return ((path, unknown(name, choices)) for name in names if name and name not in choices)


def _needs(rules: Rules, kind: str, path: KeyPath) -> Mistakes:
    if all(field.kind != kind for field in rules.exchange):
        yield path, Phrase("settings.needs_field", kind=kind)


def _percent(value: Decimal | None, path: KeyPath) -> Mistakes:
    if value is not None and not (value.is_finite() and 0 <= value <= 100):
        yield path, Phrase("settings.not_percent")


def _unique(names: list[str], table: str, key: str) -> Mistakes:
    for index, name in enumerate(names):
        if name in names[:index]:
            yield (table, index, key), Phrase("settings.repeated", value=name)

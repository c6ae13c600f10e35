"""Mistakes that span tables: names that lead nowhere, and settings that contradict each other."""

from functools import cache
from itertools import pairwise
from zoneinfo import ZoneInfo, ZoneInfoNotFoundError

from msgspec import Struct
from msgspec.structs import fields

from robot.language import Phrase
from robot.radio.countries import CONTINENTS, country_file
from robot.radio.exchange import NUMERIC
from robot.radio.locators import is_locator
from robot.radio.oblasts import OBLASTS
from robot.regulation.checks import Mistakes, among, existing_tours, one_of, unique
from robot.regulation.choice_checks import country_mistakes
from robot.regulation.entry_rules import CHECKLOG
from robot.regulation.findings import DEFAULT_SEVERITY, FATAL
from robot.regulation.result_checks import result_mistakes
from robot.regulation.schema import Rules
from robot.regulation.value_checks import value_mistakes
from robot.settings.mistakes import KeyPath, unknown

_MOST_COLUMNS, _MOST_PARTS = 5, 8
_fields = cache(fields)


def mistakes(rules: Rules) -> Mistakes:
    yield from _blanks(rules, ())
    for check in (calendar_mistakes, _exchange, _findings, _categories, _limits, value_mistakes, result_mistakes):
        yield from check(rules)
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


def country_file_mistakes(rules: Rules) -> Mistakes:
    try:
        country_file(rules.country_file)
    except OSError:
        yield ("country_file",), Phrase("settings.no_file", file=rules.country_file)
    except ValueError:
        yield ("country_file",), Phrase("settings.not_a_country_file", file=rules.country_file)


def zone_mistakes(zone: str, path: KeyPath) -> Mistakes:
    try:
        ZoneInfo(zone)
    except (ZoneInfoNotFoundError, ValueError, OSError):
        yield path, Phrase("settings.unknown_zone", value=zone)


def _blanks(value: object, path: KeyPath) -> Mistakes:
    """Text that a table requires, such as a title or a reason, and that is there but empty."""
    if isinstance(value, Struct):
        for field in _fields(type(value)):
            found = getattr(value, field.name)
            if field.required and isinstance(found, str) and not found.strip():
                yield (*path, field.encode_name), Phrase("settings.blank")
            elif found and found is not field.default:
                yield from _blanks(found, (*path, field.encode_name))
    elif isinstance(value, tuple | dict):
        for key, item in value.items() if isinstance(value, dict) else enumerate(value):
            yield from _blanks(item, (*path, key))


def _exchange(rules: Rules) -> Mistakes:
    yield from unique([field.key for field in rules.exchange], "exchange", "name")
    yield from among([rules.log.location], rules.field_index, ("log", "location"))
    if len(rules.columns) > _MOST_COLUMNS or len(rules.exchange) > _MOST_PARTS:
        yield ("exchange",), Phrase("settings.long_exchange", columns=_MOST_COLUMNS, parts=_MOST_PARTS)
    for index in range(len(rules.exchange)):
        yield from _part(index, rules)
    if not rules.qso.modes:
        yield ("qso", "modes"), Phrase("settings.empty")
    if rules.checking.repeated_serial_costs != "nobody":
        yield from _needs(rules, "serial", ("checking", "repeated_serial_costs"))
    listed = [field.key for field in rules.exchange if field.known]
    for index, credit in enumerate(rules.checking.credits):
        yield from among([credit.known], listed, ("checking", "credits", index, "known"))
        yield from one_of(credit, ["points", "share"], ("checking", "credits", index))
    if any(low > high for low, high in rules.qso.frequencies):
        yield ("qso", "frequencies"), Phrase("settings.not_ascending")


def _part(index: int, rules: Rules) -> Mistakes:
    field, path = rules.exchange[index], ("exchange", index)
    earlier = {other.key: other for other in rules.exchange[:index]}
    yield from among([field.instead_of], earlier, (*path, "instead_of"))
    other = earlier.get(field.instead_of)
    if other and other.kind in NUMERIC and field.kind in NUMERIC and not (other.sent_by or field.sent_by):
        yield path, Phrase("settings.same_shape", name=field.key, other=other.key)
    if field.kind == "call" and field.key == "call":
        yield (*path, "name"), Phrase("settings.needed_by", key='kind = "call"')
    if field.digits and field.kind not in NUMERIC:
        yield (*path, "digits"), Phrase("settings.not_together", key="digits", others=[f'kind = "{field.kind}"'])


def _findings(rules: Rules) -> Mistakes:
    for code, rule in rules.findings.items():
        if code not in DEFAULT_SEVERITY:
            yield ("findings", code), unknown(code, DEFAULT_SEVERITY, "settings.unknown_key")
        elif code in FATAL and rule.severity not in (None, "refuse"):
            yield ("findings", code), Phrase("settings.always_refused")


def _categories(rules: Rules) -> Mistakes:
    yield from unique([category.id for category in rules.categories], "categories", "id")
    for index, category in enumerate(rules.categories):
        yield from among(category.bands, rules.qso.bands, ("categories", index, "bands"))
        yield from among(category.modes, rules.qso.modes, ("categories", index, "modes"))
        yield from existing_tours(category.tours, len(rules.calendar.tours), ("categories", index, "tours"))
    for name, region in rules.regions.items():
        yield from among([region.within], rules.regions.keys() - {name}, ("regions", name, "within"))
        if region.outline and (len(region.outline) < 3 or not all(map(is_locator, region.outline))):
            yield ("regions", name, "outline"), Phrase("settings.bad_outline")
        if rules.oblast_index is None:
            yield from among(region.districts, OBLASTS, ("regions", name, "districts"))
        yield from country_mistakes(region.countries, ("regions", name, "countries"), rules)
        yield from among(region.continents, CONTINENTS, ("regions", name, "continents"))
    targets = [*rules.category_by_id, CHECKLOG]
    for table in ("implied_categories", "eligibility"):
        for index, rule in enumerate(getattr(rules, table)):
            yield from among([rule.category], targets, (table, index, "category"))


def _limits(rules: Rules) -> Mistakes:
    limits = rules.limits
    for index, tour in enumerate(limits.tours):
        path = ("limits", "tours", index)
        yield from existing_tours(tour.tours, len(rules.calendar.tours), (*path, "tours"))
        yield from among(tour.modes, rules.qso.modes, (*path, "modes"))
        yield from among(tour.bands, rules.qso.bands, (*path, "bands"))
    needs = {"tours": ["modes", "bands"], "gaps": ["minutes", "qsos"], "operating_time": ["hours", "minutes"]}
    for table, keys in needs.items():
        for index, limit in enumerate(getattr(limits, table)):
            if not any(getattr(limit, key) for key in keys):
                yield ("limits", table, index), Phrase("settings.any_of", keys=keys)


def _needs(rules: Rules, kind: str, path: KeyPath) -> Mistakes:
    if all(field.kind != kind for field in rules.exchange):
        yield path, Phrase("settings.needs_field", kind=kind)

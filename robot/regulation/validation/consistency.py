"""Validates a whole rule file. Finds undefined names and settings that contradict each other."""

import re
from functools import cache
from itertools import filterfalse, pairwise
from zoneinfo import ZoneInfo, ZoneInfoNotFoundError

from msgspec import Struct
from msgspec.structs import fields

from robot.language import Phrase
from robot.radio.bands import BAND_EDGES_KHZ
from robot.radio.countries import CONTINENTS, country_file
from robot.radio.exchange import NUMERIC_KINDS
from robot.radio.locators import is_locator
from robot.radio.oblasts import OBLASTS
from robot.regulation.findings import DEFAULT_SEVERITY, FATAL
from robot.regulation.schema import Rules
from robot.regulation.tables.conditions import has_wildcard
from robot.regulation.tables.entries import CHECKLOG
from robot.regulation.validation.choices import country_mistakes
from robot.regulation.validation.common import (
    Mistakes,
    check_choices,
    check_exactly_one,
    check_tours_exist,
    check_unique,
)
from robot.regulation.validation.results import result_mistakes
from robot.regulation.validation.values import value_mistakes
from robot.settings.mistakes import KeyPath, unknown_choice_message

_MAX_EXCHANGE_COLUMNS = 5
_MAX_EXCHANGE_FIELDS = 8
_cached_fields = cache(fields)


def rule_mistakes(rules: Rules) -> Mistakes:
    """Yield every mistake in rules that already match the schema."""
    yield from _blank_text_mistakes(rules, ())
    for check in (
        calendar_mistakes,
        _qso_mistakes,
        _exchange_mistakes,
        _finding_mistakes,
        _category_mistakes,
        _limit_mistakes,
        value_mistakes,
        result_mistakes,
    ):
        yield from check(rules)
    yield from time_zone_mistakes(rules.time_zone, ("time_zone",))


def calendar_mistakes(rules: Rules) -> Mistakes:
    """Yield mistakes for a missing or too early deadline, and for stages that overlap."""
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
    """Yield a mistake if the rules' country file cannot be opened or parsed."""
    try:
        country_file(rules.country_file)
    except OSError:
        yield ("country_file",), Phrase("settings.no_file", file=rules.country_file)
    except ValueError:
        yield ("country_file",), Phrase("settings.not_a_country_file", file=rules.country_file)


def time_zone_mistakes(zone: str, path: KeyPath) -> Mistakes:
    """Yield a mistake if `zone` is not a known time zone."""
    try:
        ZoneInfo(zone)
    except (ZoneInfoNotFoundError, ValueError, OSError):
        yield path, Phrase("settings.unknown_zone", value=zone)


def _blank_text_mistakes(value: object, path: KeyPath) -> Mistakes:
    """Yield a mistake for each required text, such as a title or a reason, that is blank. Searches nested tables."""
    if isinstance(value, Struct):
        for field in _cached_fields(type(value)):
            field_value = getattr(value, field.name)
            if field.required and isinstance(field_value, str) and not field_value.strip():
                yield (*path, field.encode_name), Phrase("settings.blank")
            elif field_value and field_value is not field.default:
                yield from _blank_text_mistakes(field_value, (*path, field.encode_name))
    elif isinstance(value, dict):
        for key, item in value.items():
            yield from _blank_text_mistakes(item, (*path, key))
    elif isinstance(value, tuple):
        for index, item in enumerate(value):
            yield from _blank_text_mistakes(item, (*path, index))


def _qso_mistakes(rules: Rules) -> Mistakes:
    """Yield the mistakes in the modes, frequencies and suffixes of the `qso` table."""
    qso = rules.qso
    if not qso.modes or not all(qso.modes.values()):
        yield ("qso", "modes"), Phrase("settings.empty")
    emissions = [mode for group in qso.modes.values() for mode in set(group)]
    for mode in sorted({mode for mode in emissions if emissions.count(mode) > 1}):
        yield ("qso", "modes"), Phrase("settings.repeated", value=mode)
    for low, high in qso.frequencies:
        if low > high:
            yield ("qso", "frequencies"), Phrase("settings.not_ascending")
        elif not any(low <= top and high >= bottom for bottom, top in BAND_EDGES_KHZ.values()):
            yield ("qso", "frequencies"), Phrase("settings.not_kilohertz", low=low, high=high)
    for key in ("forbidden_suffixes", "dropped_suffixes"):
        for suffix in filterfalse(re.compile("[/-][A-Z0-9/]+").fullmatch, getattr(qso, key)):
            yield ("qso", key), Phrase("settings.not_a_suffix", value=suffix)


def _exchange_mistakes(rules: Rules) -> Mistakes:
    """Yield the mistakes in the `exchange` and `checking` tables."""
    yield from check_unique([field.key for field in rules.exchange], "exchange", "name")
    yield from check_choices([rules.log.location], rules.field_index, ("log", "location"))
    if len(rules.columns) > _MAX_EXCHANGE_COLUMNS or len(rules.exchange) > _MAX_EXCHANGE_FIELDS:
        yield ("exchange",), Phrase("settings.long_exchange", columns=_MAX_EXCHANGE_COLUMNS, parts=_MAX_EXCHANGE_FIELDS)
    for index in range(len(rules.exchange)):
        yield from _exchange_field_mistakes(index, rules)
    if rules.checking.repeated_serial_costs != "nobody":
        yield from _require_field_kind(rules, "serial", ("checking", "repeated_serial_costs"))
    fields_with_known_values = [field.key for field in rules.exchange if field.known]
    for index, credit in enumerate(rules.checking.credits):
        yield from check_choices([credit.known], fields_with_known_values, ("checking", "credits", index, "known"))
        yield from check_exactly_one(credit, ["points", "share"], ("checking", "credits", index))
        if credit.seen_in_logs and credit.verdict != "no_log":
            problem = Phrase("settings.not_together", key="seen_in_logs", others=[f'verdict = "{credit.verdict}"'])
            yield ("checking", "credits", index, "seen_in_logs"), problem


def _exchange_field_mistakes(index: int, rules: Rules) -> Mistakes:
    """Yield the mistakes in the exchange field at `index`."""
    field, path = rules.exchange[index], ("exchange", index)
    earlier = {other.key: other for other in rules.exchange[:index]}
    yield from check_choices([field.instead_of], earlier, (*path, "instead_of"))
    other = earlier.get(field.instead_of)
    if other and other.kind in NUMERIC_KINDS and field.kind in NUMERIC_KINDS and not (other.sent_by or field.sent_by):
        yield path, Phrase("settings.same_shape", name=field.key, other=other.key)
    if field.kind == "call" and field.key == "call":
        yield (*path, "name"), Phrase("settings.needed_by", key='kind = "call"')
    if field.digits and field.kind not in NUMERIC_KINDS:
        yield (*path, "digits"), Phrase("settings.not_together", key="digits", others=[f'kind = "{field.kind}"'])


def _finding_mistakes(rules: Rules) -> Mistakes:
    """Yield mistakes for unknown finding codes, and for a fatal finding whose severity is lowered."""
    for code, rule in rules.findings.items():
        if code not in DEFAULT_SEVERITY:
            yield ("findings", code), unknown_choice_message(code, DEFAULT_SEVERITY, "settings.unknown_key")
        elif code in FATAL and rule.severity not in (None, "refuse"):
            yield ("findings", code), Phrase("settings.always_refused")


def _category_mistakes(rules: Rules) -> Mistakes:
    """Yield the mistakes in categories, regions, implied categories and eligibility rules."""
    yield from check_unique([category.id for category in rules.categories], "categories", "id")
    for index, category in enumerate(rules.categories):
        yield from check_choices(category.bands, rules.qso.bands, ("categories", index, "bands"))
        yield from check_choices(category.modes, rules.qso.modes, ("categories", index, "modes"))
        yield from check_tours_exist(category.tours, len(rules.calendar.tours), ("categories", index, "tours"))
        if category.operators and category.operators[0] > category.operators[1]:
            yield ("categories", index, "operators"), Phrase("settings.not_ascending")
    for name, region in rules.regions.items():
        yield from check_choices([region.within], rules.regions.keys() - {name}, ("regions", name, "within"))
        if region.outline and (len(region.outline) < 3 or not all(map(is_locator, region.outline))):
            yield ("regions", name, "outline"), Phrase("settings.bad_outline")
        if rules.oblast_index is None:
            yield from check_choices(
                filterfalse(has_wildcard, region.districts), OBLASTS, ("regions", name, "districts")
            )
        yield from country_mistakes(region.countries, ("regions", name, "countries"), rules)
        yield from check_choices(
            filterfalse(has_wildcard, region.continents), CONTINENTS, ("regions", name, "continents")
        )
    targets = [*rules.category_by_id, CHECKLOG]
    for table in ("implied_categories", "eligibility"):
        for index, rule in enumerate(getattr(rules, table)):
            yield from check_choices([rule.category], targets, (table, index, "category"))


def _limit_mistakes(rules: Rules) -> Mistakes:
    """Yield mistakes for limits that name an unknown tour, mode or band, or that limit nothing."""
    limits = rules.limits
    for index, tour in enumerate(limits.tours):
        path = ("limits", "tours", index)
        yield from check_tours_exist(tour.tours, len(rules.calendar.tours), (*path, "tours"))
        yield from check_choices(tour.modes, rules.qso.modes, (*path, "modes"))
        yield from check_choices(tour.bands, rules.qso.bands, (*path, "bands"))
    required_keys = {"tours": ["modes", "bands"], "gaps": ["minutes", "qsos"], "operating_time": ["hours", "minutes"]}
    for table, keys in required_keys.items():
        for index, limit in enumerate(getattr(limits, table)):
            if not any(getattr(limit, key) for key in keys):
                yield ("limits", table, index), Phrase("settings.any_of", keys=keys)


def _require_field_kind(rules: Rules, kind: str, path: KeyPath) -> Mistakes:
    """Yield a mistake if the exchange has no field of this kind."""
    if all(field.kind != kind for field in rules.exchange):
        yield path, Phrase("settings.needs_field", kind=kind)

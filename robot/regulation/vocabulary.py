"""The names of the values that a rule file can test, count and compute with."""

import re
from collections.abc import Iterator
from decimal import Decimal
from typing import Literal, NamedTuple

from robot.radio.exchange import NUMERIC_KINDS, REPORT_KINDS
from robot.regulation.schema import Rules
from robot.regulation.tables.common import Amount, as_tuple, parse_number
from robot.regulation.tables.conditions import Condition

# Whose value it is. `difference` means the difference between the entrant's value and the partner's.
Side = Literal["me", "partner", "qso", "difference"]
_SIDES: dict[str, Side] = {"me": "me", "partner": "partner", "qso": "qso", "difference": "difference"}

FROM_COUNTRY_FILE = ("country", "dxcc", "continent", "cq_zone", "itu_zone")
FROM_CALL = ("call", "home_call", "prefix", "suffix", "call_area", *FROM_COUNTRY_FILE)
FROM_OBLAST = ("oblast", "federal_district")
FROM_POSITION = ("locator", "square", "field", "latitude", "longitude")
FROM_LOG = ("category", "staffing", "power", "age", "club", "sent_log", "logged", "seen_in_logs")
STATION_VALUES = (*FROM_CALL, *FROM_OBLAST, *FROM_POSITION, *FROM_LOG)
QSO_VALUES = ("qso", "band", "mode", "tour", "hour", "frequency", "distance", "bracket", "verdict")
REGION_TESTS = ("inside", "outside")
_NUMERIC_VALUES = {"cq_zone", "itu_zone", "latitude", "longitude", "age", "logged", "seen_in_logs"}
_NUMERIC_VALUES |= {"tour", "hour", "frequency", "distance", "bracket"}
_HEADER_TAG = re.compile("[A-Z][A-Z0-9-]+")


class ValueRef(NamedTuple):
    """A reference to a value: whose value it is, and its name."""

    side: Side
    name: str


# Where a value comes from: an exchange field, `[values]`, a built-in value of a station or a QSO, or a log header tag.
Source = Literal["part", "named", "station", "qso", "tag"]


def parse_ref(text: str, side: Side, rules: Rules) -> ValueRef:
    """Parse a value name such as `partner.zone` into a reference.

    A station's value that has no prefix belongs to `side`.
    """
    head, _, rest = text.partition(".")
    if text in rules.field_index:
        return ValueRef(side, text)
    if head in _SIDES and rest:
        return ValueRef(_SIDES[head], rest)
    return ValueRef("qso" if text in QSO_VALUES else side, text)


def source_of(ref: ValueRef, rules: Rules) -> Source | None:
    """Return where the value comes from, or None if there is no such value.

    An exchange field takes priority over any other value with the same name.
    """
    if ref.side == "qso":
        return "qso" if ref.name in (*QSO_VALUES, "call") else None
    if ref.name in rules.field_index:
        return "part"
    if ref.name in rules.values:
        return "named"
    if ref.name in STATION_VALUES:
        return "station"
    return "tag" if _HEADER_TAG.fullmatch(ref.name) else None


def all_value_names(rules: Rules) -> list[str]:
    """Return the names of all the exchange fields, named values and built-in values."""
    return list(dict.fromkeys([*rules.field_index, *rules.values, *STATION_VALUES, *QSO_VALUES]))


def is_number(ref: ValueRef, rules: Rules) -> bool:
    """Return True if the value is numeric."""
    match source_of(ref, rules):
        case "part":
            kind = rules.exchange[rules.field_index[ref.name]].kind
            return kind in NUMERIC_KINDS and kind not in REPORT_KINDS
        case "named":
            value = rules.values[ref.name]
            cells = [cell for row in value.table.values() for cell in (row if isinstance(row, tuple) else (row,))]
            cells += [*value.groups, *(step.value for step in value.steps), *(case.value for case in value.cases)]
            return all(isinstance(parse_number(cell), int | Decimal) for cell in (*cells, value.otherwise or 0))
    return ref.name in _NUMERIC_VALUES


def base_values(amount: Amount, side: Side, rules: Rules, expanding: tuple[str, ...] = ()) -> Iterator[ValueRef]:
    """Yield the base values that an amount depends on, by expanding named values recursively.

    `within` holds the names that are being expanded. A value defined in terms of itself is yielded unexpanded.
    """
    if not isinstance(amount, str) or parse_number(amount) is not None:
        return
    ref = parse_ref(amount, side, rules)
    if ref.side == "difference":
        for station_side in ("me", "partner"):
            yield from base_values(f"{station_side}.{ref.name}", side, rules, expanding)
    elif source_of(ref, rules) != "named" or ref.name in expanding:
        yield ref
    else:
        value = rules.values[ref.name]
        for term in (*value.terms, *(name for case in value.cases for name in value_names_in(case.when))):
            yield from base_values(term, ref.side, rules, (*expanding, ref.name))


def value_names_in(condition: Condition) -> Iterator[str]:
    """Yield the name of each value that a condition tests, with its side as a prefix, such as `me.zone`."""
    yield from (f"me.{name}" for name in condition.me if name not in REGION_TESTS)
    yield from ("partner.call" if name in REGION_TESTS else f"partner.{name}" for name in condition.partner)
    yield from (f"difference.{name}" for name in (*as_tuple(condition.same), *as_tuple(condition.different)))
    yield from condition.qso
    yield from (f"qso.{name}" for name in ("band", "mode", "tour") if getattr(condition, f"{name}s"))
    for alternative in condition.any_of:
        yield from value_names_in(alternative)
    if condition.unless:
        yield from value_names_in(condition.unless)


def needs_other_logs(ref: ValueRef, rules: Rules) -> bool:
    """Return True if the value comes from other stations' logs, so it is unknown when a receipt is written."""
    if source_of(ref, rules) in ("part", "named"):
        return False
    if ref.name in ("distance", "bracket") or (ref.name in FROM_POSITION and ref.side == "partner"):
        return rules.position_index is None
    return ref.name == "seen_in_logs" or (ref.side == "partner" and (ref.name in FROM_LOG or ref.name.isupper()))

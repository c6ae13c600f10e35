"""The names of the values that a rule file can test, count and compute with, and whose value each name means."""

import re
from collections.abc import Iterator
from typing import Literal, NamedTuple

from robot.radio.exchange import NUMERIC_KINDS, REPORT_KINDS, FieldKind
from robot.regulation.matching import FREE_TEXT, ValueFormat
from robot.regulation.schema import Rules
from robot.regulation.tables.common import Amount, as_tuple, parse_number
from robot.regulation.tables.conditions import Condition
from robot.regulation.tables.values import Cell

# Whose value it is. `difference` means the difference between the entrant's value and the partner's.
Side = Literal["me", "partner", "qso", "difference"]
_SIDES: dict[str, Side] = {"me": "me", "partner": "partner", "qso": "qso", "difference": "difference"}

FROM_COUNTRY_FILE = ("country", "dxcc", "continent", "cq_zone", "itu_zone")
FROM_CALL = ("call", "home_call", "prefix", "suffix", "call_area", *FROM_COUNTRY_FILE)
FROM_OBLAST = ("oblast", "federal_district")
FROM_POSITION = ("locator", "square", "field", "latitude", "longitude")
AGES = ("age", "oldest_age", "youngest_age")
FROM_LOG = ("category", "staffing", "power", *AGES, "club", "sent_log", "logged", "seen_in_logs")
STATION_VALUES = (*FROM_CALL, *FROM_OBLAST, *FROM_POSITION, *FROM_LOG)
QSO_VALUES = ("qso", "band", "mode", "tour", "hour", "frequency", "distance", "bracket", "verdict", "heard")
REGION_TESTS = ("inside", "outside")
_NUMERIC_VALUES = {"cq_zone", "itu_zone", "latitude", "longitude", *AGES, "logged", "seen_in_logs"}
_NUMERIC_VALUES |= {"tour", "hour", "frequency", "distance", "bracket", "heard"}
_POSITION_KINDS: dict[str, FieldKind] = {"locator": "locator", "square": "square", "field": "field"}
_HEADER_TAG = re.compile("[A-Z][A-Z0-9-]+")


class ValueRef(NamedTuple):
    """A reference to a value: whose value it is, and its name."""

    side: Side
    name: str

    @property
    def text(self) -> str:
        """Return the reference as a rule file writes it, such as `partner.zone`."""
        return f"{self.side}.{self.name}"


# Where a value comes from: an exchange field, `[values]`, a built-in value of a station or a QSO, or a log header tag.
Source = Literal["part", "named", "station", "qso", "tag"]


def parse_ref(text: str, side: Side, rules: Rules) -> ValueRef:
    """Parse a value name such as `partner.zone` into a reference.

    A station's value that has no prefix belongs to `side`. The exception is a value in `[values]` whose definition
    speaks only of the entrant: without a prefix, it is the entrant's.
    """
    head, _, rest = text.partition(".")
    if text in rules.field_index:
        return ValueRef(side, text)
    if head in _SIDES and rest:
        return ValueRef(_SIDES[head], rest)
    if text in rules.values and stations_in(text, rules) == {"me"}:
        return ValueRef("me", text)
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
            results = [*value.cells, *value.groups, *value.first_of]
            texts = [str(cell) for cell in results if parse_number(cell) is None]
            copied = [parse_ref(text, "partner", rules) for text in texts if text in copied_names(ref.name, rules)]
            return len(copied) == len(texts) and all(
                is_number(other, rules) or source_of(other, rules) == "tag" for other in copied
            )
    return ref.name in _NUMERIC_VALUES


def format_of(ref: ValueRef, rules: Rules) -> ValueFormat:
    """Return how the value is written."""
    match source_of(ref, rules):
        case "part":
            return rules.field_formats[rules.field_index[ref.name]]
        case "named":
            value = rules.values[ref.name]
            if length := value.first or value.last:
                return ValueFormat(digits=length)
            formats = {format_of(parse_ref(name, ref.side, rules), rules) for name in copied_names(ref.name, rules)}
            return formats.pop() if len(formats) == 1 else FREE_TEXT
        case "tag":
            return FREE_TEXT
    if ref.name == "club":
        return ValueFormat("club", is_free_text=True)
    return FREE_TEXT if ref.name in ("category", "mode") else ValueFormat(_POSITION_KINDS.get(ref.name, ""))


def is_value_name(cell: Cell, rules: Rules) -> bool:
    """Return True if a result in `[values]` is the name of a value, and not a number or a text.

    A bare word in capitals is a text, such as `CA`. A header tag therefore needs `me.` or `partner.` here.
    """
    return isinstance(cell, str) and (
        (cell.partition(".")[0] in _SIDES and "." in cell) or cell in all_value_names(rules)
    )


def result_names(name: str, rules: Rules) -> list[str]:
    """Return the results of the named value's table, steps, cases and default that are names of other values."""
    cells = dict.fromkeys(rules.values[name].cells)
    return [str(cell) for cell in cells if cell != name and is_value_name(cell, rules)]


def copied_names(name: str, rules: Rules) -> list[str]:
    """Return the names of the values that the named value may be a copy of."""
    terms = [str(term) for term in rules.values[name].first_of if parse_number(term) is None]
    return [*terms, *result_names(name, rules)]


def stations_in(name: str, rules: Rules) -> set[Side]:
    """Return the stations that a named value's definition speaks of: `me`, `partner`, both or neither."""
    cache, key = rules.usage_cache, ("stations", name)
    if key not in cache:
        cache[key] = set()  # ends the recursion if the value is defined in terms of itself
        stations: set[Side] = set()
        for ref in _written_inputs(ValueRef("partner", name), rules):
            inner = stations_in(ref.name, rules) if source_of(ref, rules) == "named" else {ref.side} - {"qso"}
            if ref.side == "difference" or len(inner) > 1:
                stations |= {"me", "partner"}
            elif inner:
                stations.add(ref.side)
        cache[key] = stations
    return cache[key]


def subject_of(ref: ValueRef, rules: Rules) -> Side | None:
    """Return the station that a named value is computed for, or None if it is not a value of one station.

    A definition that speaks of one station serves for either: in `partner.NAME`, every name in it is the partner's,
    whatever its prefix. A definition that speaks of both is read as it is written.
    """
    return ref.side if len(stations_in(ref.name, rules)) == 1 else None


def for_subject(ref: ValueRef, subject: Side | None) -> ValueRef:
    """Return the reference as a value of `subject`, if that is given and the value is a station's."""
    return ValueRef(subject, ref.name) if subject and ref.side != "qso" else ref


def inputs_of(ref: ValueRef, rules: Rules) -> list[ValueRef]:
    """Return the values that a named value or a difference is directly computed from. Other values have none."""
    if ref.side == "difference":
        return [ValueRef("me", ref.name), ValueRef("partner", ref.name)]
    if source_of(ref, rules) != "named":
        return []
    return [for_subject(other, subject_of(ref, rules)) for other in _written_inputs(ref, rules)]


def _written_inputs(ref: ValueRef, rules: Rules) -> Iterator[ValueRef]:
    """Yield the values in a named value's definition, with the prefixes that they are written with."""
    value = rules.values[ref.name]
    for term in (*value.terms, *result_names(ref.name, rules)):
        if parse_number(term) is None:
            yield parse_ref(str(term), ref.side, rules)
    yield from (parse_ref(name, "partner", rules) for case in value.cases for name in value_names_in(case.when))


def base_values(amount: Amount, side: Side, rules: Rules) -> Iterator[ValueRef]:
    """Yield the base values that an amount depends on, by expanding named values recursively."""
    if parse_number(amount) is None:
        yield from _expand(parse_ref(str(amount), side, rules), rules, ())


def _expand(ref: ValueRef, rules: Rules, expanding: tuple[ValueRef, ...]) -> Iterator[ValueRef]:
    """Yield the base values of `ref`. A value that is defined in terms of itself is yielded unexpanded."""
    if ref in expanding or (ref.side != "difference" and source_of(ref, rules) != "named"):
        yield ref
    else:
        for other in inputs_of(ref, rules):
            yield from _expand(other, rules, (*expanding, ref))


def value_names_in(condition: Condition) -> Iterator[str]:
    """Yield the name of each value that a condition tests, with its side as a prefix, such as `me.zone`."""
    if condition.needs_log:
        yield "me.category"  # stands for everything that is read from the log
    yield from ("me.call" if name in REGION_TESTS else f"me.{name}" for name, _ in condition.own_tests)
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
        return rules.may_be_absent(rules.position_index)
    return ref.name == "seen_in_logs" or (ref.side == "partner" and (ref.name in FROM_LOG or ref.name.isupper()))

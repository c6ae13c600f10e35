"""What is known about values before any log is read: which ones are possible, and which follow from others."""

from collections.abc import Iterable

from robot.regulation.matching import Fact, normalise_value
from robot.regulation.schema import Rules
from robot.regulation.validation.choices import fixed_choices
from robot.regulation.vocabulary import STATION_VALUES, ValueRef, format_of, inputs_of, result_names, source_of

# The built-in values that follow from a value of each name or kind.
_FOLLOWS_FROM = {
    "home_call": ("suffix",),
    "prefix": ("country",),
    "call_area": ("oblast",),
    "country": ("dxcc", "continent"),
    "dxcc": ("continent",),
    "district": ("oblast",),
    "oblast": ("federal_district",),
    "coordinates": ("locator",),
    "locator": ("square", "latitude", "longitude"),
    "square": ("field",),
    "category": ("staffing",),
}
_CHANGING_KINDS = ("rst", "rs", "serial")  # the fields that a station does not send the same in every QSO


def possible_values(ref: ValueRef, rules: Rules) -> list[Fact]:
    """Return every normalised value that `ref` can have, with None if it can be missing. Return [] if not known."""
    source = source_of(ref, rules)
    if source == "named" and ref.side != "difference":
        value = rules.values[ref.name]
        if (
            value.is_adjusted
            or result_names(ref.name, rules)
            or not (value.table or value.groups or value.steps or value.cases)
        ):
            return []
        results = [normalise_value(str(cell)) for cell in (*value.cells, *value.groups)]
        return [*results, *([None] if value.otherwise is None else [])]
    if source not in ("station", "qso") or ref.side == "difference":
        return []
    numbers = {"tour": range(1, len(rules.calendar.tours) + 1), "hour": range(24), "heard": range(1, 3)}
    numbers |= {"cq_zone": range(1, 41), "itu_zone": range(1, 91)}
    values: list[Fact] = [*numbers.get(ref.name, ()), *map(normalise_value, fixed_choices(ref.name, rules))]
    if ref.name == "sent_log":
        return [True] if ref.side == "me" else [True, False]
    is_always_known = ref.name in ("band", "mode", "tour", "hour", "verdict") or ref in (
        ValueRef("me", "category"),
        ValueRef("me", "staffing"),
    )
    return values if is_always_known or not values else [*values, None]


def determined_by(refs: Iterable[ValueRef], rules: Rules) -> set[ValueRef]:
    """Return the partner's and the QSO's values that are the same in all of an entry's QSOs that agree in `refs`."""
    known = set(refs)
    fields = [ValueRef("partner", field.key) for field in rules.exchange if field.kind not in _CHANGING_KINDS]
    named = [ValueRef("partner", name) for name in rules.values]
    position = rules.exchange[rules.position_index].key if rules.position_index is not None else "locator"
    size = 0
    while size != len(known):
        size = len(known)
        for ref in [ref for ref in known if ref.side != "me"]:
            name = format_of(ref, rules).kind if source_of(ref, rules) == "part" else ref.name
            if ref.name == "call":
                known.update(fields, (ValueRef("partner", name) for name in STATION_VALUES))
            known.update(ValueRef("partner", other) for other in _FOLLOWS_FROM.get(name, ()))
            if ref.name in (position, "distance"):
                known.update([ValueRef("qso", "distance"), ValueRef("qso", "bracket")])
        known.update(ref for ref in named if is_determined(ref, known, rules))
    return known


def is_determined(ref: ValueRef, known: set[ValueRef], rules: Rules) -> bool:
    """Return True if the value follows from the `known` ones and from what is the same throughout a log."""
    if ref in known:
        return True
    if ref.side == "difference" or source_of(ref, rules) == "named":
        return all(is_determined(other, known, rules) for other in inputs_of(ref, rules))
    if ref.side == "me":
        return format_of(ref, rules).kind not in _CHANGING_KINDS
    if source_of(ref, rules) == "tag":
        return any(other.name == "call" for other in known)
    return len(possible_values(ref, rules)) == 1

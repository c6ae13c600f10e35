"""Validates conditions and values. Finds undefined names, and values that are not available where they are used."""

from collections.abc import Iterable
from itertools import pairwise

from robot.language import Phrase
from robot.regulation.schema import Rules
from robot.regulation.tables.common import as_tuple, parse_number
from robot.regulation.tables.conditions import Condition, Tests, choices_of
from robot.regulation.tables.values import OPERATIONS, OPERATIONS_WITH_INPUT, NamedValue
from robot.regulation.usage import Level, ValueUse, all_conditions, value_uses
from robot.regulation.validation.choices import choice_mistakes
from robot.regulation.validation.common import Mistakes, check_choices, check_tours_exist
from robot.regulation.vocabulary import (
    QSO_VALUES,
    REGION_TESTS,
    STATION_VALUES,
    Side,
    ValueRef,
    all_value_names,
    base_values,
    is_number,
    parse_ref,
    result_names,
    source_of,
    stations_in,
    value_names_in,
)
from robot.settings.mistakes import KeyPath, unknown_choice_message

_QSO_ONLY_KEYS = ("partner", "qso", "same", "different", "bands", "modes", "tours")
# The value that is not known yet when the conditions of each of these tables are tested.
_UNKNOWN_YET: dict[str | int, str] = {
    "qso": "verdict",
    "implied_categories": "seen_in_logs",
    "eligibility": "seen_in_logs",
}
# The keys of a named value that only some operations use.
_OPERATION_KEYS = {"skip": ("first", "last"), "around": ("difference",), "columns": ("table",)}


def value_mistakes(rules: Rules) -> Mistakes:
    """Yield the mistakes in the rules' named values, references to values, and conditions."""
    if circular := [name for name in rules.values if _is_circular(name, rules)]:
        # The other checks follow a value to its inputs, and would never end.
        yield from ((("values", name), Phrase("settings.circular", name=name)) for name in circular)
        return
    for name, value in rules.values.items():
        yield from _named_value_mistakes(name, value, rules)
    for use in value_uses(rules):
        yield from _use_mistakes(use, rules)
    for path, condition, level in all_conditions(rules):
        yield from _condition_mistakes(condition, path, level, rules)


def _is_circular(name: str, rules: Rules) -> bool:
    """Return True if the named value depends on a value that is defined in terms of itself."""
    return any(source_of(ref, rules) == "named" for ref in base_values(name, "partner", rules))


def _use_mistakes(use: ValueUse, rules: Rules) -> Mistakes:
    """Yield a mistake if a reference names an unknown value, or a value that cannot be used in that place."""
    path, amount = use.path, use.amount
    if amount not in rules.field_index and parse_number(amount) is not None:
        return
    ref = parse_ref(str(amount), use.side, rules)
    source = source_of(ref, rules)
    if source is None and ref.name in QSO_VALUES:
        yield path, Phrase("settings.of_qso", name=ref.name)
    elif source is None and any(sign in ref.name for sign in "*+×/"):
        yield path, Phrase("settings.no_arithmetic", value=ref.name)
    elif source is None:
        yield path, unknown_choice_message(ref.name, all_value_names(rules))
    elif source == "part" and not rules.exchange[rules.field_index[ref.name]].checked:
        yield path, Phrase("settings.unchecked_part", name=ref.name)
    elif use.numeric and source == "named" and (texts := _text_results(ref.name, rules)):
        yield ("values", ref.name), Phrase("settings.text_among_numbers", name=ref.name, names=texts)
    elif use.numeric and source != "tag" and not is_number(ref, rules):
        numbers = [name for name in all_value_names(rules) if is_number(parse_ref(name, "me", rules), rules)]
        yield path, Phrase("settings.not_a_number", name=ref.name, names=numbers)
    elif ref.side == "difference" and source != "tag" and not is_number(ref, rules):
        yield path, Phrase("settings.bounds_of_text", name=ref.name)
    elif ref.side == "difference" and source == "named" and len(stations_in(ref.name, rules)) != 1:
        yield path, Phrase("settings.not_of_station", name=ref.name)
    elif use.side == "me" and any(base.side != "me" for base in base_values(amount, "me", rules)):
        yield path, Phrase("settings.needs_qso", key=str(amount))
    elif ref == ValueRef("qso", "bracket") and not rules.scoring.brackets:
        yield ("scoring", "brackets"), Phrase("settings.needed_by", key="bracket")


def _text_results(name: str, rules: Rules) -> list[str]:
    """Return, in quotes, the named value's results that are neither numbers nor the names of other values."""
    results = dict.fromkeys([*rules.values[name].cells, *rules.values[name].groups])
    return [f'"{text}"' for text in results if parse_number(text) is None and text not in result_names(name, rules)]


def _condition_mistakes(condition: Condition, path: KeyPath, level: Level, rules: Rules) -> Mistakes:
    """Yield the mistakes in one condition: undefined names, and keys that are not allowed at its level."""
    hint = Phrase("settings.standing_needs_when", names=list(rules.category_by_id)) if path[-1] == "id" else None
    yield from check_choices(condition.categories, rules.category_by_id, path, hint)
    yield from _region_mistakes([condition.inside, condition.outside, condition.inside_or_worked], path, rules)
    yield from check_choices(condition.bands, rules.qso.bands, (*path, "bands"))
    yield from check_choices(condition.modes, rules.qso.modes, (*path, "modes"))
    yield from check_tours_exist(condition.tours, len(rules.calendar.tours), (*path, "tours"))
    if condition.inside and condition.inside == condition.outside:
        yield path, Phrase("settings.never_holds")
    for key in ("inside_or_worked", "worked"):
        if level != "result" and getattr(condition, key):
            yield path, Phrase("settings.known_after_judging", key=key)
    for key in _QSO_ONLY_KEYS:
        if level != "qso" and getattr(condition, key):
            yield (*path, key), Phrase("settings.needs_qso", key=key)
    for key in ("same", "different"):
        for name in as_tuple(getattr(condition, key)):
            yield from _use_mistakes(ValueUse((*path, key), f"me.{name}"), rules)
            if name in rules.values and len(stations_in(name, rules)) != 1:
                yield (*path, key), Phrase("settings.not_of_station", name=name)
    if unknown_yet := _UNKNOWN_YET.get(path[0]):
        refs = {ref for name in value_names_in(condition) for ref in base_values(name, "partner", rules)}
        if any(ref.name == unknown_yet and source_of(ref, rules) != "part" for ref in refs):
            yield path, Phrase("settings.known_after_judging", key=unknown_yet)
    yield from _test_mistakes(condition.me, "me", path if path[-1] == "sent_by" else (*path, "me"), rules)
    yield from _test_mistakes(condition.partner, "partner", (*path, "partner"), rules)
    yield from _test_mistakes(condition.qso, "qso", (*path, "qso"), rules)


def _region_mistakes(names: Iterable[str], path: KeyPath, rules: Rules) -> Mistakes:
    """Yield a mistake for each name that is not a region defined in the rules."""
    return check_choices(names, rules.regions, path, None if rules.regions else Phrase("settings.no_regions"))


def _test_mistakes(tests: Tests, side: Side, path: KeyPath, rules: Rules) -> Mistakes:
    """Yield the mistakes in the `me`, `partner` or `qso` tests of a condition."""
    for name, test in tests.items():
        test_path = (*path, name)
        if name in REGION_TESTS and side != "qso":
            yield from _region_mistakes(map(str, choices_of(test)), test_path, rules)
            continue
        full_name = name if side == "qso" else f"{side}.{name}"
        if name_mistakes := list(
            _use_mistakes(ValueUse(test_path, full_name, side="me" if side == "me" else "partner"), rules)
        ):
            yield from name_mistakes
            continue
        yield from choice_mistakes(test, parse_ref(full_name, "partner", rules), test_path, rules)


def _named_value_mistakes(name: str, value: NamedValue, rules: Rules) -> Mistakes:
    """Yield the mistakes in the definition of one value in `[values]`."""
    path, inputs = ("values", name), as_tuple(value.of)
    if name in (*rules.field_index, *STATION_VALUES, *QSO_VALUES, *REGION_TESTS) or not name.isidentifier():
        yield path, Phrase("settings.name_taken", name=name)
    if len(value.operations) != 1:
        yield path, Phrase("settings.one_of", keys=OPERATIONS)
        return
    operation = value.operations[0]
    rows = [row for row in value.table.values() if isinstance(row, tuple)]
    input_count = 0
    if operation in OPERATIONS_WITH_INPUT:
        input_count = 2 if rows else 1
    if len(inputs) != input_count:
        yield (*path, "of"), Phrase(f"settings.of.{('none', 'one', 'two')[input_count]}", key=operation)
    for key, row in value.table.items():
        if rows and (not isinstance(row, tuple) or len(row) != len(value.headings)):
            yield (*path, "table", key), Phrase("settings.length", count=len(value.headings))
    edges = [step.up_to for step in value.steps]
    if any(low is None or (high is not None and high <= low) for low, high in pairwise(edges)):
        yield (*path, "steps"), Phrase("settings.bad_steps")
    for key, operations in _OPERATION_KEYS.items():
        if getattr(value, key) and (operation not in operations or (key == "columns" and not rows)):
            yield (*path, key), Phrase("settings.not_together", key=key, others=[operation])
    if value.at_least is not None and value.at_most is not None and value.at_least > value.at_most:
        yield (*path, "at_least"), Phrase("settings.crossed_bounds")
    if len(inputs) == input_count:
        for key, term, choices in value.key_tests:
            if source_of(ref := parse_ref(term, "partner", rules), rules):  # an unknown name is reported separately
                yield from choice_mistakes(choices, ref, (*path, key), rules)

"""Lists every mismatch between TOML values and a schema. msgspec reports only the first, and only in English."""

from collections.abc import Iterator
from datetime import date, datetime
from decimal import Decimal
from typing import Any

from msgspec import inspect as types

from robot.language import Phrase
from robot.settings.mistakes import KeyPath, Mistake, unknown_choice_message
from robot.settings.table import Table

# For each schema type: its message key under `settings.expected`, and the Python types that match it.
_TOML_TYPES: dict[type[types.Type], tuple[str, tuple[type, ...]]] = {
    types.BoolType: ("flag", (bool,)),
    types.IntType: ("integer", (int,)),
    types.FloatType: ("number", (int, Decimal)),
    types.DecimalType: ("number", (int, Decimal)),
    types.StrType: ("text", (str,)),
    types.LiteralType: ("text", (str,)),
    types.EnumType: ("text", (str,)),
    types.DateTimeType: ("time", (datetime, date, str)),
    types.VarTupleType: ("list", (list,)),
    types.TupleType: ("list", (list,)),
    types.DictType: ("table", (dict,)),
    types.StructType: ("table", (dict,)),
}


def find_schema_mistakes(values: dict[str, Any], schema: type) -> Iterator[Mistake]:
    """Yield every mistake that prevents `values` from being converted to `schema`."""
    root = types.type_info(schema)
    absent_top_level_keys = {
        field.encode_name for field in getattr(root, "fields", ()) if field.encode_name not in values
    }
    for path, problem in _check_value(values, root, ()):
        is_misplaced = problem.key == "settings.unknown_key" and path[-1] in absent_top_level_keys
        yield path, Phrase("settings.outermost", name=path[-1]) if is_misplaced else problem


def _check_value(value: Any, expected: types.Type, path: KeyPath) -> Iterator[Mistake]:
    """Yield the mistakes in one value and in everything nested in it."""
    union = expected.types if isinstance(expected, types.UnionType) else (expected,)
    options = [option for option in union if not isinstance(option, types.NoneType)]  # TOML has no null
    matching = next((option for option in options if type(value) in _TOML_TYPES[type(option)][1]), None)
    match matching:
        case None if isinstance(value, dict) and str(path[-1]).isdecimal():
            yield path, Phrase("settings.dotted_key")
        case None if isinstance(options[0], types.VarTupleType) and isinstance(value, str | int):
            yield path, Phrase("settings.expected.list_of_one")
        case None:
            yield path, Phrase("settings.expected." + _TOML_TYPES[type(options[0])][0])
        case types.StructType():
            yield from _check_table(value, matching, path)
        case types.DictType():
            for key, item in value.items():
                yield from _check_value(key, matching.key_type, (*path, key))
                yield from _check_value(item, matching.value_type, (*path, key))
        case types.VarTupleType():
            if matching.min_length and not value:
                yield path, Phrase("settings.empty")
            for index, item in enumerate(value):
                yield from _check_value(item, matching.item_type, (*path, index))
        case types.TupleType():
            if len(value) != len(matching.item_types):
                yield path, Phrase("settings.length", count=len(matching.item_types))
            for index, (item, item_type) in enumerate(zip(value, matching.item_types, strict=False)):
                yield from _check_value(item, item_type, (*path, index))
        case _:
            if problem := _check_scalar(value, matching):
                yield path, problem


def _check_table(table: dict[str, Any], expected: types.StructType, path: KeyPath) -> Iterator[Mistake]:
    """Yield a table's unknown keys, its missing required keys, and the mistakes in its values."""
    fields = {field.encode_name: field for field in expected.fields}
    for key, value in table.items():
        if key in fields:
            yield from _check_value(value, fields[key].type, (*path, key))
        else:
            hint = expected.cls.hint_for(key) if issubclass(expected.cls, Table) else None
            yield (*path, key), unknown_choice_message(key, fields, "settings.unknown_key", hint)
    for key, field in fields.items():
        if field.required and key not in table:
            yield (*path, key), Phrase("settings.missing")


def _check_scalar(value: Any, expected: types.Type) -> Phrase | None:
    """Return a message if the value is not an allowed choice, is out of range or is an invalid time."""
    match expected:
        case types.LiteralType() if value not in expected.values:
            return unknown_choice_message(value, expected.values)
        case types.EnumType() if value not in list(expected.cls):
            return unknown_choice_message(value, expected.cls)
        case types.IntType() | types.FloatType() if expected.ge is not None and value < expected.ge:
            return Phrase("settings.too_small", least=expected.ge)
        case types.IntType() | types.FloatType() if expected.le is not None and value > expected.le:
            return Phrase("settings.too_big", most=expected.le)
        case types.DateTimeType():
            return time_problem(value if isinstance(value, str) else value.isoformat())
    return None


def time_problem(text: str) -> Phrase | None:
    """Return why the text is not an ISO date and time with a time zone, or None if it is one.

    A missing time zone is never guessed.
    """
    try:
        moment = datetime.fromisoformat(text)
    except ValueError:
        return Phrase("settings.expected.time")
    return None if moment.tzinfo else Phrase("settings.no_zone", example=moment.isoformat())

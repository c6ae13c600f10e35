"""The other settings of a rule file's marked readings."""

import json
from collections.abc import Iterator
from typing import Any, get_args

from msgspec import Struct, inspect
from msgspec.structs import replace

from robot.regulation.consistency import mistakes
from robot.regulation.parts import Cited, Scope
from robot.regulation.schema import Rules

# The tables that bear on a score, and the keys in them that say what a thing is rather than how it is judged.
_TABLES = ("qso", "exchange", "repeats", "checking", "limits", "eligibility", "scoring")
_FIXED = ("kind", "verdict", "optional")
_DISPENSABLE = ("eligibility", "credits", "penalties")
_TOLERANCES = (1, 2, 3, 4, 5, 10)


class Alternative(Struct, frozen=True):
    key: str  # as errors name it: `scoring.multipliers[1].per`
    value: str  # as TOML; empty if the key or table is taken out
    table: Cited
    rules: Rules


# A key, its value, the table whose reading it is, and the thing that holds it with that change made.
_Change = tuple[str, str, Cited, Any]


def alternatives(rules: Rules) -> Iterator[Alternative]:
    """Each differs from the rules in one key of a table that has a `reading`."""
    for name in _TABLES:
        for key, value, table, changed in _within(name, getattr(rules, name, None)):
            other = replace(rules, **{name: changed})
            if not any(mistakes(other)):
                yield Alternative(key, value, table, other)


def _within(name: str, held: object) -> Iterator[_Change]:
    if isinstance(held, tuple):
        for index, item in enumerate(held):
            key = f"{name}[{index + 1}]"
            if name in _DISPENSABLE and isinstance(item, Cited) and item.reading:
                yield key, "", item, held[:index] + held[index + 1 :]
            for inner, value, table, changed in _within(key, item):
                yield inner, value, table, (*held[:index], changed, *held[index + 1 :])
    elif isinstance(held, Struct):
        info = inspect.type_info(type(held))
        for field in info.fields if isinstance(info, inspect.StructType) else ():
            current = getattr(held, field.name)
            if isinstance(held, Cited) and held.reading and field.name not in _FIXED:
                for other in _settings(field, current):
                    spelt = "" if other is None else json.dumps(other)
                    yield f"{name}.{field.encode_name}", spelt, held, replace(held, **{field.name: other})
            for inner, value, table, changed in _within(field.encode_name, current):
                yield f"{name}.{inner}", value, table, replace(held, **{field.name: changed})


def _settings(field: inspect.Field, current: object) -> list[object]:
    others: list[object] = []
    if isinstance(field.type, inspect.LiteralType):
        others = list(field.type.values)
    elif isinstance(current, bool):
        others = [not current]
    elif field.name == "per" and isinstance(current, tuple):
        scopes = get_args(Scope)
        others = [tuple(one for one in scopes if (one in current) != (one == toggled)) for toggled in scopes]
    elif field.name == "tolerance_minutes":
        others = list(_TOLERANCES)
    elif field.name in ("systematic_run", "after_minutes"):
        others = [None]
    return [other for other in others if other != current]

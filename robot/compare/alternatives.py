"""Generates variants of a rule file, by changing the tables that are marked with a `reading`."""

import json
from collections.abc import Iterator
from typing import Any, get_args

from msgspec import Struct, inspect
from msgspec.structs import replace

from robot.regulation.schema import Rules
from robot.regulation.tables.common import CitedTable, Scope
from robot.regulation.validation.consistency import rule_mistakes

# The tables that affect a score.
_SCORING_TABLES = ("qso", "exchange", "repeats", "checking", "limits", "eligibility", "scoring")
# Keys that are never varied, because they say what something is and not how it is judged.
_FIXED_KEYS = ("kind", "verdict", "optional")
# Lists from which a whole rule may be removed.
_REMOVABLE_LISTS = ("eligibility", "credits", "penalties")
_TOLERANCES_MINUTES = (1, 2, 3, 4, 5, 10)


class Alternative(Struct, frozen=True):
    """A variant of the rules in which one key is changed or one rule is removed."""

    key: str  # written as in error messages: `scoring.multipliers[1].per`
    value: str  # the new value as TOML; empty if the key or table is removed
    table: CitedTable
    rules: Rules


# The key, its new value, the table that has the `reading`, and a copy of the container with the change applied.
_Change = tuple[str, str, CitedTable, Any]


def alternatives(rules: Rules) -> Iterator[Alternative]:
    """Yield each valid variant of the rules that differs in one key of a table that has a `reading`."""
    for name in _SCORING_TABLES:
        for key, value, table, changed in _changes_in(name, getattr(rules, name, None)):
            variant = replace(rules, **{name: changed})
            if not any(rule_mistakes(variant)):
                yield Alternative(key, value, table, variant)


def _changes_in(name: str, container: object) -> Iterator[_Change]:
    """Yield every single change that can be made inside a table or a list of tables, at any depth."""
    if isinstance(container, tuple):
        for index, item in enumerate(container):
            key = f"{name}[{index + 1}]"
            if name in _REMOVABLE_LISTS and isinstance(item, CitedTable) and item.reading:
                yield key, "", item, container[:index] + container[index + 1 :]
            for inner_key, value, table, changed in _changes_in(key, item):
                yield inner_key, value, table, (*container[:index], changed, *container[index + 1 :])
    elif isinstance(container, Struct) and isinstance(info := inspect.type_info(type(container)), inspect.StructType):
        for field in info.fields:
            current = getattr(container, field.name)
            if isinstance(container, CitedTable) and container.reading and field.name not in _FIXED_KEYS:
                for new_value in _other_values(field, current):
                    toml_value = "" if new_value is None else json.dumps(new_value)
                    yield (
                        f"{name}.{field.encode_name}",
                        toml_value,
                        container,
                        replace(container, **{field.name: new_value}),
                    )
            for inner_key, value, table, changed in _changes_in(field.encode_name, current):
                yield f"{name}.{inner_key}", value, table, replace(container, **{field.name: changed})


def _other_values(field: inspect.Field, current: object) -> list[object]:
    """Return the values to try for a field, other than its current value."""
    candidates: list[object] = []
    if isinstance(field.type, inspect.LiteralType):
        candidates = list(field.type.values)
    elif isinstance(current, bool):
        candidates = [not current]
    elif field.name == "per" and isinstance(current, tuple):
        scopes = get_args(Scope)
        for toggled in scopes:
            chosen = set(current) ^ {toggled}  # add or remove one scope
            candidates.append(tuple(scope for scope in scopes if scope in chosen))
    elif field.name == "tolerance_minutes":
        candidates = list(_TOLERANCES_MINUTES)
    elif field.name in ("systematic_run", "after_minutes"):
        candidates = [None]
    return [candidate for candidate in candidates if candidate != current]

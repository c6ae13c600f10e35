"""The small parts from which every table of a rule file is built."""

import re
from datetime import datetime
from decimal import Decimal, InvalidOperation
from functools import lru_cache
from typing import Annotated, Literal

from msgspec import Meta

from robot.language import Wording
from robot.settings.table import Table

Moment = Annotated[datetime, Meta(tz=True)]
Count = Annotated[int, Meta(ge=0)]
Positive = Annotated[int, Meta(ge=1)]
Days = Annotated[int, Meta(ge=0, le=366)]
Minutes = Annotated[int, Meta(ge=1, le=14 * 24 * 60)]
NOT_EMPTY = Meta(min_length=1)
Number = int | Decimal
Amount = int | float | str  # a number, or the name of a value. msgspec cannot tell a Decimal from a name
Names = str | tuple[str, ...]
_RANGE = re.compile("([A-Z]*)([0-9]{1,4})-([0-9]{1,4})")

Scope = Literal["band", "mode", "tour"]
Power = Literal["HIGH", "LOW", "QRP"]
Status = Literal["ranked", "unranked", "checklog", "disqualified"]
Verdict = Literal[
    "unreadable", "not_allowed", "not_claimed", "systematic_error", "out_of_period",
    "wrong_tour", "too_soon", "band_change", "over_time",
    "no_log", "not_in_log", "busted_call", "partner_busted_call",
    "band_mismatch", "mode_mismatch", "time_mismatch", "busted_exchange", "partner_busted_exchange",
    "repeated_serial", "dupe", "voided", "ok",
]  # fmt: skip


class Cited(Table, frozen=True, kw_only=True):
    """A table that says where it comes from: a clause, or our reading of what the regulation leaves open."""

    clause: Wording = ""
    reading: Wording = ""


def listed(names: Names) -> tuple[str, ...]:
    return (names,) if isinstance(names, str) else names


def exact(value: Number) -> Number:
    """A whole number as an int, which is quicker and prints plainly; others without trailing zeros."""
    if isinstance(value, int):
        return value
    return int(value) if value == int(value) else value.normalize()


@lru_cache(maxsize=1024)
def number_in(amount: Amount) -> Number | None:
    """The number, exactly as it was typed; None for a name."""
    try:
        number = Decimal(str(amount))
    except InvalidOperation:
        return None
    return exact(number) if number.is_finite() else None


def expand(item: str) -> list[str]:
    """`HK01-03` stands for three values, and `1-40` for forty."""
    if found := _RANGE.fullmatch(item):
        return [f"{found[1]}{number:0{len(found[2])}}" for number in range(int(found[2]), int(found[3]) + 1)] or [item]
    return [item]

"""Types and helpers that all the tables of a rule file share."""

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
Amount = int | float | str  # a number or a value's name. Not Decimal: msgspec cannot tell that from a name
Names = str | tuple[str, ...]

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


class CitedTable(Table, frozen=True, kw_only=True):
    """A rule table that can cite its source.

    `clause` is the clause of the regulation. `reading` is our interpretation of a point that the regulation leaves
    open.
    """

    clause: Wording = ""
    reading: Wording = ""


def as_tuple(names: Names) -> tuple[str, ...]:
    """Return one name or several names as a tuple."""
    return (names,) if isinstance(names, str) else names


def normalise_number(value: Number) -> Number:
    """Return a whole number as an int, and any other number as a Decimal without trailing zeros.

    An int is faster to compute with, and prints without an exponent.
    """
    if isinstance(value, int):
        return value
    return int(value) if value == int(value) else value.normalize()


@lru_cache(maxsize=1024)
def parse_number(amount: Amount) -> Number | None:
    """Return the amount as a number, exactly as it was written, or None if it is the name of a value."""
    try:
        number = Decimal(str(amount))
    except InvalidOperation:
        return None
    return normalise_number(number) if number.is_finite() else None

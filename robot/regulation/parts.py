"""The small parts from which every table of a rule file is built."""

from datetime import datetime
from typing import Annotated, Literal

from msgspec import Meta

from robot.language import Wording
from robot.radio.ranks import Rank
from robot.settings.document import Table

Moment = Annotated[datetime, Meta(tz=True)]
Count = Annotated[int, Meta(ge=0)]
Positive = Annotated[int, Meta(ge=1)]
Days = Annotated[int, Meta(ge=0, le=366)]
Minutes = Annotated[int, Meta(ge=1, le=14 * 24 * 60)]
NOT_EMPTY = Meta(min_length=1)

Scope = Literal["band", "mode", "tour"]
Power = Literal["HIGH", "LOW", "QRP"]
Status = Literal["ranked", "unranked", "checklog", "disqualified"]
Verdict = Literal[
    "unreadable", "not_allowed", "not_claimed", "systematic_error", "out_of_period",
    "no_log", "not_in_log", "busted_call", "partner_busted_call",
    "band_mismatch", "mode_mismatch", "time_mismatch", "busted_exchange", "partner_busted_exchange",
    "repeated_serial", "dupe", "voided", "ok",
]  # fmt: skip


class Cited(Table, frozen=True, kw_only=True):
    """A table that says where it comes from: a clause, or our reading of what the regulation leaves open."""

    clause: Wording = ""
    reading: Wording = ""


class Condition(Table, frozen=True, kw_only=True):
    """A test of an entry. Every key that is given must hold; an empty condition holds for all."""

    categories: tuple[str, ...] = ()
    staffing: Literal["single", "multi", "listener"] | None = None
    power: tuple[Power, ...] = ()
    inside: str = ""
    outside: str = ""
    ranks: tuple[Literal[Rank, "unstated"], ...] = ()
    age_under: Positive | None = None
    operators_over: Positive | None = None
    inside_or_worked: str = ""

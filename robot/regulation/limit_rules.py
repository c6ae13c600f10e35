"""Tables that limit when a station may make a QSO."""

from typing import Annotated, Literal

from robot.radio.bands import Band
from robot.regulation.conditions import ALWAYS, Condition
from robot.regulation.parts import NOT_EMPTY, Cited, Count, Minutes, Positive, Scope
from robot.settings.table import Table


class Limit(Cited, frozen=True, kw_only=True):
    when: Condition = ALWAYS  # of the entry
    costs: Literal["breaker", "both"] = "breaker"


class TourLimit(Limit, frozen=True, kw_only=True):
    """The modes and bands of some tours."""

    tours: Annotated[tuple[Positive, ...], NOT_EMPTY]
    modes: tuple[str, ...] = ()
    bands: tuple[Band, ...] = ()


class Gap(Limit, frozen=True, kw_only=True):
    """What must part two QSOs with one station: minutes, or other QSOs. Of the two, either is enough."""

    minutes: Minutes | None = None
    qsos: Positive | None = None
    per: tuple[Scope, ...] = ()


class BandLimit(Limit, frozen=True, kw_only=True):
    per_transmitter: bool = False
    modes_too: bool = False


class BandChanges(BandLimit, frozen=True, kw_only=True):
    at_most: Count
    per: Literal["hour", "60_minutes", "tour", "contest"] = "hour"


class BandStay(BandLimit, frozen=True, kw_only=True):
    minutes: Minutes
    new_multipliers: bool = False


class OperatingTime(Limit, frozen=True, kw_only=True):
    hours: Count = 0
    minutes: Count = 0
    break_minutes: Minutes = 60
    spells: Positive | None = None

    @property
    def length(self) -> int:
        return self.hours * 60 + self.minutes


class Limits(Table, frozen=True, kw_only=True):
    tours: tuple[TourLimit, ...] = ()
    gaps: tuple[Gap, ...] = ()
    band_changes: tuple[BandChanges, ...] = ()
    band_stays: tuple[BandStay, ...] = ()
    operating_time: tuple[OperatingTime, ...] = ()

    @property
    def all(self) -> tuple[Limit, ...]:
        """In the order in which they are applied."""
        return (*self.tours, *self.gaps, *self.band_changes, *self.band_stays, *self.operating_time)

"""Tables that limit when a station may make a QSO."""

from typing import Annotated, Literal

from robot.radio.bands import Band
from robot.regulation.tables.common import NOT_EMPTY, CitedTable, Count, Minutes, Positive, Scope
from robot.regulation.tables.conditions import ALWAYS, Condition
from robot.settings.table import Table


class Limit(CitedTable, frozen=True, kw_only=True):
    """The base class of operating limits. `costs` says who loses a QSO that breaks the limit."""

    when: Condition = ALWAYS  # selects the entries that the limit applies to
    costs: Literal["breaker", "both"] = "breaker"


class TourLimit(Limit, frozen=True, kw_only=True):
    """A limit on the modes and bands allowed in certain tours."""

    tours: Annotated[tuple[Positive, ...], NOT_EMPTY]
    modes: tuple[str, ...] = ()
    bands: tuple[Band, ...] = ()


class Gap(Limit, frozen=True, kw_only=True):
    """The minimum separation between two QSOs with the same station, in minutes or in other QSOs.

    If both are set, meeting either one is enough.
    """

    minutes: Minutes | None = None
    qsos: Positive | None = None
    per: tuple[Scope, ...] = ()


class RepeatLimit(Limit, frozen=True, kw_only=True):
    """The maximum number of lines that may name one station. It is the only limit that applies to listeners too."""

    at_most: Positive
    per: tuple[Scope, ...] = ()


class BandLimit(Limit, frozen=True, kw_only=True):
    """The base class of limits on changing band."""

    per_transmitter: bool = False
    modes_too: bool = False


class BandChanges(BandLimit, frozen=True, kw_only=True):
    """The maximum number of band changes in a period."""

    at_most: Count
    per: Literal["hour", "60_minutes", "tour", "contest"] = "hour"


class BandStay(BandLimit, frozen=True, kw_only=True):
    """The minimum time that a station must stay on a band."""

    minutes: Minutes
    new_multipliers: bool = False


class OperatingTime(Limit, frozen=True, kw_only=True):
    """The maximum operating time, and what counts as a break."""

    hours: Count = 0
    minutes: Count = 0
    break_minutes: Minutes = 60
    spells: Positive | None = None

    @property
    def total_minutes(self) -> int:
        """Return the allowed operating time in minutes."""
        return self.hours * 60 + self.minutes


class Limits(Table, frozen=True, kw_only=True):
    """All the operating limits of a contest."""

    tours: tuple[TourLimit, ...] = ()
    gaps: tuple[Gap, ...] = ()
    repeats: tuple[RepeatLimit, ...] = ()
    band_changes: tuple[BandChanges, ...] = ()
    band_stays: tuple[BandStay, ...] = ()
    operating_time: tuple[OperatingTime, ...] = ()

    @property
    def all(self) -> tuple[Limit, ...]:
        """Return all the limits, in the order in which they are applied."""
        return (*self.tours, *self.gaps, *self.repeats, *self.band_changes, *self.band_stays, *self.operating_time)

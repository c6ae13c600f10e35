"""Rule tables that turn checked QSOs into a score."""

from decimal import Decimal
from typing import Annotated, Literal

from msgspec.structs import replace

from robot.language import Wording
from robot.radio.bands import Band
from robot.regulation.tables.common import NOT_EMPTY, Amount, CitedTable, Count, Positive, Scope, Verdict
from robot.regulation.tables.conditions import ALWAYS, Condition
from robot.regulation.tables.values import Rounding
from robot.settings.table import Table

TieBreak = Literal[
    "none", "confirmed_share", "confirmed_share_without_repeats",
    "most_qsos", "fewest_qsos", "most_multipliers", "longest_qso",
]  # fmt: skip


def scope_value_names(per: tuple[str, ...]) -> list[str]:
    """Return the value names for a `per` list, with `qso.` added to `band`, `mode` and `tour`.

    In `per`, those three words always refer to the QSO, even if an exchange field has the same name.
    """
    return [f"qso.{name}" if name in ("band", "mode", "tour") else name for name in per]


class Points(CitedTable, frozen=True, kw_only=True):
    """A rule that gives points to each QSO that matches it."""

    when: Condition = ALWAYS
    bands: tuple[Band, ...] = ()
    modes: tuple[str, ...] = ()
    same: str = ""
    points: Amount
    times: tuple[Amount, ...] = ()
    plus: tuple[Amount, ...] = ()

    @property
    def condition(self) -> Condition:
        """Return `when` combined with the shorthand keys `bands`, `modes` and `same`."""
        shorthand = {key: value for key in ("bands", "modes", "same") if (value := getattr(self, key))}
        return replace(self.when, **shorthand) if shorthand else self.when

    @property
    def factors(self) -> list[Amount]:
        """Return the amounts in `times`, with `qso.` added to `distance` and `bracket`."""
        return [f"qso.{name}" if name in ("distance", "bracket") else name for name in self.times]


class Bracket(Table, frozen=True, kw_only=True):
    """A range of distances and its points factor."""

    up_to_km: Positive | None = None
    factor: Decimal


class CountingRule(CitedTable, frozen=True, kw_only=True):
    """The base class of rules that count the distinct values worked, such as zones or calls."""

    each: str
    per: tuple[str, ...] = ()
    when: Condition = ALWAYS
    min_qsos: Positive = 1

    @property
    def counted_value(self) -> str:
        """Return the name of the value that is counted, with `qso.` added to `call` and `band`."""
        return f"qso.{self.each}" if self.each in ("call", "band") else self.each


class Multiplier(CountingRule, frozen=True, kw_only=True):
    """A rule that adds `weight` to the multiplier for each distinct value worked."""

    weight: Amount = 1
    at_most: Positive | None = None


class Bonus(CountingRule, frozen=True, kw_only=True):
    """A rule that gives points for each distinct value worked."""

    points: Amount
    times_own: str = ""
    after_multipliers: bool = False


class Factor(CitedTable, frozen=True, kw_only=True):
    """A rule that multiplies the score of each entry that matches it."""

    when: Condition = ALWAYS
    factor: Amount
    reason: Wording


class Penalty(CitedTable, frozen=True, kw_only=True):
    """A rule that deducts points for each QSO that has one of `verdicts`, or once if `verdicts` is empty."""

    verdicts: tuple[Verdict, ...] = ()
    findings: tuple[str, ...] = ()
    when: Condition = ALWAYS
    percent: Decimal | None = None
    points: Decimal | None = None
    share: Decimal | None = None
    after_multipliers: bool = False
    reason: Wording

    @property
    def is_before_multipliers(self) -> bool:
        """Return True if the penalty is deducted from the QSO points before they are multiplied."""
        return bool(self.verdicts) and self.percent is None and not self.after_multipliers


class Scoring(CitedTable, frozen=True, kw_only=True):
    """All the rules for computing an entry's score."""

    points: Annotated[tuple[Points, ...], NOT_EMPTY]
    extra_points: tuple[Points, ...] = ()
    distance: Literal["iaru", "rounded_up", "nearest", "rounded_down"] = "iaru"
    brackets: tuple[Bracket, ...] = ()
    bonuses: tuple[Bonus, ...] = ()
    multipliers: tuple[Multiplier, ...] = ()
    combine: Literal["sum", "product"] = "sum"
    least_multiplier: Count = 0
    greatest_multiplier: Positive | None = None
    multiply_per: tuple[Scope, ...] = ()
    factors: tuple[Factor, ...] = ()
    penalties: tuple[Penalty, ...] = ()
    rounding: Rounding | None = None
    tie_break: TieBreak | tuple[TieBreak, ...] = "none"

    @property
    def tie_breaks(self) -> list[TieBreak]:
        """Return the tie-breaks in the order in which they are tried."""
        methods = (self.tie_break,) if isinstance(self.tie_break, str) else self.tie_break
        return [method for method in methods if method != "none"]

"""Tables that turn checked QSOs into a score."""

from decimal import Decimal
from typing import Annotated, Literal

from msgspec.structs import replace

from robot.language import Wording
from robot.radio.bands import Band
from robot.regulation.conditions import ALWAYS, Condition
from robot.regulation.parts import NOT_EMPTY, Amount, Cited, Count, Positive, Scope, Verdict
from robot.regulation.value_rules import Rounding
from robot.settings.table import Table


def scopes(per: tuple[str, ...]) -> list[str]:
    """The values that `per` names. Its own words mean the QSO's, even if a part of the exchange is called so."""
    return [f"qso.{name}" if name in ("band", "mode", "tour") else name for name in per]


class Points(Cited, frozen=True, kw_only=True):
    when: Condition = ALWAYS
    bands: tuple[Band, ...] = ()
    modes: tuple[str, ...] = ()
    same: str = ""
    points: Amount
    times: tuple[Amount, ...] = ()
    plus: tuple[Amount, ...] = ()

    @property
    def condition(self) -> Condition:
        """`bands`, `modes` and `same` are short for those of `when`."""
        short = {key: value for key in ("bands", "modes", "same") if (value := getattr(self, key))}
        return replace(self.when, **short) if short else self.when

    @property
    def factors(self) -> list[Amount]:
        return [f"qso.{name}" if name in ("distance", "bracket") else name for name in self.times]


class Bracket(Table, frozen=True, kw_only=True):
    up_to_km: Positive | None = None
    factor: Decimal


class Counting(Cited, frozen=True, kw_only=True):
    """Different things worked."""

    each: str
    per: tuple[str, ...] = ()
    when: Condition = ALWAYS
    min_qsos: Positive = 1

    @property
    def counted(self) -> str:
        return f"qso.{self.each}" if self.each in ("call", "band") else self.each


class Multiplier(Counting, frozen=True, kw_only=True):
    weight: Amount = 1


class Bonus(Counting, frozen=True, kw_only=True):
    points: Amount
    times_own: str = ""
    after_multipliers: bool = False


class Factor(Cited, frozen=True, kw_only=True):
    when: Condition = ALWAYS
    factor: Amount
    reason: Wording


class Penalty(Cited, frozen=True, kw_only=True):
    """For each line with one of `verdicts`; with none given, once."""

    verdicts: tuple[Verdict, ...] = ()
    findings: tuple[str, ...] = ()
    when: Condition = ALWAYS
    percent: Decimal | None = None
    points: Decimal | None = None
    share: Decimal | None = None
    after_multipliers: bool = False
    reason: Wording

    @property
    def is_early(self) -> bool:
        """Taken from the QSO points, before they are multiplied."""
        return bool(self.verdicts) and self.percent is None and not self.after_multipliers


class Scoring(Cited, frozen=True, kw_only=True):
    points: Annotated[tuple[Points, ...], NOT_EMPTY]
    extra_points: tuple[Points, ...] = ()
    distance: Literal["iaru", "rounded_up", "nearest", "rounded_down"] = "iaru"
    brackets: tuple[Bracket, ...] = ()
    bonuses: tuple[Bonus, ...] = ()
    multipliers: tuple[Multiplier, ...] = ()
    combine: Literal["sum", "product"] = "sum"
    least_multiplier: Count = 0
    multiply_per: tuple[Scope, ...] = ()
    factors: tuple[Factor, ...] = ()
    penalties: tuple[Penalty, ...] = ()
    rounding: Rounding | None = None
    tie_break: Literal[
        "none", "confirmed_share", "confirmed_share_without_repeats",
        "most_qsos", "fewest_qsos", "most_multipliers", "longest_qso",
    ] = "none"  # fmt: skip

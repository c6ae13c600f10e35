"""Tables that turn checked QSOs into scores, places and awards."""

from decimal import Decimal
from typing import Annotated, Literal

from robot.language import Wording
from robot.radio.bands import Band
from robot.radio.ranks import Rank
from robot.regulation.parts import NOT_EMPTY, Cited, Condition, Count, Positive, Scope, Status
from robot.settings.document import Table


class Points(Cited, frozen=True, kw_only=True):
    bands: tuple[Band, ...] = ()
    modes: tuple[str, ...] = ()
    same: str = ""
    points: Decimal
    times: tuple[str, ...] = ()


class Bracket(Table, frozen=True, kw_only=True):
    up_to_km: Positive | None = None
    factor: Decimal


class Multiplier(Cited, frozen=True, kw_only=True):
    each: str
    per: tuple[Scope, ...] = ()


class Bonus(Multiplier, frozen=True, kw_only=True):
    points: Decimal
    times_own: str = ""


class Penalty(Cited, frozen=True, kw_only=True):
    findings: Annotated[tuple[str, ...], NOT_EMPTY]
    percent: Decimal
    reason: Wording


class Scoring(Cited, frozen=True, kw_only=True):
    points: Annotated[tuple[Points, ...], NOT_EMPTY]
    distance: Literal["iaru", "rounded_up"] = "iaru"
    brackets: tuple[Bracket, ...] = ()
    bonuses: tuple[Bonus, ...] = ()
    multipliers: tuple[Multiplier, ...] = ()
    penalties: tuple[Penalty, ...] = ()
    tie_break: Literal["none", "confirmed_share", "confirmed_share_without_repeats"] = "none"


class Teams(Table, frozen=True, kw_only=True):
    region: str
    best: dict[str, Positive]


class Standing(Cited, frozen=True, kw_only=True):
    id: str
    title: Wording = ""
    aliases: tuple[str, ...] = ()
    status: Literal["official", "additional", "unofficial"] = "official"
    when: Condition | None = None
    min_entries: Count = 0
    merge_into: str = ""
    teams: Teams | None = None

    @property
    def condition(self) -> Condition:
        """Without a `when`, a standing holds the category of the same name."""
        return self.when or Condition(categories=(self.id,))


class Award(Cited, frozen=True, kw_only=True):
    kind: Literal["diploma", "commendation", "certificate", "prize"]
    titles: tuple[Wording, ...] = ()
    standings: tuple[str, ...] = ()
    places: tuple[Positive, ...] = ()
    statuses: tuple[Status, ...] = ("ranked",)
    when: Condition = Condition()
    each_operator: bool = False
    min_entries: Count = 0
    unless_diploma_in: tuple[str, ...] = ()
    unless_awarded: bool = False


class Event(Cited, frozen=True, kw_only=True):
    """What heads the protocol. The config can give any of these anew."""

    title: Wording = ""  # the official one, in full
    organisers: Wording = ""
    host: Wording = ""
    venue: Wording = ""
    ekp: str = ""
    vrvs: str = ""


class Norms(Cited, frozen=True, kw_only=True):
    """The ВИП, and the ЕВСК ranks that follow from it. The figures are the organiser's."""

    standings: tuple[str, ...] = ()
    top: Positive | None = None
    min_entries: Count = 0
    percent: dict[Rank, Decimal] = {}


class Removal(Cited, frozen=True, kw_only=True):
    """Limits past which an entry is disqualified. The figures are the organiser's."""

    voided_percent: Decimal | None = None
    skipped_serials_percent: Decimal | None = None

"""Tables that turn scores into places and awards."""

from decimal import Decimal
from typing import Literal

from robot.language import Wording
from robot.radio.ranks import Rank
from robot.regulation.conditions import ALWAYS, Condition
from robot.regulation.limit_rules import OperatingTime
from robot.regulation.parts import Cited, Count, Names, Positive, Scope, Status
from robot.settings.table import Table


class Teams(Table, frozen=True, kw_only=True):
    """A team is made of so many of its `best` in each standing, or else of its `top` in all `standings` together."""

    by: str = "oblast"
    region: str = ""
    when: Condition = ALWAYS
    best: dict[str, Positive] | None = None
    standings: tuple[str, ...] = ()
    top: Positive | None = None
    sum: Literal["scores", "places"] = "scores"
    min_members: Positive = 1


class Standing(Cited, frozen=True, kw_only=True):
    id: str
    title: Wording = ""
    aliases: tuple[str, ...] = ()
    status: Literal["official", "additional", "unofficial"] = "official"
    when: Condition | None = None
    min_entries: Count = 0
    merge_into: str = ""
    each: Names = ()
    counts: Condition = ALWAYS
    operating_time: OperatingTime | None = None
    best: dict[Scope, Positive] = {}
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
    when: Condition = ALWAYS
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

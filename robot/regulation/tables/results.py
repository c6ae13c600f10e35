"""Rule tables that turn scores into places and awards."""

from decimal import Decimal
from typing import Literal

from robot.language import Wording
from robot.radio.ranks import Rank
from robot.regulation.tables.common import CitedTable, Count, Names, Positive, Scope, Status
from robot.regulation.tables.conditions import ALWAYS, Condition
from robot.regulation.tables.limits import OperatingTime
from robot.settings.table import Table


class Teams(Table, frozen=True, kw_only=True):
    """The rule for forming teams and adding up their results.

    `best` gives the number of a team's best entries that count in each standing. Without it, the team's `top` entries
    across all of `standings` count.
    """

    by: str = "oblast"
    region: str = ""
    when: Condition = ALWAYS
    best: dict[str, Positive] | None = None
    standings: tuple[str, ...] = ()
    top: Positive | None = None
    sum: Literal["scores", "places"] = "scores"
    min_members: Positive = 1


class Standing(CitedTable, frozen=True, kw_only=True):
    """The definition of one ranking table: which entries it includes and which of their QSOs count."""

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
        """Return the condition that selects this standing's entries.

        Without `when`, it selects the category that has the same id as the standing.
        """
        return self.when or Condition(categories=(self.id,))


class Award(CitedTable, frozen=True, kw_only=True):
    """A rule that says who gets a diploma, commendation, certificate or prize."""

    kind: Literal["diploma", "commendation", "certificate", "prize"]
    titles: tuple[Wording, ...] = ()
    champion: Wording = ""  # the title that first place wins together with this prize
    standings: tuple[str, ...] = ()
    places: tuple[Positive, ...] = ()
    statuses: tuple[Status, ...] = ("ranked",)
    when: Condition = ALWAYS
    each_operator: bool = False
    min_entries: Count = 0
    unless_diploma_in: tuple[str, ...] = ()
    unless_awarded: bool = False


class Event(CitedTable, frozen=True, kw_only=True):
    """The details of the event that are printed at the top of the protocol. The config can override any of them."""

    title: Wording = ""  # the full official title
    organisers: Wording = ""
    host: Wording = ""
    venue: Wording = ""
    ekp: str = ""  # the event's number in the official sports calendar (ЕКП)
    vrvs: str = ""  # the discipline's code in the register of sports (ВРВС)


class Norms(CitedTable, frozen=True, kw_only=True):
    """The settings for ЕВСК sports ranks, which are earned by a share of the ВИП (the mean of the top scores).

    The organiser supplies the figures.
    """

    standings: tuple[str, ...] = ()
    top: Positive | None = None
    min_entries: Count = 0
    percent: dict[Rank, Decimal] = {}


class Removal(CitedTable, frozen=True, kw_only=True):
    """The thresholds above which an entry is disqualified. The organiser supplies the figures."""

    voided_percent: Decimal | None = None
    skipped_serials_percent: Decimal | None = None

"""What judging works on, and what it gives."""

from collections.abc import Sequence
from decimal import Decimal
from typing import Literal

from msgspec import Struct

from robot.judging.decisions import Decision
from robot.judging.declarations import Declaration
from robot.language import Phrase, Wording
from robot.logs.model import Finding, Log, Operator, Qso, Staffing
from robot.radio.bands import Band
from robot.radio.ranks import Rank
from robot.regulation.entry_rules import CHECKLOG, Category
from robot.regulation.parts import Cited, Number, Status, Verdict
from robot.regulation.result_rules import Award, Standing
from robot.regulation.schema import Rules
from robot.regulation.score_rules import Bonus, Factor, Penalty


class Filing(Struct, frozen=True):
    """A log, and what the letter that brought it adds."""

    log: Log
    category: str = ""  # named in the subject; CHECKLOG also for a late log
    order: int = 0  # a later letter has a greater one
    late: bool = False


class Entry(Struct, kw_only=True):
    """One station's files, and who the station is."""

    call: str
    logs: tuple[Log, ...]
    declared: Declaration = Declaration()
    category: Category | None = None  # None for a check log
    check_bands: frozenset[Band | None] = frozenset()
    staffing: Staffing
    power: str
    location: str
    territory: str
    regions: frozenset[str]
    operators: tuple[Operator, ...]  # without coaches
    coaches: tuple[Operator, ...] = ()
    age: int | None
    decisions: tuple[Decision, ...] = ()
    findings: list[Finding] = []
    late: bool = False  # a file of it came after the deadline

    @property
    def category_id(self) -> str:
        return self.category.id if self.category else CHECKLOG

    @property
    def listener(self) -> bool:
        return self.logs[0].listener


class Breach(Struct, frozen=True):
    """The rule that a line breaks, and how."""

    rule: Cited
    why: Phrase


class Line(Struct, eq=False):
    """A QSO line under judgement. Its verdict is empty until one applies."""

    qso: Qso
    file: str
    own: str
    minute: int  # after any shift of the clock by a judge
    tour: int  # 0 outside the contest
    mode: str  # as the rule file groups modes
    channel: str  # what the partner's line must share: the band, and the mode if modes are compared
    verdict: Verdict | Literal[""]
    points: Number = 0
    partner: "Line | None" = None
    agreed: bool = False  # true only if the partner is known to agree in everything
    earlier: "Line | None" = None  # the line whose QSO or serial this one repeats, or follows too soon
    decision: Decision | None = None
    breach: Breach | None = None

    def __repr__(self) -> str:
        return f"<{self.file}:{self.qso.line} {self.verdict}>"


class BandTotal(Struct, frozen=True):
    band: Band
    claimed: int
    confirmed: int
    points: Number


class BonusTotal(Struct, frozen=True):
    rule: Bonus
    count: int
    points: Number


class Forfeit(Struct, frozen=True):
    """What each of an entry's bad QSOs costs under one rule."""

    rule: Penalty
    costs: dict[Line, Number]

    @property
    def points(self) -> Number:
        return sum(self.costs.values())


class Product(Struct, frozen=True):
    """One band's, mode's or tour's share of a score whose parts are multiplied separately."""

    part: tuple[object, ...]
    points: Number
    forfeited: Number
    multipliers: Number


class Deduction(Struct, frozen=True):
    reason: Wording
    clause: Wording
    percent: Number | None
    points: Number


class Score(Struct, frozen=True):
    """((QSO points + bonuses − forfeits) × multipliers + late bonuses) × factors − deductions."""

    bands: tuple[BandTotal, ...]
    qso_points: Number
    bonuses: tuple[BonusTotal, ...]
    multipliers: Number | None
    gross: Number
    deductions: tuple[Deduction, ...]
    total: Number
    multiplier_counts: tuple[Number, ...] = ()  # by rule
    forfeits: tuple[Forfeit, ...] = ()
    products: tuple[Product, ...] = ()
    factors: tuple[tuple[Factor, Number], ...] = ()
    lost_to_penalties: Number = 0  # of the total, by forfeits and deductions together


class Result(Struct, eq=False):
    entry: Entry
    lines: list[Line]
    score: Score
    claimed: int
    confirmed: int
    status: Status = "unranked"
    removal: Phrase | None = None  # why it is disqualified
    lacks: Phrase | None = None  # what keeps it out of every standing
    places: "list[Placing]" = []
    awards: "list[Grant]" = []
    contacts: Sequence[Line] = ()  # the lines that score, in order of time
    irregular: Sequence[Line] = ()  # the few lines that are lost, or are not known to agree with a partner in all

    @property
    def lost(self) -> list[Line]:
        """The lines with any verdict but `ok`."""
        return [line for line in self.irregular if line.verdict != "ok"]


class Row(Struct, frozen=True):
    place: int
    name: str  # a call, or a team's oblast or club
    score: Number
    members: tuple[Result, ...]  # the one entry, or those that count for the team
    norm: Rank | None = None
    # What decided between equal scores, as a ratio of which the greater wins: the QSOs confirmed and claimed, say.
    tie_break: tuple[int, int] | None = None


class Table(Struct, frozen=True):
    standing: Standing
    rows: tuple[Row, ...]
    benchmark: Decimal | None = None  # the ВИП
    family: str = ""  # the rule file's id of a standing that is drawn for each band, oblast or the like

    @property
    def source(self) -> str:
        """The id by which the rule file knows it."""
        return self.family or self.standing.id


class Placing(Struct, frozen=True):
    table: Table
    row: Row


class Grant(Struct, frozen=True):
    award: Award
    title: Wording
    placing: Placing | None
    people: tuple[Operator, ...] = ()  # those of the operators who earn it


class Results(Struct, frozen=True):
    """A judged contest."""

    rules: Rules
    entries: tuple[Result, ...]
    tables: tuple[Table, ...]
    journal: tuple[Decision, ...]
    filings: tuple[Filing, ...] = ()  # as they came, so that they can be judged again

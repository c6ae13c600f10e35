"""The data that judging takes and returns."""

from collections.abc import Iterable, Sequence
from decimal import Decimal
from typing import Literal

from msgspec import Struct

from robot.judging.decisions import Decision
from robot.judging.declarations import Declaration
from robot.language import Phrase, Wording
from robot.logs.model import Finding, Log, Operator, Qso, Staffing
from robot.radio.bands import Band
from robot.radio.ranks import Rank
from robot.regulation.schema import Rules
from robot.regulation.tables.common import CitedTable, Number, Status, Verdict
from robot.regulation.tables.entries import CHECKLOG, Category
from robot.regulation.tables.results import Award, Standing
from robot.regulation.tables.scoring import Bonus, Factor, Penalty, TieBreak


class Filing(Struct, frozen=True):
    """A log, with the details of the email that brought it."""

    log: Log
    category: str = ""  # the category in the subject; CHECKLOG also for a late log
    order: int = 0  # greater for a later email
    late: bool = False
    subject_category: str = ""  # for a refused log: the category that it enters if a correction makes it acceptable
    # The numbers of the `shift` and `correct` decisions that were made for an earlier version of the log:
    carried: tuple[int, ...] = ()  # those that still apply, because this file has the same fault
    lapsed: tuple[int, ...] = ()  # those that do not apply to this file

    def applicable(self, decisions: Iterable[Decision]) -> list[Decision]:
        """Return the decisions that apply to this file."""
        return [decision for decision in decisions if decision.number not in self.lapsed]


class Entry(Struct, kw_only=True):
    """One station in the contest: its logs, category, location and operators."""

    call: str
    submitted_call: str = ""  # the call under which its log came. It differs from `call` if a judge corrected that
    logs: tuple[Log, ...]
    clock_shifts: tuple[int, ...] = ()  # for each log, the minutes that the judges added to its times
    declared: Declaration = Declaration()
    category: Category | None = None  # None for a check log
    check_bands: frozenset[Band | None] = frozenset()  # the bands whose files were sent as check logs
    staffing: Staffing
    power: str
    location: str  # a district or a locator
    territory: str  # the oblast's code
    regions: frozenset[str]
    operators: tuple[Operator, ...]  # without coaches
    coaches: tuple[Operator, ...] = ()
    age: int | None
    decisions: tuple[Decision, ...] = ()
    findings: list[Finding] = []
    late: bool = False  # one of its files came after the deadline

    @property
    def category_id(self) -> str:
        return self.category.id if self.category else CHECKLOG

    @property
    def listener(self) -> bool:
        """Return True if the station is a listener (SWL), which does not transmit."""
        return self.logs[0].listener


class Breach(Struct, frozen=True):
    """The rule that a line breaks, with an explanation."""

    rule: CitedTable
    why: Phrase


class Line(Struct, eq=False):
    """A QSO line and the state of its judging. The verdict is empty until one is given."""

    qso: Qso
    file: str
    own: str  # the call of the station whose log has this line
    minute: int  # after any shift of the clock by a judge
    tour: int  # 0 outside the contest
    mode: str  # the rule file's mode group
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
    """An entry's QSO counts and points on one band."""

    band: Band
    claimed: int
    confirmed: int
    points: Number


class BonusTotal(Struct, frozen=True):
    """How many times an entry earned one bonus, and the points for that."""

    rule: Bonus
    count: int
    points: Number


class QsoPenalty(Struct, frozen=True):
    """The points that each of an entry's bad QSOs costs under one penalty rule."""

    rule: Penalty
    costs: dict[Line, Number]

    @property
    def points(self) -> Number:
        return sum(self.costs.values())


class ScorePart(Struct, frozen=True):
    """The subtotals of one band, mode or tour, in a contest that multiplies each of them separately."""

    part: tuple[object, ...]
    points: Number
    forfeited: Number
    multipliers: Number


class Deduction(Struct, frozen=True):
    """Points taken off an entry's gross score by a penalty rule or by a judge."""

    reason: Wording
    clause: Wording
    percent: Number | None
    points: Number


class Score(Struct, frozen=True):
    """An entry's score and its components.

    total = ((QSO points + bonuses − forfeits) × multipliers + late bonuses) × factors − deductions
    """

    bands: tuple[BandTotal, ...]
    qso_points: Number
    bonuses: tuple[BonusTotal, ...]
    multipliers: Number | None
    gross: Number
    deductions: tuple[Deduction, ...]
    total: Number
    multiplier_counts: tuple[Number, ...] = ()  # one for each multiplier rule
    forfeits: tuple[QsoPenalty, ...] = ()
    products: tuple[ScorePart, ...] = ()
    factors: tuple[tuple[Factor, Number], ...] = ()
    lost_to_penalties: Number = 0  # how much forfeits and deductions together took off the total


class Result(Struct, eq=False):
    """A judged entry: its lines with verdicts, its score, places and awards."""

    entry: Entry
    lines: list[Line]
    score: Score
    claimed: int
    confirmed: int
    status: Status = "unranked"
    removal: Phrase | None = None  # why it is disqualified
    lacks: Phrase | None = None  # why it is in no standing
    places: "list[Placing]" = []
    awards: "list[GrantedAward]" = []
    contacts: Sequence[Line] = ()  # the lines that score, in order of time
    irregular: Sequence[Line] = ()  # the few lines that are lost, or not known to agree fully with a partner

    @property
    def lost(self) -> list[Line]:
        """Return the lines whose verdict is not `ok`."""
        return [line for line in self.irregular if line.verdict != "ok"]


class Row(Struct, frozen=True):
    """One place in a standing, held by an entry or a team."""

    place: int
    name: str  # a call, or a team's oblast or club
    score: Number
    members: tuple[Result, ...]  # the one entry, or those that count for the team
    norm: Rank | None = None  # the sport rank that this result earns
    # The ratio of each tie-break that decided between equal scores, such as confirmed to claimed QSOs.
    tie_breaks: dict[TieBreak, tuple[int, int]] = {}


class Table(Struct, frozen=True):
    """One standing with its rows in order of place."""

    standing: Standing
    rows: tuple[Row, ...]
    benchmark: Decimal | None = None  # the ВИП: the mean of the best scores, from which sport ranks are computed
    family: str = ""  # the rule file's id of the standing, if it is split by band, oblast or another value

    @property
    def source(self) -> str:
        """Return the id of the rule file's standing that this table comes from."""
        return self.family or self.standing.id


class Placing(Struct, frozen=True):
    """An entry's row in one table."""

    table: Table
    row: Row


class GrantedAward(Struct, frozen=True):
    """An award given to an entry."""

    award: Award
    title: Wording
    placing: Placing | None
    people: tuple[Operator, ...] = ()  # the operators who earn it

    @property
    def champion_title(self) -> Wording:
        """Return the champion's title that comes with this award, or "" if there is none."""
        return self.award.champion if self.placing and self.placing.row.place == 1 else ""


class Results(Struct, frozen=True):
    """A judged contest."""

    rules: Rules
    entries: tuple[Result, ...]
    tables: tuple[Table, ...]
    journal: tuple[Decision, ...]
    filings: tuple[Filing, ...] = ()  # uncorrected, so that they can be judged again

    def close(self) -> None:
        """Break the reference cycles, so that the memory is freed without the garbage collector.

        The collector is paused while a contest is judged, and is slow afterwards. Closed results must not be used.
        """
        for result in self.entries:
            result.places, result.awards = [], []
            for line in result.lines:
                line.partner = line.earlier = None

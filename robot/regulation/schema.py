"""A whole rule file. `docs/rule-files.md` explains every key."""

import re
from decimal import Decimal
from functools import cached_property
from itertools import product
from typing import Annotated

from robot.language import Wording
from robot.radio.exchange import FieldKind
from robot.regulation.calendar import Calendar
from robot.regulation.contact_rules import Checking, Deadlines, ExchangeField, Period, QsoRules, Repeats
from robot.regulation.entry_rules import Category, Eligibility, FindingRule, Flag, ImpliedCategory, LogRules, Region
from robot.regulation.findings import DEFAULT_SEVERITY, UNREADABLE, Severity
from robot.regulation.parts import NOT_EMPTY, Status, Verdict
from robot.regulation.result_rules import Award, Event, Norms, Removal, Scoring, Standing
from robot.settings.document import Table

_RANGE = re.compile("([A-Z]+)([0-9]{2})-([0-9]{2})")


class ExampleLog(Table, frozen=True, kw_only=True):
    file: str
    text: str
    verdicts: tuple[Verdict, ...]
    score: Decimal | None = None
    category: str = ""
    status: Status | None = None


class Example(Table, frozen=True, kw_only=True):
    """A few logs, with the verdicts and scores that the regulation gives them."""

    title: Wording
    logs: Annotated[tuple[ExampleLog, ...], NOT_EMPTY]
    standings: dict[str, tuple[str, ...]] = {}


class Rules(Table, frozen=True, kw_only=True, dict=True):
    title: Wording
    keywords: tuple[str, ...] = ()
    time_zone: str = "UTC"
    event: Event = Event()
    period: Period
    deadlines: Deadlines
    qso: QsoRules
    exchange: Annotated[tuple[ExchangeField, ...], NOT_EMPTY]
    repeats: Repeats
    checking: Checking
    log: LogRules
    findings: dict[str, FindingRule] = {}
    regions: dict[str, Region] = {}
    territories: dict[str, Wording] = {}
    categories: Annotated[tuple[Category, ...], NOT_EMPTY]
    implied_categories: tuple[ImpliedCategory, ...] = ()
    eligibility: tuple[Eligibility, ...] = ()
    flags: tuple[Flag, ...] = ()
    scoring: Scoring
    standings: Annotated[tuple[Standing, ...], NOT_EMPTY]
    awards: tuple[Award, ...] = ()
    norms: Norms = Norms()
    removal: Removal = Removal()
    examples: tuple[Example, ...] = ()

    @cached_property
    def calendar(self) -> Calendar:
        return Calendar.of(self.period, self.deadlines)

    @cached_property
    def field_index(self) -> dict[str, int]:
        return {field.key: index for index, field in enumerate(self.exchange)}

    @cached_property
    def columns(self) -> tuple[tuple[int, ...], ...]:
        """The parts of the exchange by index, each with those that may be sent instead of it."""
        columns: dict[str, list[int]] = {}
        for index, field in enumerate(self.exchange):
            columns[field.key] = columns.get(field.instead_of, [])
            columns[field.key].append(index)
        return tuple(dict.fromkeys(map(tuple, columns.values())))

    @cached_property
    def exchange_forms(self) -> tuple[tuple[int, ...], ...]:
        """Each list of parts that a whole exchange may consist of, the fuller ones first."""
        choices = [(*column, None) if self.exchange[column[0]].optional else column for column in self.columns]
        forms = (tuple(index for index in form if index is not None) for form in product(*choices))
        return tuple(sorted(filter(None, forms), key=len, reverse=True))

    @cached_property
    def category_by_id(self) -> dict[str, Category]:
        return {category.id: category for category in self.categories}

    @cached_property
    def known_values(self) -> dict[int, frozenset[str]]:
        """By field index, for fields that list their values. `HK01-03` stands for three."""
        return {
            index: frozenset(value for item in field.known for value in _expand(item))
            for index, field in enumerate(self.exchange)
            if field.known
        }

    def index_of(self, kind: FieldKind) -> int | None:
        return next((index for index, field in enumerate(self.exchange) if field.kind == kind), None)

    def standing_title(self, standing: Standing) -> Wording:
        category = self.category_by_id.get(standing.id)
        return standing.title or (category.title if category else "")

    def severity(self, code: str) -> Severity:
        return self._finding_rule(code).severity or DEFAULT_SEVERITY[code]

    def clause(self, code: str) -> Wording:
        return self._finding_rule(code).clause

    def _finding_rule(self, code: str) -> FindingRule:
        general = self.findings.get("unreadable") if code in UNREADABLE else None
        return self.findings.get(code) or general or FindingRule()


def _expand(item: str) -> list[str]:
    if found := _RANGE.fullmatch(item):
        return [f"{found[1]}{number:02}" for number in range(int(found[2]), int(found[3]) + 1)]
    return [item]

"""The schema of a whole rule file. `docs/rule-files.md` explains every key."""

from collections.abc import Iterable
from decimal import Decimal
from functools import cached_property
from itertools import product
from typing import Annotated, Any

from robot.language import Wording
from robot.radio.countries import CountryFile, country_file
from robot.radio.exchange import NUMERIC_KINDS, FieldKind
from robot.regulation.calendar import Calendar
from robot.regulation.findings import DEFAULT_SEVERITY, UNREADABLE, Severity
from robot.regulation.matching import Matcher, ValueFormat, compile_test
from robot.regulation.tables.common import NOT_EMPTY, Status, Verdict
from robot.regulation.tables.entries import Category, Eligibility, FindingRule, Flag, ImpliedCategory, LogRules, Region
from robot.regulation.tables.limits import Limits
from robot.regulation.tables.qsos import Checking, Deadlines, ExchangeField, Period, QsoRules, Repeats
from robot.regulation.tables.results import Award, Event, Norms, Removal, Standing
from robot.regulation.tables.scoring import Scoring
from robot.regulation.tables.values import NamedValue
from robot.settings.table import Table


class ExampleLog(Table, frozen=True, kw_only=True):
    """One log in a worked example, with its expected verdicts and score."""

    file: str
    text: str
    verdicts: tuple[Verdict, ...]
    points: tuple[Decimal, ...] | None = None
    score: Decimal | None = None
    category: str = ""
    status: Status | None = None


class Example(Table, frozen=True, kw_only=True):
    """A worked example: a few logs, with the verdicts and scores that they should get under the regulation."""

    title: Wording
    logs: Annotated[tuple[ExampleLog, ...], NOT_EMPTY]
    standings: dict[str, tuple[str, ...]] = {}
    scores: dict[str, dict[str, Decimal]] = {}


class Rules(Table, frozen=True, kw_only=True, dict=True):
    """The contents of a rule file, with cached lookups that are derived from it."""

    title: Wording
    keywords: tuple[str, ...] = ()
    time_zone: str = "UTC"
    country_file: str = ""
    event: Event = Event()
    period: Period
    deadlines: Deadlines
    qso: QsoRules
    exchange: Annotated[tuple[ExchangeField, ...], NOT_EMPTY]
    repeats: Repeats
    limits: Limits = Limits()
    checking: Checking
    log: LogRules
    findings: dict[str, FindingRule] = {}
    regions: dict[str, Region] = {}
    territories: dict[str, Wording] = {}
    categories: Annotated[tuple[Category, ...], NOT_EMPTY]
    implied_categories: tuple[ImpliedCategory, ...] = ()
    eligibility: tuple[Eligibility, ...] = ()
    flags: tuple[Flag, ...] = ()
    values: dict[str, NamedValue] = {}
    scoring: Scoring
    standings: Annotated[tuple[Standing, ...], NOT_EMPTY]
    awards: tuple[Award, ...] = ()
    norms: Norms = Norms()
    removal: Removal = Removal()
    examples: tuple[Example, ...] = ()

    @cached_property
    def calendar(self) -> Calendar:
        return Calendar.from_rules(self.period, self.deadlines)

    @cached_property
    def usage_cache(self) -> dict[object, set[Any]]:
        """Return the cache in which the `usage` and `vocabulary` modules keep their results for these rules.

        It is stored here because rules contain dicts, so they are not hashable and cannot be a cache key.
        """
        return {}

    @cached_property
    def field_index(self) -> dict[str, int]:
        """Map the key of each exchange field to its index in `exchange`."""
        return {field.key: index for index, field in enumerate(self.exchange)}

    @cached_property
    def columns(self) -> tuple[tuple[int, ...], ...]:
        """Return the field indexes for each column of the exchange: a field, then those that may replace it."""
        columns: dict[str, list[int]] = {}
        for index, field in enumerate(self.exchange):
            columns[field.key] = columns.get(field.instead_of, [])
            columns[field.key].append(index)
        return tuple(dict.fromkeys(map(tuple, columns.values())))

    @cached_property
    def exchange_forms(self) -> tuple[tuple[int, ...], ...]:
        """Return every sequence of field indexes that makes a valid exchange, longest first."""
        choices = [(*column, None) if self.exchange[column[0]].optional else column for column in self.columns]
        forms = (tuple(index for index in form if index is not None) for form in product(*choices))
        return tuple(sorted(filter(None, forms), key=len, reverse=True))

    @cached_property
    def category_by_id(self) -> dict[str, Category]:
        return {category.id: category for category in self.categories}

    @cached_property
    def field_formats(self) -> list[ValueFormat]:
        """Return how each exchange field is written."""
        return [ValueFormat(field.kind, field.digits or 0) for field in self.exchange]

    @cached_property
    def known_tests(self) -> dict[int, Matcher]:
        """Map the index of each exchange field that has `known` values to a test for those values."""
        fields = enumerate(self.exchange)
        return {index: compile_test(field.known, self.field_formats[index]) for index, field in fields if field.known}

    @cached_property
    def countries(self) -> CountryFile:
        """Return the country file. It is read on first use, so rules that do not need it never load it."""
        return country_file(self.country_file)

    @cached_property
    def position_index(self) -> int | None:
        """Return the index of the exchange field that gives a station's position most precisely, or None."""
        return self._first_index("locator", "square", "coordinates", "field")

    @cached_property
    def oblast_index(self) -> int | None:
        """Return the index of the exchange field that gives a station's district or oblast, or None."""
        return self._first_index("district", "oblast")

    def may_be_absent(self, index: int | None) -> bool:
        """Return True if a valid exchange may lack this field: it is optional, has alternatives or does not exist."""
        return any(index not in form for form in self.exchange_forms)

    def needs_sender_to_tell_apart(self, column: tuple[int, ...]) -> bool:
        """Return True if some fields of this column have the same format and are told apart by `sent_by`."""
        fields = [self.exchange[index] for index in column]
        shapes = {field.kind in NUMERIC_KINDS for field in fields}
        return len(shapes) < len(fields) and any(field.sent_by for field in fields)

    def _first_index(self, *kinds: FieldKind) -> int | None:
        """Return the index of an exchange field of the first of these kinds that the exchange has, or None."""
        return next((index for index in map(self.index_of, kinds) if index is not None), None)

    def index_of(self, kind: FieldKind) -> int | None:
        """Return the index of the first exchange field of this kind, or None."""
        return next((index for index, field in enumerate(self.exchange) if field.kind == kind), None)

    @property
    def has_listeners(self) -> bool:
        """Return True if the contest has a category for listeners."""
        return any(category.staffing == "listener" for category in self.categories)

    def with_parent_regions(self, names: Iterable[str]) -> frozenset[str]:
        """Return these regions and all the regions that contain them. Unknown names are dropped."""
        regions: set[str] = set()
        for name in names:
            while name in self.regions and name not in regions:
                regions.add(name)
                name = self.regions[name].within
        return frozenset(regions)

    def standing_title(self, standing: Standing) -> Wording:
        """Return the standing's title, or else the title of the category with the same id."""
        category = self.category_by_id.get(standing.id)
        return standing.title or (category.title if category else "")

    def severity(self, code: str) -> Severity:
        """Return the severity of a finding code in this contest."""
        return self._finding_rule(code).severity or DEFAULT_SEVERITY[code]

    def clause(self, code: str) -> Wording:
        """Return the clause of the regulation for a finding code, or "" if the rules give none."""
        return self._finding_rule(code).clause

    def _finding_rule(self, code: str) -> FindingRule:
        """Return the settings for a finding code. Codes for unreadable fields fall back to `unreadable`."""
        general = self.findings.get("unreadable") if code in UNREADABLE else None
        return self.findings.get(code) or general or FindingRule()

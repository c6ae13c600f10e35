"""Rule tables for the requirements on a log, and for the category of an entry."""

from functools import cached_property
from typing import Annotated, Literal

from msgspec.structs import force_setattr

from robot.language import Phrase, Wording
from robot.radio.bands import Band
from robot.radio.calls import fold
from robot.regulation.findings import Severity
from robot.regulation.tables.common import NOT_EMPTY, CitedTable, Positive, Power
from robot.regulation.tables.conditions import ALWAYS, Condition
from robot.regulation.tables.ranges import expand_range

CHECKLOG = "CHECKLOG"
FormatName = Literal["cabrillo", "edi", "adif"]


class TitleItem(CitedTable, frozen=True, kw_only=True):
    """An item that the log's title page must contain."""

    item: Literal["call", "location", "site", "category", "name", "address", "rank"]
    alphabet: Literal["latin", "russian", "any"] = "any"
    form: Literal["initials", "full"] | None = None  # applies only to the `name` item


class LogRules(CitedTable, frozen=True, kw_only=True):
    """The required format, file name, email subject and title page of a log."""

    format: FormatName | Annotated[tuple[FormatName, ...], NOT_EMPTY]
    file_name: str = ""
    subject: tuple[Literal["call", "category"], ...] = ()
    location: str = ""
    title: tuple[TitleItem, ...] = ()

    @property
    def formats(self) -> tuple[FormatName, ...]:
        """Return the accepted formats. The robot writes logs in the first."""
        return (self.format,) if isinstance(self.format, str) else tuple(dict.fromkeys(self.format))

    @property
    def format_names(self) -> Phrase:
        """Return the accepted formats for a message, as in "EDI or ADIF"."""
        *others, last = (Phrase(f"findings.kinds.{name}") for name in self.formats)
        return Phrase("findings.either_format", others=others, last=last) if others else last


class FindingRule(CitedTable, frozen=True, kw_only=True):
    """The severity and clause that this contest gives to one finding code."""

    severity: Severity | None = None


class Region(CitedTable, frozen=True, kw_only=True, dict=True):
    """A set of stations, defined by location or by a list."""

    title: Wording
    districts: tuple[str, ...] = ()
    call_areas: tuple[str, ...] = ()
    prefixes: tuple[str, ...] = ()
    calls: tuple[str, ...] = ()
    countries: tuple[str, ...] = ()
    continents: tuple[str, ...] = ()
    within: str = ""
    outline: tuple[str, ...] = ()  # locators along the border

    def __post_init__(self) -> None:
        for key in ("districts", "call_areas", "prefixes", "calls", "countries", "continents"):
            force_setattr(self, key, tuple(map(fold, getattr(self, key))))

    @cached_property
    def call_patterns(self) -> tuple[str, ...]:
        """Return `calls` and `prefixes` as one test of a call."""
        return (*self.calls, *(f"{prefix}*" for item in self.prefixes for prefix in expand_range(item)))


class Category(CitedTable, frozen=True, kw_only=True):
    id: str
    title: Wording
    aliases: tuple[str, ...] = ()
    staffing: Literal["single", "multi", "listener"] = "single"
    operators: tuple[Positive, Positive] | None = None
    bands: tuple[Band, ...] = ()
    modes: tuple[str, ...] = ()
    power: tuple[Power, ...] = ()
    tours: tuple[Positive, ...] = ()
    header_bands: Positive | None = None  # if set, only the bands in the log's header score, up to this many


class ImpliedCategory(CitedTable, frozen=True, kw_only=True):
    """A rule that chooses the category for a log that does not state one."""

    when: Condition = ALWAYS
    category: str


class Eligibility(CitedTable, frozen=True, kw_only=True):
    """A rule that moves an entry to another category, or makes it a check log."""

    when: Condition
    category: str
    reason: Wording


class Flag(CitedTable, frozen=True, kw_only=True):
    """A rule that warns the judges about matching entries and leaves the decision to them."""

    when: Condition
    reason: Wording

"""Tables that say what a log must be like, and which category an entrant is in."""

from typing import Literal

from msgspec.structs import force_setattr

from robot.language import Wording
from robot.radio.bands import Band
from robot.radio.calls import fold
from robot.regulation.conditions import ALWAYS, Condition
from robot.regulation.findings import Severity
from robot.regulation.parts import Cited, Positive, Power

CHECKLOG = "CHECKLOG"


class TitleItem(Cited, frozen=True, kw_only=True):
    item: Literal["call", "location", "site", "category", "name", "address", "rank"]
    alphabet: Literal["latin", "russian", "any"] = "any"
    form: Literal["initials", "full"] | None = None  # of a name


class LogRules(Cited, frozen=True, kw_only=True):
    format: Literal["cabrillo", "edi"]
    file_name: str = ""
    subject: tuple[Literal["call", "category"], ...] = ()
    location: str = ""
    title: tuple[TitleItem, ...] = ()


class FindingRule(Cited, frozen=True, kw_only=True):
    severity: Severity | None = None


class Region(Cited, frozen=True, kw_only=True):
    """A set of stations: those of a place, or those of a list."""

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
        for key in ("calls", "countries"):
            force_setattr(self, key, tuple(map(fold, getattr(self, key))))


class Category(Cited, frozen=True, kw_only=True):
    id: str
    title: Wording
    aliases: tuple[str, ...] = ()
    staffing: Literal["single", "multi", "listener"] = "single"
    operators: tuple[Positive, Positive] | None = None
    bands: tuple[Band, ...] = ()
    modes: tuple[str, ...] = ()
    power: tuple[Power, ...] = ()
    tours: tuple[Positive, ...] = ()
    header_bands: Positive | None = None  # it scores on the bands that its header names, at most so many


class ImpliedCategory(Cited, frozen=True, kw_only=True):
    """The category of a log that names none."""

    when: Condition = ALWAYS
    category: str


class Eligibility(Cited, frozen=True, kw_only=True):
    """Moves an entry to another category, or to the check logs."""

    when: Condition
    category: str
    reason: Wording


class Flag(Cited, frozen=True, kw_only=True):
    """A doubt about an entry that is left to the judges."""

    when: Condition
    reason: Wording

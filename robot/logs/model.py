"""Defines the log as the rest of the robot sees it, independent of its file format."""

from collections.abc import Iterable, Mapping
from typing import Literal

from msgspec import Struct
from msgspec.structs import replace

from robot.language import Phrase, Wording
from robot.radio.bands import Band
from robot.radio.exchange import Exchange, FieldKind
from robot.radio.modes import Mode
from robot.radio.ranks import Rank

Format = Literal["cabrillo", "edi", "adif"]
Staffing = Literal["single", "multi", "listener"]
Column = tuple[int, ...]  # the index of an exchange part, and of any alternatives that may be sent instead
UnreadField = Literal["date", "time", "band", "mode", "call", "sent", "received"]
HeaderItem = Literal[
    "call", "location", "site", "category", "name", "address", "rank",
    "staffing", "band", "mode", "power", "score", "exchange",
]  # fmt: skip


class Finding(Struct, frozen=True):
    """A problem in the input. The rule file gives its severity, and the message catalogue gives its text."""

    code: str
    file: str = ""
    line: int = 0
    text: str = ""
    params: Mapping[str, object] = {}
    count: int = 1  # how many lines have this problem, starting with this one


class ExchangePart(Struct, frozen=True):
    """One field of the contest exchange, such as the serial number."""

    kind: FieldKind
    title: Wording = ""
    optional: bool = False
    digits: int | None = None  # its width, if that is fixed
    checked: bool = True

    @property
    def name(self) -> Wording | Phrase:
        """Return the part's name for messages: its title, or else the name of its kind."""
        return self.title or Phrase(f"words.field.{self.kind}")

    def is_fault(self, text: str) -> bool:
        """Return True if this unreadable text counts: the part is compared, and is not an omitted optional one."""
        return self.checked and (bool(text) or not self.optional)


class ContestLayout(Struct, frozen=True):
    """The contest settings that the log readers need.

    They must know the exchange, because values such as `HK06` and `PO30SH001` look like calls.
    """

    parts: tuple[ExchangePart, ...]
    columns: tuple[Column, ...]
    location: int | None = None  # the index of the exchange part that the header also gives
    bands: tuple[Band, ...] = ()
    dropped_suffixes: tuple[str, ...] = ()
    listener_categories: tuple[str, ...] = ()
    log_per_band: bool = False  # the contest takes a file for each band
    days: range = range(0)  # the midnights of the contest's days and of one day on each side, in minutes since 1970


class HeardStation(Struct, frozen=True, gc=False):
    """One station on a listener's line. Its exchange is empty if the listener missed it."""

    call: str
    exchange: Exchange


class Qso(Struct, frozen=True, gc=False, array_like=True):
    """One QSO line. An unreadable line scores nothing, but its readable fields can still confirm the partner's QSO."""

    line: int
    text: str
    minute: int = 0  # since 1970, UTC; since midnight if the date is unread
    band: Band | None = None
    khz: int | None = None
    mode: Mode = "UNKNOWN"
    call: str = ""
    sent: Exchange = ()
    received: Exchange = ()
    claimed: bool = True
    readable: bool = True
    heard: tuple[HeardStation, ...] = ()
    transmitter: int = 0
    unread: tuple[UnreadField, ...] = ()
    differing_own_call: str = ""  # the own call on the line, where it is not the header's

    def with_field_supplied(self, field: UnreadField) -> "Qso":
        """Return the QSO with this field no longer marked as unread, for when a judge has supplied it."""
        unread = tuple(other for other in self.unread if other != field)
        return replace(self, unread=unread, readable=is_readable(unread)) if field in self.unread else self


def is_readable(unread: Iterable[UnreadField]) -> bool:
    """Return True if a line with these unread fields still counts as readable.

    Only the received exchange may be unread, because that counts as a miscopy.
    """
    return set(unread) <= {"received"}


class WrittenExchange(Struct, frozen=True):
    """One side's exchange as text: the report, and a text for each column of the contest. A missing one is empty."""

    report: str
    columns: tuple[str, ...]


class WrittenQso(Struct, frozen=True, kw_only=True):
    """A QSO as text, with its mistakes and the parts that are not compared. It can be written in any format."""

    band: Band | None
    khz: int | None
    mode: str
    date: str  # YYYY-MM-DD
    time: str  # HHMM
    own_call: str
    call: str
    sent: WrittenExchange
    received: WrittenExchange


class Operator(Struct, frozen=True):
    """An operator or a coach named in a log's header."""

    name: str = ""
    call: str = ""
    rank: Rank | None = None
    birth_year: int | None = None
    coach: bool = False


class HeaderValue(Struct, frozen=True):
    """The value of a header item as it was typed, with the number and text of its line."""

    value: str
    line: int
    text: str


class Log(Struct, frozen=True, kw_only=True):
    """One station's parsed log."""

    file: str
    format: Format
    call: str  # empty if the header has none
    band: Band | None = None  # an EDI log is one band
    header: Mapping[HeaderItem, HeaderValue]
    tags: Mapping[str, str] = {}  # every tag or key of the header, in upper case, with its first value
    listener: bool = False
    operators: tuple[Operator, ...] = ()
    qsos: tuple[Qso, ...]
    written: tuple[WrittenQso, ...] = ()  # the QSOs of an ADIF log, for converting it
    findings: tuple[Finding, ...] = ()  # from parsing the file
    breaches: tuple[Finding, ...] = ()  # violations of the regulation, found once when the file is admitted

    @property
    def all_findings(self) -> tuple[Finding, ...]:
        """Return the findings from parsing, followed by the violations of the regulation."""
        return self.findings + self.breaches

    def header_value(self, item: HeaderItem) -> str:
        """Return the value of a header item, or "" if the header lacks it."""
        entry = self.header.get(item)
        return entry.value if entry else ""

    def finding(self, code: str, at: HeaderItem | None = None, /, **params: object) -> Finding:
        """Create a finding about this file. If `at` names a header item, the finding points to its line."""
        entry = self.header.get(at) if at else None
        return Finding(code, self.file, entry.line if entry else 0, entry.text if entry else "", params)

"""A log as the rest of the robot sees it, whatever format it came in."""

from collections.abc import Iterable, Mapping
from typing import Literal

from msgspec import Struct
from msgspec.structs import replace

from robot.language import Phrase, Wording
from robot.radio.bands import Band
from robot.radio.exchange import Exchange, FieldKind
from robot.radio.modes import Mode
from robot.radio.ranks import Rank

Format = Literal["cabrillo", "edi"]
Staffing = Literal["single", "multi", "listener"]
Column = tuple[int, ...]  # a part of the exchange by its index, and any that may be sent instead of it
Unread = Literal["date", "time", "band", "mode", "call", "sent", "received"]
HeaderItem = Literal[
    "call", "location", "site", "category", "name", "address", "rank",
    "staffing", "band", "mode", "power", "score", "exchange",
]  # fmt: skip


class Finding(Struct, frozen=True):
    """A problem in the input. The rule file gives its severity, and the catalogue its words."""

    code: str
    file: str = ""
    line: int = 0
    text: str = ""
    params: Mapping[str, object] = {}
    count: int = 1  # of the lines that it stands for, from this one on


class Part(Struct, frozen=True):
    """One part of the exchange."""

    kind: FieldKind
    title: Wording = ""
    optional: bool = False
    digits: int | None = None  # its width, if that is fixed
    checked: bool = True

    @property
    def name(self) -> Wording | Phrase:
        return self.title or Phrase(f"words.field.{self.kind}")


class Layout(Struct, frozen=True):
    """What a reader must know of the contest, since `HK06` and `PO30SH001` look like calls."""

    parts: tuple[Part, ...]
    columns: tuple[Column, ...]
    location: int | None = None  # the part that the header gives too
    bands: tuple[Band, ...] = ()
    dropped_suffixes: tuple[str, ...] = ()
    listener_categories: tuple[str, ...] = ()


class Heard(Struct, frozen=True, gc=False):
    """One station on a listener's line. Its exchange is empty if the listener missed it."""

    call: str
    exchange: Exchange


class Qso(Struct, frozen=True, gc=False, array_like=True):
    """One QSO line. An unreadable one scores nothing, but what could be read of it still confirms its partner."""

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
    heard: tuple[Heard, ...] = ()
    transmitter: int = 0
    unread: tuple[Unread, ...] = ()
    signed: str = ""  # the own call on the line, where it is not the header's

    def with_read(self, field: Unread) -> "Qso":
        """The line, once a judge has supplied this field."""
        unread = tuple(other for other in self.unread if other != field)
        return replace(self, unread=unread, readable=is_readable(unread)) if field in self.unread else self


def is_readable(unread: Iterable[Unread]) -> bool:
    """An exchange that cannot be read is a miscopy, and leaves its line readable."""
    return set(unread) <= {"received"}


class Operator(Struct, frozen=True):
    name: str = ""
    call: str = ""
    rank: Rank | None = None
    birth_year: int | None = None
    coach: bool = False


class HeaderValue(Struct, frozen=True):
    """An item of the header as it was typed."""

    value: str
    line: int
    text: str


class Log(Struct, frozen=True, kw_only=True):
    file: str
    format: Format
    call: str  # empty if the header has none
    band: Band | None = None  # an EDI log is one band
    header: Mapping[HeaderItem, HeaderValue]
    tags: Mapping[str, str] = {}  # every tag or key of the header, in upper case, with its first value
    listener: bool = False
    operators: tuple[Operator, ...] = ()
    qsos: tuple[Qso, ...]
    findings: tuple[Finding, ...] = ()  # the reader's
    breaches: tuple[Finding, ...] = ()  # of the regulation, found once when the file is admitted

    @property
    def all_findings(self) -> tuple[Finding, ...]:
        return self.findings + self.breaches

    def stated(self, item: HeaderItem) -> str:
        found = self.header.get(item)
        return found.value if found else ""

    def finding(self, code: str, at: HeaderItem | None = None, /, **params: object) -> Finding:
        """A finding about this file, or about one item of its header."""
        found = self.header.get(at) if at else None
        return Finding(code, self.file, found.line if found else 0, found.text if found else "", params)

"""Rule tables for the contest period, the deadlines, valid QSOs, the exchange and the cross-check."""

from decimal import Decimal
from typing import Annotated, Literal

from msgspec import Meta
from msgspec.structs import force_setattr

from robot.language import Phrase, Wording
from robot.radio.bands import BAND_EDGES_KHZ, Band
from robot.radio.calls import fold
from robot.radio.exchange import FieldKind, Value, parse_value
from robot.radio.modes import FT_MODES, PSK_SPEEDS, Mode
from robot.regulation.tables.common import (
    NOT_EMPTY,
    CitedTable,
    Count,
    Days,
    Minutes,
    Moment,
    Positive,
    Verdict,
)
from robot.regulation.tables.conditions import ALWAYS, Condition, Tests
from robot.regulation.tables.ranges import expand_range
from robot.settings.table import Table


class Stage(Table, frozen=True, kw_only=True):
    """A series of tours with no break between them."""

    start: Moment
    tours: Positive = 1
    tour_minutes: Minutes | None = None

    @classmethod
    def hint_for(cls, key: str) -> Phrase | None:
        """Return a hint that the end time is computed, if the unknown key tries to set it."""
        return Phrase("settings.no_end") if key in ("end", "finish", "stop", "hours", "duration") else None


class Period(CitedTable, frozen=True, kw_only=True):
    """The stages of the contest and the default length of a tour."""

    stages: Annotated[tuple[Stage, ...], NOT_EMPTY]
    tour_minutes: Minutes


class Deadlines(CitedTable, frozen=True, kw_only=True):
    """The deadlines for logs, receipts, results and protests."""

    logs: Moment | None = None
    logs_days: Days | None = None
    checklogs: Moment | None = None
    receipt_days: Days = 3
    preliminary_days: Days | None = None
    protest_days: Days = 7
    protests_to_end_of_day: bool = False
    final_days: Days | None = None


class Ban(CitedTable, frozen=True, kw_only=True):
    """A rule that forbids the QSOs that match a condition."""

    when: Condition
    reason: Wording


class QsoRules(CitedTable, frozen=True, kw_only=True):
    """The bands, modes, frequencies and call suffixes that a valid QSO may have."""

    bands: Annotated[tuple[Band, ...], NOT_EMPTY]
    band_names: dict[Band, Annotated[str, Meta(pattern=r"^[0-9]{1,4}(\.[0-9])?(m|MHz|GHz)\Z")]] = {}
    modes: dict[str, tuple[Mode, ...]]
    frequencies: tuple[tuple[Positive, Positive], ...] = ()
    forbidden_suffixes: tuple[str, ...] = ()
    dropped_suffixes: tuple[str, ...] = ()
    forbidden: tuple[Ban, ...] = ()

    def __post_init__(self) -> None:
        for key in ("forbidden_suffixes", "dropped_suffixes"):
            force_setattr(self, key, tuple(map(fold, getattr(self, key))))

    def segments_on(self, band: Band) -> list[tuple[int, int]]:
        """Return the segments of `frequencies` that lie on this band, wholly or in part."""
        bottom, top = BAND_EDGES_KHZ[band]
        return [(low, high) for low, high in self.frequencies if low <= top and high >= bottom]

    @property
    def allowed_segments(self) -> list[tuple[int, int]]:
        """Return the allowed frequencies as (low, high) in kHz. A band that has no segment is allowed whole."""
        return [segment for band in self.bands for segment in self.segments_on(band) or [BAND_EDGES_KHZ[band]]]

    @property
    def mode_of(self) -> dict[Mode, str]:
        """Map each allowed emission mode to the name that this contest uses for it."""
        names = {mode: name for name, modes in self.modes.items() for mode in modes}
        if "DIGITAL" in names:
            return dict.fromkeys((*PSK_SPEEDS, *FT_MODES), names["DIGITAL"]) | names
        # Cabrillo writes all of these as DG. That is enough if the contest counts them as one mode.
        if len(digital := {names[mode] for mode in (*PSK_SPEEDS, *FT_MODES) if mode in names}) == 1:
            is_named = any(mode in names for mode in FT_MODES)  # a file that names neither reads both as DG
            names |= dict.fromkeys(("DIGITAL",) if is_named else ("DIGITAL", *FT_MODES), digital.pop())
        return names


class ExchangeField(CitedTable, frozen=True, kw_only=True):
    """One field of the exchange, such as a signal report, a serial number or a locator."""

    kind: FieldKind
    name: str = ""
    title: Wording = ""
    per_band: bool = False
    known: tuple[int | str, ...] = ()
    sent_by: Tests = {}
    instead_of: str = ""
    optional: bool = False
    digits: Annotated[int, Meta(ge=1, le=6)] | None = None
    checked: bool = True

    @property
    def listed_values(self) -> list[Value]:
        """Return the values that `known` lists one by one or as ranges, as the log reader would read them."""
        texts = [text for item in self.known for text in expand_range(fold(str(item)))]
        return [value for text in texts if (value := parse_value(self.kind, text)) is not None]

    @property
    def key(self) -> str:
        """Return the name by which other rule tables refer to this field."""
        return self.name or self.kind

    @property
    def label(self) -> Wording | Phrase:
        """Return the field's title for display."""
        return self.title or Phrase(f"words.field.{self.kind}")


class Repeats(CitedTable, frozen=True, kw_only=True):
    """The rule for when another QSO with the same station counts and is not a duplicate."""

    per: tuple[str, ...]
    after_minutes: Minutes | None = None


class Credit(CitedTable, frozen=True, kw_only=True):
    """A rule that gives points to a QSO whose verdict is not `ok`."""

    verdict: Literal[
        "no_log", "not_in_log", "busted_call", "partner_busted_call", "busted_exchange", "partner_busted_exchange",
        "band_mismatch", "mode_mismatch", "time_mismatch", "systematic_error", "repeated_serial",
    ]  # fmt: skip
    when: Condition = ALWAYS
    points: Decimal | None = None
    share: Decimal | None = None
    seen_in_logs: Count = 0
    known: str = ""


class Checking(CitedTable, frozen=True, kw_only=True):
    """The cross-check settings: the time tolerance, who loses a miscopied QSO, and partial credit."""

    tolerance_minutes: Count
    compare_modes: bool = True
    miscopied_call_costs: Literal["both", "receiver"] = "both"
    miscopied_exchange_costs: Literal["both", "receiver"] = "both"
    repeated_serial_costs: Literal["nobody", "sender", "both"] = "nobody"
    systematic_run: Positive | None = None
    credits: tuple[Credit, ...] = ()
    clauses: dict[Verdict, Wording] = {}

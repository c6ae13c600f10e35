"""Tables that say when a contest runs, what a QSO is, and how QSOs are checked."""

from decimal import Decimal
from typing import Annotated, Literal

from msgspec import Meta

from robot.language import Phrase, Wording
from robot.radio.bands import Band
from robot.radio.exchange import FieldKind, plain_word
from robot.radio.modes import PSK_SPEEDS, Mode
from robot.regulation.conditions import ALWAYS, Condition, Tests
from robot.regulation.parts import NOT_EMPTY, Cited, Count, Days, Minutes, Moment, Positive, Verdict, expand
from robot.settings.table import Table


class Stage(Table, frozen=True, kw_only=True):
    """Tours that follow one another without a break."""

    start: Moment
    tours: Positive = 1
    tour_minutes: Minutes | None = None

    @classmethod
    def hint_for(cls, key: str) -> Phrase | None:
        return Phrase("settings.no_end") if key in ("end", "finish", "stop", "hours", "duration") else None


class Period(Cited, frozen=True, kw_only=True):
    stages: Annotated[tuple[Stage, ...], NOT_EMPTY]
    tour_minutes: Minutes


class Deadlines(Cited, frozen=True, kw_only=True):
    logs: Moment | None = None
    logs_days: Days | None = None
    checklogs: Moment | None = None
    receipt_days: Days = 3
    preliminary_days: Days | None = None
    protest_days: Days = 7
    final_days: Days | None = None


class Ban(Cited, frozen=True, kw_only=True):
    """QSOs that the contest does not count."""

    when: Condition
    reason: Wording


class QsoRules(Cited, frozen=True, kw_only=True):
    bands: Annotated[tuple[Band, ...], NOT_EMPTY]
    modes: dict[str, tuple[Mode, ...]]
    frequencies: tuple[tuple[Positive, Positive], ...] = ()
    forbidden_suffixes: tuple[str, ...] = ()
    dropped_suffixes: tuple[str, ...] = ()
    forbidden: tuple[Ban, ...] = ()

    @property
    def mode_of(self) -> dict[Mode, str]:
        """The contest's own name for each emission that it allows."""
        names = {mode: name for name, modes in self.modes.items() for mode in modes}
        if "DIGITAL" in names:
            return dict.fromkeys(PSK_SPEEDS, names["DIGITAL"]) | names
        # Cabrillo has only DG for them all, which tells enough where they are not counted apart.
        if len(psk := {names[speed] for speed in PSK_SPEEDS if speed in names}) == 1:
            names["DIGITAL"] = psk.pop()
        return names


class ExchangeField(Cited, frozen=True, kw_only=True):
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
    def known_texts(self) -> list[str]:
        texts = [text for item in self.known for text in expand(str(item))]
        return list(map(plain_word, texts)) if self.kind == "word" else texts

    @property
    def key(self) -> str:
        """How other tables refer to this field."""
        return self.name or self.kind

    @property
    def label(self) -> Wording | Phrase:
        """How people are told of it."""
        return self.title or Phrase(f"words.field.{self.kind}")


class Repeats(Cited, frozen=True, kw_only=True):
    per: tuple[str, ...]
    after_minutes: Minutes | None = None


class Credit(Cited, frozen=True, kw_only=True):
    """Points for a line that is not `ok`."""

    verdict: Literal[
        "no_log", "not_in_log", "busted_call", "partner_busted_call", "busted_exchange", "partner_busted_exchange",
        "band_mismatch", "mode_mismatch", "time_mismatch", "systematic_error", "repeated_serial",
    ]  # fmt: skip
    when: Condition = ALWAYS
    points: Decimal | None = None
    share: Decimal | None = None
    seen_in_logs: Count = 0
    known: str = ""


class Checking(Cited, frozen=True, kw_only=True):
    tolerance_minutes: Count
    compare_modes: bool = True
    miscopied_call_costs: Literal["both", "receiver"] = "both"
    miscopied_exchange_costs: Literal["both", "receiver"] = "both"
    repeated_serial_costs: Literal["nobody", "sender", "both"] = "nobody"
    systematic_run: Positive | None = None
    credits: tuple[Credit, ...] = ()
    clauses: dict[Verdict, Wording] = {}

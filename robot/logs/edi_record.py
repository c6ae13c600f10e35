"""EDI records: fifteen fields, of which the first ten matter. Points and dupe marks are recomputed."""

import re
from collections.abc import Sequence
from itertools import repeat
from typing import Any, Literal

from robot.logs import fields
from robot.logs.edi_fields import (
    CALL,
    DATE,
    EXCHANGE,
    LOCATOR,
    MODE,
    RST,
    SENT_RST,
    SENT_SERIAL,
    SERIAL,
    TIME,
    Record,
    realigned,
)
from robot.logs.faults import Faults, Flaws
from robot.logs.model import Column, Qso, Unread, is_readable
from robot.radio.bands import Band
from robot.radio.calls import fold
from robot.radio.exchange import ABSENT, UNKNOWN, Exchange, Value
from robot.radio.modes import EDI_MODES, MODE_NAMES

AgePlace = Literal["exchange", "report", "none"]

_FUSED_RST = re.compile("([1-5][0-9]9?|[0-9]{2})([0-9]{3,4})")
_BARE_SERIALS = re.compile("(?:[0-9]{1,4};)*")
_FUSED_AGE = re.compile("([1-9][0-9])[ /-]?([0-9]{3})")
_SERIAL_AND_LOCATOR = re.compile("([0-9]*)[ /]*([A-Z]{2}[0-9]{2}[A-Z]{2})")
_SERIAL_AND_MARK = re.compile("([0-9]+)/[A-Z]?")
_STATED_AGE = re.compile(r"[1-9]\b|[1-9][0-9](?![0-9])|[1-9][0-9](?=[0-9]{3})|0[1-9][0-9](?![0-9])")
_REPORT = re.compile("5[5-9]|[3-5][1-9]9|")
# Which of a side's fields holds each kind. Any other is in the exchange field.
_PLACES = {"rst": 0, "rs": 0, "serial": 1, "locator": 2, "square": 2, "field": 2, "age": 3}
_OTHERS = 4


class RecordReader:
    """Reads the records of one log."""

    def __init__(
        self, records: Sequence[Record], band: Band | None, locator: str, exchange: str, faults: Faults
    ) -> None:
        self.band = band
        self.faults = faults
        self.layout = layout = faults.layout
        self._calls = fields.calls(layout.dropped_suffixes)
        self.locator, self.exchange = str(fields.stated_value("locator", locator) or fold(locator)), fold(exchange)
        self._places: dict[int, int] = {}
        others = 0
        for column in layout.columns:
            self._places |= {index: _PLACES.get(layout.parts[index].kind, _OTHERS + others) for index in column}
            others += any(self._places[index] >= _OTHERS for index in column)
        self._others = others
        self.has_age = any(part.kind == "age" for part in layout.parts)
        self.own_age = found[0] if (found := _STATED_AGE.match(self.exchange)) else ""
        self.sent_age, self.received_age = self._settle_ages(records) if self.has_age else ("none", "none")

    @property
    def lacks_own_age(self) -> bool:
        return self.has_age and self.sent_age == "exchange" and not self.own_age

    def read_all(self, lines: Sequence[tuple[int, str]], records: Sequence[Record]) -> tuple[Qso, ...]:
        """`lines` are the number and the text of each record."""
        return self._read_ordinary(lines, records) or tuple(
            self._read(*line, record) for line, record in zip(lines, records, strict=True)
        )

    def _read_ordinary(self, lines: Sequence[tuple[int, str]], records: Sequence[Record]) -> tuple[Qso, ...]:
        """A column at a time, which is several times quicker. Nothing, if any record needs a closer look."""
        layout, count = self.layout, len(records)
        is_simple = len(layout.columns) == len(layout.parts) and all(part.checked for part in layout.parts)
        if not (count and is_simple and self._others < 2 and self.band in layout.bands):
            return ()
        table: list[Sequence[str]] = list(zip(*records, strict=False))
        serials = ";".join([*table[SENT_SERIAL], *table[SERIAL], ""])
        if "ERROR" in table[CALL] or min(map(len, table[LOCATOR])) < 6 or not _BARE_SERIALS.fullmatch(serials):
            return ()
        own = [[text] * count for text in (self.locator, self.own_age, self.exchange)]
        sent = self._parts([table[SENT_RST], table[SENT_SERIAL], *own], self.sent_age)
        received = self._parts([table[at] for at in (RST, SERIAL, LOCATOR, EXCHANGE, EXCHANGE)], self.received_age)
        minutes, calls = fields.minutes(table[DATE], table[TIME]), self._calls.each(table[CALL])
        read: list[Any] = [minutes, list(map(EDI_MODES.get, table[MODE])), calls]
        if any(None in column for column in (*read, *sent, *received)):
            return ()
        sides = zip(*sent, strict=True), zip(*received, strict=True)
        return tuple(map(Qso, *zip(*lines, strict=True), read[0], repeat(self.band), repeat(None), *read[1:], *sides))

    def _parts(self, table: list[Sequence[str]], age: AgePlace) -> list[list[Value | None]]:
        """`table` is one side's fields, in the order of their places."""
        if age == "report":
            table[_PLACES["age"]] = [rst if len(rst) < 3 else "" for rst in table[_PLACES["rst"]]]
        return [fields.values(part.kind).each(table[self._places[at]]) for at, part in enumerate(self.layout.parts)]

    def _read(self, number: int, text: str, record: Record) -> Qso:
        faults = self.faults
        faults.at(number, text)
        if moved := realigned(text, record):
            faults.find("qso_realigned", value=";".join(record := moved))
        if record[CALL] == "ERROR":  # a spoiled entry that holds its serial's place
            return Qso(number, text, band=self.band, sent=self._sent(record)[0], claimed=False)
        if not any(record[CALL:]):
            faults.find("qso_columns")
            return Qso(number, text, band=self.band, readable=False, unread=("date", "time", "mode", "call"))
        minute, call = faults.minute(record[DATE], record[TIME]), self._calls[record[CALL]]
        if call is None:
            faults.find("qso_call", "call", record[CALL])
        mode = EDI_MODES.get(record[MODE]) or MODE_NAMES.get(record[MODE])
        if mode is None:
            faults.find("qso_mode", "mode", record[MODE])
        sent, flaws = self._sent(record)
        if flaws:
            sent = faults.sent(sent, flaws)
        received, flaws = self._exchange(record[RST], record[SERIAL], record[EXCHANGE], record[LOCATOR], False)
        if flaws:
            received = faults.received(received, flaws)
        unread: tuple[Unread, ...] = (*faults.unread, *(() if self.band in self.layout.bands else ("band",)))
        readable = is_readable(faults.unread)
        return Qso(
            number, text, minute, self.band, None, mode or "UNKNOWN", call or "", sent, received,
            readable=readable, unread=unread,
        )  # fmt: skip

    def _settle_ages(self, records: Sequence[Record]) -> tuple[AgePlace, AgePlace]:
        """EDI has no field for an age. It is in the exchange fields, or leads the serial, or stands for the report."""
        elsewhere = sum(bool(record[EXCHANGE].isdigit() or _FUSED_AGE.fullmatch(record[SERIAL])) for record in records)
        sent, received = (all(_REPORT.fullmatch(record[at]) for record in records) for at in (SENT_RST, RST))
        fused = any(_FUSED_AGE.fullmatch(record[SENT_SERIAL]) for record in records)
        if 2 * elsewhere >= len(records) or (received and (self.own_age or fused)):
            return "none" if fused else "exchange" if self.own_age or sent else "report", "exchange"
        return "exchange" if self.own_age else "report", "report"

    def _sent(self, record: Record) -> tuple[Exchange, Flaws]:
        """What the header should give and does not is the header's fault, and is reported there."""
        values, flaws = self._exchange(record[SENT_RST], record[SENT_SERIAL], self.exchange, self.locator, True)
        in_header = (_PLACES["locator"], _PLACES["age"] if self.lacks_own_age else None)
        silent = [column for column in flaws if self._places[column[0]] in in_header]
        if not silent:
            return values, flaws
        unknown = {index for column in silent for index in column}
        values = tuple(UNKNOWN if index in unknown else value for index, value in enumerate(values))
        return values, {column: text for column, text in flaws.items() if column not in silent}

    def _exchange(self, rst: str, serial: str, exchange: str, locator: str, is_sent: bool) -> tuple[Exchange, Flaws]:
        is_joined = not serial or (not rst and not self.has_age and len(serial) > 4)
        if is_joined and (fused := _FUSED_RST.fullmatch(rst + serial)):
            rst, serial = fused.groups()
        if not serial.isdigit():
            if joined := _SERIAL_AND_LOCATOR.fullmatch(serial):
                serial, locator = joined[1], locator or joined[2]
            elif marked := _SERIAL_AND_MARK.fullmatch(serial):
                serial = marked[1]
        if not is_sent and len(locator) < 6 and fields.values("locator")[exchange]:  # a field is left out before it
            exchange, locator = "", exchange
        age = ""
        if self.has_age and (fused := _FUSED_AGE.fullmatch(serial)):
            age, serial = fused.groups()
        elif self.has_age and (self.sent_age if is_sent else self.received_age) == "report":
            age = rst if len(rst) < 3 else ""
        elif self.has_age:
            age = self.own_age if is_sent else exchange
        others = re.split("[ /]+", exchange, maxsplit=self._others - 1) if self._others > 1 else [exchange]
        return self._values((rst, serial, locator, age, *others, *[""] * self._others))

    def _values(self, texts: Sequence[str]) -> tuple[Exchange, Flaws]:
        parts = self.layout.parts
        values: list[Value] = [ABSENT] * len(parts)
        flaws: dict[Column, str] = {}
        for column in self.layout.columns:
            for index in column:
                if (value := fields.values(parts[index].kind)[texts[self._places[index]]]) is not None:
                    values[index] = value if parts[index].checked else ABSENT
                    break
            else:
                text = max((texts[self._places[index]] for index in column), key=len)
                if parts[column[0]].checked and (text or not parts[column[0]].optional):
                    flaws[column] = text
        return tuple(values), flaws

    def ages_look_like_reports(self, records: Sequence[Record]) -> bool:
        in_reports = self.sent_age == self.received_age == "report"
        return in_reports and all(_REPORT.fullmatch(record[at]) for record in records for at in (SENT_RST, RST))

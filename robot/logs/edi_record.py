"""Parses EDI QSO records. Only the first ten of their fifteen fields are used: points and dupe marks are recomputed."""

import re
from collections.abc import Sequence
from typing import Literal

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
    realign,
)
from robot.logs.finding_collector import BadColumns, FindingCollector
from robot.logs.model import Column, Qso, UnreadField, is_readable
from robot.radio.bands import Band
from robot.radio.calls import fold
from robot.radio.exchange import ABSENT, UNKNOWN, Exchange, Value
from robot.radio.modes import EDI_MODES, MODE_NAMES

AgeSource = Literal["exchange", "report", "none"]

_FUSED_RST = re.compile("([1-5][0-9]9?|[0-9]{2})([0-9]{3,4})")
_BARE_SERIALS = re.compile("(?:[0-9]{1,4};)*")
_FUSED_AGE = re.compile("([1-9][0-9])[ /-]?([0-9]{3})")
_SERIAL_AND_LOCATOR = re.compile("([0-9]*)[ /]*([A-Z]{2}[0-9]{2}[A-Z]{2})")
_SERIAL_AND_MARK = re.compile("([0-9]+)/[A-Z]?")
_STATED_AGE = re.compile(r"[1-9]\b|[1-9][0-9](?![0-9])|[1-9][0-9](?=[0-9]{3})|0[1-9][0-9](?![0-9])")
_REPORT = re.compile("5[5-9]|[3-5][1-9]9|")
# The texts of one side are listed as report, serial, locator, age, and then the parts of the exchange field. This gives
# the slot in that list for each kind of part. Any other kind comes from the exchange field.
_SLOTS = {"rst": 0, "rs": 0, "serial": 1, "locator": 2, "square": 2, "field": 2, "age": 3}
_FIRST_OTHER_SLOT = 4


class RecordReader:
    """Parses the QSO records of one EDI log."""

    def __init__(
        self, records: Sequence[Record], band: Band | None, locator: str, exchange: str, collector: FindingCollector
    ) -> None:
        self.band = band
        self.collector = collector
        self.layout = layout = collector.layout
        self._calls = fields.calls(layout.dropped_suffixes)
        self.locator, self.exchange = (
            str(fields.extract_header_value("locator", locator) or fold(locator)),
            fold(exchange),
        )
        self._slots: dict[int, int] = {}
        others = 0
        for column in layout.columns:
            self._slots |= {index: _SLOTS.get(layout.parts[index].kind, _FIRST_OTHER_SLOT + others) for index in column}
            others += any(self._slots[index] >= _FIRST_OTHER_SLOT for index in column)
        self._other_count = others
        self.has_age = any(part.kind == "age" for part in layout.parts)
        self.own_age = match[0] if (match := _STATED_AGE.match(self.exchange)) else ""
        self.sent_age, self.received_age = self._locate_ages(records) if self.has_age else ("none", "none")

    @property
    def lacks_own_age(self) -> bool:
        """Return True if the station's own age should be in `PExch` and is not there."""
        return self.has_age and self.sent_age == "exchange" and not self.own_age

    def read_all(self, lines: Sequence[tuple[int, str]], records: Sequence[Record]) -> tuple[Qso, ...]:
        """Return a QSO for each record. `lines` holds the line number and text of each record."""
        return self._read_by_columns(lines, records) or tuple(
            self._read_record(number, text, record) for (number, text), record in zip(lines, records, strict=True)
        )

    def _read_by_columns(self, lines: Sequence[tuple[int, str]], records: Sequence[Record]) -> tuple[Qso, ...]:
        """Parse all records one column at a time, or return no QSOs if any record is unusual.

        This is a fast path: `_read_record` gives the same QSOs, but more slowly.
        """
        layout, count = self.layout, len(records)
        is_simple = len(layout.columns) == len(layout.parts) and all(part.checked for part in layout.parts)
        if not (count and is_simple and self._other_count < 2 and self.band in layout.bands):
            return ()
        table: list[Sequence[str]] = list(zip(*records, strict=False))
        serials = ";".join([*table[SENT_SERIAL], *table[SERIAL], ""])
        if "ERROR" in table[CALL] or min(map(len, table[LOCATOR])) < 6 or not _BARE_SERIALS.fullmatch(serials):
            return ()
        from_header = [[text] * count for text in (self.locator, self.own_age, self.exchange)]
        all_sent = self._read_side_columns([table[SENT_RST], table[SENT_SERIAL], *from_header], self.sent_age)
        received_slots = [table[RST], table[SERIAL], table[LOCATOR], table[EXCHANGE], table[EXCHANGE]]
        all_received = self._read_side_columns(received_slots, self.received_age)
        if all_sent is None or all_received is None:
            return ()
        minutes = fields.minutes(table[DATE], table[TIME], layout.days)
        modes = [EDI_MODES.get(text) for text in table[MODE]]
        calls = self._calls.get_all(table[CALL])
        qsos = []
        rows = zip(lines, minutes, modes, calls, all_sent, all_received, strict=True)
        for (number, text), minute, mode, call, sent, received in rows:
            if minute is None or mode is None or call is None:
                return ()
            qsos.append(
                Qso(number, text, minute=minute, band=self.band, mode=mode, call=call, sent=sent, received=received)
            )
        return tuple(qsos)

    def _read_side_columns(self, slots: list[Sequence[str]], age_source: AgeSource) -> list[Exchange] | None:
        """Return one side's exchange for every record, or None if any value is malformed.

        `slots` holds a column of texts for each slot, in the order of `_SLOTS`.
        """
        if age_source == "report":
            slots[_SLOTS["age"]] = [rst if len(rst) < 3 else "" for rst in slots[_SLOTS["rst"]]]
        columns = [
            fields.values(part.kind).get_all(slots[self._slots[index]]) for index, part in enumerate(self.layout.parts)
        ]
        if any(None in column for column in columns):
            return None
        return list(zip(*columns, strict=True))

    def _read_record(self, number: int, text: str, record: Record) -> Qso:
        """Parse one record field by field, and record a finding for each problem."""
        collector = self.collector
        collector.start_line(number, text)
        if moved := realign(text, record):
            record = moved
            collector.add("qso_realigned", value=";".join(record))
        if record[CALL] == "ERROR":  # a cancelled record, kept so that its serial is not skipped
            return Qso(number, text, band=self.band, sent=self._read_sent(record)[0], claimed=False)
        if not any(record[CALL:]):
            collector.add("qso_columns")
            return Qso(number, text, band=self.band, readable=False, unread=("date", "time", "mode", "call"))
        minute, call = collector.read_minute(record[DATE], record[TIME]), collector.read_call(record[CALL])
        mode = EDI_MODES.get(record[MODE]) or MODE_NAMES.get(record[MODE])
        if mode is None:
            collector.add("qso_mode", "mode", record[MODE])
        sent, bad_columns = self._read_sent(record)
        if bad_columns:
            sent = collector.repair_sent(sent, bad_columns)
        received, bad_columns = self._read_exchange(
            record[RST], record[SERIAL], record[EXCHANGE], record[LOCATOR], is_sent=False
        )
        if bad_columns:
            received = collector.mark_received(received, bad_columns)
        unread: tuple[UnreadField, ...] = tuple(collector.unread)
        if self.band not in self.layout.bands:
            unread += ("band",)
        readable = is_readable(collector.unread)
        return Qso(
            number,
            text,
            minute=minute,
            band=self.band,
            mode=mode or "UNKNOWN",
            call=call,
            sent=sent,
            received=received,
            readable=readable,
            unread=unread,
        )

    def _locate_ages(self, records: Sequence[Record]) -> tuple[AgeSource, AgeSource]:
        """Return where this log writes the sent age and the received age.

        EDI has no field for an age. It is in the exchange field, or before the serial, or in place of the report.
        """
        elsewhere = sum(bool(record[EXCHANGE].isdigit() or _FUSED_AGE.fullmatch(record[SERIAL])) for record in records)
        sends_reports, receives_reports = (
            all(_REPORT.fullmatch(record[index]) for record in records) for index in (SENT_RST, RST)
        )
        fused = any(_FUSED_AGE.fullmatch(record[SENT_SERIAL]) for record in records)
        if 2 * elsewhere >= len(records) or (receives_reports and (self.own_age or fused)):
            if fused:
                return "none", "exchange"
            return ("exchange" if self.own_age or sends_reports else "report"), "exchange"
        return "exchange" if self.own_age else "report", "report"

    def _read_sent(self, record: Record) -> tuple[Exchange, BadColumns]:
        """Return the sent exchange of a record and its unreadable columns.

        A locator or age that the header lacks is set to UNKNOWN and not listed, because it is reported for the header.
        """
        values, bad_columns = self._read_exchange(
            record[SENT_RST], record[SENT_SERIAL], self.exchange, self.locator, is_sent=True
        )
        in_header = (_SLOTS["locator"], _SLOTS["age"] if self.lacks_own_age else None)
        header_columns = [column for column in bad_columns if self._slots[column[0]] in in_header]
        if not header_columns:
            return values, bad_columns
        unknown = {index for column in header_columns for index in column}
        values = tuple(UNKNOWN if index in unknown else value for index, value in enumerate(values))
        return values, {column: text for column, text in bad_columns.items() if column not in header_columns}

    def _read_exchange(
        self, rst: str, serial: str, exchange: str, locator: str, is_sent: bool
    ) -> tuple[Exchange, BadColumns]:
        """Return one side's exchange and its unreadable columns, first separating fields that were joined."""
        is_joined = not serial or (not rst and not self.has_age and len(serial) > 4)
        if is_joined and (fused := _FUSED_RST.fullmatch(rst + serial)):
            rst, serial = fused.groups()
        if not serial.isdigit():
            if joined := _SERIAL_AND_LOCATOR.fullmatch(serial):
                serial, locator = joined[1], locator or joined[2]
            elif marked := _SERIAL_AND_MARK.fullmatch(serial):
                serial = marked[1]
        # The record omits a field, so the locator is in the exchange field.
        if not is_sent and len(locator) < 6 and fields.values("locator")[exchange]:
            exchange, locator = "", exchange
        age = ""
        if self.has_age and (fused := _FUSED_AGE.fullmatch(serial)):
            age, serial = fused.groups()
        elif self.has_age and (self.sent_age if is_sent else self.received_age) == "report":
            age = rst if len(rst) < 3 else ""
        elif self.has_age:
            age = self.own_age if is_sent else exchange
        others = re.split("[ /]+", exchange, maxsplit=self._other_count - 1) if self._other_count > 1 else [exchange]
        return self._parse_parts((rst, serial, locator, age, *others, *[""] * self._other_count))

    def _parse_parts(self, texts: Sequence[str]) -> tuple[Exchange, BadColumns]:
        """Parse the texts of one side, in the order of `_SLOTS`, into an exchange and its unreadable columns."""
        parts = self.layout.parts
        values: list[Value] = [ABSENT] * len(parts)
        bad_columns: dict[Column, str] = {}
        for column in self.layout.columns:
            for index in column:
                if (value := fields.values(parts[index].kind)[texts[self._slots[index]]]) is not None:
                    values[index] = value if parts[index].checked else ABSENT
                    break
            else:
                text = max((texts[self._slots[index]] for index in column), key=len)
                if parts[column[0]].is_fault(text):
                    bad_columns[column] = text
        return tuple(values), bad_columns

    def ages_look_like_reports(self, records: Sequence[Record]) -> bool:
        """Return True if the ages are read from the RS(T) fields and all of them look like real reports."""
        in_reports = self.sent_age == self.received_age == "report"
        return in_reports and all(_REPORT.fullmatch(record[index]) for record in records for index in (SENT_RST, RST))

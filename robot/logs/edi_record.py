"""One EDI record: fifteen fields, of which the first ten matter. Points and dupe marks are recomputed."""

import re

from robot.logs import fields
from robot.logs.model import Layout, Qso, UnreadableError
from robot.radio.bands import Band
from robot.radio.calls import fold
from robot.radio.exchange import Exchange, Value
from robot.radio.modes import EDI_MODES, MODE_NAMES

DATE, TIME, CALL, MODE, SENT_RST, SENT_SERIAL, RST, SERIAL, EXCHANGE, LOCATOR = range(10)
_FUSED_RST = re.compile("([1-5][0-9]9?|[0-9]{2})([0-9]{3,4})")
_SERIAL_AND_LOCATOR = re.compile("([0-9]*)[ /]*([A-Z]{2}[0-9]{2}[A-Z]{2})")
_SERIAL_AND_MARK = re.compile("([0-9]+)/[A-Z]?")
# Which of a side's four fields holds each kind: report, serial, exchange or locator.
_PLACES = {"rst": 0, "rs": 0, "serial": 1, "number": 2, "district": 2, "code": 2, "locator": 3}


class RecordReader:
    def __init__(self, layout: Layout, band: Band | None, locator: str, exchange: str) -> None:
        self._call = fields.call_reader(layout.dropped_suffixes)
        self.band = band
        self.locator = fold(locator).replace(" ", "")[:6]
        self.exchange = fold(exchange)
        # EDI has no field for an age: it goes in the exchange fields, or else in place of the report.
        places = _PLACES | {"age": _PLACES["code" if re.fullmatch("[0-9]{2}", self.exchange) else "rst"]}
        self._parts = [(fields.value_reader(kind), places[kind]) for kind in layout.kinds]

    def read(self, number: int, text: str) -> tuple[Qso, str]:
        """The QSO, and a value in it of the wrong shape, if any. Such a value is a miscopy, so it is kept."""
        record = _fields(text)
        if len(record) > CALL and record[CALL] == "ERROR":  # a spoiled entry that holds its serial's place
            return Qso(number, text, band=self.band, sent=self.salvage_sent(text), claimed=False), ""
        if len(record) <= LOCATOR:
            raise UnreadableError("qso_columns")
        minute = fields.minute(record[DATE], record[TIME])
        call = self._call(record[CALL])
        mode = EDI_MODES.get(record[MODE]) or MODE_NAMES.get(record[MODE])
        if mode is None:
            raise UnreadableError("qso_mode", record[MODE])
        sent, odd_sent = self._sent(record)
        received, odd = self._exchange(record[RST], record[SERIAL], record[EXCHANGE], record[LOCATOR])
        if "" in sent or "" in received:
            if not any(record[RST : LOCATOR + 1]):
                raise UnreadableError("qso_no_received")
            if not any(record[SENT_RST:RST]):
                raise UnreadableError("qso_no_sent")
            side = record[RST : LOCATOR + 1] if "" in received else record[SENT_RST:RST]
            raise UnreadableError("qso_cut_short", ";".join(side))
        return Qso(number, text, minute, self.band, None, mode, call, sent, received), odd or odd_sent

    def salvage_sent(self, text: str) -> Exchange:
        record = _fields(text)
        return self._sent(record)[0] if len(record) > SENT_SERIAL else ()

    def _sent(self, record: list[str]) -> tuple[Exchange, str]:
        # A missing or malformed own locator is the header's fault, and is reported there, once.
        locator = self.locator or "?"
        sent, odd = self._exchange(record[SENT_RST], record[SENT_SERIAL], self.exchange, locator)
        return sent, "" if odd == locator else odd

    def _exchange(self, rst: str, serial: str, exchange: str, locator: str) -> tuple[Exchange, str]:
        if not serial and (fused := _FUSED_RST.fullmatch(rst)):
            rst, serial = fused.groups()
        if not serial.isdigit():
            if joined := _SERIAL_AND_LOCATOR.fullmatch(serial):
                serial, locator = joined[1], locator or joined[2]
            elif marked := _SERIAL_AND_MARK.fullmatch(serial):
                serial = marked[1]
        texts = (rst, serial, exchange, locator)
        values: list[Value] = []
        odd = ""
        for read, place in self._parts:
            value = read(texts[place])
            if value is None:
                value, odd = texts[place], odd or texts[place]
            values.append(value)
        return tuple(values), odd


def _fields(text: str) -> list[str]:
    record = fold(text).split(";", LOCATOR + 1)
    return [field.strip() for field in record] if " " in text or not text.isprintable() else record

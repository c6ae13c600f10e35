"""EDI (REG1TEST) and EDI(RU): the file's sections and its header."""

import re
from collections.abc import Iterator

from robot.files.names import plain
from robot.logs import fields
from robot.logs.edi_fields import record_of
from robot.logs.edi_record import RecordReader
from robot.logs.faults import Faults
from robot.logs.model import Finding, HeaderItem, HeaderValue, Layout, Log, Qso
from robot.logs.people.crew import Crew
from robot.logs.people.title_page import people_of
from robot.radio.bands import Band
from robot.radio.calls import fold

_ITEMS: dict[str, HeaderItem] = {
    "PCALL": "call",
    "PWWLO": "location",
    "PEXCH": "exchange",
    "PADR1": "site",
    "PSECT": "category",
    "RNAME": "name",
    "RADR1": "address",
    "CTOSC": "score",
}
# Where an item stands when its own key is empty.
_FALLBACKS: dict[str, HeaderItem] = {"PADR2": "site", "RADR2": "address", "RCITY": "address"}
_NOWHERE = HeaderValue("", 0, "")
_SECTION = re.compile(r"\[\s*(REG[1IL]TEST|REMARKS|QSORECORDS|END)\b\W*([0-9]{1,9})?")
_KEY = re.compile(r"(\w++)\s*+[=:]\s*(.*)")
_RECORD = re.compile(r"[0-9./-]{6,10}\s*;[^;]*;[^;]*;")


def read_edi(file: str, lines: list[str], layout: Layout) -> Iterator[Log]:
    """The logs in a file: N1MM may put several bands in one."""
    draft = _Draft(file, layout)
    for number, raw in enumerate(lines, 1):
        text = raw.strip()
        section = _SECTION.match(fold(text)) if text.startswith("[") else None
        if section and section[1].startswith("REG") and (draft.records or draft.announced):
            yield draft.finish()
            draft = _Draft(file, layout)
        if section:
            draft.section = section[1]
            if section[1] == "QSORECORDS" and section[2]:
                draft.announced = HeaderValue(section[2], number, raw)
        elif text.strip("; \t"):  # some loggers pad the list with empty records
            draft.take(number, raw)
    yield draft.finish()


class _Draft:
    def __init__(self, file: str, layout: Layout) -> None:
        self.file = file
        self.layout = layout
        self.section = ""
        self.announced: HeaderValue | None = None
        self.keys: dict[str, HeaderValue] = {}
        self.remarks: list[HeaderValue] = []
        self.records: list[tuple[int, str]] = []
        self.findings: list[Finding] = []

    def take(self, number: int, raw: str) -> None:
        text = raw.strip()
        in_records = self.section == "QSORECORDS"
        if (in_records and (";" in text or text[0].isdigit())) or _RECORD.match(text):
            self.records.append((number, raw))
        elif in_records:
            self._find("stray_line", HeaderValue("", number, raw))
        elif self.section == "REMARKS" and not fold(text).startswith("NAL"):
            self.remarks.append(HeaderValue(plain(text), number, raw))
        elif (key := _KEY.fullmatch(text)) and key[2]:
            name, found = fold(key[1]), HeaderValue(plain(key[2], 2000), number, raw)
            first = self.keys.setdefault(name, found)
            if name in ("PCALL", "PWWLO", "PBAND") and fold(first.value) != fold(found.value):
                self._find("header_repeated", found, value=first.value)

    def finish(self) -> Log:
        items = reversed((_ITEMS | _FALLBACKS).items())
        header = {item: self.keys[key] for key, item in items if key in self.keys}
        call = fields.station_call(self._value("PCALL"), self.layout.dropped_suffixes)
        crew = Crew(self.file, call, header)
        operators = people_of(crew, self.keys, self.remarks)
        self.findings += crew.findings
        band = self._band()
        qsos = self._qsos(band)
        if self.announced and int(self.announced.value) > len(qsos):
            self._find("records_missing", self.announced, announced=int(self.announced.value), count=len(qsos))
        return Log(
            file=self.file,
            format="edi",
            call=call,
            band=band,
            header=header,
            tags={key: found.value for key, found in self.keys.items()},
            operators=operators,
            qsos=qsos,
            findings=tuple(self.findings),
        )

    def _qsos(self, band: Band | None) -> tuple[Qso, ...]:
        faults, records = (
            Faults(self.file, self.layout, self._value("PWWLO")),
            [record_of(text) for _, text in self.records],
        )
        reader = RecordReader(records, band, self._value("PWWLO"), self._value("PEXCH"), faults)
        qsos = reader.read_all(self.records, records)
        if qsos and reader.lacks_own_age:
            self._find("own_age_missing", self.keys.get("PEXCH", _NOWHERE))
        elif qsos and reader.ages_look_like_reports(records):
            self._find("ages_look_like_reports", HeaderValue("", *self.records[0]))
        self.findings += faults.findings(len(qsos))
        return qsos

    def _band(self) -> Band | None:
        band, _ = fields.FREQUENCIES[self._value("PBAND")] or (None, None)
        if band is None:
            self._find("no_band", self.keys.get("PBAND", _NOWHERE))
        elif band not in self.layout.bands:
            self._find("band_not_allowed", self.keys["PBAND"], band=band, bands=self.layout.bands)
        return band

    def _value(self, key: str) -> str:
        found = self.keys.get(key)
        return found.value if found else ""

    def _find(self, code: str, at: HeaderValue, **params: object) -> None:
        self.findings.append(Finding(code, self.file, at.line, at.text, params))

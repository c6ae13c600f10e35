"""Parses the sections and the header of an EDI (REG1TEST) or EDI(RU) file."""

import re
from collections.abc import Iterator

from robot.files.names import sanitise_line
from robot.logs import fields
from robot.logs.edi_fields import split_record
from robot.logs.edi_record import RecordReader
from robot.logs.finding_collector import FindingCollector
from robot.logs.model import ContestLayout, Finding, HeaderItem, HeaderValue, Log, Qso
from robot.logs.people.collector import OperatorCollector
from robot.logs.people.title_page import read_operators
from robot.logs.spreadsheets import without_spreadsheet_marks
from robot.radio.bands import Band
from robot.radio.calls import fold, join_call

_HEADER_ITEMS: dict[str, HeaderItem] = {
    "PCALL": "call",
    "PWWLO": "location",
    "PEXCH": "exchange",
    "PADR1": "site",
    "PSECT": "category",
    "RNAME": "name",
    "RADR1": "address",
    "CTOSC": "score",
}
# Keys that are read if an item's standard key is empty.
_FALLBACK_ITEMS: dict[str, HeaderItem] = {"PADR2": "site", "RADR2": "address", "RCITY": "address"}
_NO_LINE = HeaderValue("", 0, "")
_SECTION = re.compile(r"\[\s*(REG[1IL]TEST|REMARKS|QSORECORDS|END)\b\W*([0-9]{1,9})?")
_KEY = re.compile(r"(\w++)\s*+[=:]\s*(.*)")
_RECORD = re.compile(r"[0-9./-]{6,10}\s*;[^;]*;[^;]*;")


def read_edi(file: str, lines: list[str], layout: ContestLayout) -> Iterator[Log]:
    """Parse the lines of an EDI file and yield its logs. N1MM may put several bands in one file."""
    builder = _LogBuilder(file, layout)
    for number, raw in enumerate(without_spreadsheet_marks(lines, ";"), 1):
        text = raw.strip()
        section = _SECTION.match(fold(text)) if text.startswith("[") else None
        if section and section[1].startswith("REG") and (builder.records or builder.announced):
            yield builder.finish()
            builder = _LogBuilder(file, layout)
        if section:
            builder.section = section[1]
            if section[1] == "QSORECORDS" and section[2]:
                builder.announced = HeaderValue(section[2], number, raw)
        elif text.strip("; \t"):  # some loggers pad the list with empty records
            builder.add_line(number, raw)
    yield builder.finish()


class _LogBuilder:
    """Collects the header keys, remarks and QSO records of one EDI log."""

    def __init__(self, file: str, layout: ContestLayout) -> None:
        self.file = file
        self.layout = layout
        self.section = ""
        self.announced: HeaderValue | None = None
        self.keys: dict[str, HeaderValue] = {}
        self.remarks: list[HeaderValue] = []
        self.records: list[tuple[int, str]] = []
        self.findings: list[Finding] = []

    def add_line(self, number: int, raw: str) -> None:
        """Store a line as a QSO record, a remark or a header key, or report it as stray among the records."""
        text = raw.strip()
        in_records = self.section == "QSORECORDS"
        if (in_records and (";" in text or text[0].isdigit())) or _RECORD.match(text):
            self.records.append((number, raw))
        elif in_records:
            self._add_finding("stray_line", HeaderValue("", number, raw))
        elif self.section == "REMARKS" and not fold(text).startswith("NAL"):
            self.remarks.append(HeaderValue(sanitise_line(text.rstrip("; ")), number, raw))
        elif (key := _KEY.fullmatch(text.rstrip("; "))) and key[2]:
            name, entry = fold(key[1]), HeaderValue(sanitise_line(key[2], 2000), number, raw)
            first = self.keys.setdefault(name, entry)
            if name in ("PCALL", "PWWLO", "PBAND") and fold(first.value) != fold(entry.value):
                self._add_finding("header_repeated", entry, value=first.value)

    def finish(self) -> Log:
        """Parse the collected header and records, and return the log."""
        items = reversed((_HEADER_ITEMS | _FALLBACK_ITEMS).items())
        header = {item: self.keys[key] for key, item in items if key in self.keys}
        if joined := join_call(fold(self._value("PCALL")).split()):
            self._add_finding("call_joined", self.keys["PCALL"], call=joined)
        call = fields.parse_station_call(joined or self._value("PCALL"), self.layout.dropped_suffixes)
        collector = OperatorCollector(self.file, call, header)
        operators = read_operators(collector, self.keys, self.remarks)
        self.findings += collector.findings
        band = self._read_band()
        qsos = self._read_qsos(band)
        if self.announced and int(self.announced.value) > len(qsos):
            self._add_finding("records_missing", self.announced, announced=int(self.announced.value), count=len(qsos))
        return Log(
            file=self.file,
            format="edi",
            call=call,
            band=band,
            header=header,
            tags={key: entry.value for key, entry in self.keys.items()},
            operators=operators,
            qsos=qsos,
            findings=tuple(self.findings),
        )

    def _read_qsos(self, band: Band | None) -> tuple[Qso, ...]:
        """Parse the collected records into QSOs, and record their findings."""
        qso_findings = FindingCollector(self.file, self.layout, self._value("PWWLO"))
        records = [split_record(text) for _, text in self.records]
        reader = RecordReader(records, band, self._value("PWWLO"), self._value("PEXCH"), qso_findings)
        qsos = reader.read_all(self.records, records)
        if qsos and reader.lacks_own_age:
            self._add_finding("own_age_missing", self.keys.get("PEXCH", _NO_LINE))
        elif qsos and reader.ages_look_like_reports(records):
            self._add_finding("ages_look_like_reports", HeaderValue("", *self.records[0]))
        self.findings += qso_findings.findings(len(qsos))
        return qsos

    def _read_band(self) -> Band | None:
        """Return the band in `PBand`, and record a finding if it is missing or not in the contest."""
        band, _ = fields.FREQUENCIES[self._value("PBAND")] or (None, None)
        if band is None:
            self._add_finding("no_band", self.keys.get("PBAND", _NO_LINE))
        elif band not in self.layout.bands:
            self._add_finding("band_not_allowed", self.keys["PBAND"], band=band, bands=self.layout.bands)
        return band

    def _value(self, key: str) -> str:
        """Return the value of a header key, or ""."""
        entry = self.keys.get(key)
        return entry.value if entry else ""

    def _add_finding(self, code: str, source: HeaderValue, **params: object) -> None:
        """Record a finding about the given line."""
        self.findings.append(Finding(code, self.file, source.line, source.text, params))

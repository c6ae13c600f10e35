"""Parses Cabrillo 2 and 3, and ERMAK, which is Cabrillo 3 with Russian header values."""

import re
from collections.abc import Iterator
from functools import cache
from itertools import chain

from robot.files.names import sanitise_line
from robot.logs import fields
from robot.logs.finding_collector import FindingCollector
from robot.logs.model import ContestLayout, Finding, HeaderItem, HeaderValue, Log
from robot.logs.people.collector import OperatorCollector
from robot.logs.qso.exchange_formats import grammar_of
from robot.logs.qso.reading import QsoLines, read_qsos
from robot.logs.qso.typos import is_wrapped
from robot.logs.spreadsheets import without_spreadsheet_marks
from robot.radio.calls import fold, is_listener_call, join_call

_HEADER_ITEMS: dict[str, HeaderItem] = {
    "CALLSIGN": "call",
    "LOCATION": "location",
    "CATEGORY": "category",
    "CATEGORY-OPERATOR": "staffing",
    "CATEGORY-BAND": "band",
    "CATEGORY-MODE": "mode",
    "CATEGORY-POWER": "power",
    "CLAIMED-SCORE": "score",
    "NAME": "name",
    "ADDRESS": "address",
}
# Tags that other versions and programs use. They are read only if the standard tag is missing or empty.
_FALLBACK_ITEMS: dict[str, HeaderItem] = {
    "CALL": "call",
    "SECTION": "location",
    "ARRL-SECTION": "location",
    "GRID-LOCATOR": "location",
}
_KNOWN_TAGS = {
    *_HEADER_ITEMS,
    *_FALLBACK_ITEMS,
    "START-OF-LOG",
    "END-OF-LOG",
    "OPERATORS",
    "CONTEST",
    "SOAPBOX",
    "CLUB",
}
_KNOWN_TAGS |= {"EMAIL", "CREATED-BY"}
_PLAIN_TAG = "QSO: "
_QSO = re.compile(r"\s*+(X-)?QSO(?:\s*[:;]|\s|(?=[0-9])|$)")
_MARKER = re.compile(r"\s*+(START|END)[- _]OF[- _]LOG")
_TAG = re.compile(r"\s*([A-Z][A-Z0-9_-]*)\s*(:?)")
# Frequency, mode, date and time, on a line whose tag is lost or mistyped.
_UNTAGGED_QSO = re.compile(
    r"\s*+(?:[^\s:]{1,6}(?::|\s)\s*+)??(?=[0-9][0-9.,]*G?\s+[A-Z][A-Z0-9-]+\s+[0-9./-]{8,10}\s+[0-9])"
)


_IS_QSO_TAG: fields.Memo[str, bool] = fields.Memo(lambda start: fold(start[:4]) == "QSO:" and start[4:].isspace())


def read_cabrillo(file: str, lines: list[str], layout: ContestLayout) -> Iterator[Log]:
    """Parse the lines of a Cabrillo file and yield its logs. There are several if files were concatenated."""
    builder = _LogBuilder(file, layout)
    lines = without_spreadsheet_marks(lines)
    start, stop = _qso_block(lines)
    # Only the first line of the block is visited. It adds the whole block at once.
    for number, text in chain(enumerate(lines[: start + 1], 1), enumerate(lines[stop:], stop + 1)):
        if start < number <= stop:
            builder.lines.numbers += _line_numbers(stop.bit_length())[number : stop + 1]
            builder.lines.texts += lines[start:stop]
        elif _IS_QSO_TAG[text[:5]]:
            builder.lines.numbers.append(number)
            builder.lines.texts.append(text)
        elif text.strip():
            marker = _MARKER.match(fold(text))
            if marker and marker[1] == "START" and builder.lines and "call" in builder.header:
                yield builder.finish()
                builder = _LogBuilder(file, layout)
            if marker:
                builder.inside, builder.ended = marker[1] == "START", marker[1] == "END"
            else:
                builder.add_line(number, text)
    yield builder.finish()


def _qso_block(lines: list[str]) -> tuple[int, int]:
    """Return the slice bounds from the first `QSO:` line to the last.

    If any other line is between them, return an empty slice at the end of the file.
    """
    start = next((index for index, text in enumerate(lines) if text.startswith(_PLAIN_TAG)), len(lines))
    stop = next((index for index in range(len(lines), start, -1) if lines[index - 1].startswith(_PLAIN_TAG)), start)
    block = lines[start:stop]
    # If the first and last lines in sorted order have the prefix, all lines have it.
    if block and min(block).startswith(_PLAIN_TAG) and max(block).startswith(_PLAIN_TAG):
        return start, stop
    return len(lines), len(lines)


@cache
def _line_numbers(bits: int) -> list[int]:
    """Return the integers below `2 ** bits`. Logs share these objects as line numbers, to save memory."""
    return list(range(1 << bits))


class _LogBuilder:
    """Collects the header and QSO lines of one Cabrillo log.

    The QSO lines are parsed last, because the header determines how to read them.
    """

    def __init__(self, file: str, layout: ContestLayout) -> None:
        self.file = file
        self.layout = layout
        self.inside = self.ended = False
        self.says_listener = False
        self.header: dict[HeaderItem, HeaderValue] = {}
        self.fallbacks: dict[HeaderItem, HeaderValue] = {}
        self.tags: dict[str, str] = {}
        self.operators: list[HeaderValue] = []
        self.lines = QsoLines()
        self.findings: list[Finding] = []

    def finish(self) -> Log:
        """Parse the collected operators and QSO lines, and return the log."""
        header, layout = self.fallbacks | self.header, self.layout
        stated = ""
        if entry := header.get("call"):
            stated = entry.value.split()[0]
            if joined := join_call(fold(entry.value).split()):
                stated = joined
                self.add_finding("call_joined", entry.line, entry.text, call=joined)
        call = fields.parse_station_call(stated, layout.dropped_suffixes)
        category = re.findall(r"\w+", fold(header["category"].value)) if "category" in header else []
        has_listener_category = bool(category) and category[0] in layout.listener_categories
        listener = self.says_listener or is_listener_call(call) or has_listener_category
        collector = OperatorCollector(self.file, call, header)
        named = collector.read([header["name"]] if "name" in header else [])
        operators = collector.merge(collector.read(self.operators), named)
        qso_findings = FindingCollector(self.file, layout, header["location"].value if "location" in header else "")
        qsos = tuple(read_qsos(self.lines, call, listener, qso_findings))
        if qsos and not self.ended:
            self.add_finding("no_end", qsos[-1].line, qsos[-1].text)
        return Log(
            file=self.file,
            format="cabrillo",
            call=call,
            header=header,
            tags=self.tags,
            listener=listener,
            operators=operators,
            qsos=qsos,
            findings=(*collector.findings, *self.findings, *qso_findings.findings(len(qsos))),
        )

    def add_finding(self, code: str, line: int, text: str, **params: object) -> None:
        """Record a finding about a line of the file."""
        self.findings.append(Finding(code, self.file, line, text, params))

    def add_line(self, number: int, text: str) -> None:
        """Store a line as a QSO, a header tag or the rest of a wrapped QSO, or else report it as stray."""
        # Replace characters that grow in upper case, so that offsets in the folded text also apply to the original.
        folded = (
            fold(text) if len(text.upper()) == len(text) else fold(text.encode("cp1251", "replace").decode("cp1251"))
        )
        tag = _TAG.match(folded)
        name = tag[1].replace("_", "-") if tag else ""
        if qso := _QSO.match(folded):
            self.lines.others.append((number, text, text[qso.end() :], not qso[1]))
        elif name not in _KNOWN_TAGS and not name.startswith("X-") and (untagged := _UNTAGGED_QSO.match(folded)):
            self.lines.others.append((number, text, text[untagged.end() :], True))
        elif tag and (tag[2] or name in _KNOWN_TAGS or name.startswith("CATEGORY-")):
            self._add_tag(name, HeaderValue(sanitise_line(text[tag.end() :], 2000).strip("; "), number, text))
        elif self._continues_previous_qso(number, text):
            self.lines.texts[-1] += f" {text.strip()}"
        elif self.inside:
            self.add_finding("stray_line", number, text)

    def _continues_previous_qso(self, number: int, text: str) -> bool:
        """Return True if the line is the second half of a wrapped QSO line just before it."""
        follows = self.lines.numbers[-1:] == [number - 1]
        return follows and is_wrapped(grammar_of(self.layout), self.lines.texts[-1], text)

    def _add_tag(self, tag: str, entry: HeaderValue) -> None:
        """Store a header tag. The first value wins, and a conflicting call or location is reported."""
        if not entry.value:
            return
        self.tags.setdefault(tag, entry.value)
        if tag.startswith("CATEGORY") and "SWL" in fold(entry.value):
            self.says_listener = True
        if tag in ("OPERATORS", "OPERATOR"):
            self.operators.append(entry)
        elif tag in _FALLBACK_ITEMS and entry.value.upper() != "DX":
            self.fallbacks.setdefault(_FALLBACK_ITEMS[tag], entry)
        elif item := _HEADER_ITEMS.get(tag):
            first = self.header.setdefault(item, entry)
            if item in ("call", "location") and fold(first.value) != fold(entry.value):
                self.add_finding("header_repeated", entry.line, entry.text, value=first.value)

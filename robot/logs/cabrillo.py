"""Cabrillo 2 and 3, and ERMAK: Cabrillo 3 with Russian header values."""

import re
from collections.abc import Iterator
from operator import attrgetter

from robot.files.names import plain
from robot.logs import fields
from robot.logs.model import Finding, HeaderItem, HeaderValue, Layout, Log, Qso, UnreadableError
from robot.logs.people.crew import Crew
from robot.logs.qso_line import MOST_TOKENS, OWN_CALL, SENT, Columns
from robot.logs.regular_lines import NumberedLine, RegularLines
from robot.radio.calls import fold, is_listener_call

_ITEMS: dict[str, HeaderItem] = {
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
# Where other versions and loggers put an item; read only if its own tag is missing or empty.
_FALLBACKS: dict[str, HeaderItem] = {
    "CALL": "call",
    "SECTION": "location",
    "ARRL-SECTION": "location",
    "GRID-LOCATOR": "location",
}
_KNOWN_TAGS = {*_ITEMS, *_FALLBACKS, "START-OF-LOG", "END-OF-LOG", "OPERATORS", "CONTEST", "SOAPBOX", "CLUB"}
_KNOWN_TAGS |= {"EMAIL", "CREATED-BY"}
_QSO = re.compile(r"\s*(X-)?QSO(?:\s*[:;]|\s|(?=[0-9])|$)")
_MARKER = re.compile(r"\s*(START|END)[- _]OF[- _]LOG")
_TAG = re.compile(r"\s*([A-Z][A-Z0-9_-]*)\s*(:?)")
# Frequency, mode, date and time, on a line whose tag is lost or mistyped.
_UNTAGGED_QSO = re.compile(
    r"\s*(?:[^\s:]{1,6}(?::|\s)\s*)??(?=[0-9][0-9.,]*G?\s+[A-Z][A-Z0-9-]+\s+[0-9./-]{8,10}\s+[0-9])"
)


class CabrilloReader:
    def __init__(self, layout: Layout) -> None:
        self.layout = layout
        self.columns = Columns(layout)
        self._regular = RegularLines(self.columns)

    def read(self, file: str, lines: list[str]) -> Iterator[Log]:
        """The logs in a file: one, unless somebody joined several."""
        self.columns.trim_cache()
        draft = _Draft(file)
        for number, text in enumerate(lines, 1):
            if text.startswith("QSO: "):
                draft.qso_lines.append((number, text))
            elif text.strip():
                marker = _MARKER.match(fold(text))
                if marker and marker[1] == "START" and draft.qso_lines and "call" in draft.header:
                    yield self._finish(draft)
                    draft = _Draft(file)
                if marker:
                    draft.inside = marker[1] == "START"
                else:
                    draft.take(number, text)
        yield self._finish(draft)

    def _finish(self, draft: "_Draft") -> Log:
        header = draft.fallbacks | draft.header
        stated = header["call"].value.split()[0] if "call" in header else ""
        call = fields.station_call(stated, self.layout.dropped_suffixes)
        category = re.findall(r"\w+", fold(header["category"].value)) if "category" in header else []
        listener = (
            draft.says_listener
            or is_listener_call(call)
            or any(word in self.layout.listener_categories for word in category[:1])
        )
        crew = Crew(draft.file, call, header)
        named = crew.read([header["name"]] if "name" in header else [])
        operators = crew.settle(crew.read(draft.operators), named)
        qsos = tuple(self._qsos(draft, call, listener))
        return Log(
            file=draft.file,
            format="cabrillo",
            call=call,
            header=header,
            tags=draft.tags,
            listener=listener,
            operators=operators,
            qsos=qsos,
            findings=(*crew.findings, *draft.findings),
        )

    def _qsos(self, draft: "_Draft", own_call: str, listener: bool) -> list[Qso]:
        tagged = [line for line in draft.qso_lines if line[0] not in draft.irregular]
        qsos = [] if listener else list(self._regular.read(tagged, own_call))
        if len(qsos) < len(draft.qso_lines):
            done = {qso.line for qso in qsos}
            qsos += [self._qso(draft, *line, own_call, listener) for line in draft.qso_lines if line[0] not in done]
        return sorted(qsos, key=attrgetter("line"))

    def _qso(self, draft: "_Draft", number: int, text: str, own_call: str, listener: bool) -> Qso:
        columns = self.columns
        tokens, claimed = draft.irregular.get(number) or (text.split(), True)
        try:
            if not SENT < len(tokens) <= MOST_TOKENS:
                raise UnreadableError("qso_columns")
            band, khz = fields.frequency(tokens[1])
            mode, minute = fields.mode(tokens[2]), fields.minute(tokens[3], tokens[4])
            if listener:
                return Qso(number, text, minute, band, khz, mode, claimed=claimed, heard=columns.heard(tokens))
            tokens, position = self._locate_call(draft, number, text, tokens)
            sent = columns.sent(*tokens[SENT:position])
            received = columns.received(tokens[position + 1 :], position - SENT)
            call = columns.call(tokens[position])
            if own_call and columns.call(tokens[OWN_CALL]) != own_call:
                draft.find("own_call_differs", number, text, value=fold(tokens[OWN_CALL]), call=own_call)
            return Qso(number, text, minute, band, khz, mode, call, sent or (), received or (), claimed)
        except UnreadableError as error:
            draft.find(error.code, number, text, value=plain(error.value))
            return Qso(number, text, sent=columns.salvage_sent(tokens), claimed=claimed, readable=False)

    def _locate_call(self, draft: "_Draft", number: int, text: str, tokens: list[str]) -> tuple[list[str], int]:
        positions = self.columns.call_positions(tokens)
        if not positions and (repaired := self.columns.pull_apart(tokens)):
            draft.find("qso_pulled_apart", number, text, value=" ".join(repaired[OWN_CALL:]))
            tokens, positions = repaired, self.columns.call_positions(repaired)
        if len(positions) != 1:
            raise UnreadableError("qso_ambiguous") if positions else self.columns.fault(tokens)
        return tokens, positions[0]


class _Draft:
    """One log's lines, sorted into header and QSOs. The QSOs wait, since the header says how to read them."""

    def __init__(self, file: str) -> None:
        self.file = file
        self.inside = False
        self.says_listener = False
        self.header: dict[HeaderItem, HeaderValue] = {}
        self.fallbacks: dict[HeaderItem, HeaderValue] = {}
        self.tags: dict[str, str] = {}
        self.operators: list[HeaderValue] = []
        self.qso_lines: list[NumberedLine] = []
        self.irregular: dict[int, tuple[list[str], bool]] = {}  # tokens, and whether the line is claimed
        self.findings: list[Finding] = []

    def find(self, code: str, line: int, text: str, **params: object) -> None:
        self.findings.append(Finding(code, self.file, line, text, params))

    def take(self, number: int, text: str) -> None:
        # Only characters with one upper-case form, so that offsets in the folded text hold in the original.
        folded = (
            fold(text) if len(text.upper()) == len(text) else fold(text.encode("cp1251", "replace").decode("cp1251"))
        )
        tag = _TAG.match(folded)
        name = tag[1].replace("_", "-") if tag else ""
        if qso := _QSO.match(folded):
            self._take_qso(number, text, qso.end(), claimed=not qso[1])
        elif name not in _KNOWN_TAGS and not name.startswith("X-") and (untagged := _UNTAGGED_QSO.match(folded)):
            self._take_qso(number, text, untagged.end(), claimed=True)
        elif tag and (tag[2] or name in _KNOWN_TAGS or name.startswith("CATEGORY-")):
            self._take_tag(name, HeaderValue(plain(text[tag.end() :], 2000), number, text))
        elif self.inside:
            self.find("stray_line", number, text)

    def _take_qso(self, number: int, text: str, start: int, claimed: bool) -> None:
        self.qso_lines.append((number, text))
        self.irregular[number] = ["QSO:", *text[start:].split()], claimed

    def _take_tag(self, tag: str, found: HeaderValue) -> None:
        if not found.value:
            return
        self.tags.setdefault(tag, found.value)
        if tag.startswith("CATEGORY") and "SWL" in fold(found.value):
            self.says_listener = True
        if tag in ("OPERATORS", "OPERATOR"):
            self.operators.append(found)
        elif tag in _FALLBACKS and found.value.upper() != "DX":
            self.fallbacks.setdefault(_FALLBACKS[tag], found)
        elif item := _ITEMS.get(tag):
            first = self.header.setdefault(item, found)
            if item in ("call", "location") and fold(first.value) != fold(found.value):
                self.find("header_repeated", found.line, found.text, value=first.value)

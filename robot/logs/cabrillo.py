"""Cabrillo 2 and 3, and ERMAK: Cabrillo 3 with Russian header values."""

import re
from collections.abc import Iterator
from functools import cache
from itertools import chain

from robot.files.names import plain
from robot.logs import fields
from robot.logs.faults import Faults
from robot.logs.model import Finding, HeaderItem, HeaderValue, Layout, Log
from robot.logs.people.crew import Crew
from robot.logs.qso.reading import QsoLines, read_qsos
from robot.logs.qso.spellings import grammar_of
from robot.logs.qso.typing_slips import is_broken_off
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
_PLAIN_TAG = "QSO: "
_QSO = re.compile(r"\s*+(X-)?QSO(?:\s*[:;]|\s|(?=[0-9])|$)")
_MARKER = re.compile(r"\s*+(START|END)[- _]OF[- _]LOG")
_TAG = re.compile(r"\s*([A-Z][A-Z0-9_-]*)\s*(:?)")
# Frequency, mode, date and time, on a line whose tag is lost or mistyped.
_UNTAGGED_QSO = re.compile(
    r"\s*+(?:[^\s:]{1,6}(?::|\s)\s*+)??(?=[0-9][0-9.,]*G?\s+[A-Z][A-Z0-9-]+\s+[0-9./-]{8,10}\s+[0-9])"
)


_IS_TAGGED: fields.Memo[str, bool] = fields.Memo(lambda start: fold(start[:4]) == "QSO:" and start[4:].isspace())


def read_cabrillo(file: str, lines: list[str], layout: Layout) -> Iterator[Log]:
    """The logs in a file: one, unless somebody joined several."""
    draft = _Draft(file, layout)
    start, stop = _plain_block(lines)
    for number, text in chain(enumerate(lines[: start + 1], 1), enumerate(lines[stop:], stop + 1)):
        if start < number <= stop:
            draft.lines.numbers += _line_numbers(stop.bit_length())[number : stop + 1]
            draft.lines.texts += lines[start:stop]
        elif _IS_TAGGED[text[:5]]:
            draft.lines.numbers.append(number)
            draft.lines.texts.append(text)
        elif text.strip():
            marker = _MARKER.match(fold(text))
            if marker and marker[1] == "START" and draft.lines and "call" in draft.header:
                yield draft.finish()
                draft = _Draft(file, layout)
            if marker:
                draft.inside, draft.ended = marker[1] == "START", marker[1] == "END"
            else:
                draft.take(number, text)
    yield draft.finish()


def _plain_block(lines: list[str]) -> tuple[int, int]:
    """The slice from the first QSO line to the last, if nothing else stands among them; or an empty one at the end."""
    start = next((at for at, text in enumerate(lines) if text.startswith(_PLAIN_TAG)), len(lines))
    stop = next((at for at in range(len(lines), start, -1) if lines[at - 1].startswith(_PLAIN_TAG)), start)
    block = lines[start:stop]
    # What begins both the least of them and the greatest begins them all.
    if block and min(block).startswith(_PLAIN_TAG) and max(block).startswith(_PLAIN_TAG):
        return start, stop
    return len(lines), len(lines)


@cache
def _line_numbers(bits: int) -> list[int]:
    """Shared between logs, or each line would keep a number of its own in memory."""
    return list(range(1 << bits))


class _Draft:
    """One log's lines, sorted into header and QSOs. The QSOs wait, since the header says how to read them."""

    def __init__(self, file: str, layout: Layout) -> None:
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
        header, layout = self.fallbacks | self.header, self.layout
        stated = header["call"].value.split()[0] if "call" in header else ""
        call = fields.station_call(stated, layout.dropped_suffixes)
        category = re.findall(r"\w+", fold(header["category"].value)) if "category" in header else []
        listener = (
            self.says_listener or is_listener_call(call) or any(map(layout.listener_categories.count, category[:1]))
        )
        crew = Crew(self.file, call, header)
        named = crew.read([header["name"]] if "name" in header else [])
        operators = crew.settle(crew.read(self.operators), named)
        faults = Faults(self.file, layout, header["location"].value if "location" in header else "")
        qsos = tuple(read_qsos(self.lines, call, listener, faults))
        if qsos and not self.ended:
            self.find("no_end", qsos[-1].line, qsos[-1].text)
        return Log(
            file=self.file,
            format="cabrillo",
            call=call,
            header=header,
            tags=self.tags,
            listener=listener,
            operators=operators,
            qsos=qsos,
            findings=(*crew.findings, *self.findings, *faults.findings(len(qsos))),
        )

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
            self.lines.others.append((number, text, text[qso.end() :], not qso[1]))
        elif name not in _KNOWN_TAGS and not name.startswith("X-") and (untagged := _UNTAGGED_QSO.match(folded)):
            self.lines.others.append((number, text, text[untagged.end() :], True))
        elif tag and (tag[2] or name in _KNOWN_TAGS or name.startswith("CATEGORY-")):
            self._take_tag(name, HeaderValue(plain(text[tag.end() :], 2000), number, text))
        elif self._goes_on_from_a_qso(number, text):
            self.lines.texts[-1] += f" {text.strip()}"
        elif self.inside:
            self.find("stray_line", number, text)

    def _goes_on_from_a_qso(self, number: int, text: str) -> bool:
        follows = self.lines.numbers[-1:] == [number - 1]
        return follows and is_broken_off(grammar_of(self.layout), self.lines.texts[-1], text)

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

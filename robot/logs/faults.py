"""What a line is worth when some of its fields cannot be read, in either format.

A malformed or missing value that it received is a miscopy. One that it sent is taken from the header where that
gives it, and is otherwise unknown, which is not held against the partner.
"""

from collections import Counter
from collections.abc import Iterable, Mapping

from robot.files.names import plain
from robot.logs import fields
from robot.logs.model import Column, Finding, Layout, Unread
from robot.radio.calls import fold
from robot.radio.exchange import ABSENT, BLANKS, MISSING, REPORTS, UNKNOWN, Exchange, Value

Flaws = Mapping[Column, str]  # what stands in each column that cannot be read; nothing, if it is missing

_CHANGING = ("serial", "number")
_OF_THE_WHOLE = (
    "qso_no_sent", "qso_exchange", "qso_extra", "qso_pulled_apart", "qso_realigned",
    "own_call_differs", "location_differs",
)  # fmt: skip
_ENOUGH = 3  # lines, to say that a fault runs through a log


class Faults:
    """One log's findings. Tell it the line with `at`, and ask for `unread` when the line is done."""

    def __init__(self, file: str, layout: Layout, location: str) -> None:
        """`location` is the header's."""
        self.file = file
        self.layout = layout
        self.stated: dict[int, Value] = {}
        if (index := layout.location) is not None and (
            value := fields.stated_value(layout.parts[index].kind, location)
        ):
            self.stated[index] = value
        self.unread: list[Unread] = []
        self._place = (0, "")
        self._findings: list[Finding] = []
        self._own: dict[Column, list[Finding]] = {}

    def at(self, line: int, text: str) -> None:
        self._place, self.unread = (line, text), []

    def find(self, code: str, unread: Unread | None = None, value: str = "", **params: object) -> None:
        self._findings.append(self._finding(code, value, params))
        if unread:
            self.unread.append(unread)

    def minute(self, day: str, time: str) -> int:
        """Without its date, a line still has a time of day."""
        if (minute := fields.MINUTES[day][time]) is not None:
            return minute
        if fields.day_start(day) is None:
            self.find("qso_date_ambiguous" if fields.is_ambiguous_date(day) else "qso_date", "date", day)
        if (minute := fields.minute_of_day(time)) is None:
            self.find("qso_time", "time", time)
        return minute or 0

    def sent(self, values: Exchange, flaws: Flaws) -> Exchange:
        mended = list(values)
        for column, text in flaws.items():
            given = next((index for index in column if index in self.stated), None)
            for index in column:
                mended[index] = UNKNOWN if given is None else self.stated[index] if index == given else ABSENT
            part = self.layout.parts[column[0] if given is None else given]
            if all(self.layout.parts[index].kind in _CHANGING for index in column):
                # Or a log with no serials would be safe from repeats, and from its partners' miscopies.
                self.find("qso_exchange" if text else "qso_no_sent", "sent", text)
            else:
                code = "sent_unknown" if given is None else "sent_from_header"
                params = {"part": part.name, "taken": "" if given is None else str(self.stated[given])}
                self._own.setdefault(column, []).append(self._finding(code, text, params))
        return tuple(mended)

    def received(self, values: Exchange, flaws: Flaws) -> Exchange:
        copied, parts = list(values), self.layout.parts
        for column, text in flaws.items():
            copied[column[0]] = plain(text, 9) if text and parts[column[0]].kind in REPORTS else MISSING
        missing = [parts[column[0]].name for column, text in flaws.items() if not text]
        malformed = [text for column, text in flaws.items() if text and parts[column[0]].kind not in REPORTS]
        if missing and len(missing) == len(flaws) and all(value in (ABSENT, MISSING) for value in copied):
            self.find("qso_no_received", "received")
        elif missing:
            self.find(
                "qso_cut_short",
                "received",
                " ".join(str(value) for value in copied if value not in BLANKS),
                part=missing,
            )
        elif malformed:
            self.find("qso_odd_value", "received", " ".join(malformed))
        elif flaws:  # reports come in many forms, so this one may be what was sent
            self.find("qso_odd_report", None, " ".join(flaws.values()))
        return tuple(copied)

    def findings(self, lines: int) -> list[Finding]:
        """A part of the own exchange that never changes is one fault, however many lines have it."""
        own = [_for_all(found[0], len(found)) for found in self._own.values()]
        return sorted([*own, *named_once(self._findings, lines)], key=lambda finding: finding.line)

    def _finding(self, code: str, value: str, params: Mapping[str, object]) -> Finding:
        text = self._place[1]
        if value and len(folded := fold(text)) == len(text) and (at := folded.rfind(value)) >= 0:
            value = text[at : at + len(value)]  # as it was typed
        return Finding(code, self.file, *self._place, {"value": plain(value, 60) or MISSING, **params})


def named_once(findings: Iterable[Finding], lines: int) -> list[Finding]:
    """A fault of the header or the own exchange, which every one of a log's `lines` shows, is named at the first."""
    findings = list(findings)
    counts = Counter(finding.code for finding in findings if finding.code in _OF_THE_WHOLE)
    throughout = {code for code, count in counts.items() if count >= lines >= _ENOUGH}
    firsts = {finding.code: finding for finding in reversed(findings) if finding.code in throughout}
    rest = [finding for finding in findings if finding.code not in throughout]
    return [*(_for_all(finding, lines) for finding in firsts.values()), *rest]


def _for_all(first: Finding, count: int) -> Finding:
    return Finding(first.code, first.file, first.line, first.text, first.params, count)

"""Records the findings about QSO lines with unreadable fields, and fills in those fields, for both log formats.

A malformed or missing received value is a miscopy. A sent value is taken from the header if the header has it.
Otherwise it is unknown, and the partner is not penalised for it.
"""

from collections import Counter
from collections.abc import Iterable, Mapping

from robot.files.names import sanitise_line
from robot.logs import fields
from robot.logs.dates import is_ambiguous_date, parse_day_start
from robot.logs.look_alikes import repair_value
from robot.logs.model import Column, ContestLayout, Finding, UnreadField
from robot.radio.calls import fold, join_call
from robot.radio.exchange import ABSENT, BLANKS, MISSING, REPORT_KINDS, UNKNOWN, Exchange, Value, format_value

BadColumns = Mapping[Column, str]  # the text of each unreadable exchange column; empty if the column is missing

_PER_QSO_KINDS = ("serial", "number")
_LOG_WIDE_CODES = (
    "qso_no_sent", "qso_exchange", "qso_extra", "qso_pulled_apart", "qso_realigned",
    "own_call_differs", "location_differs",
)  # fmt: skip
_MIN_LOG_WIDE_LINES = 3  # a shorter log has each line reported separately


class FindingCollector:
    """Collects the findings about the QSO lines of one log.

    Call `start_line` before each line. After the line, `unread` lists the fields that could not be read.
    """

    def __init__(self, file: str, layout: ContestLayout, location: str) -> None:
        """Start with no findings. `location` is the location that the log's header states."""
        self.file = file
        self.layout = layout
        self.header_values: dict[int, Value] = {}
        if (index := layout.location) is not None and (
            value := fields.extract_header_value(layout.parts[index].kind, location)
        ):
            self.header_values[index] = value
        self.unread: list[UnreadField] = []
        self._current_line = (0, "")
        self._findings: list[Finding] = []
        self._sent_findings: dict[Column, list[Finding]] = {}

    def start_line(self, line: int, text: str) -> None:
        """Set the line that the next findings refer to, and reset `unread`."""
        self._current_line, self.unread = (line, text), []

    def add(self, code: str, unread: UnreadField | None = None, value: str = "", **params: object) -> None:
        """Record a finding about the current line, and mark the field `unread` as unreadable if one is given."""
        self._findings.append(self._finding(code, value, params))
        if unread:
            self.unread.append(unread)

    def read_minute(self, day: str, time: str) -> int:
        """Return the time in minutes since 1970, and record a finding for a bad date or time.

        With a bad date, return the minutes since midnight. With a bad time, return 0.
        """
        if (minute := fields.timestamps(self.layout.days)[day][time]) is not None:
            return minute
        if parse_day_start(day, self.layout.days) is None:
            self.add("qso_date_ambiguous" if is_ambiguous_date(day) else "qso_date", "date", day)
        if (minute := fields.minute_of_day(time)) is None:
            self.add("qso_time", "time", time)
        return minute or 0

    def read_call(self, text: str) -> str:
        """Return the call in a field of its own, without any spaces typed in it. Return "" if it is not a call."""
        calls = fields.calls(self.layout.dropped_suffixes)
        if call := calls[text]:
            return call
        if joined := join_call(fold(text).split()):
            self.add("call_joined", value=text, call=joined)
            return calls[joined] or joined
        self.add("qso_call", "call", text)
        return ""

    def repair_sent(self, values: Exchange, bad_columns: BadColumns) -> Exchange:
        """Return the sent exchange with its bad columns taken from the header or set to UNKNOWN.

        Each bad column is recorded as a finding. A bad serial or number makes the line unreadable.
        """
        repaired, bad_columns = self._repair_look_alikes(values, bad_columns)
        for column, text in bad_columns.items():
            given = next((index for index in column if index in self.header_values), None)
            for index in column:
                if given is None:
                    repaired[index] = UNKNOWN
                else:
                    repaired[index] = self.header_values[index] if index == given else ABSENT
            part = self.layout.parts[column[0] if given is None else given]
            if all(self.layout.parts[index].kind in _PER_QSO_KINDS for index in column):
                # Otherwise a log without serials would escape the checks for repeats and for partners' miscopies.
                self.add("qso_exchange" if text else "qso_no_sent", "sent", text)
            else:
                code = "sent_unknown" if given is None else "sent_from_header"
                params = {"part": part.name, "taken": "" if given is None else str(self.header_values[given])}
                self._sent_findings.setdefault(column, []).append(self._finding(code, text, params))
        return tuple(repaired)

    def mark_received(self, values: Exchange, bad_columns: BadColumns) -> Exchange:
        """Return the received exchange with its bad columns set to MISSING, and record a finding.

        An unusual RS(T) report is kept as it was typed.
        """
        copied, parts = list(values), self.layout.parts
        for column, text in bad_columns.items():
            copied[column[0]] = sanitise_line(text, 9) if text and parts[column[0]].kind in REPORT_KINDS else MISSING
        missing = [parts[column[0]].name for column, text in bad_columns.items() if not text]
        malformed = [text for column, text in bad_columns.items() if text and parts[column[0]].kind not in REPORT_KINDS]
        if missing and len(missing) == len(bad_columns) and all(value in (ABSENT, MISSING) for value in copied):
            self.add("qso_no_received", "received")
        elif missing:
            self.add(
                "qso_cut_short",
                "received",
                " ".join(str(value) for value in copied if value not in BLANKS),
                part=missing,
            )
        elif malformed:
            self.add("qso_odd_value", "received", " ".join(malformed))
        elif bad_columns:  # reports come in many forms, so this one may be what was sent
            self.add("qso_odd_report", None, " ".join(bad_columns.values()))
        return tuple(copied)

    def findings(self, lines: int) -> list[Finding]:
        """Return all findings in line order. `lines` is the number of QSO lines in the log.

        A bad constant part of the sent exchange gives one finding, however many lines have it.
        """
        own = [_with_count(same_part[0], len(same_part)) for same_part in self._sent_findings.values()]
        return sorted([*own, *merge_log_wide_findings(self._findings, lines)], key=lambda finding: finding.line)

    def _repair_look_alikes(self, values: Exchange, bad_columns: BadColumns) -> tuple[list[Value], BadColumns]:
        """Read each bad column that looks like exactly one valid value. Return the values and the other bad columns.

        It is for the sent exchange only. A malformed received value is a miscopy.
        """
        repaired, remaining = list(values), dict(bad_columns)
        for column, text in bad_columns.items():
            readings = [(index, repair_value(self.layout.parts[index].kind, text)) for index in column]
            valid = [(index, value) for index, value in readings if value is not None]
            if len(valid) == 1:
                index, value = valid[0]
                repaired[index] = value
                self.add("value_repaired", value=text, taken=format_value(self.layout.parts[index].kind, value))
                del remaining[column]
        return repaired, remaining

    def _finding(self, code: str, value: str, params: Mapping[str, object]) -> Finding:
        """Build a finding about the current line, quoting `value` as it was typed."""
        text = self._current_line[1]
        if value and len(folded := fold(text)) == len(text) and (start := folded.rfind(value)) >= 0:
            value = text[start : start + len(value)]
        return Finding(code, self.file, *self._current_line, {"value": sanitise_line(value, 60) or MISSING, **params})


def merge_log_wide_findings(findings: Iterable[Finding], lines: int) -> list[Finding]:
    """Merge the findings of a header or sent-exchange problem into one if every QSO line has it.

    `lines` is the number of QSO lines. The merged finding points to the first line, and other findings are unchanged.
    """
    findings = list(findings)
    counts = Counter(finding.code for finding in findings if finding.code in _LOG_WIDE_CODES)
    throughout = {code for code, count in counts.items() if count >= lines >= _MIN_LOG_WIDE_LINES}
    firsts = {finding.code: finding for finding in reversed(findings) if finding.code in throughout}
    rest = [finding for finding in findings if finding.code not in throughout]
    return [*(_with_count(finding, lines) for finding in firsts.values()), *rest]


def _with_count(first: Finding, count: int) -> Finding:
    """Return a copy of the finding that stands for `count` lines."""
    return Finding(first.code, first.file, first.line, first.text, first.params, count)

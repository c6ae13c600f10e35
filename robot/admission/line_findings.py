"""Find the problems that an entry's own QSO lines show before any cross-check."""

from collections.abc import Iterator, Sequence

from robot.judging.entries.file_checks import location_of
from robot.judging.model import Entry, Line
from robot.language import Phrase
from robot.logs.finding_collector import merge_log_wide_findings
from robot.logs.model import Finding, Log
from robot.radio.exchange import BLANKS
from robot.regulation.schema import Rules

_CONSTANT_KINDS = ("zone", "age", "district", "oblast")
_MIN_VARYING_VALUES = 3


def line_findings(entry: Entry, lines: Sequence[Line], rules: Rules) -> Iterator[Finding]:
    """Yield findings for lost lines, sent locations that differ from the header, and unknown exchange values.

    `lines` must be all the lines of the entry's logs, in order.
    """
    start = 0
    for log in entry.logs:
        log_lines, start = lines[start : start + len(log.qsos)], start + len(log.qsos)
        yield from _lost_line_findings(log, log_lines, rules)
        yield from merge_log_wide_findings(_location_findings(entry, log, log_lines, rules), len(log_lines))
    yield from _unknown_value_findings(lines, rules)
    yield from _varying_part_findings(lines, rules)
    if entry.category and lines and all(line.verdict == "not_claimed" for line in lines):
        yield entry.logs[0].finding("nothing_claimed", "category", category=entry.category_id)


def finding_at(line: Line, code: str, **params: object) -> Finding:
    """Return a finding with this code and these parameters that points to the line."""
    return Finding(code, line.file, line.qso.line, line.qso.text, params)


def line_number(line: Line | None) -> int:
    """Return the line's number in its file, or 0 if there is no line."""
    return line.qso.line if line else 0


def why_not_allowed(line: Line, rules: Rules) -> Phrase:
    """Return the reason for a line's `not_allowed` verdict."""
    qso, allowed = line.qso, rules.qso
    if line.breach:
        return line.breach.why
    if line.own.endswith(allowed.forbidden_suffixes):
        return Phrase("findings.why.own_suffix", call=line.own, suffixes=allowed.forbidden_suffixes)
    if qso.band not in allowed.bands:
        return Phrase("findings.why.band", bands=allowed.bands)
    if not line.mode:
        return Phrase("findings.why.mode", modes=[mode for modes in allowed.modes.values() for mode in modes])
    if qso.call == line.own:
        return Phrase("findings.why.own_call")
    if any(call.endswith(allowed.forbidden_suffixes) for call in (qso.call, line.partner.own if line.partner else "")):
        return Phrase("findings.why.suffix", suffixes=allowed.forbidden_suffixes)
    return Phrase("findings.why.frequency", segments=[f"{low}–{high}" for low, high in allowed.frequencies])


def _lost_line_findings(log: Log, lines: Sequence[Line], rules: Rules) -> Iterator[Finding]:
    """Yield a finding for each line that is not allowed, outside the contest period, a repeat or not claimed."""
    if log.format == "edi" and log.band not in rules.qso.bands:
        return  # the fault is in the header, and has its own finding
    if lines and log.call.endswith(rules.qso.forbidden_suffixes):
        yield log.finding("not_allowed", "call", why=why_not_allowed(lines[0], rules))
        return
    period = [Phrase("words.stretch", first=first, last=last) for first, last in rules.calendar.continuous_periods()]
    for line in lines:
        if line.verdict == "not_allowed":
            yield finding_at(line, "not_allowed", why=why_not_allowed(line, rules))
        elif line.verdict == "out_of_period":
            yield finding_at(line, "out_of_period", period=period)
        elif line.verdict == "dupe":
            yield finding_at(line, "dupe", earlier=line_number(line.earlier))
        elif line.verdict == "not_claimed" and log.format != "edi":
            yield finding_at(line, "not_claimed")


def _location_findings(entry: Entry, log: Log, lines: Sequence[Line], rules: Rules) -> Iterator[Finding]:
    """Yield a finding for each line of a Cabrillo log that sends another location than its header gives."""
    index = rules.field_index.get(rules.log.location)
    if index is None or log.format == "edi" or not entry.location:
        return
    stated = location_of(log, rules)
    acceptable = {stated, *BLANKS}
    for line in lines:
        if line.qso.sent and line.qso.sent[index] not in acceptable:
            value = str(line.qso.sent[index])
            yield finding_at(line, "location_differs", value=value, location=stated, taken=entry.location)


def _varying_part_findings(lines: Sequence[Line], rules: Rules) -> Iterator[Finding]:
    """Yield a finding for each sent part that is constant for a station, but changes from line to line."""
    for index, field in enumerate(rules.exchange):
        if field.kind in _CONSTANT_KINDS and field.key != rules.log.location:
            sending = [line for line in lines if line.qso.sent and line.qso.sent[index] not in BLANKS]
            count = len({line.qso.sent[index] for line in sending})
            if count >= _MIN_VARYING_VALUES and 2 * count > len(sending):
                yield finding_at(sending[0], "sent_varies", part=field.label)


def _unknown_value_findings(lines: Sequence[Line], rules: Rules) -> Iterator[Finding]:
    """Yield a finding for the first use of each exchange value that is not in the rule file's list of known values."""
    if not rules.known_tests:
        return
    seen: set[object] = set(BLANKS)
    exchanges = [side for line in lines for side in (line.qso.sent, line.qso.received) if side]
    if all(all(map(is_known, {side[index] for side in exchanges})) for index, is_known in rules.known_tests.items()):
        return
    for line in lines:
        qso = line.qso
        for exchange in filter(None, (qso.sent, () if "received" in qso.unread else qso.received)):
            for index, is_known in rules.known_tests.items():
                if exchange[index] not in seen and not is_known(exchange[index]):
                    seen.add(exchange[index])
                    yield finding_at(line, "unknown_value", value=str(exchange[index]))

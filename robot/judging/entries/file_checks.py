"""Check that one log file has a call, a location, QSOs, the right file name and a title page."""

from collections import Counter
from collections.abc import Iterator
from fnmatch import fnmatchcase

from robot.judging.entries.title_page import title_findings
from robot.judging.text_search import calls_in
from robot.language import Phrase
from robot.logs.fields import extract_header_value, parse_station_call
from robot.logs.model import Finding, Log
from robot.radio.calls import fold, home_call, is_usual_call
from robot.radio.exchange import ABSENT, BLANKS, SAMPLE_VALUES, UNKNOWN, parse_value
from robot.regulation.schema import Rules

_OWN_CALL_SAMPLE_LINES = 50


def check_file(log: Log, rules: Rules) -> tuple[Finding, ...]:
    """Return a finding for each requirement of the regulation that this file alone fails."""
    findings = list(_location_findings(log, rules))
    if not log.call:
        findings.append(log.finding("no_call", "call", tag=Phrase(f"findings.tags.{log.format}.call")))
    elif rules.log.file_name and not _file_name_matches(log, rules.log.file_name):
        findings.append(log.finding("file_name", example=example_file_name(log.call, rules)))
    if not has_qsos(log):
        findings.append(log.finding("no_qsos"))
    return (*findings, *title_findings(log, rules))


def has_qsos(log: Log) -> bool:
    """Return True if the log has at least one readable QSO with a time."""
    return any(qso.readable and qso.minute for qso in log.qsos)


def own_call_from_qsos(log: Log, rules: Rules) -> str:
    """Return the own call that most of the first QSO lines give, or "" if there is no such call.

    For EDI and ADIF, whose lines do not give it, it is the only call in the file's name.
    """
    if log.format != "cabrillo":
        in_file_name = calls_in(log.file)
        own_calls = in_file_name if len(in_file_name) == 1 else []
    elif log.listener:
        own_calls = []
    else:  # the own call is the sixth word of a Cabrillo line
        rows = [qso.text.split() for qso in log.qsos[:_OWN_CALL_SAMPLE_LINES]]
        own_calls = [words[5] if len(words) > 5 else "" for words in rows]
    if not own_calls:
        return ""
    call, count = Counter(own_calls).most_common(1)[0]
    if is_usual_call(fold(call)) and 2 * count > len(own_calls):
        return parse_station_call(call, rules.qso.dropped_suffixes)
    return ""


def location_of(log: Log, rules: Rules) -> str:
    """Return the station's district or locator from the header, or else the one it sent most often, or ""."""
    if not rules.log.location:
        return ""
    if stated := _stated_location(log, rules):
        return stated
    index = rules.field_index[rules.log.location]
    sent = Counter(str(qso.sent[index]) for qso in log.qsos if qso.sent and qso.sent[index] not in BLANKS)
    if not sent:
        return ""
    location, _ = sent.most_common(1)[0]
    return location if parse_value(rules.exchange[index].kind, location) else ""


def example_file_name(call: str, rules: Rules) -> str:
    """Return a file name for this call that fits the rule file's pattern."""
    pattern = rules.log.file_name.replace(".*", ".cbr").replace("*", "1")
    return pattern.replace("{call}", call.replace("/", "_"))


def _stated_location(log: Log, rules: Rules) -> str:
    """Return the valid location that the header gives, or ""."""
    kind = rules.exchange[rules.field_index[rules.log.location]].kind
    return str(extract_header_value(kind, log.header_value("location")) or "")


def _location_findings(log: Log, rules: Rules) -> Iterator[Finding]:
    """Yield a finding if the contest needs a location and the header has no valid one."""
    if rules.log.location and not _stated_location(log, rules):
        index = rules.field_index[rules.log.location]
        if {qso.sent[index] for qso in log.qsos if qso.sent} - {UNKNOWN} == {ABSENT}:  # it sends another part instead
            return
        kind = rules.exchange[index].kind
        location = location_of(log, rules)
        yield log.finding(
            "location_missing" if location else "no_location",
            "location",
            tag=Phrase(f"findings.tags.{log.format}.location"),
            what=Phrase(f"words.field.{kind}"),
            example=location or SAMPLE_VALUES[kind],
        )


def _file_name_matches(log: Log, pattern: str) -> bool:
    """Return True if the file's name fits the pattern.

    A file name cannot contain the slash of a portable call, so another separator, or none, may replace it.
    """
    calls = {home_call(log.call), *(log.call.replace("/", mark) for mark in ("", "_", "-", " ", "."))}
    return any(fnmatchcase(fold(log.file).replace(call, "{CALL}", 1), fold(pattern)) for call in calls)

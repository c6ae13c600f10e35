"""Check that one log file has a call, a location, QSOs, the right file name and a title page."""

from collections import Counter
from collections.abc import Iterator
from fnmatch import fnmatchcase

from robot.judging.entries.title_page import title_findings
from robot.judging.text_search import calls_in
from robot.language import Phrase
from robot.logs.fields import extract_header_value, parse_station_call
from robot.logs.look_alikes import repair_call
from robot.logs.model import Finding, Log
from robot.radio.calls import fold, home_call
from robot.radio.exchange import ABSENT, BLANKS, SAMPLE_VALUES, UNKNOWN, parse_value
from robot.radio.power import stated_power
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
    power = log.header_value("power")
    if power and not stated_power(power) and any(category.power for category in rules.categories):
        findings.append(log.finding("power_unclear", "power"))
    return (*findings, *title_findings(log, rules))


def has_qsos(log: Log) -> bool:
    """Return True if the log has at least one readable QSO with a time."""
    return any(qso.readable and qso.minute for qso in log.qsos)


def own_call_from_qsos(log: Log, rules: Rules) -> str:
    """Return the likely call of a log whose header has no valid one, or "" if there is none.

    It is the call on most QSO lines, or the only call in the file's name, or the header's. A letter O may stand for
    the zero.
    """
    if log.listener:
        return ""
    # Only an EDI or ADIF file usually has more than the call in its name, such as the band.
    in_file_name = [log.file.rpartition(".")[0]] if log.format == "cabrillo" else calls_in(log.file)
    on_lines = _call_on_lines(log)
    if on_lines.isalpha() and not repair_call(on_lines) and (call := parse_station_call(on_lines, ())):
        return call  # a few Russian calls have no digit
    candidates = [on_lines, *(in_file_name if len(in_file_name) == 1 else ()), log.header_value("call")]
    call = next(filter(None, map(repair_call, candidates)), "")
    return parse_station_call(call, rules.qso.dropped_suffixes)


def _call_on_lines(log: Log) -> str:
    """Return the own call as most of the first lines of a Cabrillo log give it, or "". It is their sixth word."""
    rows = [qso.text.split() for qso in log.qsos[:_OWN_CALL_SAMPLE_LINES] if log.format == "cabrillo"]
    counts = Counter(words[5] for words in rows if len(words) > 5)
    return next((call for call, count in counts.items() if 2 * count > len(rows)), "")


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


def lacks_location(log: Log, rules: Rules) -> bool:
    """Return True if the contest needs the station's location, and neither the header nor the lines give it."""
    return any(finding.code == "no_location" for finding in _location_findings(log, rules))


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

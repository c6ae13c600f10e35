"""What one file must have: a call, a location, QSOs, the right name and a title page."""

from collections import Counter
from collections.abc import Iterator
from fnmatch import fnmatchcase

from robot.judging.title_page import title_findings
from robot.judging.words import calls_in
from robot.language import Phrase
from robot.logs.fields import stated_value, station_call
from robot.logs.model import Finding, Log
from robot.radio.calls import fold, home_call, is_usual_call
from robot.radio.exchange import ABSENT, BLANKS, SAMPLES, UNKNOWN, parse_value
from robot.regulation.schema import Rules

_SIGNS = 50  # lines that are looked at


def breaches_of(log: Log, rules: Rules) -> tuple[Finding, ...]:
    """What one file, taken by itself, breaks of the regulation."""
    findings = list(_location_findings(log, rules))
    if not log.call:
        findings.append(log.finding("no_call", "call", tag=Phrase(f"findings.tags.{log.format}.call")))
    elif rules.log.file_name and not _is_named_right(log, rules.log.file_name):
        findings.append(log.finding("file_name", example=example_file_name(log.call, rules)))
    if not has_qsos(log):
        findings.append(log.finding("no_qsos"))
    return (*findings, *title_findings(log, rules))


def has_qsos(log: Log) -> bool:
    return any(qso.readable and qso.minute for qso in log.qsos)


def signed_call(log: Log, rules: Rules) -> str:
    """The own call of most QSO lines. EDI's have none, so there it is the one call in the file's name."""
    if log.format == "edi":
        named = calls_in(log.file)
        signs = named if len(named) == 1 else []
    else:
        signs = ["".join(qso.text.split()[5:6]) for qso in log.qsos[:_SIGNS] if not log.listener]
    call, count = next(iter(Counter(signs).most_common(1)), ("", 0))
    return (
        station_call(call, rules.qso.dropped_suffixes) if is_usual_call(fold(call)) and 2 * count > len(signs) else ""
    )


def location_of(log: Log, rules: Rules) -> str:
    """The station's district or locator: the header's, or failing that the one it sent most."""
    if not rules.log.location:
        return ""
    if stated := _stated_location(log, rules):
        return stated
    index = rules.field_index[rules.log.location]
    sent = Counter(str(qso.sent[index]) for qso in log.qsos if qso.sent and qso.sent[index] not in BLANKS).most_common(
        1
    )
    return sent[0][0] if sent and parse_value(rules.exchange[index].kind, sent[0][0]) else ""


def example_file_name(call: str, rules: Rules) -> str:
    pattern = rules.log.file_name.replace(".*", ".cbr").replace("*", "1")
    return pattern.replace("{call}", call.replace("/", "_"))


def _stated_location(log: Log, rules: Rules) -> str:
    kind = rules.exchange[rules.field_index[rules.log.location]].kind
    return str(stated_value(kind, log.stated("location")) or "")


def _location_findings(log: Log, rules: Rules) -> Iterator[Finding]:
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
            example=location or SAMPLES[kind],
        )


def _is_named_right(log: Log, pattern: str) -> bool:
    """A file's name cannot hold the slash of a portable call, so another mark or none stands for it."""
    calls = {home_call(log.call), *(log.call.replace("/", mark) for mark in ("", "_", "-", " ", "."))}
    return any(fnmatchcase(fold(log.file).replace(call, "{CALL}", 1), fold(pattern)) for call in calls)

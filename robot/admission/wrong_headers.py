"""Recognise a file whose header has the wrong call or band, so that it does not displace another log.

Such a file is treated like one whose header lacks that item: it is refused, and it still confirms its partners' QSOs.
"""

from collections.abc import Callable, Hashable, Iterable, Iterator, Sequence
from typing import TypeVar

from msgspec.structs import replace

from robot.admission.duplicates import count_in_period, join_continuations
from robot.judging.entries.file_checks import check_file, location_of, own_call_from_qsos
from robot.judging.text_search import bands_in, find_call
from robot.language import Phrase
from robot.logs.model import Finding, Log, Qso
from robot.radio.bands import Band
from robot.radio.calls import home_call
from robot.regulation.schema import Rules

_MAX_RIVAL_FILES = 16  # compared with one another; limits the work on pathological input

_Key = TypeVar("_Key")


def separate_stations(logs: Sequence[Log], rules: Rules, subject: str = "") -> list[Log]:
    """Return the logs in order, each one whose header has another station's call moved to the call on its lines.

    The lines alone do not prove that the header is wrong. The email's `subject` must agree with them, or the header's
    call must have a log of its own that is plainly another station's.
    """
    by_call = _group(logs, lambda log: log.call)

    def has_wrong_header(log: Log) -> bool:
        others = [other for other in by_call[log.call] if other is not log]
        if not (others or subject) or not (signed := _signed_call(log, rules)):
            return False
        if find_call(subject, signed) is not None and find_call(subject, log.call) is None:
            return True
        return any(not _signed_call(other, rules) and _are_two_stations(log, other, rules) for other in others)

    return [_under_signed_call(log, rules) if has_wrong_header(log) else log for log in logs]


def separate_bands(logs: Sequence[Log], rules: Rules) -> list[Log]:
    """Return the logs in order, with the band taken from each EDI file that repeats the band of a different log.

    The file that keeps the band is the one whose name does not contradict it, or else the longer one.
    """
    doubtful: dict[int, Log] = {}
    for (call, band), files in _group(logs, lambda log: (log.call, log.band)).items():
        if call and band and len(files) > 1:
            best, *others = sorted(
                files, key=lambda log: (bool(_other_bands_named(log, rules)), -count_in_period(log, rules), log.file)
            )
            parts = join_continuations([best], others, rules)
            doubtful |= {id(log): without_band(log, best.file) for log in others if is_other_band(log, parts, rules)}
    return [doubtful.get(id(log), log) for log in logs]


def is_other_band(log: Log, parts: Sequence[Log], rules: Rules) -> bool:
    """Return True if an EDI file is no version or part of the log in `parts`, though it gives the same band.

    A version with another clock has other times, but the same calls and numbers.
    """
    return log.format == "edi" and all(
        _are_separate_logs(log, part, rules)
        and (
            _other_bands_named(log, rules) != _other_bands_named(part, rules)
            or not _share_most_qsos(log, part, _call_and_numbers)
        )
        for part in parts
    )


def gives_up_band(log: Log, other: Log, rules: Rules) -> bool:
    """Return True if two different EDI logs give one band, and only the first one's file name contradicts it."""
    is_contradicted = bool(_other_bands_named(log, rules)) and not _other_bands_named(other, rules)
    return is_contradicted and is_other_band(log, [other], rules)


def without_band(log: Log, other_file: str = "") -> Log:
    """Return an EDI log as if its header had no band. `other_file` is the file that has the same one."""
    advice = {"fix": Phrase("corrections.check_band", file=log.file, other=other_file, band=log.band)}
    finding = Finding("no_band", log.file, params=advice if other_file else {})
    qsos = tuple(replace(qso, band=None, unread=tuple(dict.fromkeys((*qso.unread, "band")))) for qso in log.qsos)
    return replace(log, band=None, qsos=qsos, findings=(finding, *log.findings))


def other_readings(log: Log, rules: Rules) -> Iterator[Log]:
    """Yield the forms that the log takes if its header proves wrong.

    One has the call from its QSO lines in place of the header's. Another, for EDI, has no band.
    """
    if _signed_call(log, rules):
        yield _under_signed_call(log, rules)
    if log.format == "edi" and log.band:
        yield without_band(log)


def _group(logs: Iterable[Log], key: Callable[[Log], _Key]) -> dict[_Key, list[Log]]:
    """Return the first few logs for each value of `key`."""
    groups: dict[_Key, list[Log]] = {}
    for log in logs:
        if len(group := groups.setdefault(key(log), [])) < _MAX_RIVAL_FILES:
            group.append(log)
    return groups


def _signed_call(log: Log, rules: Rules) -> str:
    """Return the own call on the log's lines, or in an EDI file's name, if the header has another station's."""
    signed = own_call_from_qsos(log, rules) if log.call and log.format != "adif" else ""
    return signed if home_call(signed) != home_call(log.call) else ""


def _under_signed_call(log: Log, rules: Rules) -> Log:
    """Return the log under the call on its lines, with a refusal for the call in its header."""
    call = _signed_call(log, rules)
    findings = tuple(finding for finding in log.findings if finding.code != "own_call_differs")
    moved = replace(log, call=call, findings=findings)
    tag = Phrase(f"findings.tags.{log.format}.call")
    advice = Phrase("corrections.check_call", tag=tag, stated=log.call, call=call)
    return replace(moved, breaches=(log.finding("no_call", "call", tag=tag, fix=advice), *check_file(moved, rules)))


def _are_two_stations(log: Log, other: Log, rules: Rules) -> bool:
    """Return True if the files are separate logs for one band, or are for two bands and give different locations."""
    if log.band == other.band:
        return _are_separate_logs(log, other, rules)
    locations = {location_of(log, rules), location_of(other, rules)}
    return len(locations - {""}) > 1


def _are_separate_logs(log: Log, other: Log, rules: Rules) -> bool:
    """Return True if both files are from this contest, and neither repeats nor continues the other."""
    return (
        all(count_in_period(file, rules) for file in (log, other))
        and not _share_most_qsos(log, other, lambda qso: (qso.minute, qso.call))
        and len(join_continuations([log], [other], rules)) == 1
    )


def _share_most_qsos(log: Log, other: Log, key: Callable[[Qso], Hashable]) -> bool:
    """Return True if more than half of the shorter log's QSOs are in both, as far as `key` tells."""
    own, others = set(map(key, log.qsos)), set(map(key, other.qsos))
    return 2 * len(own & others) > min(len(own), len(others))


def _call_and_numbers(qso: Qso) -> Hashable:
    return qso.call, *(value for value in qso.received if isinstance(value, int))


def _other_bands_named(log: Log, rules: Rules) -> set[Band]:
    """Return the contest's bands that the file's name gives and its header does not."""
    return {band for band in bands_in(log.file) if band in rules.qso.bands and band != log.band}

"""Read files of any kind into the logs of one contest."""

from collections.abc import Iterable

from msgspec import Struct
from msgspec.structs import replace

from robot.admission.example_qso import without_example
from robot.admission.wrong_headers import separate_stations
from robot.files.kinds import File, detect_kind
from robot.files.limits import LimitError
from robot.judging.entries.file_checks import check_file, own_call_from_qsos
from robot.judging.text_search import words_of
from robot.language import Phrase
from robot.logs.dates import MINUTES_PER_DAY
from robot.logs.model import ContestLayout, ExchangePart, Finding, Log
from robot.logs.reader import LogReader
from robot.regulation.schema import Rules

_ARCHIVE_FINDING_CODES = {"zip": "archive_damaged", **dict.fromkeys(("rar", "7z", "gzip"), "archive_unsupported")}


class LogBatch(Struct):
    """The logs read from a set of files, and findings for the files that are not logs."""

    logs: list[Log] = []
    sources: list[File] = []  # the file of each log
    unread: list[Finding] = []  # one for each file that is not a log in the contest's format

    def by_call(self) -> dict[str, list[Log]]:
        """Return the logs grouped by call. If there is only one station, logs without a call are added to it."""
        calls = sorted({log.call for log in self.logs if log.call})
        stations: dict[str, list[Log]] = {}
        for log in self.logs:
            stations.setdefault(log.call or (calls[0] if len(calls) == 1 else ""), []).append(log)
        return stations

    def files_of(self, logs: Iterable[Log]) -> list[tuple[str, File]]:
        """Return the band and the source file of each of these logs."""
        files = {id(log.header): file for log, file in zip(self.logs, self.sources, strict=True)}
        return [(log.band or "", files[id(log.header)]) for log in logs]

    def extra_file_findings(self) -> list[Finding]:
        """Return the findings about the other files, for an email that also has a log.

        A file in another format is then only mentioned. A picture is assumed to be a signature and is ignored.
        """
        return [
            replace(finding, code="extra_file") if finding.code == "wrong_format" else finding
            for finding in self.unread
            if not is_picture(finding)
        ]


def is_picture(finding: Finding) -> bool:
    """Return True if the finding is about a file that is an image."""
    return finding.params.get("file_kind") == "picture"


def reader_for(rules: Rules) -> LogReader:
    """Return a log reader for this contest."""
    return LogReader(layout_for(rules))


def layout_for(rules: Rules) -> ContestLayout:
    """Return what reading and writing logs needs from the rules: the exchange, bands, days and listener categories."""
    listeners = [category for category in rules.categories if category.staffing == "listener"]
    first, last = rules.calendar.tours[0][0], rules.calendar.tours[-1][-1]
    return ContestLayout(
        parts=tuple(
            ExchangePart(field.kind, field.title, field.optional, field.digits, field.checked)
            for field in rules.exchange
        ),
        columns=rules.columns,
        location=rules.field_index.get(rules.log.location),
        bands=rules.qso.bands,
        log_per_band=rules.log.formats[0] == "edi",
        days=range(first - first % MINUTES_PER_DAY - MINUTES_PER_DAY, last + MINUTES_PER_DAY + 1, MINUTES_PER_DAY),
        dropped_suffixes=rules.qso.dropped_suffixes,
        listener_categories=tuple(
            word for category in listeners for name in (category.id, *category.aliases) for word in words_of(name)
        ),
    )


def read_file(file: File, rules: Rules, reader: LogReader) -> list[Log] | Finding:
    """Return the logs in a file, or a finding that says why there are none.

    ADIF is read even if the contest does not accept it. Its logs are then refused, but can be converted, and can
    confirm their partners' QSOs.
    """
    kind = detect_kind(file.data)
    wrong_format = Finding(
        _ARCHIVE_FINDING_CODES.get(kind, "wrong_format"),
        file.name,
        params={"kind": Phrase(f"findings.kinds.{kind}"), "file_kind": kind},
    )
    accepted = next((name for name in rules.log.formats if name == kind), None)
    if not accepted and kind != "adif":
        return wrong_format
    try:
        logs = reader.read(file, accepted or "adif")
    except LimitError as error:
        return limit_finding(error) if accepted else wrong_format
    if accepted:
        return [_with_breaches(without_example(log, rules), rules) for log in logs]
    if not any(qso.call and qso.minute for log in logs for qso in log.qsos):
        return wrong_format
    return [replace(log, call=log.call or own_call_from_qsos(log, rules), breaches=(wrong_format,)) for log in logs]


def _with_breaches(log: Log, rules: Rules) -> Log:
    """Return the log with its breaches of the regulation added.

    If the header has no call, the log takes its likely call. It is still refused, but it can confirm its
    partners' QSOs. ADIF does not require an own call, so there it is only a warning.
    """
    call = log.call or own_call_from_qsos(log, rules)
    if log.format == "adif" and call != log.call:
        log = replace(log, call=call, findings=(log.finding("call_assumed", call=call), *log.findings))
    return replace(log, call=call, breaches=check_file(log, rules))


def read_files(files: Iterable[File], rules: Rules) -> LogBatch:
    """Read all the files, and return their logs and the findings for those that are not logs."""
    batch, reader = LogBatch(), reader_for(rules)
    for file in files:
        outcome = read_file(file, rules, reader)
        if isinstance(outcome, Finding):
            batch.unread.append(outcome)
        else:
            batch.logs += outcome
            batch.sources += [file] * len(outcome)
    batch.logs = separate_stations(batch.logs, rules)
    return batch


def limit_finding(error: LimitError) -> Finding:
    """Return the finding that reports a file which exceeds a size or count limit."""
    return Finding(error.code, error.file, params={"limit": error.limit})

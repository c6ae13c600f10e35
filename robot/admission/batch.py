"""From files of any kind to the logs of one contest."""

from collections.abc import Iterable

from msgspec import Struct
from msgspec.structs import replace

from robot.files.kinds import File, kind_of
from robot.files.limits import LimitError
from robot.judging.file_checks import breaches_of, signed_call
from robot.judging.words import words_of
from robot.language import Phrase
from robot.logs.model import Finding, Layout, Log, Part
from robot.logs.reader import LogReader
from robot.regulation.schema import Rules

_ARCHIVES = {"zip": "archive_damaged", **dict.fromkeys(("rar", "7z", "gzip"), "archive_unsupported")}


class Batch(Struct):
    """What a set of files holds."""

    logs: list[Log] = []
    sources: list[File] = []  # the file of each log
    unread: list[Finding] = []  # one for each file that is no log of the contest's format

    def by_call(self) -> dict[str, list[Log]]:
        """Logs with no call go with the only station, if there is just one."""
        calls = sorted({log.call for log in self.logs if log.call})
        stations: dict[str, list[Log]] = {}
        for log in self.logs:
            stations.setdefault(log.call or (calls[0] if len(calls) == 1 else ""), []).append(log)
        return stations

    def files_of(self, logs: Iterable[Log]) -> list[tuple[str, File]]:
        """Each log's band and file."""
        files = {id(log.header): file for log, file in zip(self.logs, self.sources, strict=True)}
        return [(log.band or "", files[id(log.header)]) for log in logs]

    def beside_the_logs(self) -> list[Finding]:
        """Next to a log, a file of another kind is only mentioned, and a picture is taken for a signature."""
        return [
            replace(finding, code="extra_file") if finding.code == "wrong_format" else finding
            for finding in self.unread
            if not is_picture(finding)
        ]


def is_picture(finding: Finding) -> bool:
    return finding.params.get("is_picture") is True


def reader_for(rules: Rules) -> LogReader:
    listeners = [category for category in rules.categories if category.staffing == "listener"]
    return LogReader(
        Layout(
            parts=tuple(Part(one.kind, one.title, one.optional, one.digits, one.checked) for one in rules.exchange),
            columns=rules.columns,
            location=rules.field_index.get(rules.log.location),
            bands=rules.qso.bands,
            dropped_suffixes=rules.qso.dropped_suffixes,
            listener_categories=tuple(
                word for category in listeners for name in (category.id, *category.aliases) for word in words_of(name)
            ),
        )
    )


def read_file(file: File, rules: Rules, reader: LogReader) -> list[Log] | Finding:
    """The logs in a file, or the reason why there are none."""
    kind = kind_of(file.data)
    if kind != rules.log.format:
        code = _ARCHIVES.get(kind, "wrong_format")
        return Finding(
            code, file.name, params={"kind": Phrase(f"findings.kinds.{kind}"), "is_picture": kind == "picture"}
        )
    try:
        return [_admitted(log, rules) for log in reader.read(file, rules.log.format)]
    except LimitError as error:
        return limit_finding(error)


def _admitted(log: Log, rules: Rules) -> Log:
    """A log whose header gives no call is refused, but under the call that it signs, to confirm its partners."""
    return replace(log, call=log.call or signed_call(log, rules), breaches=breaches_of(log, rules))


def read_files(files: Iterable[File], rules: Rules) -> Batch:
    batch, reader = Batch(), reader_for(rules)
    for file in files:
        found = read_file(file, rules, reader)
        if isinstance(found, Finding):
            batch.unread.append(found)
        else:
            batch.logs += found
            batch.sources += [file] * len(found)
    return batch


def limit_finding(error: LimitError) -> Finding:
    return Finding(error.code, error.file, params={"limit": error.limit})

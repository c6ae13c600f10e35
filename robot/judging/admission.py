"""From files to logs that can be judged: format, header and the choice among duplicates."""

import re
from collections import Counter
from collections.abc import Iterable, Iterator
from fnmatch import fnmatchcase

from msgspec import Struct
from msgspec.structs import replace

from robot.files.kinds import File, kind_of
from robot.files.limits import LimitError
from robot.judging.words import categories_in, words_of
from robot.language import Phrase
from robot.logs.model import Finding, Layout, Log
from robot.logs.reader import LogReader
from robot.radio.calls import fold, home_call
from robot.radio.exchange import SAMPLES, parse_value
from robot.regulation.entry_rules import CHECKLOG, TitleItem
from robot.regulation.schema import Rules

_CYRILLIC = re.compile("[А-Яа-яЁё]")
_LATIN = re.compile("[A-Za-z]")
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

    def source_of(self, log: Log) -> File:
        return next(file for other, file in zip(self.logs, self.sources, strict=True) if other is log)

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
            kinds=tuple(field.kind for field in rules.exchange),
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
        return reader.read(file, rules.log.format)
    except LimitError as error:
        return limit_finding(error)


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


def refusals(findings: Iterable[Finding], rules: Rules) -> list[Finding]:
    return [finding for finding in findings if rules.severity(finding.code) == "refuse"]


def file_findings(log: Log, rules: Rules) -> list[Finding]:
    """All that is wrong with one file, taken by itself."""
    findings = [*log.findings, *_location_findings(log, rules)]
    if not log.call:
        findings.append(log.finding("no_call", "call", tag=Phrase(f"findings.tags.{log.format}.call")))
    elif rules.log.file_name and not _is_named_right(log, rules.log.file_name):
        findings.append(log.finding("file_name", example=example_file_name(log.call, rules)))
    if not has_qsos(log):
        findings.append(log.finding("no_qsos"))
    for required in rules.log.title:
        findings += _title_findings(log, required, rules)
    return findings


def has_qsos(log: Log) -> bool:
    return any(qso.readable and qso.minute for qso in log.qsos)


def choose_logs(logs: Iterable[Log]) -> tuple[list[Log], list[Finding]]:
    """One log for each call and band: the one with more readable QSOs, else the name that sorts last."""

    def merit(log: Log) -> tuple[int, str, list[str]]:
        return sum(qso.readable for qso in log.qsos), log.file, [qso.text for qso in log.qsos]

    rivals: dict[tuple[str, str], list[Log]] = {}
    for log in logs:
        rivals.setdefault((log.call, log.band or ""), []).append(log)
    chosen, findings = [], []
    for _, group in sorted(rivals.items()):
        *others, best = sorted(group, key=merit) if len(group) > 1 else group
        chosen.append(best)
        findings += [log.finding("duplicate_file", other=best.file, call=log.call) for log in others]
    return chosen, findings


def usable_logs(logs: Iterable[Log], rules: Rules) -> tuple[list[Log], list[Finding]]:
    """The logs to judge, and why each of the others is left out."""
    sound, left_out = [], []
    for log in logs:
        if faults := refusals(file_findings(log, rules), rules):
            left_out += faults
        else:
            sound.append(log)
    chosen, duplicates = choose_logs(sound)
    return chosen, left_out + duplicates


def location_of(log: Log, rules: Rules) -> str:
    """The station's district or locator: the header's, or failing that the one it sent most."""
    if not rules.log.location:
        return ""
    if stated := _stated_location(log, rules):
        return stated
    index = rules.field_index[rules.log.location]
    sent = Counter(str(qso.sent[index]) for qso in log.qsos if qso.sent).most_common(1)
    return sent[0][0] if sent and parse_value(rules.exchange[index].kind, sent[0][0]) else ""


def example_file_name(call: str, rules: Rules) -> str:
    pattern = rules.log.file_name.replace(".*", ".cbr").replace("*", "1")
    return pattern.replace("{call}", call.replace("/", "_"))


def _stated_location(log: Log, rules: Rules) -> str:
    kind = rules.exchange[rules.field_index[rules.log.location]].kind
    text = fold(log.stated("location"))
    candidates = [text.replace(" ", ""), *re.findall(r"[A-Z0-9-]+", text)]
    if kind == "locator":  # an eight-character locator is a six-character one made finer
        candidates.append(text.replace(" ", "")[:6])
    values = {value for candidate in candidates if (value := parse_value(kind, candidate))}
    return str(values.pop()) if len(values) == 1 else ""


def _location_findings(log: Log, rules: Rules) -> Iterator[Finding]:
    if rules.log.location and not _stated_location(log, rules):
        kind = rules.exchange[rules.field_index[rules.log.location]].kind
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


def _title_findings(log: Log, required: TitleItem, rules: Rules) -> Iterator[Finding]:
    text = log.stated(required.item)
    params = {
        "item": Phrase(f"findings.items.{required.item}"),
        "tag": Phrase(f"findings.tags.{log.format}.{required.item}"),
        "alphabet": Phrase(f"findings.alphabets.{required.alphabet}"),
    }
    cyrillic, latin = len(_CYRILLIC.findall(text)), len(_LATIN.findall(text))
    if not any(character.isalnum() for character in text):
        yield log.finding("title_missing", required.item, **params)
    elif required.item == "category" and CHECKLOG in categories_in(text, rules):
        return  # a mark such as «для контроля» is not the name of a group
    elif (required.alphabet == "latin" and cyrillic) or (
        # Roman numerals in a rank, or a letter in a house number, do not make the text foreign.
        required.alphabet == "russian" and latin > cyrillic and not re.fullmatch(r"I{1,3}\W*\w{0,2}\.?", text)
    ):
        yield log.finding("title_alphabet", required.item, **params)


def problem_of(finding: Finding, rules: Rules, part: str = "problem") -> Phrase:
    """A finding's words: its `problem`, its `fix`, or the `detail` beside one line."""
    general: dict[str, object] = {"format": Phrase(f"findings.kinds.{rules.log.format}")}
    if part == "fix":
        general["exchange"] = [field.title or Phrase(f"words.field.{field.kind}") for field in rules.exchange]
        general["sample"] = " ".join(SAMPLES[field.kind] for field in rules.exchange)
    return Phrase(f"findings.{finding.code}.{part}", **general, **finding.params)

"""Export of logs and emails as files. Only their owner can read the files, since they hold addresses."""

import re
from collections.abc import Iterator, Sequence
from itertools import pairwise
from pathlib import Path

import msgspec

from robot.admission.batch import read_file, reader_for
from robot.admission.envelopes import FILE_NAME, Envelope, needs_envelopes
from robot.files.decoding import decode, split_lines
from robot.files.folders import write_atomically
from robot.files.kinds import File
from robot.files.names import FileNameAllocator, safe_name
from robot.logs.model import Finding, Log
from robot.radio.calls import fold
from robot.service.app.core import App, Contest
from robot.service.app.station_submissions import submissions_by_call
from robot.service.app.stored_logs import StoredLogLoader
from robot.service.publishing.stages import ContestState
from robot.service.store.submissions import Submission, SubmittedFile

EMAILS_FOLDER, VERSIONS_FOLDER = "letters", "versions"
_LOG_START = re.compile(r"\W*(START|REG)")


def export_logs(app: App, contest: Contest, folder: Path, every_version: bool) -> Iterator[Path]:
    """Write the logs that count to `folder`, ready for `logrobot judge`, and yield each path.

    With `every_version`, also write every submitted file under `versions`.
    """
    stations, rules = submissions_by_call(app, contest).values(), contest.rules
    loader, reader, namer = (
        StoredLogLoader(app, contest),
        reader_for(rules),
        FileNameAllocator(EMAILS_FOLDER, VERSIONS_FOLDER, FILE_NAME),
    )
    names: dict[str, tuple[str, SubmittedFile]] = {}  # by the file's digest
    counted: dict[str, set[int]] = {}  # the first line of each of its logs that is judged
    envelopes = []
    is_closed = ContestState(app, contest).closed  # Before closing, a refused log may still be corrected.
    for station in stations:
        taken = [(source.filing(station), source.part) for source in loader.counted_logs(station)]
        spare = loader.fallback_filings(station, [filing.log for filing, _ in taken]) if is_closed else []
        is_unusual = is_closed and bool(spare or (taken and needs_envelopes([filing for filing, _ in taken], rules)))
        for index, (filing, part) in enumerate(taken + spare):
            if part.digest not in names:
                names[part.digest] = namer.allocate(part.name, station.call), part
            counted.setdefault(part.digest, set()).add(_line_range(filing.log)[0])
            name, refused = names[part.digest][0], index >= len(taken)
            if is_unusual:
                band = filing.log.band or ""
                envelopes.append(Envelope(name, station.call, band, filing.category, filing.order, refused))
    for digest, (name, part) in names.items():
        file = app.store.submissions.file(part)
        logs = read_file(file, rules, reader)
        assert not isinstance(logs, Finding)
        write_atomically(folder / name, _without_uncounted_logs(file, logs, counted[digest]), private=True)
        yield folder / name
    if envelopes or (folder / FILE_NAME).exists():
        write_atomically(folder / FILE_NAME, msgspec.json.format(msgspec.json.encode(envelopes)), private=True)
    if every_version:
        submissions = [submission for station in stations for submission in station.submissions]
        yield from _export_versions(app, submissions, folder)


def _export_versions(app: App, submissions: Sequence[Submission], folder: Path) -> Iterator[Path]:
    """Write every file of these submissions, in a folder for each submission and band, and yield each path."""
    for submission in submissions:
        namers: dict[str, FileNameAllocator] = {}
        for part in (*submission.parts, *submission.spares):
            subfolder = safe_name("-".join(filter(None, (str(submission.id), submission.call, part.band))))
            path = (
                folder
                / VERSIONS_FOLDER
                / subfolder
                / namers.setdefault(subfolder, FileNameAllocator()).allocate(part.name)
            )
            write_atomically(path, app.store.submissions.file(part).data, private=True)
            yield path


def export_emails(app: App, out: Path) -> Iterator[Path]:
    """Write every received email as an .eml file, and yield each path."""
    for state in ("done", "aside", "new"):
        for number in app.store.emails.ids(state):
            write_atomically(
                path := out / EMAILS_FOLDER / f"{number}.eml", app.store.emails.get(number).raw, private=True
            )
            yield path


def _without_uncounted_logs(file: File, logs: Sequence[Log], counted: set[int]) -> bytes:
    """Return the file's bytes without the logs that do not count, which `judge` might otherwise prefer.

    `counted` has the first line number of each log to keep. Other logs become blank lines,
    so the line numbers stay the same.
    """
    extents = [_line_range(log) for log in logs]
    if all(first in counted for first, _ in extents):
        return file.data
    lines = split_lines(decode(file.data))
    starts = [0]
    for (_, last), (first, _) in pairwise(extents):
        marked = (index for index in range(last, first) if _LOG_START.match(fold(lines[index][:40])))
        starts.append(next(marked, max(last, first - 1)))
    for (first, _), start, end in zip(extents, starts, [*starts[1:], len(lines)], strict=True):
        if first not in counted:
            lines[start:end] = [""] * (end - start)
    return "\n".join(lines).encode()


def _line_range(log: Log) -> tuple[int, int]:
    """Return the numbers of the first and the last line that are known to belong to the log."""
    numbers = [*(value.line for value in log.header.values()), *(qso.line for qso in log.qsos)]
    return min(filter(None, numbers), default=0), max(numbers, default=0)

"""Export of logs and emails as files. Only their owner can read the files, since they hold addresses."""

import re
from collections.abc import Iterator, Sequence
from itertools import pairwise
from pathlib import Path

import msgspec

from robot.admission.batch import read_file, reader_for
from robot.admission.envelopes import FILE_NAME, Envelope, needs_envelopes
from robot.files.decoding import decode, lines_of
from robot.files.folders import write_whole
from robot.files.kinds import File
from robot.files.names import Namer, safe_name
from robot.logs.model import Finding, Log
from robot.radio.calls import fold
from robot.service.app.core import Contest, Office
from robot.service.app.station_submissions import dossiers
from robot.service.app.stored_logs import Shelf
from robot.service.publishing.stages import Situation
from robot.service.store.submissions import Part, Submission

LETTERS, VERSIONS = "letters", "versions"
_LOG_START = re.compile(r"\W*(START|REG)")


def export_logs(office: Office, contest: Contest, folder: Path, every_version: bool) -> Iterator[Path]:
    """Write the logs that count to `folder`, ready for `logrobot judge`, and yield each path.

    With `every_version`, also write every submitted file under `versions`.
    """
    stations, rules = dossiers(office, contest).values(), contest.rules
    shelf, reader, namer = Shelf(office, contest), reader_for(rules), Namer(LETTERS, VERSIONS, FILE_NAME)
    names: dict[str, tuple[str, Part]] = {}  # by the file's digest
    counted: dict[str, set[int]] = {}  # the first line of each of its logs that is judged
    envelopes = []
    is_closed = Situation(office, contest).closed  # Before closing, a refused log may still be corrected.
    for dossier in stations:
        taken = [(source.filing(dossier), source.part) for source in shelf.sources(dossier)]
        spare = shelf.stand_ins(dossier, [filing.log for filing, _ in taken]) if is_closed else []
        is_unusual = is_closed and bool(spare or (taken and needs_envelopes([filing for filing, _ in taken], rules)))
        for index, (filing, part) in enumerate(taken + spare):
            if part.digest not in names:
                names[part.digest] = namer.name(part.name, dossier.call), part
            counted.setdefault(part.digest, set()).add(_extent(filing.log)[0])
            name, refused = names[part.digest][0], index >= len(taken)
            if is_unusual:
                envelopes.append(Envelope(name, dossier.call, part.band, filing.category, filing.order, refused))
    for digest, (name, part) in names.items():
        file = office.store.submissions.file(part)
        logs = read_file(file, rules, reader)
        assert not isinstance(logs, Finding)
        write_whole(folder / name, _only(file, logs, counted[digest]), private=True)
        yield folder / name
    if envelopes or (folder / FILE_NAME).exists():
        write_whole(folder / FILE_NAME, msgspec.json.format(msgspec.json.encode(envelopes)), private=True)
    if every_version:
        submissions = [submission for dossier in stations for submission in dossier.submissions]
        yield from _export_versions(office, submissions, folder)


def _export_versions(office: Office, submissions: Sequence[Submission], folder: Path) -> Iterator[Path]:
    """Write every file of these submissions, in a folder for each submission and band, and yield each path."""
    for submission in submissions:
        namers: dict[str, Namer] = {}
        for part in (*submission.parts, *submission.spares):
            subfolder = safe_name("-".join(filter(None, (str(submission.id), submission.call, part.band))))
            path = folder / VERSIONS / subfolder / namers.setdefault(subfolder, Namer()).name(part.name)
            write_whole(path, office.store.submissions.file(part).data, private=True)
            yield path


def export_letters(office: Office, out: Path) -> Iterator[Path]:
    """Write every received email as an .eml file, and yield each path."""
    for state in ("done", "aside", "new"):
        for number in office.store.letters.ids(state):
            write_whole(path := out / LETTERS / f"{number}.eml", office.store.letters.get(number).raw, private=True)
            yield path


def _only(file: File, logs: Sequence[Log], counted: set[int]) -> bytes:
    """Return the file's bytes without the logs that do not count, which `judge` might otherwise prefer.

    `counted` has the first line number of each log to keep. Other logs become blank lines,
    so the line numbers stay the same.
    """
    extents = [_extent(log) for log in logs]
    if all(first in counted for first, _ in extents):
        return file.data
    lines = lines_of(decode(file.data))
    starts = [0]
    for (_, last), (first, _) in pairwise(extents):
        marked = (index for index in range(last, first) if _LOG_START.match(fold(lines[index][:40])))
        starts.append(next(marked, max(last, first - 1)))
    for (first, _), start, end in zip(extents, starts, [*starts[1:], len(lines)], strict=True):
        if first not in counted:
            lines[start:end] = [""] * (end - start)
    return "\n".join(lines).encode()


def _extent(log: Log) -> tuple[int, int]:
    """Return the numbers of the first and the last line that are known to belong to the log."""
    numbers = [*(value.line for value in log.header.values()), *(qso.line for qso in log.qsos)]
    return min(filter(None, numbers), default=0), max(numbers, default=0)

"""Every version of every log, byte for byte."""

import hashlib
from collections.abc import Iterable
from datetime import UTC, datetime

from msgspec import Struct
from msgspec.structs import asdict

from robot.files.kinds import File
from robot.store.database import Queries

Banded = tuple[str, File]  # a file, and the band of its log


class Submission(Struct, kw_only=True):
    """One station's files in one letter."""

    id: int = 0
    contest: str
    letter: int | None  # None if the organiser imported it
    call: str
    sender: str
    received: datetime
    category: str = ""  # the subject's
    sound: bool  # nothing but its time or its sender can be held against it
    forged: bool = False
    code: str = ""  # with which the call's first sender can confirm it
    confirmed: bool = False
    disowned: bool = False  # the call's first sender says that it is not theirs
    relayed: bool = False  # by a judge who does not say whose it is, so it ties the call to nobody
    told: str = ""
    parts: "list[Part]" = []
    spares: "list[Part]" = []  # refused files that can do no more than confirm partners


class Part(Struct, frozen=True):
    band: str  # empty for a log of all bands
    name: str
    digest: str


class Submissions(Queries):
    def add(self, submission: Submission, files: Iterable[Banded], spares: Iterable[Banded] = ()) -> None:
        """Fills in the submission's id, parts and spares."""
        columns = {name: value for name, value in asdict(submission).items() if name not in ("id", "parts", "spares")}
        submission.id = self.db.insert("submissions", **columns)
        for kept, given in ((submission.parts, files), (submission.spares, spares)):
            for band, file in given:
                part = Part(band, file.name, hashlib.sha256(file.data).hexdigest())
                if part not in (*submission.parts, *submission.spares):
                    self.db.insert("files", "IGNORE", digest=part.digest, data=file.data)
                    self.db.insert("parts", submission=submission.id, spare=kept is submission.spares, **asdict(part))
                    kept.append(part)

    def of_contest(self, contest: str) -> list[Submission]:
        return self._where("contest = ?", contest)

    def of_call(self, contest: str, call: str) -> list[Submission]:
        return self._where("contest = ? AND call = ?", contest, call)

    def from_sender(self, sender: str) -> list[Submission]:
        return self._where("sender = ?", sender)

    def get(self, contest: str, number: int) -> Submission | None:
        return next(iter(self._where("contest = ? AND id = ?", contest, number)), None)

    def has(self, contest: str, letter: int, call: str) -> bool:
        sql = "SELECT 1 FROM submissions WHERE contest = ? AND call = ? AND letter = ?"
        return bool(self.db.value(sql, contest, call, letter))

    def calls_like(self, contest: str, home: str) -> list[str]:
        """This call; or, if it has no log, the same with portable marks."""
        if self.db.value("SELECT 1 FROM submissions WHERE contest = ? AND call = ?", contest, home):
            return [home]
        sql = "SELECT DISTINCT call FROM submissions WHERE contest = ? AND instr('/' || call || '/', ?) ORDER BY call"
        return [row[0] for row in self.db.execute(sql, contest, f"/{home}/")]

    def first_received(self, contest: str, start: datetime) -> datetime | None:
        """Trial logs, mailed before the start, are left out."""
        sql = "SELECT min(received) FROM submissions WHERE contest = ? AND (received >= ? OR letter IS NULL)"
        first = self.db.value(sql, contest, start)
        return None if first is None else datetime.fromtimestamp(first, UTC)

    def letters_between(self, contest: str, since: datetime, until: datetime, only_refused: bool) -> list[int]:
        sql = "SELECT DISTINCT letter FROM submissions WHERE contest = ? AND received >= ? AND received < ?"
        sql += " AND told = 'refused'" if only_refused else ""
        return [row[0] for row in self.db.execute(sql, contest, since, until) if row[0]]

    def with_code(self, code: str) -> Submission | None:
        return next(iter(self._where("code = ? AND code != ''", code)), None)

    def file(self, part: Part) -> File:
        return File(part.name, self.db.value("SELECT data FROM files WHERE digest = ?", part.digest))

    def set_code(self, number: int, code: str) -> None:
        self.db.execute("UPDATE submissions SET code = ? WHERE id = ?", code, number)

    def codes_since(self, sender: str, moment: datetime) -> int:
        sql = "SELECT count(*) FROM submissions WHERE sender = ? AND received > ? AND code != ''"
        return int(self.db.value(sql, sender, moment))

    def confirm(self, number: int, is_theirs: bool) -> None:
        sql = "UPDATE submissions SET confirmed = ?, disowned = ?, code = '' WHERE id = ?"
        self.db.execute(sql, is_theirs, not is_theirs, number)

    def set_told(self, number: int, state: str) -> None:
        self.db.execute("UPDATE submissions SET told = ? WHERE id = ?", state, number)

    def revision(self, contest: str) -> str:
        """Changes whenever the contest's submissions do."""
        sql = "SELECT count(*) || ' ' || total(confirmed + disowned) FROM submissions WHERE contest = ?"
        return str(self.db.value(sql, contest))

    def _where(self, condition: str, *params: object) -> list[Submission]:
        found = self.db.rows(Submission, f"SELECT * FROM submissions WHERE {condition} ORDER BY received, id", *params)
        by_id = {submission.id: submission for submission in found}
        sql = "SELECT submission, spare, band, name, digest FROM parts JOIN submissions ON id = submission"
        for number, spare, *columns in self.db.execute(f"{sql} WHERE {condition}", *params).fetchall():
            if number in by_id:  # another process may have added one since the first query
                (by_id[number].spares if spare else by_id[number].parts).append(Part(*columns))
        return found

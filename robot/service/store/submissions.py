"""Queries for submissions. Every version of every log is kept exactly as it was received."""

import hashlib
from collections.abc import Iterable
from datetime import UTC, datetime

from msgspec import Struct, field
from msgspec.structs import asdict

from robot.files.kinds import File
from robot.service.store.database import Queries

BandFile = tuple[str, File]  # the band of a log, and its file


class Submission(Struct, kw_only=True):
    """One station's files in one email."""

    id: int = 0
    contest: str
    email_id: int | None = field(name="letter")  # None if the organiser imported the files
    call: str
    sender: str
    received: datetime
    category: str = ""  # the category named in the email's subject
    sound: bool  # True if the files are acceptable, so only its time or sender can get it refused
    forged: bool = False  # our provider did not verify the From address, so it counts only once it is confirmed
    code: str = ""  # the code with which the call's first sender can confirm it
    confirmed: bool = False
    disowned: bool = False  # the call's first sender says that it is not theirs
    relayed: bool = False  # forwarded by a judge who did not say whose it is, so it ties the call to no address
    told: str = ""  # the state that its sender was last told
    parts: "list[SubmittedFile]" = []
    spares: "list[SubmittedFile]" = []  # refused files, which can only confirm other stations' QSOs


class SubmittedFile(Struct, frozen=True):
    """A reference to one stored file of a submission, for one band."""

    band: str  # empty for a log of all bands
    name: str
    digest: str


class SubmissionQueries(Queries):
    def add(self, submission: Submission, files: Iterable[BandFile], spares: Iterable[BandFile] = ()) -> None:
        """Store a submission with its accepted and refused files, and fill in its id and its lists of files."""
        columns = {name: value for name, value in asdict(submission).items() if name not in ("id", "parts", "spares")}
        columns["letter"] = columns.pop("email_id")
        submission.id = self.db.insert("submissions", **columns)
        for kept, given in ((submission.parts, files), (submission.spares, spares)):
            for band, file in given:
                part = SubmittedFile(band, file.name, hashlib.sha256(file.data).hexdigest())
                if part not in (*submission.parts, *submission.spares):
                    self.db.insert("files", "IGNORE", digest=part.digest, data=file.data)
                    self.db.insert("parts", submission=submission.id, spare=kept is submission.spares, **asdict(part))
                    kept.append(part)

    def of_contest(self, contest: str) -> list[Submission]:
        return self._select("contest = ?", contest)

    def of_call(self, contest: str, call: str) -> list[Submission]:
        return self._select("contest = ? AND call = ?", contest, call)

    def from_sender(self, sender: str) -> list[Submission]:
        """Return this address's submissions to all contests, oldest first."""
        return self._select("sender = ?", sender)

    def get(self, contest: str, number: int) -> Submission | None:
        return next(iter(self._select("contest = ? AND id = ?", contest, number)), None)

    def has(self, contest: str, email_id: int, call: str) -> bool:
        """Return True if this email has already given the contest a submission for this call."""
        sql = "SELECT 1 FROM submissions WHERE contest = ? AND call = ? AND letter = ?"
        return bool(self.db.value(sql, contest, call, email_id))

    def calls_like(self, contest: str, home: str) -> list[str]:
        """Return the home call if it has a submission, else its portable forms (such as R0CAA/P) that have one."""
        if self.db.value("SELECT 1 FROM submissions WHERE contest = ? AND call = ?", contest, home):
            return [home]
        sql = "SELECT DISTINCT call FROM submissions WHERE contest = ? AND instr('/' || call || '/', ?) ORDER BY call"
        return [row[0] for row in self.db.execute(sql, contest, f"/{home}/")]

    def first_received(self, contest: str, start: datetime) -> datetime | None:
        """Return when the first submission was received, or None. Trial logs mailed before `start` are ignored."""
        sql = "SELECT min(received) FROM submissions WHERE contest = ? AND (received >= ? OR letter IS NULL)"
        first = self.db.value(sql, contest, start)
        return None if first is None else datetime.fromtimestamp(first, UTC)

    def email_ids_between(self, contest: str, since: datetime, until: datetime, only_refused: bool) -> list[int]:
        """Return the ids of the emails with submissions received in this period, or only with refused ones."""
        sql = "SELECT DISTINCT letter FROM submissions WHERE contest = ? AND received >= ? AND received < ?"
        sql += " AND told = 'refused'" if only_refused else ""
        return [row[0] for row in self.db.execute(sql, contest, since, until) if row[0]]

    def with_code(self, code: str) -> Submission | None:
        """Return the submission that has this confirmation code, or None."""
        return next(iter(self._select("code = ? AND code != ''", code)), None)

    def file(self, part: SubmittedFile) -> File:
        """Load the contents of a submitted file."""
        return File(part.name, self.db.value("SELECT data FROM files WHERE digest = ?", part.digest))

    def set_code(self, number: int, code: str) -> None:
        """Set the code with which the call's first sender can confirm this submission."""
        self.db.execute("UPDATE submissions SET code = ? WHERE id = ?", code, number)

    def codes_since(self, sender: str, moment: datetime) -> int:
        """Return how many of the sender's submissions received after `moment` have an unused confirmation code."""
        sql = "SELECT count(*) FROM submissions WHERE sender = ? AND received > ? AND code != ''"
        return int(self.db.value(sql, sender, moment))

    def confirm(self, number: int, is_theirs: bool) -> None:
        """Record whether the call's first sender confirmed or disowned the submission, and clear its code."""
        sql = "UPDATE submissions SET confirmed = ?, disowned = ?, code = '' WHERE id = ?"
        self.db.execute(sql, is_theirs, not is_theirs, number)

    def set_notified_state(self, number: int, state: str) -> None:
        """Record the state that the submission's sender was last told."""
        self.db.execute("UPDATE submissions SET told = ? WHERE id = ?", state, number)

    def revision(self, contest: str) -> str:
        """Return a string that changes when one of the contest's submissions is added, confirmed or disowned."""
        sql = "SELECT count(*) || ' ' || total(confirmed + disowned) FROM submissions WHERE contest = ?"
        return str(self.db.value(sql, contest))

    def _select(self, condition: str, *params: object) -> list[Submission]:
        """Return the submissions that match an SQL condition, in order of receipt, with their files."""
        submissions = self.db.rows(
            Submission, f"SELECT * FROM submissions WHERE {condition} ORDER BY received, id", *params
        )
        by_id = {submission.id: submission for submission in submissions}
        sql = "SELECT submission, spare, band, name, digest FROM parts JOIN submissions ON id = submission"
        for number, spare, *columns in self.db.execute(f"{sql} WHERE {condition}", *params).fetchall():
            if number in by_id:  # another process may have added one since the first query
                parts = by_id[number].spares if spare else by_id[number].parts
                parts.append(SubmittedFile(*columns))
        return submissions

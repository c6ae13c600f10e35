"""Queries for raw incoming emails, and for how far each IMAP folder has been read."""

import hashlib
from datetime import datetime
from typing import Literal

from msgspec import Struct

from robot.service.store.database import Queries

EmailState = Literal["new", "done", "aside"]
_BODY_DROPPED = "spam, body dropped"  # the outcome of such an email


class StoredEmail(Struct, frozen=True):
    """A received email as raw bytes, with the number of attempts to process it and the outcome."""

    id: int
    received: datetime
    spam: bool
    oversized: bool
    attempts: int
    outcome: str
    raw: bytes


class EmailQueries(Queries):
    def add(self, raw: bytes, received: datetime, folder: str, spam: bool, oversized: bool = False) -> bool:
        """Store a received email. Return False if the same bytes are already stored, which is not an error."""
        digest = hashlib.sha256(raw).hexdigest()
        values = {"received": received, "folder": folder, "spam": spam, "oversized": oversized, "raw": raw}
        return bool(self.db.insert("letters", "IGNORE", digest=digest, **values))

    def get(self, number: int) -> StoredEmail:
        return self.db.rows(StoredEmail, "SELECT * FROM letters WHERE id = ?", number)[0]

    def ids(self, state: EmailState) -> list[int]:
        """Return the ids of the emails in this state, in the order the server received them, across all folders."""
        return [
            row[0] for row in self.db.execute("SELECT id FROM letters WHERE state = ? ORDER BY received, id", state)
        ]

    def count(self, state: EmailState) -> int:
        return int(self.db.value("SELECT count(*) FROM letters WHERE state = ?", state))

    def any_unprocessed_before(self, moment: datetime) -> bool:
        """Return True if an email received at or before this moment has not been processed yet."""
        return bool(self.db.value("SELECT 1 FROM letters WHERE state = 'new' AND received <= ? LIMIT 1", moment))

    def any_after(self, moment: datetime) -> bool:
        """Return True if any stored email was received after this moment."""
        return bool(self.db.value("SELECT 1 FROM letters WHERE received > ? LIMIT 1", moment))

    def unprocessed_attempts(self) -> dict[int, int]:
        """Return the number of attempts for each unprocessed email, by id, in order of receipt."""
        sql = "SELECT id, attempts FROM letters WHERE state = 'new' ORDER BY received, id"
        return {row[0]: row[1] for row in self.db.execute(sql)}

    def set_attempts(self, number: int, attempts: int) -> None:
        """Set the number of attempts to process an email, unless it is already processed or set aside."""
        self.db.execute("UPDATE letters SET attempts = ? WHERE id = ? AND state = 'new'", attempts, number)

    def set_state(self, number: int, state: EmailState, outcome: str = "") -> None:
        """Set an email's state and outcome, and reset its count of attempts."""
        self.db.execute("UPDATE letters SET state = ?, outcome = ?, attempts = 0 WHERE id = ?", state, outcome, number)

    def listed_spam_ids(self, contest: str) -> list[int]:
        """Return the ids of the contest's spam emails that a digest has listed and that still have their bodies."""
        sql = """SELECT letter FROM matters
            JOIN matter_letters ON matter = matters.id JOIN letters ON letter = letters.id
            WHERE contest = ? AND kind = 'spam' AND listed IS NOT NULL AND state = 'done' AND outcome != ?"""
        return [row[0] for row in self.db.execute(sql, contest, _BODY_DROPPED)]

    def drop_body(self, number: int, headers: bytes) -> None:
        """Replace a spam email with its headers. Its digest stays, so the same email is not fetched as a new one."""
        self.db.execute(
            "UPDATE letters SET raw = ?, spam = 1, outcome = ? WHERE id = ?", headers, _BODY_DROPPED, number
        )

    def release_free_space(self) -> None:
        """Shrink the database file if most of it is free. Otherwise SQLite reuses the free space for new data.

        Shrinking rewrites the file under the write lock, which is not worth doing for a small gain.
        """
        if 2 * self.db.value("PRAGMA freelist_count") > self.db.value("PRAGMA page_count"):
            self.db.execute("VACUUM")

    def position(self, account: str, folder: str, since: datetime) -> tuple[int, int] | None:
        """Return the folder's UIDVALIDITY and the last UID that was read.

        Return None if the folder was never read, or if it was read with a cut-off later than `since` and so skipped
        emails that are now wanted.
        """
        sql = "SELECT validity, uid FROM positions WHERE account = ? AND folder = ? AND since <= ?"
        rows = self.db.execute(sql, account, folder, since).fetchall()
        return (rows[0][0], rows[0][1]) if rows else None

    def save_position(self, account: str, folder: str, since: datetime, validity: int, uid: int) -> None:
        """Record the last UID that was read in a folder. Emails older than `since` were skipped."""
        self.db.insert("positions", "REPLACE", account=account, folder=folder, validity=validity, uid=uid, since=since)

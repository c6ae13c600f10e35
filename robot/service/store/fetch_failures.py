"""Queries for the emails and whole folders that the mail server lists but fails to deliver to us."""

from collections.abc import Collection
from datetime import datetime

from msgspec import Struct

from robot.service.store.database import Queries

FOLDER_LIST = ""  # used as the folder's name when the server fails to list the folders


class StoredFetchFailure(Struct, frozen=True, kw_only=True):
    """An email or a folder that could not be fetched from the mail server."""

    folder: str
    validity: int = 0
    uid: int = 0  # 0 means the whole folder
    received: datetime | None = None  # None if the server did not report it
    error: str
    noticed: datetime
    attempts: int = 1


class FetchFailureQueries(Queries):
    def all(self) -> list[StoredFetchFailure]:
        return self.db.rows(StoredFetchFailure, "SELECT * FROM unread ORDER BY folder, uid")

    def before(self, moment: datetime) -> list[StoredFetchFailure]:
        """Return the failures that could hide an email received before `moment`.

        These include failures with no date or an impossible one, as a damaged email may have.
        """
        return [
            failure
            for failure in self.all()
            if not (failure.received and moment <= failure.received <= failure.noticed)
        ]

    def record(self, unread: StoredFetchFailure) -> None:
        """Record a failure to fetch, or count one more attempt if it is already recorded."""
        sql = """INSERT INTO unread (folder, validity, uid, received, error, noticed) VALUES (?, ?, ?, ?, ?, ?)
            ON CONFLICT DO UPDATE SET attempts = attempts + 1, error = excluded.error,
                received = coalesce(excluded.received, received), noticed = min(excluded.noticed, noticed)"""
        self.db.execute(sql, unread.folder, unread.validity, unread.uid, unread.received, unread.error, unread.noticed)

    def remove(self, unread: StoredFetchFailure) -> None:
        """Delete the record of this failure."""
        sql = "DELETE FROM unread WHERE folder = ? AND validity = ? AND uid = ?"
        self.db.execute(sql, unread.folder, unread.validity, unread.uid)

    def keep_only(self, folders: Collection[str]) -> None:
        """Delete the failures of all folders except these."""
        for failure in self.all():
            if failure.folder not in folders:
                self.remove(failure)

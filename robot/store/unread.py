"""What the mail server lists and will not give: single letters, and whole folders."""

from collections.abc import Collection
from datetime import datetime

from msgspec import Struct

from robot.store.database import Queries

FOLDER_LIST = ""  # stands for a folder when the server will not even list them


class Unread(Struct, frozen=True, kw_only=True):
    folder: str
    validity: int = 0
    uid: int = 0  # 0 is the whole folder
    received: datetime | None = None  # if the server told that much
    error: str
    noticed: datetime
    attempts: int = 1


class UnreadMail(Queries):
    def all(self) -> list[Unread]:
        return self.db.rows(Unread, "SELECT * FROM unread ORDER BY folder, uid")

    def before(self, moment: datetime) -> list[Unread]:
        """All that could hide a letter which came before that moment. The date of a damaged one may be impossible."""
        return [found for found in self.all() if not (found.received and moment <= found.received <= found.noticed)]

    def note(self, unread: Unread) -> None:
        """One more failure."""
        sql = """INSERT INTO unread (folder, validity, uid, received, error, noticed) VALUES (?, ?, ?, ?, ?, ?)
            ON CONFLICT DO UPDATE SET attempts = attempts + 1, error = excluded.error,
                received = coalesce(excluded.received, received), noticed = min(excluded.noticed, noticed)"""
        self.db.execute(sql, unread.folder, unread.validity, unread.uid, unread.received, unread.error, unread.noticed)

    def forget(self, unread: Unread) -> None:
        sql = "DELETE FROM unread WHERE folder = ? AND validity = ? AND uid = ?"
        self.db.execute(sql, unread.folder, unread.validity, unread.uid)

    def keep_only(self, folders: Collection[str]) -> None:
        for found in self.all():
            if found.folder not in folders:
                self.forget(found)

"""The runnings of contests that this mailbox has served."""

from datetime import datetime
from typing import Literal

from msgspec import Struct

from robot.store.database import Queries

# Why the data may be behind what entrants have been told.
Doubt = Literal["restored", "vanished"]

_FIRST = "(SELECT min(published) FROM editions WHERE contest = key AND state = 'published' AND stage = '{0}') AS {0}"
_SELECT = (
    "SELECT key, name, title, start, met, doubt, doubt_since, doubt_journal, noted, fault,"
    f" {_FIRST.format('preliminary')}, {_FIRST.format('final')} FROM contests"
)


class StoredContest(Struct, frozen=True):
    key: str
    name: str
    title: str
    start: datetime
    preliminary: datetime | None  # when each was first published
    final: datetime | None
    met: datetime | None  # the first round of work on it
    doubt: Doubt | Literal[""]
    doubt_since: datetime | None  # the first round after the doubt arose
    doubt_journal: int  # the last decision before it
    noted: str  # the revision whose changes senders have heard of
    fault: str  # what stopped the last try at publishing


class Contests(Queries):
    def all(self) -> list[StoredContest]:
        return self.db.rows(StoredContest, f"{_SELECT} ORDER BY start DESC")

    def get(self, key: str) -> StoredContest:
        return self.db.rows(StoredContest, f"{_SELECT} WHERE key = ?", key)[0]

    def save(self, key: str, name: str, title: str, start: datetime) -> None:
        self.db.insert("contests", "IGNORE", key=key, name=name, title=title, start=start)
        self.db.execute("UPDATE contests SET name = ?, title = ?, start = ? WHERE key = ?", name, title, start, key)

    def set(self, key: str, column: Literal["met", "doubt_since", "noted", "fault"], value: datetime | str) -> None:
        self.db.execute(f"UPDATE contests SET {column} = ? WHERE key = ?", value, key)

    def doubt(self, key: str, why: Doubt) -> None:
        last = "(SELECT coalesce(max(number), 0) FROM decisions)"
        sql = f"UPDATE contests SET doubt = ?, doubt_since = NULL, doubt_journal = {last} WHERE key = ?"
        self.db.execute(sql, why, key)

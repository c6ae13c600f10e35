"""Queries for the contests that this mailbox has served. Each year of a contest has its own row."""

from datetime import datetime
from typing import Literal

from msgspec import Struct, field

from robot.service.store.database import Queries

# Why the database may be older than what entrants have been sent.
SuspensionCause = Literal["restored", "vanished"]

_FIRST_PUBLISHED_SQL = (
    "(SELECT min(published) FROM editions WHERE contest = key AND state = 'published' AND stage = '{0}') AS {0}"
)
_SELECT = (
    "SELECT key, name, title, start, met, doubt, doubt_since, doubt_journal, noted, fault,"
    f" {_FIRST_PUBLISHED_SQL.format('preliminary')}, {_FIRST_PUBLISHED_SQL.format('final')} FROM contests"
)


class StoredContest(Struct, frozen=True):
    """What the database records about one contest. `field(name=...)` gives the column's name."""

    key: str
    name: str
    title: str
    start: datetime
    preliminary: datetime | None  # when preliminary results were first published
    final: datetime | None  # when final results were first published
    first_seen_at: datetime | None = field(name="met")  # the first cycle that worked on it
    suspension: SuspensionCause | Literal[""] = field(name="doubt")  # why mail to entrants was suspended
    suspended_at: datetime | None = field(name="doubt_since")  # the first cycle after the suspension began
    last_decision_before_suspension: int = field(name="doubt_journal")
    last_notified_revision: str = field(name="noted")  # senders have been told of changes up to it
    publishing_error: str = field(name="fault")  # the error that stopped the last attempt to publish


class ContestQueries(Queries):
    def all(self) -> list[StoredContest]:
        """Return every stored contest, latest start first."""
        return self.db.rows(StoredContest, f"{_SELECT} ORDER BY start DESC")

    def get(self, key: str) -> StoredContest:
        return self.db.rows(StoredContest, f"{_SELECT} WHERE key = ?", key)[0]

    def save(self, key: str, name: str, title: str, start: datetime) -> None:
        """Insert the contest, or update its name, title and start."""
        self.db.insert("contests", "IGNORE", key=key, name=name, title=title, start=start)
        self.db.execute("UPDATE contests SET name = ?, title = ?, start = ? WHERE key = ?", name, title, start, key)

    def set_column(
        self, key: str, column: Literal["met", "doubt_since", "noted", "fault"], value: datetime | str
    ) -> None:
        """Set one column of the contest's row."""
        self.db.execute(f"UPDATE contests SET {column} = ? WHERE key = ?", value, key)

    def suspend(self, key: str, cause: SuspensionCause) -> None:
        """Suspend mail to the contest's entrants until a judge next approves."""
        last_decision = "(SELECT coalesce(max(number), 0) FROM decisions)"
        sql = f"UPDATE contests SET doubt = ?, doubt_since = NULL, doubt_journal = {last_decision} WHERE key = ?"
        self.db.execute(sql, cause, key)

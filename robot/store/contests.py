"""The contests that this mailbox has served, what was published, and the protests against it."""

from datetime import datetime
from typing import Literal

from msgspec import Struct

from robot.store.database import Queries

Stage = Literal["preliminary", "final"]


class StoredContest(Struct, frozen=True):
    key: str
    name: str
    title: str
    start: datetime
    preliminary: datetime | None
    final: datetime | None


class Protest(Struct, frozen=True):
    id: int
    letter: int
    call: str
    sender: str
    received: datetime
    text: str


class Contests(Queries):
    def all(self) -> list[StoredContest]:
        return self.db.rows(StoredContest, "SELECT * FROM contests ORDER BY start DESC")

    def get(self, key: str) -> StoredContest:
        return self.db.rows(StoredContest, "SELECT * FROM contests WHERE key = ?", key)[0]

    def save(self, key: str, name: str, title: str, start: datetime) -> None:
        self.db.insert("contests", "IGNORE", key=key, name=name, title=title, start=start)
        self.db.execute("UPDATE contests SET name = ?, title = ?, start = ? WHERE key = ?", name, title, start, key)

    def ended_before(self, key: str, moment: datetime) -> bool:
        """Whether it has logs, all of them mailed before this moment."""
        sql = "SELECT max(received) < ? FROM submissions WHERE contest = ? AND letter IS NOT NULL"
        return bool(self.db.value(sql, moment, key))

    def publish(self, key: str, stage: Stage, now: datetime) -> None:
        self.db.execute(f"UPDATE contests SET {stage} = ? WHERE key = ?", now, key)

    def announced(self, key: str) -> dict[str, str]:
        return dict(map(tuple, self.db.execute("SELECT call, summary FROM announced WHERE contest = ?", key)))

    def announce(self, key: str, call: str, summary: str) -> None:
        self.db.insert("announced", "REPLACE", contest=key, call=call, summary=summary)

    def add_protest(self, key: str, letter: int, call: str, sender: str, received: datetime, text: str) -> Protest:
        number = self.db.insert(
            "protests", contest=key, letter=letter, call=call, sender=sender, received=received, text=text
        )
        return Protest(number, letter, call, sender, received, text)

    def protests(self, key: str) -> list[Protest]:
        return self.db.rows(Protest, "SELECT * FROM protests WHERE contest = ? ORDER BY id", key)

"""What the judges have yet to hear."""

from datetime import datetime
from typing import Literal

from msgspec import Struct
from msgspec.structs import asdict

from robot.store.database import Queries

Topic = Literal["trouble", "dates", "refused", "letters", "logs", "decisions"]


class Event(Struct, frozen=True):
    time: datetime
    topic: Topic
    text: str
    quote: str = ""  # somebody else's words
    submission: int | None = None
    urgent: bool = False
    once: str | None = None  # an event with the same key is recorded only once


class News(Queries):
    def add(self, contest: str, event: Event) -> bool:
        return bool(self.db.insert("news", "IGNORE", contest=contest, **asdict(event)))

    def untold(self, contest: str) -> list[Event]:
        return self.db.rows(Event, "SELECT * FROM news WHERE contest = ? AND told = 0 ORDER BY id", contest)

    def pending(self, contest: str) -> Literal["urgent", "some", "none"]:
        urgent = self.db.value("SELECT max(urgent) FROM news WHERE contest = ? AND told = 0", contest)
        return "none" if urgent is None else "urgent" if urgent else "some"

    def mark_told(self, contest: str, count: int) -> None:
        """The first so many: more may have come since they were read."""
        untold = "SELECT id FROM news WHERE contest = ? AND told = 0 ORDER BY id LIMIT ?"
        self.db.execute(f"UPDATE news SET told = 1 WHERE id IN ({untold})", contest, count)

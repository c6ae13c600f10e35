"""Queries for the events that the judges' digests report."""

from datetime import datetime
from typing import Literal

from msgspec import Struct
from msgspec.structs import asdict

from robot.service.store.database import Queries

Topic = Literal["trouble", "dates", "refused", "letters", "logs", "decisions"]


class Event(Struct, frozen=True):
    """Something that happened and that the judges should hear of in a digest."""

    time: datetime
    topic: Topic
    text: str
    quote: str = ""  # text from outside the robot, such as a sender's
    submission: int | None = None
    urgent: bool = False
    once: str | None = None  # an event with the same key is recorded only once


class EventQueries(Queries):
    def add(self, contest: str, event: Event) -> bool:
        """Record an event. Return False if the contest already has one with the same `once` key."""
        return bool(self.db.insert("news", "IGNORE", contest=contest, **asdict(event)))

    def has(self, contest: str, once: str) -> bool:
        """Return True if the contest has an event with this `once` key."""
        return bool(self.db.value("SELECT 1 FROM news WHERE contest = ? AND once = ?", contest, once))

    def unreported(self, contest: str) -> list[Event]:
        """Return the events that no digest has reported yet, oldest first."""
        return self.db.rows(Event, "SELECT * FROM news WHERE contest = ? AND told = 0 ORDER BY id", contest)

    def pending(self, contest: str) -> Literal["urgent", "some", "none"]:
        """Return "urgent" if an unreported event is urgent, "some" if there are only others, or else "none"."""
        urgent = self.db.value("SELECT max(urgent) FROM news WHERE contest = ? AND told = 0", contest)
        if urgent is None:
            return "none"
        return "urgent" if urgent else "some"

    def mark_reported(self, contest: str, count: int) -> None:
        """Mark the oldest `count` unreported events as reported. More may have been added since they were read."""
        unreported = "SELECT id FROM news WHERE contest = ? AND told = 0 ORDER BY id LIMIT ?"
        self.db.execute(f"UPDATE news SET told = 1 WHERE id IN ({unreported})", contest, count)

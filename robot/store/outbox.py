"""Our letters: waiting, sent, or given up."""

from datetime import UTC, datetime, timedelta
from enum import IntEnum
from typing import Literal

from msgspec import Struct
from msgspec.structs import asdict

from robot.store.database import Queries


class Priority(IntEnum):
    ALARM = 0
    REPLY = 1  # only these count towards the cap on replies to one sender
    NOTICE = 2
    BULK = 3


class Outgoing(Struct, frozen=True, kw_only=True):
    id: int = 0
    message_id: str
    contest: str
    call: str
    kind: str
    recipient: str
    priority: Priority
    queued: datetime
    attempts: int = 0
    raw: bytes  # empty until a letter about an edition leaves
    edition: int = 0
    withheld: bool = False


class Outbox(Queries):
    def add(self, letter: Outgoing) -> None:
        self.db.insert("outbox", **{name: value for name, value in asdict(letter).items() if name != "id"})

    def next_due(self, now: datetime, lowest: Priority) -> Outgoing | None:
        """Within a priority, letters that have failed before go last."""
        sql = "SELECT * FROM outbox WHERE state = 'waiting' AND NOT withheld AND priority <= ? AND next_try <= ?"
        return self.db.row(Outgoing, f"{sql} ORDER BY priority, attempts, id LIMIT 1", lowest, now)

    def by_message_id(self, message_id: str) -> Outgoing | None:
        return self.db.row(Outgoing, "SELECT * FROM outbox WHERE message_id = ?", message_id)

    def last_sent_to(self, recipient: str) -> Outgoing | None:
        sql = "SELECT * FROM outbox WHERE recipient = ? AND state = 'sent' ORDER BY id DESC LIMIT 1"
        return self.db.row(Outgoing, sql, recipient)

    def mark_started(self, number: int) -> None:
        self.db.execute("UPDATE outbox SET starts = starts + 1 WHERE id = ?", number)

    def mark_sent(self, number: int, now: datetime) -> None:
        self.db.execute("UPDATE outbox SET state = 'sent', sent = ?, error = '' WHERE id = ?", now, number)

    def postpone(self, number: int, until: datetime, error: str) -> None:
        sql = "UPDATE outbox SET attempts = attempts + 1, next_try = ?, error = ? WHERE id = ?"
        self.db.execute(sql, until, error, number)

    def give_up(self, number: int, error: str) -> None:
        self.db.execute("UPDATE outbox SET state = 'failed', error = ? WHERE id = ?", error, number)

    def count(self, state: Literal["waiting", "sent", "failed"]) -> int:
        return int(self.db.value("SELECT count(*) FROM outbox WHERE state = ?", state))

    def sent_within(self, span: timedelta, now: datetime) -> int:
        """What a rehearsal sent in the future is left out."""
        sql = "SELECT count(*) FROM outbox WHERE sent > ? AND sent <= ?"
        return int(self.db.value(sql, now - span, now + timedelta(minutes=1)))

    def replies_to(self, recipient: str, since: datetime) -> list[str]:
        """Their kinds, oldest first."""
        sql = "SELECT kind FROM outbox WHERE recipient = ? AND queued > ? AND priority = ? ORDER BY id"
        return [row[0] for row in self.db.execute(sql, recipient, since, Priority.REPLY)]

    def queued_since(self, recipient: str, kind: str, since: datetime) -> int:
        sql = "SELECT count(*) FROM outbox WHERE recipient = ? AND queued > ? AND kind = ?"
        return int(self.db.value(sql, recipient, since, kind))

    def late_receipts(self, contest: str, queued_before: datetime) -> int:
        sql = "SELECT count(*) FROM outbox WHERE state = 'waiting' AND priority = ? AND contest = ? AND queued <= ?"
        return int(self.db.value(f"{sql} AND kind = 'receipt'", Priority.REPLY, contest, queued_before))

    def first_sent(self, contest: str, kind: str) -> datetime | None:
        sent = self.db.value("SELECT min(sent) FROM outbox WHERE contest = ? AND kind = ?", contest, kind)
        return datetime.fromtimestamp(sent, UTC) if sent else None

    def untried(self, contest: str, kind: str) -> int:
        sql = "SELECT count(*) FROM outbox WHERE state = 'waiting' AND attempts = 0 AND contest = ? AND kind = ?"
        return int(self.db.value(sql, contest, kind))

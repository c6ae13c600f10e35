"""Our letters: waiting, sent, or given up."""

from collections.abc import Iterable
from datetime import datetime, timedelta
from enum import IntEnum
from typing import Literal

from msgspec import Struct
from msgspec.structs import asdict

from robot.store.database import Queries

Fund = Literal["common", "first", "judges"]  # the parts of a day's budget
_FREE = "state = 'waiting' AND withheld = 0"
_DRIFT = timedelta(minutes=1)  # what is dated further ahead was done under a wrong clock, and does not count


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
    decision: int = 0  # that it tells of
    withheld: bool = False
    mailbox: str = ""  # the recipient without its aliases
    failed_after: int | None = None  # how many letters had gone when it last failed
    passed: int = 0  # how often other letters got through between two of its failures


class Due(Struct, frozen=True):
    """What the order of sending goes by."""

    id: int
    recipient: str
    priority: Priority
    queued: datetime
    attempts: int = 0


class Spent(Struct, frozen=True):
    recipient: str
    priority: Priority
    fund: Fund
    sent: datetime


class Unsent(Struct, frozen=True):
    id: int
    state: Literal["waiting", "failed"]
    withheld: bool
    kind: str
    call: str
    recipient: str
    queued: datetime
    attempts: int
    failed_after: int | None
    error: str


class Outbox(Queries):
    def add(self, letter: Outgoing) -> None:
        self.db.insert("outbox", **{name: value for name, value in asdict(letter).items() if name != "id"})

    def due(self, now: datetime) -> list[Due]:
        sql = f"SELECT id, recipient, priority, queued, attempts FROM outbox WHERE {_FREE} AND next_try <= ?"
        return self.db.rows(Due, sql, now)

    def any_due(self, now: datetime, lowest: Priority) -> bool:
        sql = f"SELECT 1 FROM outbox WHERE {_FREE} AND next_try <= ? AND priority <= ? LIMIT 1"
        return bool(self.db.value(sql, now, lowest))

    def waiting(self, number: int) -> Outgoing | None:
        return self.db.row(Outgoing, f"SELECT * FROM outbox WHERE id = ? AND {_FREE}", number)

    def unsent(self) -> list[Unsent]:
        sql = f"SELECT {', '.join(Unsent.__struct_fields__)} FROM outbox WHERE state IN ('waiting', 'failed')"
        return self.db.rows(Unsent, f"{sql} ORDER BY id")

    def first_of(self, message_ids: Iterable[str]) -> Outgoing | None:
        """The first of these letters that is ours."""
        found = (self.db.row(Outgoing, "SELECT * FROM outbox WHERE message_id = ?", each) for each in message_ids)
        return next(filter(None, found), None)

    def last_sent_to(self, recipient: str) -> Outgoing | None:
        sql = "SELECT * FROM outbox WHERE recipient = ? AND state = 'sent' ORDER BY id DESC LIMIT 1"
        return self.db.row(Outgoing, sql, recipient)

    def mark_started(self, number: int) -> None:
        self.db.execute("UPDATE outbox SET starts = starts + 1 WHERE id = ?", number)

    def mark_sent(self, letter: Outgoing, now: datetime, fund: Fund) -> None:
        """By its Message-ID: while it was on its way, a worker may have deleted its row and used its number again."""
        sql = "UPDATE outbox SET state = 'sent', sent = ?, fund = ?, withheld = 0, error = '' WHERE message_id = ?"
        if not self.db.execute(sql, now, fund, letter.message_id).rowcount:
            self.add(letter)
            self.db.execute(sql, now, fund, letter.message_id)

    def postpone(self, letter: Outgoing, until: datetime, passed: int, error: str) -> None:
        sql = "UPDATE outbox SET attempts = attempts + 1, failed_after = ?, next_try = ?, passed = ?, error = ?"
        self.db.execute(f"{sql} WHERE message_id = ?", self.count("sent"), until, passed, error, letter.message_id)

    def give_up(self, letter: Outgoing) -> None:
        self.db.execute("UPDATE outbox SET state = 'failed' WHERE message_id = ?", letter.message_id)

    def requeue(self, number: int, now: datetime) -> None:
        sql = "UPDATE outbox SET state = 'waiting', queued = ?, attempts = 0, passed = 0, failed_after = NULL"
        self.db.execute(f"{sql}, error = '' WHERE id = ?", now, number)

    def is_outdated(self, number: int) -> bool:
        """Whether a later letter of its sort, about the same station, has gone or will go to the same address."""
        sql = """SELECT 1 FROM outbox old JOIN outbox new USING (recipient, contest, call, priority)
            WHERE old.id = ? AND call != '' AND new.id > old.id AND new.state != 'failed'
            AND (new.kind = old.kind OR priority = ?) LIMIT 1"""
        return bool(self.db.value(sql, number, Priority.BULK))

    def waits_beyond(self, moment: datetime) -> bool:
        return bool(self.db.value(f"SELECT 1 FROM outbox WHERE {_FREE} AND next_try > ? LIMIT 1", moment))

    def hasten(self) -> None:
        self.db.execute("UPDATE outbox SET next_try = 0 WHERE state = 'waiting' AND next_try > 0")

    def count(self, state: Literal["waiting", "sent", "failed"]) -> int:
        return int(self.db.value("SELECT count(*) FROM outbox WHERE state = ?", state))

    def sent_within(self, span: timedelta, now: datetime) -> int:
        sql = "SELECT count(*) FROM outbox WHERE sent > ? AND sent <= ?"
        return int(self.db.value(sql, now - span, now + _DRIFT))

    def spent(self, span: timedelta, now: datetime) -> list[Spent]:
        sql = "SELECT recipient, priority, fund, sent FROM outbox WHERE sent > ? AND sent <= ?"
        return self.db.rows(Spent, sql, now - span, now + _DRIFT)

    def replies_within(self, span: timedelta, now: datetime, mailbox: str) -> int:
        sql = "SELECT count(*) FROM outbox WHERE mailbox = ? AND priority = ? AND queued > ? AND queued <= ?"
        return int(self.db.value(sql, mailbox, Priority.REPLY, now - span, now + _DRIFT))

    def queued_since(self, recipient: str, kind: str, since: datetime) -> int:
        sql = "SELECT count(*) FROM outbox WHERE recipient = ? AND queued > ? AND kind = ?"
        return int(self.db.value(sql, recipient, since, kind))

    def late_receipts(self, contest: str, queued_before: datetime) -> int:
        sql = f"SELECT count(*) FROM outbox WHERE {_FREE} AND priority = ? AND contest = ? AND queued <= ?"
        return int(self.db.value(f"{sql} AND kind = 'receipt'", Priority.REPLY, contest, queued_before))

    def untried(self, contest: str, kind: str) -> int:
        """Those that wait, and not for a fault of their own: no other letter has got through since they failed."""
        sql = "SELECT count(*) FROM outbox WHERE state = 'waiting' AND contest = ? AND kind = ? AND passed = 0"
        return int(self.db.value(f"{sql} AND coalesce(failed_after >= ?, 1)", contest, kind, self.count("sent")))

"""Queries for outgoing emails: waiting, sent or failed."""

from collections.abc import Iterable
from datetime import datetime, timedelta
from enum import IntEnum
from typing import Literal

from msgspec import Struct
from msgspec.structs import asdict

from robot.service.store.database import Queries

Fund = Literal["common", "first", "judges"]  # the parts into which the daily sending limit is divided
_FREE = "state = 'waiting' AND withheld = 0"
_DRIFT = timedelta(minutes=1)  # times further in the future come from a wrong clock, and are not counted


class Priority(IntEnum):
    """How urgent an outgoing email is. A lower value is more urgent."""

    ALARM = 0
    REPLY = 1  # only these count towards the limit on replies to one sender
    NOTICE = 2
    BULK = 3


class Outgoing(Struct, frozen=True, kw_only=True):
    """An email in the outbox, with its delivery state."""

    id: int = 0
    message_id: str
    contest: str
    call: str
    kind: str
    recipient: str
    priority: Priority
    queued: datetime
    attempts: int = 0
    raw: bytes  # for a results email, empty until just before it is sent
    edition: int = 0  # the number of the edition whose results it carries
    decision: int = 0  # the number of the decision that it announces
    withheld: bool = False  # True while the publication gate holds it back
    mailbox: str = ""  # the recipient's address without alias parts
    failed_after: int | None = None  # the total number of emails sent when this one last failed
    passed: int = 0  # how many times other emails were delivered between two failures of this one


class Due(Struct, frozen=True):
    """The fields of a waiting email that decide the order of sending."""

    id: int
    recipient: str
    priority: Priority
    queued: datetime
    attempts: int = 0


class Spent(Struct, frozen=True):
    """A sent email, as it counts against the daily sending limit."""

    recipient: str
    priority: Priority
    fund: Fund
    sent: datetime


class Unsent(Struct, frozen=True):
    """A waiting or failed email without its contents, for status reports."""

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
    def add(self, email: Outgoing) -> None:
        self.db.insert("outbox", **{name: value for name, value in asdict(email).items() if name != "id"})

    def due(self, now: datetime) -> list[Due]:
        """Return the emails that may be tried now: those that are waiting, not withheld, and past their retry time."""
        sql = f"SELECT id, recipient, priority, queued, attempts FROM outbox WHERE {_FREE} AND next_try <= ?"
        return self.db.rows(Due, sql, now)

    def any_due(self, now: datetime, lowest: Priority) -> bool:
        """Return True if an email with priority `lowest` or a more urgent one may be tried now."""
        sql = f"SELECT 1 FROM outbox WHERE {_FREE} AND next_try <= ? AND priority <= ? LIMIT 1"
        return bool(self.db.value(sql, now, lowest))

    def waiting(self, number: int) -> Outgoing | None:
        """Return the email with this id if it is waiting and not withheld, else None."""
        return self.db.row(Outgoing, f"SELECT * FROM outbox WHERE id = ? AND {_FREE}", number)

    def unsent(self) -> list[Unsent]:
        """Return all waiting and failed emails, oldest first."""
        sql = f"SELECT {', '.join(Unsent.__struct_fields__)} FROM outbox WHERE state IN ('waiting', 'failed')"
        return self.db.rows(Unsent, f"{sql} ORDER BY id")

    def first_of(self, message_ids: Iterable[str]) -> Outgoing | None:
        """Return the outbox email with the first of these Message-IDs that is ours, or None."""
        for message_id in message_ids:
            if email := self.db.row(Outgoing, "SELECT * FROM outbox WHERE message_id = ?", message_id):
                return email
        return None

    def last_sent_to(self, recipient: str) -> Outgoing | None:
        sql = "SELECT * FROM outbox WHERE recipient = ? AND state = 'sent' ORDER BY id DESC LIMIT 1"
        return self.db.row(Outgoing, sql, recipient)

    def mark_started(self, number: int) -> None:
        """Record that a run of sending has begun with this email."""
        self.db.execute("UPDATE outbox SET starts = starts + 1 WHERE id = ?", number)

    def mark_sent(self, email: Outgoing, now: datetime, fund: Fund) -> None:
        """Record that the email was sent and which quota it used. Insert it again if its row is gone.

        The row is found by Message-ID: during sending, a worker may have deleted it and reused its id.
        """
        sql = "UPDATE outbox SET state = 'sent', sent = ?, fund = ?, withheld = 0, error = '' WHERE message_id = ?"
        if not self.db.execute(sql, now, fund, email.message_id).rowcount:
            self.add(email)
            self.db.execute(sql, now, fund, email.message_id)

    def postpone(self, email: Outgoing, until: datetime, passed: int, error: str) -> None:
        """Record a failed attempt to send the email, and schedule the next for `until`."""
        sql = "UPDATE outbox SET attempts = attempts + 1, failed_after = ?, next_try = ?, passed = ?, error = ?"
        self.db.execute(f"{sql} WHERE message_id = ?", self.count("sent"), until, passed, error, email.message_id)

    def give_up(self, email: Outgoing) -> None:
        """Mark the email as failed, so that it is not tried again."""
        self.db.execute("UPDATE outbox SET state = 'failed' WHERE message_id = ?", email.message_id)

    def requeue(self, number: int, now: datetime) -> None:
        """Put a failed email back in the queue, and clear its record of failures."""
        sql = "UPDATE outbox SET state = 'waiting', queued = ?, attempts = 0, passed = 0, failed_after = NULL"
        self.db.execute(f"{sql}, error = '' WHERE id = ?", now, number)

    def is_outdated(self, number: int) -> bool:
        """Return True if a later email of the same sort, about the same call, is queued or sent to the same address."""
        sql = """SELECT 1 FROM outbox old JOIN outbox new USING (recipient, contest, call, priority)
            WHERE old.id = ? AND call != '' AND new.id > old.id AND new.state != 'failed'
            AND (new.kind = old.kind OR priority = ?) LIMIT 1"""
        return bool(self.db.value(sql, number, Priority.BULK))

    def waits_beyond(self, moment: datetime) -> bool:
        """Return True if a waiting email's next attempt is scheduled later than this moment."""
        return bool(self.db.value(f"SELECT 1 FROM outbox WHERE {_FREE} AND next_try > ? LIMIT 1", moment))

    def hasten(self) -> None:
        """Make every waiting email due now."""
        self.db.execute("UPDATE outbox SET next_try = 0 WHERE state = 'waiting' AND next_try > 0")

    def count(self, state: Literal["waiting", "sent", "failed"]) -> int:
        return int(self.db.value("SELECT count(*) FROM outbox WHERE state = ?", state))

    def sent_within(self, span: timedelta, now: datetime) -> int:
        """Return how many emails were sent in the last `span`."""
        sql = "SELECT count(*) FROM outbox WHERE sent > ? AND sent <= ?"
        return int(self.db.value(sql, now - span, now + _DRIFT))

    def spent(self, span: timedelta, now: datetime) -> list[Spent]:
        """Return the recipient, priority, quota and time of each email sent in the last `span`."""
        sql = "SELECT recipient, priority, fund, sent FROM outbox WHERE sent > ? AND sent <= ?"
        return self.db.rows(Spent, sql, now - span, now + _DRIFT)

    def replies_within(self, span: timedelta, now: datetime, mailbox: str) -> int:
        """Return how many replies to this mailbox were queued in the last `span`."""
        sql = "SELECT count(*) FROM outbox WHERE mailbox = ? AND priority = ? AND queued > ? AND queued <= ?"
        return int(self.db.value(sql, mailbox, Priority.REPLY, now - span, now + _DRIFT))

    def queued_since(self, recipient: str, kind: str, since: datetime) -> int:
        """Return how many emails of this kind were queued for the recipient after `since`."""
        sql = "SELECT count(*) FROM outbox WHERE recipient = ? AND queued > ? AND kind = ?"
        return int(self.db.value(sql, recipient, since, kind))

    def late_receipts(self, contest: str, queued_before: datetime) -> int:
        """Return how many of the contest's receipts were queued by this time and are still waiting."""
        sql = f"SELECT count(*) FROM outbox WHERE {_FREE} AND priority = ? AND contest = ? AND queued <= ?"
        return int(self.db.value(f"{sql} AND kind = 'receipt'", Priority.REPLY, contest, queued_before))

    def untried(self, contest: str, kind: str) -> int:
        """Return how many emails of this kind are waiting for a reason other than the recipient's own mailbox.

        These have never failed, or no other email has been delivered since they failed.
        """
        sql = "SELECT count(*) FROM outbox WHERE state = 'waiting' AND contest = ? AND kind = ? AND passed = 0"
        return int(self.db.value(f"{sql} AND coalesce(failed_after >= ?, 1)", contest, kind, self.count("sent")))

"""Queries for outgoing emails: waiting, sent or failed."""

from collections.abc import Iterable
from datetime import datetime, timedelta
from enum import IntEnum
from typing import Literal

from msgspec import Struct
from msgspec.structs import asdict, replace

from robot.service.store.database import Queries

QuotaPool = Literal["common", "first", "judges"]  # the parts into which the daily sending limit is divided
_SENDABLE = "state = 'waiting' AND withheld = 0"
_CLOCK_TOLERANCE = timedelta(minutes=1)  # times further in the future come from a wrong clock, and are not counted


class Priority(IntEnum):
    """How urgent an outgoing email is. A lower value is more urgent."""

    ALARM = 0
    REPLY = 1  # only these count towards the limit on replies to one sender
    NOTICE = 2
    BULK = 3


class OutboxEmail(Struct, frozen=True, kw_only=True):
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
    to_stranger: bool = False  # True if it answers a stranger's email that had no log, and so may answer spam
    may_quote_spam: bool = False  # True if it may carry a stranger's words, so that its refusal pauses nothing
    short_copy: bytes = b""  # the same email without quotations and attachments, in case the server refuses those


class DueEmail(Struct, frozen=True):
    """The fields of a waiting email that decide the order of sending."""

    id: int
    recipient: str
    priority: Priority
    queued: datetime
    attempts: int = 0


class QuotaCharge(Struct, frozen=True):
    """A sent email, as it counts against the daily sending limit."""

    recipient: str
    priority: Priority
    fund: QuotaPool
    sent: datetime


class UnsentEmail(Struct, frozen=True):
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


class OutboxQueries(Queries):
    def add(self, email: OutboxEmail) -> None:
        self.db.insert("outbox", **{name: value for name, value in asdict(email).items() if name != "id"})

    def due(self, now: datetime) -> list[DueEmail]:
        """Return the emails that may be tried now: those that are waiting, not withheld, and past their retry time."""
        sql = f"SELECT id, recipient, priority, queued, attempts FROM outbox WHERE {_SENDABLE} AND next_try <= ?"
        return self.db.rows(DueEmail, sql, now)

    def any_due(self, now: datetime, lowest: Priority) -> bool:
        """Return True if an email with priority `lowest` or a more urgent one may be tried now."""
        sql = f"SELECT 1 FROM outbox WHERE {_SENDABLE} AND next_try <= ? AND priority <= ? LIMIT 1"
        return bool(self.db.value(sql, now, lowest))

    def get_sendable(self, number: int) -> OutboxEmail | None:
        """Return the email with this id if it is waiting and not withheld, else None."""
        return self.db.row(OutboxEmail, f"SELECT * FROM outbox WHERE id = ? AND {_SENDABLE}", number)

    def unsent(self) -> list[UnsentEmail]:
        """Return all waiting and failed emails, oldest first."""
        sql = f"SELECT {', '.join(UnsentEmail.__struct_fields__)} FROM outbox WHERE state IN ('waiting', 'failed')"
        return self.db.rows(UnsentEmail, f"{sql} ORDER BY id")

    def find_by_message_ids(self, message_ids: Iterable[str]) -> OutboxEmail | None:
        """Return the outbox email with the first of these Message-IDs that is ours, or None."""
        for message_id in message_ids:
            if email := self.db.row(OutboxEmail, "SELECT * FROM outbox WHERE message_id = ?", message_id):
                return email
        return None

    def last_sent_to(self, recipient: str) -> OutboxEmail | None:
        sql = "SELECT * FROM outbox WHERE recipient = ? AND state = 'sent' ORDER BY id DESC LIMIT 1"
        return self.db.row(OutboxEmail, sql, recipient)

    def mark_started(self, number: int) -> None:
        """Record that a run of sending has begun with this email."""
        self.db.execute("UPDATE outbox SET starts = starts + 1 WHERE id = ?", number)

    def mark_sent(self, email: OutboxEmail, now: datetime, fund: QuotaPool) -> None:
        """Record that the email was sent and which quota it used. Insert it again if its row is gone.

        The row is found by Message-ID: during sending, a worker may have deleted it and reused its id.
        """
        sql = "UPDATE outbox SET state = 'sent', sent = ?, fund = ?, withheld = 0, error = '' WHERE message_id = ?"
        if not self.db.execute(sql, now, fund, email.message_id).rowcount:
            self.add(email)
            self.db.execute(sql, now, fund, email.message_id)

    def postpone(self, email: OutboxEmail, until: datetime, passed: int, error: str) -> None:
        """Record a failed attempt to send the email, and schedule the next for `until`."""
        sql = "UPDATE outbox SET attempts = attempts + 1, failed_after = ?, next_try = ?, passed = ?, error = ?"
        self.db.execute(f"{sql} WHERE message_id = ?", self.count("sent"), until, passed, error, email.message_id)

    def queue_short_copy(self, email: OutboxEmail, message_id: str) -> None:
        """Queue the email's short copy, which has this Message-ID, as a separate email."""
        self.db.execute("UPDATE outbox SET short_copy = x'' WHERE message_id = ?", email.message_id)
        self.add(
            replace(email, message_id=message_id, raw=email.short_copy, short_copy=b"", attempts=0, failed_after=None)
        )

    def give_up(self, email: OutboxEmail) -> None:
        """Mark the email as failed, so that it is not tried again."""
        self.db.execute("UPDATE outbox SET state = 'failed' WHERE message_id = ?", email.message_id)

    def requeue(self, number: int, now: datetime) -> None:
        """Put a failed email back in the queue, and clear its record of failures."""
        sql = "UPDATE outbox SET state = 'waiting', queued = ?, attempts = 0, passed = 0, failed_after = NULL"
        self.db.execute(f"{sql}, error = '' WHERE id = ?", now, number)

    def is_superseded(self, number: int) -> bool:
        """Return True if a later email of the same sort, about the same call, is queued or sent to the same address."""
        sql = """SELECT 1 FROM outbox old JOIN outbox new USING (recipient, contest, call, priority)
            WHERE old.id = ? AND call != '' AND new.id > old.id AND new.state != 'failed'
            AND (new.kind = old.kind OR priority = ?) LIMIT 1"""
        return bool(self.db.value(sql, number, Priority.BULK))

    def any_retry_after(self, moment: datetime) -> bool:
        """Return True if a waiting email's next attempt is scheduled later than this moment."""
        return bool(self.db.value(f"SELECT 1 FROM outbox WHERE {_SENDABLE} AND next_try > ? LIMIT 1", moment))

    def clear_retry_delays(self) -> None:
        """Make every waiting email due now."""
        self.db.execute("UPDATE outbox SET next_try = 0 WHERE state = 'waiting' AND next_try > 0")

    def count(self, state: Literal["waiting", "sent", "failed"]) -> int:
        return int(self.db.value("SELECT count(*) FROM outbox WHERE state = ?", state))

    def sent_within(self, span: timedelta, now: datetime) -> int:
        """Return how many emails were sent in the last `span`."""
        sql = "SELECT count(*) FROM outbox WHERE sent > ? AND sent <= ?"
        return int(self.db.value(sql, now - span, now + _CLOCK_TOLERANCE))

    def quota_charges(self, span: timedelta, now: datetime) -> list[QuotaCharge]:
        """Return the recipient, priority, quota and time of each email sent in the last `span`."""
        sql = "SELECT recipient, priority, fund, sent FROM outbox WHERE sent > ? AND sent <= ?"
        return self.db.rows(QuotaCharge, sql, now - span, now + _CLOCK_TOLERANCE)

    def replies_within(self, span: timedelta, now: datetime, mailbox: str) -> int:
        """Return how many replies to this mailbox were queued in the last `span`."""
        sql = "SELECT count(*) FROM outbox WHERE mailbox = ? AND priority = ? AND queued > ? AND queued <= ?"
        return int(self.db.value(sql, mailbox, Priority.REPLY, now - span, now + _CLOCK_TOLERANCE))

    def queued_since(self, recipient: str, kind: str, since: datetime) -> int:
        """Return how many emails of this kind were queued for the recipient after `since`."""
        sql = "SELECT count(*) FROM outbox WHERE recipient = ? AND queued > ? AND kind = ?"
        return int(self.db.value(sql, recipient, since, kind))

    def late_receipts(self, contest: str, queued_before: datetime) -> int:
        """Return how many of the contest's receipts were queued by this time and are still waiting."""
        sql = f"SELECT count(*) FROM outbox WHERE {_SENDABLE} AND priority = ? AND contest = ? AND queued <= ?"
        return int(self.db.value(f"{sql} AND kind = 'receipt'", Priority.REPLY, contest, queued_before))

    def count_awaiting_delivery(self, contest: str, kind: str) -> int:
        """Return how many emails of this kind are waiting for a reason other than the recipient's own mailbox.

        These have never failed, or no other email has been delivered since they failed.
        """
        sql = "SELECT count(*) FROM outbox WHERE state = 'waiting' AND contest = ? AND kind = ? AND passed = 0"
        return int(self.db.value(f"{sql} AND coalesce(failed_after >= ?, 1)", contest, kind, self.count("sent")))

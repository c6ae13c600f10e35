"""Queries for tickets: emails that need more than a receipt, numbered for the judges."""

import hashlib
from collections.abc import Iterable
from datetime import UTC, datetime
from typing import Literal

from msgspec import Struct, field

from robot.files.kinds import File
from robot.service.store.database import Queries

# The first four stay open until a judge answers or closes them. The others need no action, and are only listed.
TicketKind = Literal["protest", "late", "question", "attempt", "thanks", "automatic", "spam"]


class Attachment(Struct, frozen=True):
    """A reference to a stored file that was attached to an email in a ticket."""

    name: str
    digest: str
    size: int


class TicketEmail(Struct, kw_only=True):
    """One email in a ticket."""

    ticket_id: int = field(default=0, name="matter")
    email_id: int = field(name="letter")
    received: datetime
    subject: str
    text: str
    thread: str  # Message-IDs, for the answer
    listed: datetime | None = None  # when a digest first showed it
    to_forward: bool = False  # True if it must be forwarded to the judges as a separate email
    forwarded: datetime | None = None
    files: list[Attachment] = []


class Ticket(Struct, kw_only=True):
    """One sender's emails on one subject, such as a protest or a question."""

    id: int = 0
    contest: str
    kind: TicketKind
    call: str  # the entry that it is about, if that is known
    sender: str
    mailbox: str
    emails: list[TicketEmail] = []

    @property
    def received(self) -> datetime:
        """Return when the ticket's first email was received."""
        return self.emails[0].received

    @property
    def text(self) -> str:
        """Return the text of all the ticket's emails, joined by newlines."""
        return "\n".join(email.text for email in self.emails)


class TicketQueries(Queries):
    def add(self, ticket: Ticket, email: TicketEmail, files: Iterable[File]) -> None:
        """Add an email and its attachments to a ticket. A ticket without an id is stored first, and gets one."""
        names = ("contest", "kind", "call", "sender", "mailbox")
        ticket.id = ticket.id or self.db.insert("matters", **{name: getattr(ticket, name) for name in names})
        columns = {name: getattr(email, name) for name in ("received", "subject", "text", "thread", "to_forward")}
        self.db.insert("matter_letters", matter=ticket.id, letter=email.email_id, **columns)
        for file in files:
            digest = hashlib.sha256(file.data).hexdigest()
            self.db.insert("files", "IGNORE", digest=digest, data=file.data)
            self.db.insert("matter_files", matter=ticket.id, letter=email.email_id, name=file.name, digest=digest)
        ticket.emails.append(email)

    def of_contest(self, contest: str, *kinds: TicketKind) -> list[Ticket]:
        """Return the contest's tickets of the given kinds, open or closed."""
        return self._select(f"contest = ? AND kind IN ({', '.join('?' * len(kinds))})", contest, *kinds)

    def from_mailbox(self, contest: str, mailbox: str) -> list[Ticket]:
        return self._select("contest = ? AND mailbox = ?", contest, mailbox)

    def get(self, contest: str, number: int) -> Ticket | None:
        return next(iter(self._select("contest = ? AND id = ?", contest, number)), None)

    def unlisted(self, contest: str) -> list[Ticket]:
        """Return the tickets with an email that no digest has listed yet."""
        return self._select("contest = ? AND id IN (SELECT matter FROM matter_letters WHERE listed IS NULL)", contest)

    def to_forward(self, contest: str) -> list[Ticket]:
        """Return the tickets with an email that has yet to be forwarded to the judges."""
        pending = "SELECT matter FROM matter_letters WHERE to_forward AND forwarded IS NULL"
        return self._select(f"contest = ? AND id IN ({pending})", contest)

    def oldest_unlisted(self, contest: str) -> list[tuple[TicketKind, datetime]]:
        """Return, for each kind of ticket, when the oldest email that no digest has listed was received."""
        sql = "SELECT kind, min(received) FROM matter_letters JOIN matters ON id = matter"
        rows = self.db.execute(f"{sql} WHERE listed IS NULL AND contest = ? GROUP BY kind", contest)
        return [(kind, datetime.fromtimestamp(received, UTC)) for kind, received in rows]

    def contests_with(self, email_id: int) -> set[str]:
        """Return the keys of the contests in which this email is part of a ticket."""
        sql = "SELECT contest FROM matter_letters JOIN matters ON id = matter WHERE letter = ?"
        return {row[0] for row in self.db.execute(sql, email_id)}

    def open_email_ids(self, contest: str, since: datetime, until: datetime) -> list[int]:
        """Return the ids of the emails received in this period whose tickets no judge has answered or closed."""
        sql = """SELECT letter FROM matter_letters JOIN matters ON id = matter
            WHERE contest = ? AND received >= ? AND received < ?
            AND id NOT IN (SELECT target FROM decisions WHERE verb IN ('answer', 'close'))"""
        return [row[0] for row in self.db.execute(sql, contest, since, until)]

    def file(self, attachment: Attachment) -> File:
        """Load an attachment's contents."""
        return File(attachment.name, self.db.value("SELECT data FROM files WHERE digest = ?", attachment.digest))

    def mark(self, emails: Iterable[TicketEmail], column: Literal["listed", "forwarded"], now: datetime) -> None:
        """Record that these emails were listed or forwarded now, unless a time is already recorded."""
        sql = f"UPDATE matter_letters SET {column} = ? WHERE matter = ? AND letter = ? AND {column} IS NULL"
        for email in emails:
            self.db.execute(sql, now, email.ticket_id, email.email_id)

    def split(self, ticket: Ticket, emails: Iterable[TicketEmail]) -> None:
        """Move these emails out of the ticket into a new ticket with the same kind, call and sender."""
        sql = "INSERT INTO matters SELECT NULL, contest, kind, call, sender, mailbox FROM matters WHERE id = ?"
        number = self.db.execute(sql, ticket.id).lastrowid
        for email in emails:
            for table in ("matter_letters", "matter_files"):
                sql = f"UPDATE {table} SET matter = ? WHERE matter = ? AND letter = ?"
                self.db.execute(sql, number, ticket.id, email.email_id)

    def _select(self, condition: str, *params: object) -> list[Ticket]:
        """Return the tickets that match an SQL condition, in order of id, with their emails and attachments."""
        chosen = f"matter IN (SELECT id FROM matters WHERE {condition})"
        # Read the emails before the tickets, because another process may add rows between the queries.
        emails = self.db.rows(
            TicketEmail, f"SELECT * FROM matter_letters WHERE {chosen} ORDER BY received, letter", *params
        )
        tickets = {
            ticket.id: ticket for ticket in self.db.rows(Ticket, f"SELECT * FROM matters WHERE {condition}", *params)
        }
        by_key = {(email.ticket_id, email.email_id): email for email in emails if email.ticket_id in tickets}
        for email in by_key.values():
            tickets[email.ticket_id].emails.append(email)
        sql = "SELECT matter, letter, name, digest, length(data) FROM matter_files JOIN files USING (digest)"
        for ticket, email_id, *columns in self.db.execute(f"{sql} WHERE {chosen}", *params).fetchall():
            if (ticket, email_id) in by_key:
                by_key[ticket, email_id].files.append(Attachment(*columns))
        return [tickets[number] for number in sorted(tickets) if tickets[number].emails]

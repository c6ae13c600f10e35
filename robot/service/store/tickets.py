"""Queries for tickets: emails that need more than a receipt, numbered for the judges."""

import hashlib
from collections.abc import Iterable
from datetime import UTC, datetime
from typing import Literal

from msgspec import Struct, field, json

from robot.files.kinds import File
from robot.service.store.database import Queries

TicketKind = Literal[
    # These stay open until a judge answers or closes them.
    "protest",
    "unclear",  # it came in the protest window, and its sender has not said whether it is a protest
    "prize",  # the robot's own question about a prize
    "late",
    "question",
    "attempt",
    # These need no action, and are only listed.
    "withdrawn",
    "moved",  # another ticket has its emails
    "thanks",
    "automatic",
    "spam",
]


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


class TicketQuestion(Struct, frozen=True):
    """The content of a "prize" ticket, in the contest's language."""

    text: str
    options: list[tuple[str, str]]  # the label and the command of each button


class Ticket(Struct, kw_only=True):
    """One sender's emails on one subject, such as a protest; or the robot's question about a prize."""

    id: int = 0
    contest: str
    kind: TicketKind
    call: str  # the entry that it is about, if that is known
    sender: str
    mailbox: str
    emails: list[TicketEmail] = []
    # Only a "prize" ticket has these.
    raised: datetime | None = None
    question_key: str = ""
    question_json: str = field(default="", name="question")

    @property
    def question(self) -> TicketQuestion | None:
        """Return the question about a prize, or None if there is none or the results no longer raise it."""
        return json.decode(self.question_json, type=TicketQuestion) if self.question_json else None

    @property
    def received(self) -> datetime:
        """Return when the ticket's first email was received, or when its question was raised."""
        return self.raised or self.emails[0].received

    @property
    def text(self) -> str:
        """Return the text of all the ticket's emails, joined by newlines, or the text of its question."""
        if question := self.question:
            return question.text
        return "\n".join(email.text for email in self.emails)


class TicketQueries(Queries):
    def add(self, ticket: Ticket, email: TicketEmail, files: Iterable[File]) -> None:
        """Add an email and its attachments to a ticket. A ticket without an id is stored first, and gets one."""
        ticket.id = ticket.id or self._add_similar(ticket)
        columns = {name: getattr(email, name) for name in ("received", "subject", "text", "thread", "to_forward")}
        self.db.insert("matter_letters", matter=ticket.id, letter=email.email_id, **columns)
        for file in files:
            digest = hashlib.sha256(file.data).hexdigest()
            self.db.insert("files", "IGNORE", digest=digest, data=file.data)
            self.db.insert("matter_files", matter=ticket.id, letter=email.email_id, name=file.name, digest=digest)
        ticket.emails.append(email)

    def add_question(self, contest: str, call: str, key: str, now: datetime) -> int:
        """Store a "prize" ticket without its question, and return its number."""
        columns = {"contest": contest, "call": call, "question_key": key, "raised": now}
        return self.db.insert("matters", kind="prize", sender="", mailbox="", **columns)

    def set_question(self, number: int, question: TicketQuestion | None) -> None:
        """Replace the question of a "prize" ticket. None means that the results no longer raise it."""
        encoded = json.encode(question).decode() if question else ""
        self.db.execute("UPDATE matters SET question = ? WHERE id = ?", encoded, number)

    def set_kind(self, ticket: Ticket, kind: TicketKind) -> None:
        self.db.execute("UPDATE matters SET kind = ? WHERE id = ?", kind, ticket.id)
        ticket.kind = kind

    def request_forwarding(self, ticket: Ticket) -> None:
        """Mark all the ticket's emails to be forwarded to the judges."""
        self.db.execute("UPDATE matter_letters SET to_forward = 1 WHERE matter = ?", ticket.id)

    def copy(self, ticket: Ticket) -> Ticket:
        """Store and return a copy of the ticket under a new number. Its emails are not yet listed or forwarded."""
        number = self._add_similar(ticket)
        for table, columns in (
            ("matter_letters", "letter, received, subject, text, thread"),
            ("matter_files", "letter, name, digest"),
        ):
            sql = f"INSERT INTO {table} (matter, {columns}) SELECT ?, {columns} FROM {table} WHERE matter = ?"
            self.db.execute(sql, number, ticket.id)
        return self._select("id = ?", number)[0]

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
        number = self._add_similar(ticket)
        for email in emails:
            for table in ("matter_letters", "matter_files"):
                sql = f"UPDATE {table} SET matter = ? WHERE matter = ? AND letter = ?"
                self.db.execute(sql, number, ticket.id, email.email_id)

    def _add_similar(self, ticket: Ticket) -> int:
        """Store an empty ticket with this one's contest, kind, call and sender, and return its number."""
        names = ("contest", "kind", "call", "sender", "mailbox")
        return self.db.insert("matters", **{name: getattr(ticket, name) for name in names})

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
        return [tickets[number] for number in sorted(tickets) if tickets[number].emails or tickets[number].raised]

"""Letters that a receipt does not settle, numbered for the judges."""

import hashlib
from collections.abc import Iterable
from datetime import UTC, datetime
from typing import Literal

from msgspec import Struct

from robot.files.kinds import File
from robot.store.database import Queries

# The first four stay open until a judge answers or closes them. The others close themselves, and are only listed.
MatterKind = Literal["protest", "late", "question", "attempt", "thanks", "automatic", "spam"]


class Attachment(Struct, frozen=True):
    name: str
    digest: str
    size: int


class MatterLetter(Struct, kw_only=True):
    matter: int = 0
    letter: int
    received: datetime
    subject: str
    text: str
    thread: str  # Message-IDs, for the answer
    listed: datetime | None = None  # when a digest first showed it
    to_forward: bool = False  # it is owed a letter of its own to the judges
    forwarded: datetime | None = None
    files: list[Attachment] = []


class Matter(Struct, kw_only=True):
    id: int = 0
    contest: str
    kind: MatterKind
    call: str  # the entry that it is about, if that is known
    sender: str
    mailbox: str
    letters: list[MatterLetter] = []

    @property
    def received(self) -> datetime:
        return self.letters[0].received

    @property
    def text(self) -> str:
        return "\n".join(found.text for found in self.letters)


class Matters(Queries):
    def add(self, matter: Matter, letter: MatterLetter, files: Iterable[File]) -> None:
        """A matter that has no number yet is given one."""
        names = ("contest", "kind", "call", "sender", "mailbox")
        matter.id = matter.id or self.db.insert("matters", **{name: getattr(matter, name) for name in names})
        columns = ("letter", "received", "subject", "text", "thread", "to_forward")
        self.db.insert("matter_letters", matter=matter.id, **{name: getattr(letter, name) for name in columns})
        for file in files:
            digest = hashlib.sha256(file.data).hexdigest()
            self.db.insert("files", "IGNORE", digest=digest, data=file.data)
            self.db.insert("matter_files", matter=matter.id, letter=letter.letter, name=file.name, digest=digest)
        matter.letters.append(letter)

    def of_contest(self, contest: str, *kinds: MatterKind) -> list[Matter]:
        return self._where(f"contest = ? AND kind IN ({', '.join('?' * len(kinds))})", contest, *kinds)

    def from_mailbox(self, contest: str, mailbox: str) -> list[Matter]:
        return self._where("contest = ? AND mailbox = ?", contest, mailbox)

    def get(self, contest: str, number: int) -> Matter | None:
        return next(iter(self._where("contest = ? AND id = ?", contest, number)), None)

    def unlisted(self, contest: str) -> list[Matter]:
        return self._where("contest = ? AND id IN (SELECT matter FROM matter_letters WHERE listed IS NULL)", contest)

    def to_forward(self, contest: str) -> list[Matter]:
        owed = "SELECT matter FROM matter_letters WHERE to_forward AND forwarded IS NULL"
        return self._where(f"contest = ? AND id IN ({owed})", contest)

    def oldest_unlisted(self, contest: str) -> list[tuple[MatterKind, datetime]]:
        """For each kind, when the oldest letter came that no digest has shown."""
        sql = "SELECT kind, min(received) FROM matter_letters JOIN matters ON id = matter"
        rows = self.db.execute(f"{sql} WHERE listed IS NULL AND contest = ? GROUP BY kind", contest)
        return [(kind, datetime.fromtimestamp(received, UTC)) for kind, received in rows]

    def contests_with(self, letter: int) -> set[str]:
        sql = "SELECT contest FROM matter_letters JOIN matters ON id = matter WHERE letter = ?"
        return {row[0] for row in self.db.execute(sql, letter)}

    def open_letters(self, contest: str, since: datetime, until: datetime) -> list[int]:
        """Those of this time whose matters no judge has dealt with."""
        sql = """SELECT letter FROM matter_letters JOIN matters ON id = matter
            WHERE contest = ? AND received >= ? AND received < ?
            AND id NOT IN (SELECT target FROM decisions WHERE verb IN ('answer', 'close'))"""
        return [row[0] for row in self.db.execute(sql, contest, since, until)]

    def file(self, attachment: Attachment) -> File:
        return File(attachment.name, self.db.value("SELECT data FROM files WHERE digest = ?", attachment.digest))

    def mark(self, letters: Iterable[MatterLetter], column: Literal["listed", "forwarded"], now: datetime) -> None:
        sql = f"UPDATE matter_letters SET {column} = ? WHERE matter = ? AND letter = ? AND {column} IS NULL"
        for found in letters:
            self.db.execute(sql, now, found.matter, found.letter)

    def split(self, matter: Matter, letters: Iterable[MatterLetter]) -> None:
        """Make a new matter of these letters."""
        sql = "INSERT INTO matters SELECT NULL, contest, kind, call, sender, mailbox FROM matters WHERE id = ?"
        number = self.db.execute(sql, matter.id).lastrowid
        for found in letters:
            for table in ("matter_letters", "matter_files"):
                sql = f"UPDATE {table} SET matter = ? WHERE matter = ? AND letter = ?"
                self.db.execute(sql, number, matter.id, found.letter)

    def _where(self, condition: str, *params: object) -> list[Matter]:
        chosen = f"matter IN (SELECT id FROM matters WHERE {condition})"
        # In this order, since another process may add to them between the queries.
        letters = self.db.rows(
            MatterLetter, f"SELECT * FROM matter_letters WHERE {chosen} ORDER BY received, letter", *params
        )
        matters = {
            found.id: found for found in self.db.rows(Matter, f"SELECT * FROM matters WHERE {condition}", *params)
        }
        by_key = {(found.matter, found.letter): found for found in letters if found.matter in matters}
        for found in by_key.values():
            matters[found.matter].letters.append(found)
        sql = "SELECT matter, letter, name, digest, length(data) FROM matter_files JOIN files USING (digest)"
        for matter, letter, *columns in self.db.execute(f"{sql} WHERE {chosen}", *params).fetchall():
            if (matter, letter) in by_key:
                by_key[matter, letter].files.append(Attachment(*columns))
        return [matters[number] for number in sorted(matters) if matters[number].letters]

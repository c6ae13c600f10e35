"""Editions of the results, and what each entrant has been told of them."""

from collections.abc import Iterable
from datetime import UTC, datetime, timedelta
from typing import Literal

from msgspec import Struct
from msgspec.structs import asdict, astuple, replace

from robot.store.database import Queries

Publication = Literal["preliminary", "final"]
EditionState = Literal["draft", "dropped", "published", "withdrawn"]

_CARRIED = "carried JOIN outbox ON outbox.id = letter JOIN editions ON editions.id = carried.edition"


class Edition(Struct, frozen=True, kw_only=True):
    """One judging. One that changes nobody's result keeps the number of the one before."""

    id: int = 0
    contest: str
    number: int
    stage: Publication
    state: EditionState = "draft"
    revision: str  # the latest state of the store that it is known to fit
    basis: str  # a digest of the logs, decisions and rules that were judged; empty if release 1.0 published it
    outcome: str  # a digest of its entries
    journal: int  # the last decision that had been made
    partial: bool = False  # decisions by mail that were not yet settled are left out
    percent: int  # of the QSOs that are confirmed
    published: datetime | None = None


class EditionEntry(Struct, frozen=True):
    call: str
    address: str  # empty if the robot has none
    summary: str  # all that counts as a change of the result
    documents: str  # a digest of what its certificates say; empty until the finals

    def same_as(self, other: "EditionEntry") -> bool:
        is_renamed = self.documents and other.documents and self.documents != other.documents
        return self.summary == other.summary and not is_renamed


class Told(EditionEntry, frozen=True):
    stage: Publication
    forgotten: bool  # a judge has asked to send it again


class Editions(Queries):
    def add(self, edition: Edition, entries: Iterable[EditionEntry]) -> Edition:
        """It takes the place of any earlier draft."""
        self.drop_draft(edition.contest)
        number = self.db.insert("editions", **{name: value for name, value in asdict(edition).items() if name != "id"})
        for entry in entries:
            self.db.execute("INSERT INTO edition_entries VALUES (?, ?, ?, ?, ?)", number, *astuple(entry))
        return replace(edition, id=number)

    def of_contest(self, contest: str) -> list[Edition]:
        return self.db.rows(Edition, "SELECT * FROM editions WHERE contest = ? ORDER BY id", contest)

    def published(self, contest: str) -> Edition | None:
        return self._latest(contest, "published")

    def draft(self, contest: str) -> Edition | None:
        return self._latest(contest, "draft")

    def newest(self, contest: str) -> Edition | None:
        return self.draft(contest) or self.published(contest)

    def last_number(self, contest: str) -> int:
        return int(self.db.value("SELECT max(number) FROM editions WHERE contest = ?", contest) or 0)

    def publications(self, contest: str) -> list[Edition]:
        """The first publication under each number, oldest first."""
        first = "SELECT min(id) FROM editions WHERE contest = ? AND state = 'published' GROUP BY number"
        return self.db.rows(Edition, f"SELECT * FROM editions WHERE id IN ({first}) ORDER BY id", contest)

    def entries(self, edition: Edition, address: str | None = None) -> list[EditionEntry]:
        sql = "SELECT * FROM edition_entries WHERE edition = ?"
        if address is None:
            return self.db.rows(EditionEntry, f"{sql} ORDER BY call", edition.id)
        return self.db.rows(EditionEntry, f"{sql} AND address = ? ORDER BY call", edition.id, address)

    def publish(self, edition: Edition, now: datetime) -> None:
        self.db.execute("UPDATE editions SET state = 'published', published = ? WHERE id = ?", now, edition.id)

    def withdraw(self, edition: Edition) -> None:
        self.db.execute("UPDATE editions SET state = 'withdrawn' WHERE id = ?", edition.id)

    def drop_draft(self, contest: str) -> None:
        if draft := self.draft(contest):
            self.db.execute("UPDATE editions SET state = 'dropped' WHERE id = ?", draft.id)
            self.db.execute("DELETE FROM edition_entries WHERE edition = ?", draft.id)

    def still_fits(self, edition: Edition, revision: str) -> Edition:
        self.db.execute("UPDATE editions SET revision = ? WHERE id = ?", revision, edition.id)
        return replace(edition, revision=revision)

    def backdate(self, contest: str, now: datetime) -> None:
        """What a wrong clock dated in the future is taken to have happened now."""
        self.db.execute("UPDATE editions SET published = ? WHERE contest = ? AND published > ?", now, contest, now)
        self.db.execute("UPDATE outbox SET sent = ? WHERE contest = ? AND edition AND sent > ?", now, contest, now)

    def carry(self, letter: int, edition: Edition, entry: EditionEntry, grace: timedelta) -> None:
        values = {"call": entry.call, "summary": entry.summary, "documents": entry.documents}
        self.db.insert("carried", letter=letter, edition=edition.id, grace=grace.total_seconds(), **values)

    def unload(self, letter: int) -> None:
        self.db.execute("DELETE FROM carried WHERE letter = ?", letter)

    def told(self, edition: Edition, address: str) -> dict[str, Told]:
        """By call. A letter that waits counts if it is about this edition, since it will go as it is."""
        sql = (
            "SELECT carried.call, recipient AS address, summary, documents, stage, forgotten"
            f" FROM {_CARRIED} WHERE recipient = ? AND +outbox.contest = ? AND editions.state = 'published'"
            " AND (outbox.state != 'waiting' OR outbox.edition = ?) ORDER BY carried.edition, forgotten DESC"
        )
        return {found.call: found for found in self.db.rows(Told, sql, address, edition.contest, edition.number)}

    def forget(self, contest: str, call: str) -> None:
        letters = "SELECT id FROM outbox WHERE contest = ? AND state != 'waiting'"
        self.db.execute(f"UPDATE carried SET forgotten = 1 WHERE call = ? AND letter IN ({letters})", call, contest)

    def note_documents(self, edition: Edition) -> None:
        """Release 1.0 kept no record of what its certificates said. They are taken to be those of this edition."""
        known = "SELECT max(documents) FROM edition_entries WHERE edition = ? AND call = carried.call"
        finals = "SELECT id FROM editions WHERE contest = ? AND stage = 'final' AND basis = ''"
        sql = f"UPDATE carried SET documents = coalesce(({known}), '') WHERE documents = '' AND edition IN ({finals})"
        self.db.execute(sql, edition.id, edition.contest)

    def recipients(self, edition: Edition) -> list[str]:
        sql = f"SELECT DISTINCT recipient FROM {_CARRIED} WHERE editions.id = ? AND outbox.state = 'sent'"
        return [row[0] for row in self.db.execute(sql, edition.id)]

    def journals_told(self, contest: str) -> list[tuple[str, int, bool]]:
        """Each call, with the last decision of each edition that was sent about it, and whether that was partial."""
        sql = f"SELECT DISTINCT carried.call, journal, partial FROM {_CARRIED} WHERE editions.contest = ?"
        rows = self.db.execute(f"{sql} AND outbox.state = 'sent'", contest)
        return [(call, journal, bool(partial)) for call, journal, partial in rows]

    def sent_span(self, contest: str) -> tuple[datetime, datetime] | None:
        """When the first result left, and the latest time that any letter leaves for a protest."""
        sql = (
            f"SELECT min(sent), max(CASE WHEN grace THEN sent + grace ELSE 0 END) FROM {_CARRIED}"
            " WHERE editions.contest = ? AND editions.state = 'published'"
        )
        first, last = self.db.execute(sql, contest).fetchone()
        return (datetime.fromtimestamp(first, UTC), datetime.fromtimestamp(last or 0, UTC)) if first else None

    def _latest(self, contest: str, state: EditionState) -> Edition | None:
        sql = "SELECT * FROM editions WHERE contest = ? AND state = ? ORDER BY id DESC LIMIT 1"
        return self.db.row(Edition, sql, contest, state)

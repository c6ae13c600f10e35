"""Queries for editions of the results, and for the results that each entrant has been sent."""

from collections.abc import Iterable
from datetime import UTC, datetime, timedelta
from typing import Literal

from msgspec import Struct, field
from msgspec.structs import asdict, astuple, replace

from robot.service.store.database import Queries

EditionStage = Literal["preliminary", "final"]
EditionState = Literal["draft", "dropped", "published", "withdrawn"]

_CARRIED_JOIN = "carried JOIN outbox ON outbox.id = letter JOIN editions ON editions.id = carried.edition"


class Edition(Struct, frozen=True, kw_only=True):
    """One set of judged results, as a draft or published. If no result changed, it keeps the previous number."""

    id: int = 0
    contest: str
    number: int
    stage: EditionStage
    state: EditionState = "draft"
    revision: str  # the latest revision of the contest's data for which it is known to be current
    basis: str  # a digest of the logs, decisions and rules that were judged; empty if release 1.0 published it
    outcome: str  # a digest of its entries
    journal: int  # the number of the last decision made before it was drafted
    partial: bool = False  # True if it leaves out decisions that were still in the undo window
    percent: int  # the percentage of QSOs confirmed
    published: datetime | None = None


class EditionEntry(Struct, frozen=True):
    """One station's result in an edition, for one recipient address."""

    call: str
    address: str  # empty if the robot has none
    summary: str  # everything that counts as a change to the result
    documents: str  # a digest of the text of its certificates; empty before the final results

    def same_as(self, other: "EditionEntry") -> bool:
        """Return True if the results are equal, and so are the certificates if both entries have them."""
        is_renamed = self.documents and other.documents and self.documents != other.documents
        return self.summary == other.summary and not is_renamed


class SentResult(EditionEntry, frozen=True):
    """A result as it was last sent to an address."""

    stage: EditionStage
    resend_requested: bool = field(name="forgotten")  # a judge has asked to send it again


class EditionQueries(Queries):
    def add(self, edition: Edition, entries: Iterable[EditionEntry]) -> Edition:
        """Store a draft edition with its entries, dropping any earlier draft. Return it with its id."""
        self.drop_draft(edition.contest)
        edition_id = self.db.insert(
            "editions", **{name: value for name, value in asdict(edition).items() if name != "id"}
        )
        for entry in entries:
            self.db.execute("INSERT INTO edition_entries VALUES (?, ?, ?, ?, ?)", edition_id, *astuple(entry))
        return replace(edition, id=edition_id)

    def of_contest(self, contest: str) -> list[Edition]:
        """Return all of the contest's editions in any state, oldest first."""
        return self.db.rows(Edition, "SELECT * FROM editions WHERE contest = ? ORDER BY id", contest)

    def published(self, contest: str) -> Edition | None:
        """Return the contest's latest published edition, or None."""
        return self._latest(contest, "published")

    def draft(self, contest: str) -> Edition | None:
        """Return the contest's current draft, or None."""
        return self._latest(contest, "draft")

    def newest(self, contest: str) -> Edition | None:
        """Return the current draft if there is one, else the latest published edition, else None."""
        return self.draft(contest) or self.published(contest)

    def last_number(self, contest: str) -> int:
        """Return the highest edition number that the contest has used, or 0."""
        return int(self.db.value("SELECT max(number) FROM editions WHERE contest = ?", contest) or 0)

    def publications(self, contest: str) -> list[Edition]:
        """Return the first published edition with each number, oldest first."""
        first = "SELECT min(id) FROM editions WHERE contest = ? AND state = 'published' GROUP BY number"
        return self.db.rows(Edition, f"SELECT * FROM editions WHERE id IN ({first}) ORDER BY id", contest)

    def entries(self, edition: Edition, address: str | None = None) -> list[EditionEntry]:
        """Return the edition's entries in order of call: all of them, or those for one address."""
        sql = "SELECT * FROM edition_entries WHERE edition = ?"
        if address is None:
            return self.db.rows(EditionEntry, f"{sql} ORDER BY call", edition.id)
        return self.db.rows(EditionEntry, f"{sql} AND address = ? ORDER BY call", edition.id, address)

    def publish(self, edition: Edition, now: datetime) -> None:
        self.db.execute("UPDATE editions SET state = 'published', published = ? WHERE id = ?", now, edition.id)

    def withdraw(self, edition: Edition) -> None:
        self.db.execute("UPDATE editions SET state = 'withdrawn' WHERE id = ?", edition.id)

    def drop_draft(self, contest: str) -> None:
        """Mark the current draft, if any, as dropped, and delete its entries."""
        if draft := self.draft(contest):
            self.db.execute("UPDATE editions SET state = 'dropped' WHERE id = ?", draft.id)
            self.db.execute("DELETE FROM edition_entries WHERE edition = ?", draft.id)

    def mark_current(self, edition: Edition, revision: str) -> Edition:
        """Record that the edition is still current at this revision, and return the updated edition."""
        self.db.execute("UPDATE editions SET revision = ? WHERE id = ?", revision, edition.id)
        return replace(edition, revision=revision)

    def mark_outdated(self, edition: Edition) -> None:
        """Record that the edition matches no state of the contest's data, so that a new edition becomes due."""
        self.db.execute("UPDATE editions SET revision = '', basis = 'outdated' WHERE id = ?", edition.id)

    def backdate(self, contest: str, now: datetime) -> None:
        """Change to `now` any future times at which editions were published or results were sent."""
        self.db.execute("UPDATE editions SET published = ? WHERE contest = ? AND published > ?", now, contest, now)
        self.db.execute("UPDATE outbox SET sent = ? WHERE contest = ? AND edition AND sent > ?", now, contest, now)

    def record_result_in_email(self, email_id: int, edition: Edition, entry: EditionEntry, grace: timedelta) -> None:
        """Record that an outbox email contains this entry's result, and gives `grace` as time for a protest."""
        values = {"call": entry.call, "summary": entry.summary, "documents": entry.documents}
        self.db.insert("carried", letter=email_id, edition=edition.id, grace=grace.total_seconds(), **values)

    def clear_results_in_email(self, email_id: int) -> None:
        """Delete the record of which results an outbox email contains."""
        self.db.execute("DELETE FROM carried WHERE letter = ?", email_id)

    def last_sent_results(self, edition: Edition, address: str) -> dict[str, SentResult]:
        """Return, by call, the latest result that was sent to this address.

        A queued email counts as sent if it is about this edition, because it will be sent unchanged.
        """
        sql = (
            "SELECT carried.call, recipient AS address, summary, documents, stage, forgotten"
            f" FROM {_CARRIED_JOIN} WHERE recipient = ? AND +outbox.contest = ? AND editions.state = 'published'"
            " AND (outbox.state != 'waiting' OR outbox.edition = ?) ORDER BY carried.edition, forgotten DESC"
        )
        return {
            result.call: result for result in self.db.rows(SentResult, sql, address, edition.contest, edition.number)
        }

    def request_resend(self, contest: str, call: str) -> None:
        """Mark the results already sent for this call, so that they are sent again."""
        emails = "SELECT id FROM outbox WHERE contest = ? AND state != 'waiting'"
        self.db.execute(f"UPDATE carried SET forgotten = 1 WHERE call = ? AND letter IN ({emails})", call, contest)

    def backfill_certificate_digests(self, edition: Edition) -> None:
        """Copy this edition's certificate digests to the final results that release 1.0 sent.

        That release kept no record of its certificates, so they are assumed to be the same as this edition's.
        """
        known = "SELECT max(documents) FROM edition_entries WHERE edition = ? AND call = carried.call"
        finals = "SELECT id FROM editions WHERE contest = ? AND stage = 'final' AND basis = ''"
        sql = f"UPDATE carried SET documents = coalesce(({known}), '') WHERE documents = '' AND edition IN ({finals})"
        self.db.execute(sql, edition.id, edition.contest)

    def recipients(self, edition: Edition) -> list[str]:
        """Return the addresses to which results of this edition have been sent."""
        sql = f"SELECT DISTINCT recipient FROM {_CARRIED_JOIN} WHERE editions.id = ? AND outbox.state = 'sent'"
        return [row[0] for row in self.db.execute(sql, edition.id)]

    def sent_journal_positions(self, contest: str) -> list[tuple[str, int, bool]]:
        """Return (call, the edition's last decision, whether the edition was partial) for each result sent."""
        sql = f"SELECT DISTINCT carried.call, journal, partial FROM {_CARRIED_JOIN} WHERE editions.contest = ?"
        rows = self.db.execute(f"{sql} AND outbox.state = 'sent'", contest)
        return [(call, journal, bool(partial)) for call, journal, partial in rows]

    def protest_time_bounds(self, contest: str) -> tuple[datetime, datetime] | None:
        """Return when the first result was sent, and the latest protest deadline that an email's grace time gives.

        Return None if no result has been sent.
        """
        sql = (
            f"SELECT min(sent), max(CASE WHEN grace THEN sent + grace ELSE 0 END) FROM {_CARRIED_JOIN}"
            " WHERE editions.contest = ? AND editions.state = 'published'"
        )
        first, last = self.db.execute(sql, contest).fetchone()
        return (datetime.fromtimestamp(first, UTC), datetime.fromtimestamp(last or 0, UTC)) if first else None

    def _latest(self, contest: str, state: EditionState) -> Edition | None:
        sql = "SELECT * FROM editions WHERE contest = ? AND state = ? ORDER BY id DESC LIMIT 1"
        return self.db.row(Edition, sql, contest, state)

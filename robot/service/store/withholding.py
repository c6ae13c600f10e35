"""Outbox queries for publishing: emails that wait for the judges, and emails composed just before sending."""

from datetime import datetime

from robot.service.store.database import Queries
from robot.service.store.outbox import OutboxEmail

_WITHHELD = "contest = ? AND withheld AND state = 'waiting'"


class WithholdingQueries(Queries):
    def withhold(self, email_id: int) -> None:
        """Keep an outbox email from being sent until it is released."""
        self.db.execute("UPDATE outbox SET withheld = 1 WHERE id = ?", email_id)

    def withhold_results(self, contest: str) -> None:
        """Withhold all of the contest's waiting emails that carry results."""
        self.db.execute("UPDATE outbox SET withheld = 1 WHERE contest = ? AND edition AND state = 'waiting'", contest)

    def withheld_groups(self, contest: str) -> list[tuple[bool, int, int]]:
        """Return (carries results, number of the decision announced, count) for each group of withheld emails."""
        sql = f"SELECT edition != 0, decision, count(*) FROM outbox WHERE {_WITHHELD} GROUP BY 1, 2"
        return [(bool(has_results), decision, count) for has_results, decision, count in self.db.execute(sql, contest)]

    def is_announcement_waiting(self, decision: int) -> bool:
        """Return True if an email that announces this decision is still waiting in the outbox."""
        return bool(self.db.value("SELECT 1 FROM outbox WHERE state = 'waiting' AND decision = ?", decision))

    def count(self) -> int:
        """Return how many emails are withheld, in all contests."""
        return int(self.db.value("SELECT count(*) FROM outbox WHERE withheld AND state = 'waiting'"))

    def count_untried_before(self, moment: datetime) -> int:
        """Return how many emails were queued before this moment, are not withheld, and have never been tried."""
        sql = "SELECT count(*) FROM outbox WHERE state = 'waiting' AND NOT withheld AND attempts = 0 AND queued < ?"
        return int(self.db.value(sql, moment))

    def release(self, contest: str, has_results: bool, decision: int) -> None:
        """Let one group of withheld emails be sent. `has_results` and `decision` identify the group."""
        sql = f"UPDATE outbox SET withheld = 0 WHERE {_WITHHELD} AND (edition != 0) = ? AND decision = ?"
        self.db.execute(sql, contest, has_results, decision)

    def awaiting_results(self, contest: str, composed: bool) -> set[str]:
        """Return the addresses with a waiting results email: a composed one if `composed`, else a placeholder."""
        sql = (
            "SELECT recipient FROM outbox WHERE state = 'waiting' AND contest = ? AND edition AND (length(raw) > 0) = ?"
        )
        return {row[0] for row in self.db.execute(sql, contest, composed)}

    def fill_placeholder(self, email: OutboxEmail) -> None:
        """Save a composed email over its placeholder in the outbox."""
        sql = "UPDATE outbox SET message_id = ?, kind = ?, call = ?, edition = ?, raw = ? WHERE id = ?"
        self.db.execute(sql, email.message_id, email.kind, email.call, email.edition, email.raw, email.id)

    def remove(self, email_id: int) -> None:
        """Delete an email from the outbox if it is still waiting."""
        self.db.execute("DELETE FROM outbox WHERE id = ? AND state = 'waiting'", email_id)

"""The part of the outbox that publishing steers: letters that wait for the judges, or are made as they leave."""

from datetime import datetime

from robot.store.database import Queries
from robot.store.outbox import Outgoing

_WITHHELD = "contest = ? AND withheld AND state = 'waiting'"


class Withholding(Queries):
    def withhold(self, letter: int) -> None:
        self.db.execute("UPDATE outbox SET withheld = 1 WHERE id = ?", letter)

    def withhold_results(self, contest: str) -> None:
        self.db.execute("UPDATE outbox SET withheld = 1 WHERE contest = ? AND edition AND state = 'waiting'", contest)

    def withheld(self, contest: str) -> list[tuple[bool, int, int]]:
        """How many wait, by whether they carry results and by the decision that they tell of."""
        sql = f"SELECT edition != 0, decision, count(*) FROM outbox WHERE {_WITHHELD} GROUP BY 1, 2"
        return [(bool(results), decision, count) for results, decision, count in self.db.execute(sql, contest)]

    def is_untold(self, decision: int) -> bool:
        return bool(self.db.value("SELECT 1 FROM outbox WHERE state = 'waiting' AND decision = ?", decision))

    def count(self) -> int:
        return int(self.db.value("SELECT count(*) FROM outbox WHERE withheld AND state = 'waiting'"))

    def waiting_since(self, moment: datetime) -> int:
        """How many letters that are free to go were queued before this moment, and have had no try."""
        sql = "SELECT count(*) FROM outbox WHERE state = 'waiting' AND NOT withheld AND attempts = 0 AND queued < ?"
        return int(self.db.value(sql, moment))

    def release(self, contest: str, results: bool, decision: int) -> None:
        sql = f"UPDATE outbox SET withheld = 0 WHERE {_WITHHELD} AND (edition != 0) = ? AND decision = ?"
        self.db.execute(sql, contest, results, decision)

    def awaiting_results(self, contest: str, made: bool) -> set[str]:
        """The addresses for which a letter about the results waits, with its bytes or still without."""
        sql = (
            "SELECT recipient FROM outbox WHERE state = 'waiting' AND contest = ? AND edition AND (length(raw) > 0) = ?"
        )
        return {row[0] for row in self.db.execute(sql, contest, made)}

    def fill(self, letter: Outgoing) -> None:
        sql = "UPDATE outbox SET message_id = ?, kind = ?, call = ?, edition = ?, raw = ? WHERE id = ?"
        self.db.execute(sql, letter.message_id, letter.kind, letter.call, letter.edition, letter.raw, letter.id)

    def remove(self, letter: int) -> None:
        self.db.execute("DELETE FROM outbox WHERE id = ? AND state = 'waiting'", letter)

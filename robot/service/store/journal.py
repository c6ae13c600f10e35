"""Queries for the append-only journal of decisions, and for the tokens that let judges decide by mail."""

import hashlib
import re
from collections.abc import Iterable
from datetime import datetime

from msgspec import Struct
from msgspec.structs import asdict, replace

from robot.judging.decisions import Decision, in_force
from robot.service.store.database import Queries

TOKEN_PATTERN = re.compile("LR[A-Z2-9]{20}", re.IGNORECASE)


class Token(Struct, frozen=True):
    """The stored record of a secret that authorises a judge's commands by mail. Only its digest is kept."""

    digest: str
    contest: str
    judge: str
    expires: datetime
    edition: int  # the number of the newest edition when the token was sent


class PendingAnswer(Struct, frozen=True):
    """The stored outcome of a judge's email, from which the answer has yet to be composed."""

    id: int
    attempts: int
    content: bytes


def _redact_tokens(decision: Decision) -> Decision:
    """Return the decision with any token in its text replaced by an ellipsis. The journal may be published."""
    if not TOKEN_PATTERN.search(f"{decision.reason} {decision.value}"):
        return decision
    return replace(
        decision, reason=TOKEN_PATTERN.sub("…", decision.reason), value=TOKEN_PATTERN.sub("…", decision.value)
    )


def _digest(secret: str) -> str:
    return hashlib.sha256(secret.encode()).hexdigest()


class JournalQueries(Queries):
    def append(self, contest: str, decision: Decision) -> Decision:
        """Add a decision to the journal, with tokens redacted, and return it with its number."""
        decision = _redact_tokens(decision)
        columns = {name: value for name, value in asdict(decision).items() if name != "number"}
        return replace(decision, number=self.db.insert("decisions", contest=contest, **columns))

    def of_contest(self, contest: str) -> list[Decision]:
        """Return all of the contest's decisions, oldest first, including those that were undone.

        Tokens are redacted on reading too: release 1.0.0 could record one in a reason, and the journal is never edited.
        """
        sql = "SELECT * FROM decisions WHERE contest = ? ORDER BY number"
        return list(map(_redact_tokens, self.db.rows(Decision, sql, contest)))

    def count(self, contest: str) -> int:
        """Return the number of the contest's decisions, including those that were undone."""
        return int(self.db.value("SELECT count(*) FROM decisions WHERE contest = ?", contest))

    def extensions(self, contest: str) -> list[Decision]:
        """Return the contest's `extend` decisions that are in force, without reading the whole journal."""
        sql = "SELECT * FROM decisions WHERE contest = ? AND call = '' AND verb IN ('extend', 'undo')"
        return in_force(self.db.rows(Decision, sql, contest))

    def get(self, number: int) -> Decision:
        return _redact_tokens(self.db.rows(Decision, "SELECT * FROM decisions WHERE number = ?", number)[0])

    def add_token(self, secret: str, contest: str, judge: str, expires: datetime, edition: int) -> None:
        self.db.insert("tokens", digest=_digest(secret), contest=contest, judge=judge, expires=expires, edition=edition)

    def token(self, secret: str) -> Token | None:
        """Return the token with this secret, even if it has expired, or None."""
        return self.db.row(Token, "SELECT * FROM tokens WHERE digest = ?", _digest(secret))

    def is_command_used(self, token: Token, command: str) -> bool:
        """Return True if this command has already been run with this token."""
        return bool(
            self.db.value("SELECT 1 FROM spent_commands WHERE token = ? AND command = ?", token.digest, command)
        )

    def mark_command_used(self, token: Token, command: str) -> None:
        """Record that this command has been run with this token."""
        self.db.insert("spent_commands", token=token.digest, command=command)

    def record_shown_decisions(self, secret: str, decisions: Iterable[int]) -> None:
        """Record that the email with this token showed its judge these decisions."""
        for number in decisions:
            self.db.insert("shown_decisions", "IGNORE", token=_digest(secret), decision=number)

    def shown_decisions(self, token: Token) -> set[int]:
        """Return the numbers of the decisions that the email with this token asked its judge about."""
        return {row[0] for row in self.db.execute("SELECT decision FROM shown_decisions WHERE token = ?", token.digest)}

    def add_pending_answer(self, contest: str, content: bytes) -> None:
        """Store the outcome of a judge's email, so that a later step can compose the answer."""
        self.db.insert("unanswered", contest=contest, content=content)

    def pending_answers(self, contest: str) -> list[PendingAnswer]:
        """Return the contest's pending answers to judges, oldest first."""
        return self.db.rows(PendingAnswer, "SELECT * FROM unanswered WHERE contest = ? ORDER BY id", contest)

    def count_answer_attempt(self, number: int) -> None:
        """Add one to the attempts made to compose this pending answer."""
        self.db.execute("UPDATE unanswered SET attempts = attempts + 1 WHERE id = ?", number)

    def mark_answered(self, number: int) -> None:
        """Delete a pending answer, once it has been dealt with."""
        self.db.execute("DELETE FROM unanswered WHERE id = ?", number)

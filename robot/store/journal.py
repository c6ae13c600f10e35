"""The append-only journal of decisions, and the tokens with which judges make them by mail."""

import hashlib
from datetime import datetime

from msgspec import Struct
from msgspec.structs import asdict, replace

from robot.judging.decisions import Decision
from robot.store.database import Queries


class Token(Struct, frozen=True):
    digest: str
    contest: str
    judge: str
    expires: datetime
    edition: int  # of the results, the newest when the token was sent


def _digest(secret: str) -> str:
    return hashlib.sha256(secret.encode()).hexdigest()


class Journal(Queries):
    def append(self, contest: str, decision: Decision) -> Decision:
        columns = {name: value for name, value in asdict(decision).items() if name != "number"}
        return replace(decision, number=self.db.insert("decisions", contest=contest, **columns))

    def of_contest(self, contest: str) -> list[Decision]:
        return self.db.rows(Decision, "SELECT * FROM decisions WHERE contest = ? ORDER BY number", contest)

    def add_token(self, secret: str, contest: str, judge: str, expires: datetime) -> None:
        self.db.insert("tokens", digest=_digest(secret), contest=contest, judge=judge, expires=expires)

    def token(self, secret: str) -> Token | None:
        return self.db.row(Token, "SELECT * FROM tokens WHERE digest = ?", _digest(secret))

    def is_spent(self, token: Token, command: str) -> bool:
        return bool(
            self.db.value("SELECT 1 FROM spent_commands WHERE token = ? AND command = ?", token.digest, command)
        )

    def spend(self, token: Token, command: str) -> None:
        self.db.insert("spent_commands", token=token.digest, command=command)

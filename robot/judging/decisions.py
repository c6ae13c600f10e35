"""The judges' decisions, as recorded. Judging reads them; nothing edits them, and `undo` is one more."""

from collections.abc import Iterable
from datetime import datetime
from typing import Literal

from msgspec import Struct

Verb = Literal[
    "accept", "reject", "category", "region", "checklog", "shift", "restore", "void", "penalty",
    "disqualify", "answer", "approve", "hold", "undo",
]  # fmt: skip


class Decision(Struct, frozen=True, kw_only=True):
    number: int = 0
    verb: Verb
    call: str = ""
    target: int = 0  # the submission, protest, line or earlier decision that it concerns
    value: str = ""  # a category, a region, minutes, points, a stage, or a QSO line's text
    file: str = ""
    reason: str
    author: str
    time: datetime
    by_mail: bool = False  # then it reaches entrants only when the judges have been quiet for a while


def in_force(journal: Iterable[Decision]) -> list[Decision]:
    """The decisions that stand, oldest first. Undoing an `undo` brings its decision back."""
    undone: set[int] = set()
    standing = []
    for decision in sorted(journal, key=lambda decision: -decision.number):
        if decision.number in undone:
            continue
        if decision.verb == "undo":
            undone.add(decision.target)
        else:
            standing.append(decision)
    return standing[::-1]


def latest(decisions: Iterable[Decision], *verbs: Verb) -> Decision | None:
    return next((decision for decision in reversed(list(decisions)) if decision.verb in verbs), None)

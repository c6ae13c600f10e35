"""The judges' decisions, as recorded. Judging reads them; nothing edits them, and `undo` is one more."""

from collections.abc import Iterable, Sequence
from datetime import datetime
from typing import Literal

from msgspec import Struct

Verb = Literal[
    "accept", "reject", "category", "region", "checklog", "shift", "restore", "void", "penalty",
    "disqualify", "answer", "approve", "hold", "undo", "close", "write", "address", "name", "correct",
    "withdraw", "resend",
]  # fmt: skip
_PAPERWORK: tuple[Verb, ...] = ("close", "write", "address", "resend")


class Decision(Struct, frozen=True, kw_only=True):
    """What each verb keeps beside its call:

    | Verb | `target` | `value` | `file` |
    |---|---|---|---|
    | accept, reject | the submission | | |
    | withdraw | the last submission that it takes out | | |
    | answer, close | the matter | | |
    | undo | the decision | | |
    | restore, void | the line's number | the line's text | the line's file |
    | correct | | `date 2025-02-28`, `band 80m`, `mode CW`, or a sent part's key and value | |
    | name | | the name; for a crew, `N NAME`, or all the names in a list | |
    | category, region, checklog, shift, penalty, address | | the new value | |

    The text of `answer` and `write` is their `reason`.
    """

    number: int = 0
    verb: Verb
    call: str = ""
    target: int = 0
    value: str = ""
    file: str = ""
    reason: str
    author: str
    time: datetime
    by_mail: bool = False  # then it reaches entrants only when the judges have been quiet for a while


def undone_in(journal: Iterable[Decision]) -> set[int]:
    """The numbers of the decisions that do not stand. Undoing an `undo` brings its decision back."""
    undone: set[int] = set()
    for decision in sorted(journal, key=lambda decision: -decision.number):
        if decision.verb == "undo" and decision.number not in undone:
            undone.add(decision.target)
    return undone


def in_force(journal: Iterable[Decision]) -> list[Decision]:
    """The decisions that stand, oldest first, but for the `undo`s themselves."""
    journal = sorted(journal, key=lambda decision: decision.number)
    undone = undone_in(journal)
    return [decision for decision in journal if decision.verb != "undo" and decision.number not in undone]


def latest(decisions: Iterable[Decision], *verbs: Verb) -> Decision | None:
    return next((decision for decision in reversed(list(decisions)) if decision.verb in verbs), None)


def clock_shift(decisions: Iterable[Decision]) -> int:
    """In minutes. Shifts add up."""
    return sum(int(decision.value) for decision in decisions if decision.verb == "shift")


def published(journal: Sequence[Decision]) -> list[Decision]:
    """The decisions that reports and the protocol print: not the judges' paperwork, nor the undoing of it."""
    private: set[int] = set()
    for decision in journal:
        if decision.verb in _PAPERWORK or (decision.verb == "undo" and decision.target in private):
            private.add(decision.number)
    return [decision for decision in journal if decision.verb not in _PAPERWORK and decision.number not in private]

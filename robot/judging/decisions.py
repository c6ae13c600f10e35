"""The journal of the judges' decisions. A decision is never edited: `undo` is one more decision."""

from collections.abc import Iterable, Sequence
from datetime import datetime

from msgspec import Struct

from robot.judging.command_specs import COMMANDS, CommandSpec
from robot.judging.command_specs import Verb as Verb


class Decision(Struct, frozen=True, kw_only=True):
    """One recorded decision of a judge. The table shows what each verb stores in addition to the call.

    | Verb | `target` | `value` | `file` |
    |---|---|---|---|
    | accept, reject | the submission | | |
    | withdraw | the last submission that it withdraws | | |
    | answer | the ticket | `public` or `private`; empty up to release 1.1.1 | |
    | close | the ticket | | |
    | print | the answer's decision | `yes` or `no` | |
    | undo | the decision | | |
    | restore, void | the line's number | the line's text | the line's file |
    | shift | the last submission that it was made for, if known | the minutes | |
    | correct | the same | `call R0CAA`, `date 2025-02-28`, `band 80m`, `mode CW`, or a sent part and its value | |
    | extend | | `logs 2025-03-08` or `protests 2025-03-25`; it has no call | |
    | name | | the name; for a crew, `N NAME`, or all the names in a list | |
    | category, region, checklog, penalty, address | | the new value | |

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
    by_mail: bool = False  # if so, entrants learn of it only after the undo window

    @property
    def spec(self) -> CommandSpec:
        """Return the row of the table of commands for this decision's verb."""
        return COMMANDS[self.verb]


def undone_numbers(journal: Iterable[Decision]) -> set[int]:
    """Return the numbers of the decisions that are undone. Undoing an `undo` restores its decision."""
    undone: set[int] = set()
    for decision in sorted(journal, key=lambda decision: -decision.number):
        if decision.verb == "undo" and decision.number not in undone:
            undone.add(decision.target)
    return undone


def in_force(journal: Iterable[Decision]) -> list[Decision]:
    """Return the decisions that are not undone, oldest first, without the `undo` decisions themselves."""
    journal = sorted(journal, key=lambda decision: decision.number)
    undone = undone_numbers(journal)
    return [decision for decision in journal if decision.verb != "undo" and decision.number not in undone]


def latest_decision(decisions: Iterable[Decision], *verbs: Verb) -> Decision | None:
    """Return the last decision that has one of these verbs, or None."""
    return next((decision for decision in reversed(list(decisions)) if decision.verb in verbs), None)


def clock_shift_minutes(decisions: Iterable[Decision]) -> int:
    """Return the sum of the `shift` decisions, in minutes."""
    return sum(int(decision.value) for decision in decisions if decision.verb == "shift")


def public_decisions(journal: Sequence[Decision]) -> list[Decision]:
    """Return the decisions that check reports and the protocol print: no private one, and no `undo` of one."""
    private: set[int] = set()
    for decision in journal:
        if not decision.spec.public or (decision.verb == "undo" and decision.target in private):
            private.add(decision.number)
    return [decision for decision in journal if decision.spec.public and decision.number not in private]

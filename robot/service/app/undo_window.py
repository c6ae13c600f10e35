"""The undo window, which delays decisions made by mail.

They reach entrants only after the judges have made no further decision for `settle_minutes`, or on `approve`.
"""

from collections.abc import Sequence
from datetime import datetime, timedelta

from robot.judging.decisions import Decision, in_force, latest_decision, undone_numbers
from robot.service.app.core import App, Contest


class UndoWindow:
    """The decisions of a contest that can still be undone before entrants hear of them, and when that time ends."""

    def __init__(self, app: App, contest: Contest, journal: Sequence[Decision] | None = None) -> None:
        self.journal = app.store.journal.of_contest(contest.key) if journal is None else journal
        self.in_force = in_force(self.journal)
        self.pending: list[Decision] = []
        self.ends_at: datetime | None = None
        window, now = timedelta(minutes=contest.settings.settle_minutes), app.now()
        approval = latest_decision(self.in_force, "approve")
        # Walk back from now, for as long as each decision was followed by the next within the window.
        next_time = now
        for decision in reversed(self.journal):
            if approval and decision.number <= approval.number:
                break
            if not (decision.by_mail and decision.spec.delayed):
                continue
            if abs(next_time - decision.time) >= window:  # abs(), because a wrong clock may have dated it in the future
                break
            self.ends_at = self.ends_at or decision.time + window
            self.pending.insert(0, decision)
            next_time = decision.time

    @property
    def released_decisions(self) -> list[Decision]:
        """Return the journal without the decisions that are still in the undo window."""
        waiting = {decision.number for decision in self.pending}
        return [decision for decision in self.journal if decision.number not in waiting]

    @property
    def moves_deadline(self) -> bool:
        """Return True if a decision in the undo window moves a deadline or undoes that. It may affect every log."""
        extensions = {decision.number for decision in self.journal if decision.verb == "extend"}
        return any((decision.target or decision.number) in extensions for decision in self.pending if not decision.call)

    def is_released(self, number: int) -> bool:
        """Return True if this decision is not undone and has left the undo window, so entrants may be told of it."""
        is_in_force = number not in undone_numbers(self.journal)
        return is_in_force and all(decision.number != number for decision in self.pending)

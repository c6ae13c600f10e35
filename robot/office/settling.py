"""A decision made by mail reaches entrants only when the judges have been quiet for a while, or on `approve`."""

from collections.abc import Sequence
from datetime import datetime, timedelta

from robot.judging.decisions import Decision, in_force, latest, undone_in
from robot.office.office import Contest, Office

_NOT_RULINGS = ("approve", "hold", "resend")


class Settling:
    def __init__(self, office: Office, contest: Contest, journal: Sequence[Decision] | None = None) -> None:
        self.journal = office.store.journal.of_contest(contest.key) if journal is None else journal
        self.in_force = in_force(self.journal)
        self.waiting: list[Decision] = []
        self.until: datetime | None = None
        quiet, now = timedelta(minutes=contest.settings.settle_minutes), office.now()
        approval = latest(self.in_force, "approve")
        # Back from now, for as long as one decision followed another within the quiet time.
        edge = now
        for decision in reversed(self.journal):
            if approval and decision.number <= approval.number:
                break
            if not decision.by_mail or decision.verb in _NOT_RULINGS:
                continue
            if abs(edge - decision.time) >= quiet:  # either way, since a wrong clock may have dated it
                break
            self.until = self.until or decision.time + quiet
            self.waiting.insert(0, decision)
            edge = decision.time

    @property
    def settled(self) -> list[Decision]:
        """The journal without the decisions that wait."""
        waiting = {decision.number for decision in self.waiting}
        return [decision for decision in self.journal if decision.number not in waiting]

    def has_settled(self, number: int) -> bool:
        """Whether this decision stands, and entrants may hear of it."""
        stands = number not in undone_in(self.journal)
        return stands and all(decision.number != number for decision in self.waiting)

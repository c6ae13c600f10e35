"""What is done for each contest in a round. It is done in a worker, while letters come and go.

So a step judges and renders outside any transaction, and in the one that records its work it checks
again whatever a new letter could have changed.
"""

import logging
from collections.abc import Callable, Iterator
from functools import partial

from robot.daemon.confinement import machine_memory
from robot.daemon.faults import attempt, report_failure
from robot.daemon.worker import Room, Worker
from robot.language import Phrase
from robot.office.office import Contest, Office
from robot.panel.answering import answer_judges
from robot.panel.digest import digest_if_due
from robot.panel.passing_on import pass_on_matters
from robot.post.sending import Maker, warn_of_late_receipts
from robot.publishing.leaving import last_word
from robot.publishing.lifecycle import advance

Step = Callable[[Office, Contest], None]
log = logging.getLogger("logrobot")

STEPS: tuple[Step, ...] = (
    advance,
    pass_on_matters,
    answer_judges,
    warn_of_late_receipts,
    digest_if_due,
)
# Has the last word before a letter leaves. It runs in the daemon itself, so it never judges.
MAKE: Maker = last_word

ROOM = Room(seconds=30 * 60, memory=machine_memory() * 9 // 10, renewable=True)


class Steps:
    """One pass through the table for every contest. After a step that kills its worker, another takes the rest."""

    def __init__(self, office: Office, on_end: Callable[[], None]) -> None:
        self.good = True
        self._office = office
        self._on_end = on_end
        self._left: list[tuple[Contest, Step]] = []
        self._worker: Worker | None = None

    @property
    def under_way(self) -> bool:
        return self._worker is not None

    def start(self) -> None:
        self.good, self._left = True, self._all()
        self._hire()

    def run_here(self) -> None:
        """With no worker and no caps."""
        self._left = self._all()
        self.good = all(list(self._jobs()))

    def collect(self, wait: bool) -> None:
        while (worker := self._worker) and (wait or not worker.is_running):
            self._worker = None
            ending = worker.wait()
            self.good &= all(worker.results)
            del self._left[: len(worker.results)]
            if self._left:
                contest, step = self._left.pop(0)
                log.error("%s: the step %s was cut short (%s)", contest.key, step.__name__, ending)
                report_failure(self._office, contest, Phrase(f"worker.ending.{ending}"))
                self.good = False
                self._hire()

    def stop(self) -> None:
        if self._worker:
            self._worker.stop()

    def _all(self) -> list[tuple[Contest, Step]]:
        return [(contest, step) for contest in self._office.contests for step in STEPS]

    def _hire(self) -> None:
        if self._left:
            self._worker = Worker(self._office, self._jobs, ROOM, self._on_end)

    def _jobs(self) -> Iterator[bool]:
        for contest, step in self._left:
            yield attempt(self._office, contest, partial(step, self._office, contest))

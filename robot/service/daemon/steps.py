"""The steps that run for each contest in a cycle. They run in a worker, while emails are received and sent.

A step must therefore judge and render outside any transaction. In the transaction that records its work, it must
check again whatever a new email could have changed.
"""

import logging
from collections.abc import Callable, Iterable, Iterator
from functools import partial

from robot.language import Phrase
from robot.service.app.core import App, Contest
from robot.service.commands.answering import send_command_answers
from robot.service.commands.current_deadlines import with_current_deadlines
from robot.service.daemon.failures import report_failure, run_and_report_errors
from robot.service.daemon.worker import ResourceLimits, Worker
from robot.service.delivery.sending import PreSendHook, warn_of_late_receipts
from robot.service.digest.builder import send_digest_if_due
from robot.service.digest.ticket_forwarding import forward_tickets
from robot.service.entrants.spam import drop_spam_bodies
from robot.service.publishing.config_edits import warn_of_replaced_contests
from robot.service.publishing.lifecycle import advance_contest
from robot.service.publishing.pre_send import prepare_to_send
from robot.service.store.outbox import OutboxEmail

Step = Callable[[App, Contest], None]
log = logging.getLogger("logrobot")

STEPS: tuple[Step, ...] = (
    advance_contest,
    warn_of_replaced_contests,
    forward_tickets,
    send_command_answers,
    warn_of_late_receipts,
    send_digest_if_due,
    drop_spam_bodies,
)


def _before_sending(app: App, email: OutboxEmail) -> OutboxEmail | None:
    """Return the email as it should be sent now, or None if it must not be."""
    ready = prepare_to_send(app, email)
    return with_current_deadlines(app, ready) if ready else None


# Called just before an email is sent. It runs in the main process, so it must never judge a contest.
PRE_SEND_HOOK: PreSendHook = _before_sending

STEP_LIMITS = ResourceLimits(seconds=30 * 60, memory_bytes=None, reset_on_progress=True)


class StepRunner:
    """Runs every step for every contest in a worker. If a step kills the worker, a new one runs the remaining steps."""

    def __init__(self, app: App, worker_class: type[Worker[bool]]) -> None:
        self.ok = True  # no step has failed in the current or the last run
        self.worker: Worker[bool] | None = None
        self._app = app
        self._worker_class = worker_class
        self._remaining: list[tuple[Contest, Step]] = []

    def start(self) -> None:
        """Start running all the steps, without waiting for them."""
        self.ok, self._remaining = True, [(contest, step) for contest in self._app.contests for step in STEPS]
        self._start_worker()

    def collect(self) -> None:
        """Take the results of the steps that have finished. Afterwards `worker` is None if no step remains."""
        while worker := self.worker:
            succeeded = worker.next_result()
            if succeeded is None and not worker.exit_reason:
                return
            contest, step = self._remaining.pop(0)
            self.ok &= bool(succeeded)
            if succeeded is None:
                log.error("%s: the step %s was cut short (%s)", contest.key, step.__name__, worker.exit_reason)
                report_failure(self._app, contest, Phrase(f"worker.ending.{worker.exit_reason}"))
            if succeeded is None or not self._remaining:
                self.stop()
                self._start_worker()

    def stop(self) -> None:
        """End the worker, if there is one."""
        if self.worker:
            self.worker.stop()
            self.worker = None

    def _start_worker(self) -> None:
        """Start a worker for the remaining steps, if there are any."""
        if self._remaining:
            self.worker = self._worker_class(self._app, partial(_run_steps, tuple(self._remaining)), STEP_LIMITS)


def _run_steps(contest_steps: Iterable[tuple[Contest, Step]], app: App) -> Iterator[bool]:
    """Run the steps, and yield whether each succeeded."""
    for contest, step in contest_steps:
        yield run_and_report_errors(app, contest, partial(step, app, contest))

"""One round of the robot's work: all that is due, in order. A step that fails does not stop the next."""

import logging
import sqlite3
from collections.abc import Callable
from contextlib import AbstractContextManager, nullcontext, suppress
from functools import partial

from msgspec import Struct

from robot.daemon.intake import take_new_letters
from robot.files.names import plain
from robot.language import Phrase, RobotError
from robot.mail.account import MailError, Trouble
from robot.office.office import Contest, Office
from robot.panel.digest import digest_if_due
from robot.post.polling import poll
from robot.post.sending import flush, warn_of_late_receipts
from robot.publishing.lifecycle import advance
from robot.store.outbox import Priority

log = logging.getLogger("logrobot")


class Outcome(Struct):
    good: bool = True
    can_send: bool = True
    poll_trouble: Trouble | None = None


def run_cycle(
    office: Office, polling: bool = True, waiting: Callable[[], AbstractContextManager[object]] = nullcontext
) -> Outcome:
    """`waiting` wraps the time spent on the IMAP server, when the robot can be stopped at any instant."""
    outcome = Outcome()

    def fetch() -> None:
        try:
            with waiting():
                poll(office)
        except MailError as error:
            outcome.good, outcome.poll_trouble = False, error.trouble

    def send(lowest: Priority) -> None:
        outcome.can_send = outcome.can_send and flush(office, lowest)
        outcome.good &= outcome.can_send

    steps: list[tuple[Contest | None, Callable[[], None]]] = [(None, fetch)] if polling else []
    # Receipts do not wait while a contest is judged.
    steps += [(None, partial(take_new_letters, office)), (None, partial(send, Priority.REPLY))]
    for contest in office.contests:
        steps += [(contest, partial(step, office, contest)) for step in (advance, warn_of_late_receipts, digest_if_due)]
    steps.append((None, partial(send, Priority.BULK)))
    for concerned, step in steps:
        outcome.good = _attempt(office, concerned, step) and outcome.good
        office.pulse()
    return outcome


def _attempt(office: Office, contest: Contest | None, step: Callable[[], None]) -> bool:
    try:
        step()
    except (sqlite3.OperationalError, OSError) as error:
        log.error(
            "Cannot write to %s: %s. Nothing is lost, and the work will be tried again", office.config.data_dir, error
        )
        reason = str(error)
    except RobotError as error:
        log.error("%s", reason := str(error))
    except Exception as error:
        log.exception("A step failed, and will be tried again")
        reason = f"{type(error).__name__}: {error}"
    else:
        return True
    with suppress(sqlite3.Error):
        what = Phrase("news.failure", reason=plain(reason, 500))
        office.report(contest, "trouble", what, urgent=True, once=f"failure {office.now():%F}")
    return False

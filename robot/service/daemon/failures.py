"""Catch and report a failed step. It is retried in the next cycle, and does not stop the other steps."""

import logging
import sqlite3
from collections.abc import Callable
from contextlib import suppress

from robot.files.names import sanitise_line
from robot.language import Phrase, RobotError
from robot.service.app.core import App, Contest

log = logging.getLogger("logrobot")


def run_and_report_errors(app: App, contest: Contest | None, step: Callable[[], object]) -> bool:
    """Run a step and return True if it finished. If it raises, log the error, alert the judges and return False."""
    try:
        step()
    except MemoryError:  # the worker reached its memory limit, which its parent handles
        raise
    except (sqlite3.OperationalError, OSError) as error:
        log.error(
            "Cannot write to %s: %s. Nothing is lost, and the work will be tried again", app.config.data_dir, error
        )
        reason = str(error)
    except RobotError as error:
        reason = str(error)
        log.error("%s", reason)
    except Exception as error:
        log.exception("A step failed, and will be tried again")
        reason = f"{type(error).__name__}: {error}"
    else:
        return True
    report_failure(app, contest, sanitise_line(reason, 500))
    return False


def report_failure(app: App, contest: Contest | None, reason: str | Phrase) -> None:
    """Alert the judges to an internal failure, at most once a day. Database errors are ignored."""
    with suppress(sqlite3.Error):
        message = Phrase("news.failure", reason=reason)
        app.report(contest, "trouble", message, urgent=True, once=f"failure {app.now():%F}")

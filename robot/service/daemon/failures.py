"""Catch and report a failed step. It is retried in the next cycle, and does not stop the other steps."""

import errno
import logging
import sqlite3
from collections.abc import Callable
from contextlib import suppress

from robot.files.names import sanitise_line
from robot.language import Language, Phrase, RobotError, describe_file_error
from robot.service.app.core import App, Contest

_DISK_ERRORS = (errno.ENOSPC, errno.EDQUOT, errno.EFBIG, errno.EROFS, errno.EIO)
log = logging.getLogger("logrobot")


def run_and_report_errors(app: App, contest: Contest | None, step: Callable[[], object]) -> bool:
    """Run a step and return True if it finished. If it raises, log the error, alert the judges and return False."""
    reason: str | Phrase
    try:
        step()
    except MemoryError:  # the worker reached its memory limit, which its parent handles
        raise
    except Exception as error:
        if is_storage_error(error):
            reason = describe_file_error(error, app.config.data_dir)
            log.error(
                "Cannot write to %s. Nothing is lost, and the work will be tried again", Language("en").show(reason)
            )
        elif isinstance(error, OSError) and error.errno:
            reason = describe_file_error(error)
            log.error("A step failed, and will be tried again: %s", Language("en").show(reason))
        elif isinstance(error, RobotError):
            reason = sanitise_line(str(error), 500)
            log.error("%s", error)
        else:
            reason = describe_bug(error)
            log.exception("A step failed, and will be tried again")
        report_failure(app, contest, reason)
        return False
    return True


def is_storage_error(error: Exception) -> bool:
    """Return True if the database or the disk is at fault, so that any other work would fail in the same way."""
    return isinstance(error, sqlite3.OperationalError) or (isinstance(error, OSError) and error.errno in _DISK_ERRORS)


def describe_bug(error: Exception) -> str:
    """Return an unexpected error's type and text, as one short line."""
    return sanitise_line(f"{type(error).__name__}: {error}", 500)


def report_failure(app: App, contest: Contest | None, reason: str | Phrase) -> None:
    """Alert the judges to an internal failure, at most once a day. Database errors are ignored."""
    with suppress(sqlite3.Error):
        message = Phrase("news.failure", reason=reason)
        app.report(contest, "trouble", message, urgent=True, once=f"failure {app.now():%F}")

"""A step that fails is reported, is tried again in the next round, and does not stop the others."""

import logging
import sqlite3
from collections.abc import Callable
from contextlib import suppress

from robot.files.names import plain
from robot.language import Phrase, RobotError
from robot.office.office import Contest, Office

log = logging.getLogger("logrobot")


def attempt(office: Office, contest: Contest | None, step: Callable[[], object]) -> bool:
    """Whether the step ran to its end."""
    try:
        step()
    except MemoryError:  # the worker's cap, which its parent deals with
        raise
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
    report_failure(office, contest, plain(reason, 500))
    return False


def report_failure(office: Office, contest: Contest | None, reason: str | Phrase) -> None:
    with suppress(sqlite3.Error):
        what = Phrase("news.failure", reason=reason)
        office.report(contest, "trouble", what, urgent=True, once=f"failure {office.now():%F}")

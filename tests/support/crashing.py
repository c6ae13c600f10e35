"""Runs `logrobot` and kills it with SIGKILL at the step whose number is in the variable KILL_AT.

The steps are: just before a commit, just after a commit, after a file is replaced, and after an email is sent.
"""

import multiprocessing
import os
import signal
import sys
from contextlib import contextmanager
from pathlib import Path

from robot.cli import main
from robot.mail.smtp import SmtpConnection
from robot.service.store.database import Database

ROBOT_PID = os.getpid()
steps_done = multiprocessing.RawValue("i")  # shared with the workers, which here never count at the same time
transaction = Database.transaction


def count_step():
    """Count one step. At step KILL_AT, kill the robot and the current worker."""
    steps_done.value += 1
    if steps_done.value == int(os.environ["KILL_AT"]):
        os.kill(ROBOT_PID, signal.SIGKILL)
        os.kill(os.getpid(), signal.SIGKILL)


@contextmanager
def counted_transaction(self):
    is_outermost = not self._connection.in_transaction
    with transaction(self):
        yield
        if is_outermost:
            count_step()
    if is_outermost:
        count_step()


def counted(function):
    """Wrap a function so that each return from it counts as a step."""

    def wrapper(*arguments):
        function(*arguments)
        count_step()

    return wrapper


Database.transaction = counted_transaction
SmtpConnection.send = counted(SmtpConnection.send)
Path.replace = counted(Path.replace)
sys.exit(main())

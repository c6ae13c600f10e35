"""`logrobot`, killed with SIGKILL just before or just after its Nth lasting act: a commit, a file or a letter sent."""

import multiprocessing
import os
import signal
import sys
from contextlib import contextmanager
from pathlib import Path

from robot.cli import main
from robot.mail.smtp import Courier
from robot.store.database import Database

ROBOT = os.getpid()
moments = multiprocessing.RawValue("i")  # shared with the workers, which here never run beside their parent
transaction = Database.transaction


def moment():
    moments.value += 1
    if moments.value == int(os.environ["KILL_AT"]):
        os.kill(ROBOT, signal.SIGKILL)
        os.kill(os.getpid(), signal.SIGKILL)


@contextmanager
def mortal_transaction(self):
    is_outermost = not self._connection.in_transaction
    with transaction(self):
        yield
        if is_outermost:
            moment()
    if is_outermost:
        moment()


def then_die(function):
    def wrapper(*arguments):
        function(*arguments)
        moment()

    return wrapper


Database.transaction = mortal_transaction
Courier.send = then_die(Courier.send)
Path.replace = then_die(Path.replace)
sys.exit(main())

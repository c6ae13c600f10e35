"""Runs `logrobot` with workers that stall while a certain file exists beside the config.

`stall-letter` stalls the intake of R0JBB's email, with the database locked. `stall-judging` stalls the contest's
steps. Each stalled worker appends its process id to the file.
"""

import os
import sys
import time
from pathlib import Path

from msgspec.structs import replace

from robot.cli import main
from robot.service.daemon import intake, steps

take = intake.handle_email


def stall(app, name):
    """If the named file exists, append this process's id to it and wait until it is deleted."""
    gate = Path(app.config.path).with_name(name)
    if gate.exists():
        with gate.open("a") as pids:
            print(os.getpid(), file=pids)
    while gate.exists():
        time.sleep(0.02)


def stalling_take(app, email, stored):
    with app.store.transaction():
        take(app, email, stored)
        if "R0JBB" in email.subject:
            stall(app, "stall-letter")


intake.handle_email = stalling_take
intake.RETRY_LIMITS = replace(intake.RETRY_LIMITS, seconds=600)
steps.STEPS = (lambda app, contest: stall(app, "stall-judging"), *steps.STEPS)
sys.exit(main())

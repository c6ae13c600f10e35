"""Runs `logrobot` with workers that stall while a certain file exists beside the config.

`stall-email` stalls the parsing of R0JBB's email. `stall-judging` stalls the contest's
steps. Each stalled worker appends its process id to the file.
"""

import os
import sys
import time
from pathlib import Path

from msgspec.structs import replace

from robot.cli import main
from robot.service.daemon import intake, parsing, steps

check_logs = parsing.check_logs


def stall(app, name):
    """If the named file exists, append this process's id to it and wait until it is deleted."""
    gate = Path(app.config.path).with_name(name)
    if gate.exists():
        with gate.open("a") as pids:
            print(os.getpid(), file=pids)
    while gate.exists():
        time.sleep(0.02)


def stalling_check(app, email, stored):
    if "R0JBB" in email.subject:
        stall(app, "stall-email")
    return check_logs(app, email, stored)


parsing.check_logs = stalling_check
intake.RETRY_LIMITS = replace(intake.RETRY_LIMITS, parsing=replace(intake.RETRY_LIMITS.parsing, seconds=600))
steps.STEPS = (lambda app, contest: stall(app, "stall-judging"), *steps.STEPS)
sys.exit(main())

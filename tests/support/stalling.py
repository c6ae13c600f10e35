"""`logrobot`, whose workers stall for as long as a file beside the config exists. Each writes its number into it.

`stall-letter` holds R0JBB's letter, with the store locked; `stall-judging` holds the steps.
"""

import os
import sys
import time
from pathlib import Path

from msgspec.structs import replace

from robot.cli import main
from robot.daemon import intake, steps

take = intake.take


def stall(office, name):
    gate = Path(office.config.path).with_name(name)
    if gate.exists():
        with gate.open("a") as numbers:
            print(os.getpid(), file=numbers)
    while gate.exists():
        time.sleep(0.02)


def stalling_take(office, letter, stored):
    with office.store.transaction():
        take(office, letter, stored)
        if "R0JBB" in letter.subject:
            stall(office, "stall-letter")


intake.take = stalling_take
intake.ROOMY = replace(intake.ROOMY, seconds=600)
steps.STEPS = (lambda office, contest: stall(office, "stall-judging"), *steps.STEPS)
sys.exit(main())

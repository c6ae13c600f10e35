"""Runs the real command line in this process."""

import io
import sys
from contextlib import redirect_stderr, redirect_stdout
from typing import NamedTuple

from robot.cli import main

AS_PROCESS = [sys.executable, "-m", "robot"]


class CommandResult(NamedTuple):
    """The exit status and output of a finished command."""

    status: int
    out: str
    err: str


def run_command(*arguments):
    """Run `logrobot` with these arguments, and return its exit status and output."""
    with redirect_stdout(io.StringIO()) as out, redirect_stderr(io.StringIO()) as err:
        try:
            status = main([str(argument) for argument in arguments])
        except SystemExit as stop:
            status = stop.code
    return CommandResult(status, out.getvalue(), err.getvalue())

"""The command-line interface. Exit status: 0 for done or accepted, 1 for refused or failed, 2 for wrong usage."""

import os
import sys
from collections.abc import Sequence
from importlib import import_module

from robot.cli.arguments import build_parser
from robot.cli.terminal import print_error, terminal_language
from robot.garbage import gc_paused
from robot.language import RobotError, UsageError, describe_file_error


def main(argv: Sequence[str] | None = None) -> int:
    """Parse the arguments, run the command, and return its exit status. Expected errors are printed to stderr."""
    say = terminal_language()
    args = build_parser(say).parse_args(argv)
    # The handler's module is imported here, so that each command loads only the libraries that it uses.
    module, _, function = args.handler.partition(":")
    try:
        with gc_paused():  # importing creates many objects, and no garbage
            handler = getattr(import_module(f"robot.cli.{module}"), function)
        return int(handler(args, say))
    except RobotError as error:
        print_error(say.format_error(error))
        return 2 if isinstance(error, UsageError) else 1
    except BrokenPipeError:  # the program reading our output, such as `head`, has exited
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
        return 1
    except KeyboardInterrupt:
        return 130
    except Exception as error:
        import sqlite3

        if not isinstance(error, OSError | sqlite3.Error):
            raise
        print_error(say("cli.failed", reason=describe_file_error(error)))
        return 1

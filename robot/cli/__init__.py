"""Arguments in, words out. Exit status: 0 done or accepted, 1 refused or failed, 2 wrong usage."""

import os
import sys
from collections.abc import Sequence
from importlib import import_module

from robot.cli.arguments import build_parser
from robot.cli.terminal import complain, terminal_language
from robot.language import RobotError, UsageError


def main(argv: Sequence[str] | None = None) -> int:
    say = terminal_language()
    args = build_parser(say).parse_args(argv)
    # Imported only now, so that a command loads no library that it does not use.
    module, _, function = args.handler.partition(":")
    try:
        return int(getattr(import_module(f"robot.cli.{module}"), function)(args, say))
    except RobotError as error:
        complain(say.explain(error))
        return 2 if isinstance(error, UsageError) else 1
    except BrokenPipeError:  # the reader, such as `head`, has seen enough
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
        return 1
    except KeyboardInterrupt:
        return 130
    except Exception as error:
        import sqlite3

        if not isinstance(error, OSError | sqlite3.Error):
            raise
        complain(say("cli.failed", reason=str(error)))
        return 1

"""Runs commands of the robot in the current folder, each in a forked process, and imports the robot only once.

It reads one JSON line for each command: the arguments and the environment. It answers with one JSON line: the exit
status, stdout and stderr. Start it as a script, so that it imports nothing from this checkout.
"""

import json
import os
import pkgutil
import runpy
import sys
from importlib import import_module
from pathlib import Path
from tempfile import TemporaryFile


def import_robot():
    sys.path[0] = str(Path.cwd())
    for module in pkgutil.walk_packages(import_module("robot").__path__, "robot."):
        if not module.name.endswith("__main__"):
            import_module(module.name)


def run_robot(arguments, environment, out, err):
    """Do what `python -m robot` does, and exit."""
    os.dup2(out.fileno(), sys.stdout.fileno())
    os.dup2(err.fileno(), sys.stderr.fileno())
    os.environ.clear()
    os.environ.update(environment)
    sys.argv[1:] = arguments
    runpy.run_module("robot", run_name="__main__")
    sys.exit()


def serve():
    for line in sys.stdin:
        with TemporaryFile("w+", encoding="utf-8") as out, TemporaryFile("w+", encoding="utf-8") as err:
            if not os.fork():
                run_robot(*json.loads(line), out, err)
            status = os.waitstatus_to_exitcode(os.wait()[1])
            out.seek(0)
            err.seek(0)
            print(json.dumps([status, out.read(), err.read()]), flush=True)


if __name__ == "__main__":
    import_robot()
    serve()

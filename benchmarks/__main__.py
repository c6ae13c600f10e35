"""Runs the benchmarks: `python -m benchmarks [--scale SHARE] [NAME...]`."""

import argparse
import compileall
import os
import platform
from pathlib import Path
from tempfile import TemporaryDirectory

import robot
from benchmarks.judging import awkward, cqww, largest, million, nrau, untidy
from benchmarks.mailing import busy, hostile, idle, intake, startup
from benchmarks.measure import BenchmarkRun
from benchmarks.release import documents, regulations

_ALL = (million, untidy, cqww, largest, documents, regulations, nrau, awkward, intake, busy, idle, hostile, startup)
# A function's name is the benchmark's name on the command line and in the docs.
BENCHMARKS = {benchmark.__name__: benchmark for benchmark in _ALL}

parser = argparse.ArgumentParser(prog="python -m benchmarks")
parser.add_argument("names", nargs="*", metavar="NAME", help=f"any of {', '.join(BENCHMARKS)} (default: all)")
parser.add_argument("--scale", type=float, default=1, help="the share of the logs or emails to use, such as 0.1")
args = parser.parse_args()
if unknown := set(args.names) - BENCHMARKS.keys():
    parser.error(f"There is no benchmark {', '.join(unknown)}. Choose from: {', '.join(BENCHMARKS)}")
compileall.compile_dir(Path(robot.__file__).parent, quiet=1)  # Precompile, as pip does on installation.
print(f"Python {platform.python_version()} on {platform.machine()}, {os.cpu_count()} cores")
for name in args.names or BENCHMARKS:
    with TemporaryDirectory() as folder:
        BENCHMARKS[name](BenchmarkRun(Path(folder), args.scale))

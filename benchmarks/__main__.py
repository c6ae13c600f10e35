"""Runs the benchmarks: `python -m benchmarks [--scale SHARE] [NAME...]`."""

import argparse
import os
import platform
from pathlib import Path
from tempfile import TemporaryDirectory

from benchmarks.judging import awkward, cqww, documents, largest, million, nrau, regulations, untidy
from benchmarks.mailing import busy, digest, hostile, idle, intake, startup
from benchmarks.measure import BenchmarkRun
from benchmarks.release import CHECKOUT, RELEASE_COMMIT, logrobot_command, unpack_release

_JUDGING = (nrau, untidy, million, cqww, largest, documents, regulations, awkward)
_MAILING = (digest, intake, busy, idle, hostile, startup)
# A function's name is the benchmark's name on the command line and in the docs.
BENCHMARKS = {benchmark.__name__: benchmark for benchmark in (*_JUDGING, *_MAILING)}

parser = argparse.ArgumentParser(prog="python -m benchmarks")
parser.add_argument("names", nargs="*", metavar="NAME", help=f"any of {', '.join(BENCHMARKS)} (default: all)")
parser.add_argument("--scale", type=float, default=1, help="the share of the logs or emails to use, such as 0.1")
args = parser.parse_args()
if unknown := set(args.names) - BENCHMARKS.keys():
    parser.error(f"There is no benchmark {', '.join(unknown)}. Choose from: {', '.join(BENCHMARKS)}")
print(f"Python {platform.python_version()} on {platform.machine()}, {os.cpu_count()} cores; release {RELEASE_COMMIT}")
with TemporaryDirectory() as release_folder:
    release, current = logrobot_command(unpack_release(Path(release_folder))), logrobot_command(CHECKOUT)
    for name in args.names or BENCHMARKS:
        with TemporaryDirectory() as folder:
            BENCHMARKS[name](BenchmarkRun(Path(folder), args.scale, release, current))

"""`python -m benchmarks [NAME...]`"""

import compileall
import os
import platform
import sys
from pathlib import Path
from tempfile import TemporaryDirectory

import robot
from benchmarks.judging import awkward, largest, million, nrau
from benchmarks.mailing import hostile, idle, intake, startup

BENCHMARKS = {found.__name__: found for found in (million, largest, nrau, awkward, intake, hostile, idle, startup)}

if unknown := set(sys.argv[1:]) - BENCHMARKS.keys():
    sys.exit(f"There is no benchmark {', '.join(unknown)}. Choose from: {', '.join(BENCHMARKS)}")
compileall.compile_dir(Path(robot.__file__).parent, quiet=1)  # as pip does for what it installs
print(f"Python {platform.python_version()} on {platform.machine()}, {os.cpu_count()} cores")
for name in sys.argv[1:] or BENCHMARKS:
    with TemporaryDirectory() as folder:
        BENCHMARKS[name](Path(folder))

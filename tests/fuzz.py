"""Coverage-guided fuzzing: `python -m tests.fuzz cabrillo|edi|subject|letter|commands [SECONDS]`.

It needs the `fuzz` extra.
It fails on a crash, and on an input that is slow for its size. The fuzzer's inputs are too short to be slow
by themselves, so the last bytes of each choose a piece of it that may be repeated thousands of times.
"""

import sys
import time
from pathlib import Path
from tempfile import TemporaryDirectory

import atheris

with atheris.instrument_imports(include=["robot"]):
    from tests.support.fuzz_targets import TARGETS

PUMPED_BYTES = 60_000
ONE_IN = 16
SECONDS, SECONDS_A_KILOBYTE = 1.0, 0.03  # of CPU, with the fuzzer's own overhead

target, seeds = TARGETS[sys.argv[1]]


def pumped(data):
    data, (*place, length, whether) = data[:-4], data[-4:].rjust(4)
    start = int.from_bytes(place) % (len(data) + 1)
    piece = data[start : start + 1 + length % 40]
    times = PUMPED_BYTES // len(piece) if piece and not whether % ONE_IN else 0
    return data[:start] + piece * times + data[start:]


def timed(data):
    data, began = pumped(data), time.process_time()
    target(data)
    seconds = time.process_time() - began
    assert seconds < SECONDS + SECONDS_A_KILOBYTE * len(data) / 1000, f"{seconds:.1f} s for {len(data)} bytes"


with TemporaryDirectory() as corpus:
    for number, seed in enumerate(seeds):
        target(seed)  # what is loaded on first use is not the input's fault
        Path(corpus, str(number)).write_bytes(seed + bytes([0, len(seed) % 256, 0, 1]))
    atheris.Setup([sys.argv[0], corpus, f"-max_total_time={[*sys.argv, 300][2]}", "-timeout=30"], timed)
    atheris.Fuzz()

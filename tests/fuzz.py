"""Runs coverage-guided fuzzing: `python -m tests.fuzz cabrillo|edi|adif|subject|email|commands [SECONDS]`.

It needs the `fuzz` extra. It fails on a crash, and on an input that is slow for its size. The fuzzer's inputs are too
short to be slow, so the last bytes of each input select a piece of it to repeat thousands of times.
"""

import sys
import time
from pathlib import Path
from tempfile import TemporaryDirectory

import atheris

with atheris.instrument_imports(include=["robot"]):
    from tests.support.fuzz_targets import TARGETS

EXPANDED_BYTES = 60_000
EXPAND_ONE_IN = 16
MAX_BASE_S, MAX_S_PER_KILOBYTE = 1.0, 0.03  # of CPU, with the fuzzer's own overhead

target, seeds = TARGETS[sys.argv[1]]


def expand(data):
    """Return the input without its last four bytes, which select choice and which piece of it is repeated."""
    data, (*place, length, choice) = data[:-4], data[-4:].rjust(4)
    start = int.from_bytes(place) % (len(data) + 1)
    piece = data[start : start + 1 + length % 40]
    times = EXPANDED_BYTES // len(piece) if piece and not choice % EXPAND_ONE_IN else 0
    return data[:start] + piece * times + data[start:]


def run_timed(data):
    """Run the target on the expanded input, and fail if it takes too long for its size."""
    data, began = expand(data), time.process_time()
    target(data)
    seconds = time.process_time() - began
    assert seconds < MAX_BASE_S + MAX_S_PER_KILOBYTE * len(data) / 1000, f"{seconds:.1f} s for {len(data)} bytes"


with TemporaryDirectory() as corpus:
    for number, seed in enumerate(seeds):
        target(seed)  # warm up, so that loading on first use is not timed
        Path(corpus, str(number)).write_bytes(seed + bytes([0, len(seed) % 256, 0, 1]))
    atheris.Setup([sys.argv[0], corpus, f"-max_total_time={[*sys.argv, 300][2]}", "-timeout=30"], run_timed)
    atheris.Fuzz()

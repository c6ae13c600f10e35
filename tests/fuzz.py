"""Coverage-guided fuzzing: `python -m tests.fuzz cabrillo|edi|subject|letter [SECONDS]`. Needs the `fuzz` extra."""

import sys
from pathlib import Path
from tempfile import TemporaryDirectory

import atheris

with atheris.instrument_imports(include=["robot"]):
    from tests.support.fuzz_targets import TARGETS

target, seeds = TARGETS[sys.argv[1]]
with TemporaryDirectory() as corpus:
    for number, seed in enumerate(seeds):
        Path(corpus, str(number)).write_bytes(seed)
    atheris.Setup([sys.argv[0], corpus, f"-max_total_time={[*sys.argv, 300][2]}", "-timeout=10"], target)
    atheris.Fuzz()

"""Save and load everything that the results depend on, so that judging can be repeated with one thing changed."""

import gzip
import zlib

import msgspec
from msgspec import Struct
from msgspec.structs import replace

from robot.judging.contest import judge_filings
from robot.judging.decisions import Decision
from robot.judging.model import Filing, Results
from robot.regulation.schema import Rules

FILE_NAME = "inputs.json.gz"
MAX_STORED_LINES = 200_000  # judging a larger contest dozens of times would take minutes


class JudgingInputs(Struct, frozen=True):
    """The rules, logs and decisions from which a contest was judged."""

    rules: Rules
    filings: tuple[Filing, ...]
    journal: tuple[Decision, ...]

    def judge(self) -> Results:
        """Judge the contest from these inputs and return the results."""
        return judge_filings(self.filings, self.rules, self.journal)


def pack_inputs(results: Results) -> bytes | None:
    """Return the inputs of these results as gzipped JSON, or None if the contest is too large."""
    if sum(len(result.lines) for result in results.entries) > MAX_STORED_LINES:
        return None
    filings = sorted(results.filings, key=lambda filing: (filing.log.call, filing.log.file))
    inputs = JudgingInputs(replace(results.rules, examples=()), tuple(filings), results.journal)
    # Phrases in a finding's parameters are dropped, because judging uses only the finding's code.
    return gzip.compress(msgspec.json.encode(inputs, enc_hook=lambda phrase: None), compresslevel=1, mtime=0)


def unpack_inputs(data: bytes) -> JudgingInputs | None:
    """Return the inputs stored in gzipped JSON, or None if the data is damaged or from another version."""
    try:
        return msgspec.json.decode(gzip.decompress(data), type=JudgingInputs)
    except (msgspec.DecodeError, OSError, EOFError, zlib.error):
        return None
